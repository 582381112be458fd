"""Finds the warnings in force and the earthquakes that await a verdict, and words the caution about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from kentongan_channel_web.bulletin_cache import cached_part
from kentongan_domain.bulletins import Bulletin, Evaluation, WarningInForce
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Language, Product
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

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
    """Return whether it says that the national or the regional verdict is still to come."""
    return bulletin.verdict in ("evaluating", "may_be_capable") and bulletin.kind in ("info", "earthquake")


def reassures(bulletin: Bulletin) -> bool:
    """Return whether a reader could take it for an all-clear."""
    return bulletin.is_closing or bulletin.kind == "no_threat" or bulletin.verdict in ("no_tsunami", "not_capable")


def provinces_of(bulletin: Bulletin) -> tuple[str, ...]:
    return cached_part(bulletin, "provinces", lambda: bulletin.provinces)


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


def caution(bulletin: Bulletin, dangers: Sequence[Danger], language: Language, phrases: Phrases = BUILT_IN) -> str:
    """Return the sentences that tell a bulletin's reader of these dangers, or nothing if there are none."""
    say = phrases.in_language(language)
    warnings = [each for each in dangers if not each.evaluated]
    evaluated = [each for each in dangers if each.evaluated]
    sentences = []
    if national := [each for each in warnings if not each.is_regional]:
        provinces = ", ".join(dict.fromkeys(province for each in national for province in each.provinces))
        words = say("caution.other_warning")
        sentences.append(say("caution.for_provinces", caution=words, provinces=provinces) if provinces else words)
    if any(each.is_regional for each in warnings):
        sentences.append(say("caution.other_threat"))
    if any(each.event_id == bulletin.event_id for each in evaluated):
        sentences.append(say("site.caution_own_evaluation"))
    if others := [each.evaluated for each in evaluated if each.evaluated and each.event_id != bulletin.event_id]:
        largest = max(each.printed_magnitude for each in others)
        sentences.append(say("caution.other_evaluation", earthquakes=f"M{largest}"))
    return ". ".join(sentences)
