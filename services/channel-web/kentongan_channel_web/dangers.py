"""The warnings in force and the earthquakes that await a verdict, and the caution that they put on other bulletins."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from kentongan_channel_web.bulletin_cache import remembered
from kentongan_domain.bulletins import Bulletin, Evaluation, WarningInForce
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Language, Product

# A forecast may never come, so an earthquake outranks later news only until it is this old.
AWAITED_FOR = timedelta(hours=3)
# Two events can be decided at one moment, so a bulletin may name a danger that had just ended.
_DISPUTED_FOR = timedelta(minutes=10)


@dataclass(frozen=True)
class Danger:
    """A warning in force, or an earthquake that awaits its verdict."""

    series: str
    event_id: str
    product: Product
    provinces: tuple[str, ...] = ()
    evaluated: Earthquake | None = None
    until: datetime | None = None

    @property
    def is_regional(self) -> bool:
        return self.product == "tsp"


def is_undecided(bulletin: Bulletin) -> bool:
    """Whether it says that the national or the regional verdict is still to come."""
    return bulletin.verdict in ("evaluating", "may_be_capable") and bulletin.kind in ("info", "earthquake")


def reassures(bulletin: Bulletin) -> bool:
    """Whether a reader could take it for an all-clear."""
    return bulletin.is_closing or bulletin.kind == "no_threat" or bulletin.verdict in ("no_tsunami", "not_capable")


def provinces_of(bulletin: Bulletin) -> tuple[str, ...]:
    return remembered(bulletin, "provinces", lambda: bulletin.provinces)


def stated_by(bulletin: Bulletin) -> Iterator[Danger]:
    """Yield the danger that a bulletin is about, if any."""
    names = bulletin.series, bulletin.event_id, bulletin.product
    if bulletin.is_warning:
        yield Danger(*names, provinces=provinces_of(bulletin))
    elif is_undecided(bulletin):
        yield Danger(*names, evaluated=bulletin.earthquake, until=bulletin.epicentre.time + AWAITED_FOR)


def named_by(bulletin: Bulletin, last_issued: Mapping[str, datetime]) -> Iterator[Danger]:
    """Yield the other dangers that a bulletin names, unless their own series has spoken since.

    Their bulletins may be held, or still on their way by another partition.
    """
    others: list[WarningInForce | Evaluation] = [*bulletin.other_warnings, *bulletin.other_evaluations]
    for other in others:
        series = bulletin.but(event_id=other.event_id, product=other.product).series
        last = last_issued.get(series)
        if last and last >= bulletin.issued_at:
            continue
        until = bulletin.issued_at + (_DISPUTED_FOR if last else AWAITED_FOR)
        if isinstance(other, Evaluation):
            until = min(until, other.earthquake.time + AWAITED_FOR)
            yield Danger(series, other.event_id, other.product, evaluated=other.earthquake, until=until)
        else:
            yield Danger(series, other.event_id, other.product, provinces=other.provinces, until=until)


def caution(bulletin: Bulletin, dangers: Sequence[Danger], language: Language) -> str:
    """Return the sentence that tells a bulletin's reader of these dangers, or nothing if there are none."""

    def t(indonesian: str, english: str) -> str:
        return indonesian if language == "id" else english

    warnings = [each for each in dangers if not each.evaluated]
    evaluated = [each for each in dangers if each.evaluated]
    clauses = []
    if national := [each for each in warnings if not each.is_regional]:
        provinces = ", ".join(dict.fromkeys(province for each in national for province in each.provinces))
        where = provinces and t(" di ", " for ") + provinces
        clauses.append(
            t("Peringatan Dini Tsunami lain MASIH BERLAKU", "another Tsunami Warning is STILL IN FORCE") + where
        )
    if any(each.is_regional for each in warnings):
        clauses.append(
            t(
                "ancaman tsunami lain di Samudera Hindia MASIH BERLAKU",
                "another tsunami threat to the Indian Ocean is STILL IN FORCE",
            )
        )
    if any(each.event_id == bulletin.event_id for each in evaluated):
        clauses.append(
            t(
                "potensi TSUNAMI gempa ini bagi Indonesia masih dievaluasi",
                "this earthquake's TSUNAMI potential for Indonesia is still being evaluated",
            )
        )
    others = [each.evaluated for each in evaluated if each.evaluated and each.event_id != bulletin.event_id]
    if others:
        size = max(each.printed_magnitude for each in others)
        clauses.append(
            t(
                f"potensi TSUNAMI gempa lain (M{size}) masih dievaluasi",
                f"the TSUNAMI potential of another earthquake (M{size}) is still being evaluated",
            )
        )
    return t("PERHATIAN: ", "ATTENTION: ") + "; ".join(clauses) if clauses else ""
