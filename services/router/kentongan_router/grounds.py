"""The grounds of a verdict: why "no tsunami" may be said, when they are gained, and when they lapse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Model
from kentongan_router.member import Assessment
from kentongan_router.policy import Policy


class Grounds(Model):
    """What rules a tsunami out, and for which earthquake."""

    kind: Literal["size_or_depth", "reviewed_origin", "forecast"]
    earthquake: Earthquake


@dataclass(frozen=True)
class Evidence:
    """What is known of an event's national or regional threat, just after a report."""

    solutions: Sequence[Earthquake]  # one for each id, the most dangerous first
    origins: Sequence[Earthquake]  # as `origins_in_hand` gives them
    lists: Sequence[Assessment[Any]]
    new_forecast: bool  # the report brought a list that is not outdated
    new_review: bool  # the report brought a reviewed origin

    @property
    def suggests_threat(self) -> bool:
        """Whether any list has or may have had a zone. A list that was refused may have held one."""
        return any(each.zones or each.doubted for each in self.lists)


def forecast_grounds(held: Grounds | None, evidence: Evidence, policy: Policy) -> Grounds | None:
    """Return the grounds that a forecast gives. These are all that TSP accepts.

    An automatic origin can make grounds lapse, but it never brings them back.
    """
    if evidence.suggests_threat:
        return None
    candidates = [held] if held and held.kind == "forecast" else []
    if evidence.new_forecast or evidence.new_review:
        bases = (each.basis for each in evidence.lists if each.basis)
        current = (basis for basis in bases if not basis.is_outdated(evidence.origins, policy, evidence.solutions))
        candidates[:0] = (Grounds(kind="forecast", earthquake=basis.earthquake) for basis in current)
    return next((grounds for grounds in candidates if not _have_lapsed(grounds, evidence, policy)), None)


def national_grounds(held: Grounds | None, evidence: Evidence, needed_forecast: bool, policy: Policy) -> Grounds | None:
    """Return a forecast's grounds, or else those of the earthquake's size or depth.

    Once an event has `needed_forecast`, its size or depth counts only in a reviewed origin.
    """
    if by_forecast := forecast_grounds(held, evidence, policy):
        return by_forecast
    if evidence.suggests_threat or not evidence.solutions or any(map(policy.needs_forecast, evidence.solutions)):
        return None
    if not needed_forecast:
        return Grounds(kind="size_or_depth", earthquake=evidence.solutions[0])
    if evidence.new_review:
        return Grounds(kind="reviewed_origin", earthquake=evidence.solutions[0])
    return held if held and held.kind == "reviewed_origin" else None


def _have_lapsed(grounds: Grounds, evidence: Evidence, policy: Policy) -> bool:
    dangerous = filter(policy.needs_forecast, evidence.solutions)
    return any(policy.has_outgrown(grounds.earthquake, quake) for quake in dangerous)
