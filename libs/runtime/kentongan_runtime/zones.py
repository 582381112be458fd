"""The site's placer of zones as a running process has it: read at the start, and again when its file changes."""

from kentongan_geography.placing import Placer
from kentongan_runtime.process import Process
from kentongan_runtime.site_placer import site_placer
from kentongan_runtime.watched import Watched


def placer_of(process: Process) -> Watched[Placer]:
    """Return the placer that the process's services share."""

    def watch() -> Watched[Placer]:
        watched = Watched(
            "zones", process.config, lambda config: site_placer(config.site), lambda each: [each.site.zones]
        )
        return process.keep_fresh(watched)

    return process.shared("zones", watch)
