"""Builds a site's placer of zones. `render` uses this too, so it imports none of the service harness."""

from kentongan_domain.errors import Refusal
from kentongan_geography.placing import Placer
from kentongan_runtime.config import Site, reading


def site_placer(site: Site) -> Placer:
    """Return the site's placer. What cannot be used of its file is left to the built-in table, and is in `faults`."""
    if not site.zones:
        return Placer()
    from kentongan_geography.site_zones import read_site_zones  # which loads shapely

    try:
        with reading(site.zones) as geojson:
            placer = read_site_zones(geojson)
    except Refusal as refusal:
        return Placer(faults=[str(refusal)])
    return Placer(placer.site_zones, [f"{site.zones}: {fault}" for fault in placer.faults])


def unless_faulty(placer: Placer) -> Placer:
    if placer.faults:
        raise Refusal("; ".join(placer.faults[:5]))
    return placer
