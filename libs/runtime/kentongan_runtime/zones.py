"""The site's placer of zones as a running process has it: read at the start, and again when its file changes."""

from functools import partial

from kentongan_geography.placing import Placer
from kentongan_runtime.config import Config
from kentongan_runtime.process import Process
from kentongan_runtime.site_placer import site_placer
from kentongan_runtime.watched import Watched, watched_despite_faults


def placer_of(process: Process) -> Watched[Placer]:
    """Return the placer that the process's services share."""
    return process.shared("zones", partial(_watch, process))


def _watch(process: Process) -> Watched[Placer]:
    event = "a site's zone is passed over; the built-in table is used"
    watched = watched_despite_faults("zones", process.config, _read, lambda config: [config.site.zones], event)
    return process.keep_fresh(watched)


def _read(config: Config) -> Placer:
    return site_placer(config.site)
