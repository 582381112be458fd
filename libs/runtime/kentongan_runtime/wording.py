"""The site's phrases as a running process has them: read at the start, and again when their files change."""

from functools import partial

from kentongan_runtime.config import Config
from kentongan_runtime.process import Process
from kentongan_runtime.watched import Watched, watched_despite_faults
from kentongan_wording.loading import site_phrases
from kentongan_wording.phrases import Phrases


def phrases_of(process: Process) -> Watched[Phrases]:
    """Return the phrases that the process's services share."""
    return process.shared("wording", partial(_watch, process))


def _watch(process: Process) -> Watched[Phrases]:
    event = "a site's phrase is passed over; the built-in one is used"
    watched = watched_despite_faults("wording", process.config, _read, lambda config: [config.site.wording], event)
    return process.keep_fresh(watched)


def _read(config: Config) -> Phrases:
    return site_phrases(config.site.wording)
