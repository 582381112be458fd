"""An event's solution: the earthquake that its bulletins quote, chosen from its origins and its forecasts' bases."""

from collections.abc import Collection, Iterable
from datetime import datetime

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Model
from kentongan_router.basis import Basis
from kentongan_router.member import FiledOrigin, Member
from kentongan_router.policy import Policy


class EventSolution(Model):
    """The earthquake as it now stands under one id. The most dangerous of an event's is the event's own."""

    earthquake: Earthquake
    reviewed: bool = False


def solutions(members: Collection[Member], policy: Policy) -> list[EventSolution]:
    """Return each id's solution, the most dangerous first."""
    standing, origins = _standing(members), origins_in_hand(members, policy)
    newest = max((member.origin for member in standing if member.origin), key=lambda each: each.created, default=None)
    found = []
    for member in standing:
        # A forecast under an id of its own only echoes an origin, so any id's later origin replaces its basis.
        origin, basis = member.origin or newest, member.basis
        if basis and not (origin and origin.created > basis.created) and not basis.is_outdated(origins, policy):
            found.append(_from_basis(basis, member.origin))
        elif member.origin:
            found.append(EventSolution(earthquake=member.origin.earthquake, reviewed=member.origin.reviewed))
    return sorted(found, key=lambda each: (*_danger(each.earthquake, policy), each.reviewed), reverse=True)


def origins_in_hand(members: Collection[Member], policy: Policy) -> list[Earthquake]:
    """Return each id's latest origin, the most dangerous first, and then each id's last reviewed one.

    An automatic origin replaces a reviewed one as the solution, but a forecast must still cover what was reviewed.
    """
    standing = _standing(members)
    origins = (member.origin.earthquake for member in standing if member.origin)
    latest = sorted(origins, key=lambda origin: _danger(origin, policy), reverse=True)
    return [*latest, *(member.last_reviewed for member in standing if member.last_reviewed)]


def basis_of(quake: Earthquake, created: datetime, members: Collection[Member]) -> Basis:
    """Return a new forecast's basis."""
    basis = Basis(earthquake=quake, created=created)
    in_hand = (member.origin.earthquake for member in members if member.origin)
    return basis.but(echoes_origin=copies_replaced_origin(basis, members) or any(map(basis.is_copy_of, in_hand)))


def copies_replaced_origin(basis: Basis, members: Collection[Member]) -> bool:
    return any(basis.is_copy_of(origin) for member in members for origin in member.replaced)


def _standing(members: Iterable[Member]) -> list[Member]:
    """Return the ids that are not withdrawn. If all are, a retraction still has to name the earthquake."""
    solved = [member for member in members if member.origin or member.basis]
    return [member for member in solved if not member.withdrawn] or solved


def _from_basis(basis: Basis, origin: FiledOrigin | None) -> EventSolution:
    if not (origin and basis.is_copy_of(origin.earthquake)):
        return EventSolution(earthquake=basis.earthquake)
    given = {name: value for name, value in basis.earthquake if value is not None}
    return EventSolution(earthquake=origin.earthquake.but(**given), reviewed=origin.reviewed)


def _danger(quake: Earthquake, policy: Policy) -> tuple[bool, float]:
    return policy.needs_forecast(quake), quake.magnitude
