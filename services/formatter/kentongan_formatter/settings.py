"""Defines the configuration's `formatter` section, and builds a site's formatter from it."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from kentongan_domain.values import Model
from kentongan_formatter.formatter import Formatter
from kentongan_geography.placing import Placer
from kentongan_runtime.config import Config, SitePath
from kentongan_runtime.site_placer import site_placer, unless_faulty
from kentongan_wording.loading import TEMPLATES, site_phrases


class Settings(Model):
    """The `formatter` section: a site's own templates and places, and how distances are measured."""

    templates: SitePath | None = None
    places: SitePath | None = None
    distance: Literal["bmkg", "geodesic"] = "bmkg"


def formatter_for(
    config: Config, on_fallback: Callable[[str, Exception], None] | None = None, placer: Placer | None = None
) -> Formatter:
    """Build the site's formatter, with its phrases, templates, places and zones. A faulty phrase is passed over."""
    folder = catalogue_templates(config)
    return Formatter(
        config.site.agency,
        phrases=site_phrases(config.site.wording),
        # A link that leads nowhere is refused, not taken for a catalogue without templates.
        catalogue_templates=folder if folder and (folder.exists() or folder.is_symlink()) else None,
        **dict(config.section("formatter", Settings)),
        on_fallback=on_fallback,
        placer=placer or unless_faulty(site_placer(config.site)),
    )


def catalogue_templates(config: Config) -> Path | None:
    """Return where the site's catalogue would have its templates, whether or not it has any."""
    return config.site.wording / TEMPLATES if config.site.wording else None
