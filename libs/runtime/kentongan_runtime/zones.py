"""The site's placer of zones as a running process has it: read at the start, and again when its file changes."""

from functools import partial

import structlog

from kentongan_geography.placing import Placer
from kentongan_runtime.config import Config
from kentongan_runtime.metrics import RELOAD_FAILED
from kentongan_runtime.process import Process
from kentongan_runtime.site_placer import site_placer, unless_faulty
from kentongan_runtime.watched import Watched

log = structlog.get_logger()


def placer_of(process: Process) -> Watched[Placer]:
    """Return the placer that the process's services share."""
    return process.shared("zones", partial(_watch, process))


def _watch(process: Process) -> Watched[Placer]:
    watched = Watched("zones", process.config, _read, lambda config: [config.site.zones], _refuse_faults)
    # A slip in an outline must not keep a replica from starting: the built-in table stands in for it.
    if faults := watched.value.faults:
        watched.fault = "; ".join(faults[:5])
        RELOAD_FAILED.labels(watched.what).set(1)
        log.error("a site's zone is passed over; the built-in table is used", cause=watched.fault)
    return process.keep_fresh(watched)


def _read(config: Config) -> Placer:
    return site_placer(config.site)


def _refuse_faults(_old: Placer, new: Placer) -> None:
    unless_faulty(new)
