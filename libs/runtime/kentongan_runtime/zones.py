"""The site's placer of zones as a running process has it: read at the start, and again when its file changes."""

from kentongan_geography.placing import Placer
from kentongan_runtime.config import Site, reading
from kentongan_runtime.process import Process
from kentongan_runtime.watched import Watched


def site_placer(site: Site) -> Placer:
    if not site.zones:
        return Placer()
    from kentongan_geography.site_zones import read_site_zones  # which loads shapely

    with reading(site.zones) as geojson:
        return Placer(read_site_zones(geojson))


def placer_of(process: Process) -> Watched[Placer]:
    """Return the placer that the process's services share."""

    def watch() -> Watched[Placer]:
        watched = Watched(
            "zones", process.config, lambda config: site_placer(config.site), lambda each: [each.site.zones]
        )
        return process.keep_fresh(watched)

    return process.shared("zones", watch)
