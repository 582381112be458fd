"""Where a bulletin's zone lies."""

from typing import Literal

from pydantic import Field

from kentongan_domain.values import Model
from kentongan_domain.zones import Outline


class Placement(Model):
    """A zone's districts, and where its shape comes from."""

    source: Literal["forecast", "site", "table", "province"] = Field(
        description="`forecast`: the zone's own polygon. `site`: `outlines`, from the site's file of zones. "
        "`table`: the districts' coast, which is approximate. `province`: it could not be placed."
    )
    districts: tuple[str, ...] = Field((), description="Kemendagri codes. With none, it reaches its whole province.")
    outlines: tuple[Outline, ...] = ()
