"""HTML from the templates: the public pages, and what a WRS display shows."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from kentongan_channel_web import advice, dangers
from kentongan_channel_web.bulletin_cache import remembered
from kentongan_channel_web.current import CurrentBulletins
from kentongan_channel_web.superseded import Afterwards
from kentongan_domain import printing
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.levels import Level
from kentongan_domain.values import Language
from kentongan_domain.zones import WarnedZone
from kentongan_publishing.prebuilt import FOR_A_DAY, Prebuilt
from kentongan_runtime.config import Site

HOMES: dict[Language, str] = {"id": "/", "en": "/en"}

_HERE = Path(__file__).parent
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", ".otf": "font/otf"}
ASSETS = {path.name: path for path in (_HERE / "static").iterdir() if path.suffix in _TYPES} | {
    name: Path(str(files("font_source_sans_pro")), "files", name)
    for name in ("SourceSansPro-Regular.otf", "SourceSansPro-Bold.otf")
}


@dataclass(frozen=True)
class View:
    """One version of the WRS display."""

    language: Language
    media: bool
    tests: bool = False


class Pages:
    def __init__(self, site: Site) -> None:
        self._templates = {language: _environment(site, language) for language in HOMES}

    def home(self, board: CurrentBulletins, current: bool, language: Language) -> Prebuilt:
        return Prebuilt(self._render("home", language, board=board, current=current), "text/html")

    def bulletin(
        self, board: CurrentBulletins, current: bool, language: Language, bulletin: Bulletin, after: Afterwards
    ) -> Prebuilt:
        gauges = tuple(each for each in bulletin.gauges if each.station not in after.wrong_gauges)
        shown = bulletin.but(gauges=gauges) if after.wrong_gauges else bulletin
        page = self._render("bulletin", language, board=board, current=current, b=shown, after=after)
        return Prebuilt(page, "text/html")

    def display(self, view: View) -> Prebuilt:
        """The frame, which holds no bulletin: those come by the stream."""
        return Prebuilt(self._render("wrs", view.language, view=view), "text/html")

    def screen(self, board: CurrentBulletins, view: View) -> str:
        return self._render("screen", view.language, board=board, view=view)

    def rehearse(self, board: CurrentBulletins) -> None:
        """Render the home pages, which fails as an edition would, and leaves their long lists ready for one."""
        for language in HOMES:
            self._render("home", language, board=board, current=True)

    def _render(self, name: str, language: Language, **values: Any) -> str:
        return self._templates[language].get_template(f"{name}.html").render(values)


def asset(name: str) -> Prebuilt:
    return Prebuilt(ASSETS[name].read_bytes(), _TYPES[ASSETS[name].suffix], FOR_A_DAY)


def _environment(site: Site, language: Language) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    zone = "WIB" if language == "id" else "UTC"
    environment.globals.update(
        language=language,
        agency=site.agency,
        scheme=site.levels,
        home=HOMES[language],
        t=lambda indonesian, english: indonesian if language == "id" else english,
        asset=_versioned,
        page=lambda bulletin: f"{HOMES[language].rstrip('/')}/bulletins/{bulletin.id}",
        by_level=_by_level,
        provinces=dangers.provinces_of,
        once=partial(_once, language),
        plain_text=partial(_plain_text, language),
        coast_advice=partial(advice.for_the_coast, language=language),
        no_all_clear=advice.NO_ALL_CLEAR[language],
        updates_warning=advice.updates_warning,
        is_undecided=dangers.is_undecided,
    )
    environment.filters.update(
        clock=lambda time, pattern="%d %b %Y, %H:%M:%S": f"{printing.clock(time, language, pattern)} {zone}",
        latitude=partial(printing.latitude, language=language),
        longitude=partial(printing.longitude, language=language),
        rounded=printing.rounded,
        is_dark=_is_dark,
    )
    return environment


@cache
def _versioned(name: str) -> str:
    return f"/assets/{name}?v={hashlib.blake2b(ASSETS[name].read_bytes(), digest_size=4).hexdigest()}"


def _once(language: Language, bulletin: Bulletin, *name: str, caller: Callable[[], str]) -> str:
    """Render a block that depends only on the bulletin, for `{% call once(...) %}`."""
    return remembered(bulletin, (language, *name), caller)


def _plain_text(language: Language, bulletin: Bulletin) -> str:
    """Return its short text, or whatever words it has."""
    return bulletin.texts.get(f"short_{language}") or bulletin.texts.get("short_en") or bulletin.label


def _by_level(bulletin: Bulletin) -> list[tuple[Level, list[WarnedZone]]]:
    groups = ((level, [zone for zone in bulletin.zones if zone.level == level.name_id]) for level in bulletin.levels)
    return [(level, zones) for level, zones in groups if zones]


def _is_dark(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.299 * red + 0.587 * green + 0.114 * blue < 128
