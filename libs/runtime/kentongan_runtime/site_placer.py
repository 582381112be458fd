"""Builds a site's placer of zones. `render` uses this too, so it imports none of the service harness."""

from kentongan_geography.placing import Placer
from kentongan_runtime.config import Site, reading


def site_placer(site: Site) -> Placer:
    if not site.zones:
        return Placer()
    from kentongan_geography.site_zones import read_site_zones  # which loads shapely

    with reading(site.zones) as geojson:
        return Placer(read_site_zones(geojson))
