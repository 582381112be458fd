"""Ranks the bulletins that stand at one moment, and decides which go on top."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from kentongan_channel_web import dangers
from kentongan_channel_web.dangers import Danger
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

Section = Literal["national", "regional", "drill"]


@dataclass(frozen=True)
class ShownBulletin:
    """A published bulletin, with the stamp that names it in the feeds."""

    bulletin: Bulletin
    stamp: int | None = None  # its name in BMKG's feeds: the second of its issue, or the next that was free


def section_of(bulletin: Bulletin) -> Section | None:
    """Return the section that lists a bulletin, or None for a regional test, which is never shown."""
    if bulletin.product in ("ntwc", "tnt"):
        return "drill" if bulletin.test else "national"
    return None if bulletin.test else "regional"


class CurrentBulletins:
    """Ranks the latest bulletin of each recent series, as it stands at `now`.

    `last_issued` dates the latest bulletin of each other series that these name. `text_only` has the ids of those that
    a page fails for: they are in no list but `text_only_dangers`, and still keep others from reading as an all-clear.
    """

    def __init__(
        self,
        all_shown: Iterable[ShownBulletin],
        now: datetime,
        last_issued: Mapping[str, datetime] | None = None,
        text_only: Collection[str] = (),
    ) -> None:
        self._now, self._last_issued = now, last_issued
        self.by_id = {shown.bulletin.id: shown for shown in all_shown}
        newest_first = sorted((shown.bulletin for shown in self.by_id.values()), key=_issue, reverse=True)
        last_issued = {**(last_issued or {}), **{each.series: each.issued_at for each in newest_first}}

        def standing(found: Iterable[Danger]) -> list[Danger]:
            return [each for each in found if not each.until or now < each.until]

        stated = {each.id: standing(dangers.stated_by(each)) for each in newest_first}
        named = {each.id: standing(dangers.named_by(each, last_issued)) for each in newest_first}
        self._dangers = {
            test: [one for each in newest_first if each.test == test for one in stated[each.id] + named[each.id]]
            for test in (False, True)
        }
        ends = (each.until for found in self._dangers.values() for each in found if each.until)
        self._changes_at = min(ends, default=None)

        def ranked(section: Section) -> tuple[list[Bulletin], list[Bulletin], list[Bulletin]]:
            """Return the section's warnings, its earthquakes that await a verdict, and all of it with those first."""
            bulletins = [each for each in newest_first if section_of(each) == section and each.id not in text_only]
            warnings = [each for each in bulletins if each.is_warning]
            waiting = [each for each in bulletins if stated[each.id] and not each.is_warning]
            waiting.sort(key=_concern, reverse=True)
            return warnings, waiting, warnings + waiting + [each for each in bulletins if not stated[each.id]]

        self.warnings, self.undecided, self.national = ranked("national")
        self.threats, self.possible_threats, self.regional = ranked("regional")
        *_, self.drills = ranked("drill")
        self.text_only_dangers = [
            each for each in newest_first if each.id in text_only and stated[each.id] and not each.test
        ]

    def of(self, all_shown: Iterable[ShownBulletin], text_only: Collection[str] = ()) -> "CurrentBulletins":
        """Return the ranking of other bulletins at the same moment."""
        return CurrentBulletins(all_shown, self._now, self._last_issued, text_only)

    @property
    def text_only_urgent(self) -> list[Bulletin]:
        return [each for each in self.text_only_dangers if section_of(each) == "national"]

    @property
    def urgent(self) -> list[Bulletin]:
        """The warnings and open evaluations, which no other event's news may displace."""
        return self.warnings + self.undecided

    @property
    def lead(self) -> Bulletin | None:
        return next(iter(self.national), None)

    @property
    def events(self) -> list[Bulletin]:
        """The national bulletins: the urgent ones, then the rest by origin time."""
        rest = self.national[len(self.urgent) :]
        return self.urgent + sorted(rest, key=lambda each: each.epicentre.time, reverse=True)

    @property
    def live_dangers(self) -> list[Danger]:
        """Every real warning and open evaluation, also those that only another bulletin names."""
        return self._dangers[False]

    @property
    def is_calm(self) -> bool:
        """Whether the site may say that no warning is in force. Above an evaluation that would read as its verdict."""
        return not self._dangers[False] and not (self.lead and dangers.is_undecided(self.lead))

    def has_changed_by(self, now: datetime) -> bool:
        """Return whether time alone has outdated it, as when an undecided earthquake becomes 3 hours old."""
        return self._changes_at is not None and now >= self._changes_at

    def beside(self, bulletin: Bulletin) -> list[Danger]:
        """Return the dangers whose all-clear this bulletin could be taken for."""
        if not dangers.reassures(bulletin):
            return []
        others = (each for each in self._dangers[bulletin.test] if each.series != bulletin.series)
        return [each for each in others if bulletin.product == "tsp" or not each.is_regional]

    def caution(self, bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> str:
        return dangers.caution(bulletin, self.beside(bulletin), language, phrases)

    def on_display(self, tests: bool) -> list[Bulletin]:
        """Return what fills a WRS display. A drill gives way to anything urgent, and to any real news after it."""
        if self.urgent or self.text_only_urgent:
            return self.warnings or self.undecided
        if tests and self.drills:
            latest = max(self.drills, key=lambda each: (each.issued_at, each.is_warning))
            if all(each.issued_at <= latest.issued_at for each in self.national):
                return [latest]
        return [self.lead] if self.lead else []


def _issue(bulletin: Bulletin) -> tuple[datetime, str]:
    return bulletin.issued_at, bulletin.id


def _concern(bulletin: Bulletin) -> tuple[bool, float]:
    """Rank an earthquake near our coasts above a distant one, and then a larger above a smaller."""
    return bulletin.coast_advice, bulletin.earthquake.magnitude if bulletin.earthquake else 0
