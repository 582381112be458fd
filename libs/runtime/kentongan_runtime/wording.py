"""The site's phrases as a running process has them: read at the start, and again when their files change."""

from functools import partial

import structlog

from kentongan_domain.errors import Refusal
from kentongan_runtime.config import Config
from kentongan_runtime.metrics import RELOAD_FAILED
from kentongan_runtime.process import Process
from kentongan_runtime.watched import Watched
from kentongan_wording.loading import site_phrases
from kentongan_wording.phrases import Phrases

log = structlog.get_logger()


def phrases_of(process: Process) -> Watched[Phrases]:
    """Return the phrases that the process's services share."""
    return process.shared("wording", partial(_watch, process))


def _watch(process: Process) -> Watched[Phrases]:
    watched = Watched("wording", process.config, _read, lambda config: [config.site.wording], _refuse_faults)
    # A slip in a phrase must not keep a replica from starting: the built-in phrase stands in for it.
    if faults := watched.value.faults:
        watched.fault = "; ".join(faults[:5])
        RELOAD_FAILED.labels(watched.what).set(1)
        log.error("a site's phrase is passed over; the built-in one is used", cause=watched.fault)
    return process.keep_fresh(watched)


def _read(config: Config) -> Phrases:
    return site_phrases(config.site.wording)


def _refuse_faults(_old: Phrases, new: Phrases) -> None:
    if new.faults:
        raise Refusal("; ".join(new.faults[:5]))
