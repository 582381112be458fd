"""Adds a forecast to its event: the earthquake that it modelled, and each of its two zone lists by itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from kentongan_domain.levels import PASSED
from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_domain.reports import Forecast, ZoneList
from kentongan_router.basis import Basis
from kentongan_router.case import Case
from kentongan_router.event import FORECASTING, Forecasting
from kentongan_router.filing.origins import member_of, take_officers_entry
from kentongan_router.filing.submissions import Ignored, Reasons, created
from kentongan_router.member import Assessment, Member
from kentongan_router.solution import basis_of, copies_replaced_origin
from kentongan_router.track import Track
from kentongan_router.zones import exceeds, graded, national_table, regional_table, severities

_FIELDS: dict[Forecasting, ZoneList] = {"ntwc": "national_zones", "tsp": "regional_zones"}


@dataclass(frozen=True)
class _List:
    """One list of the forecast that is being filed."""

    product: Forecasting
    zones: Sequence[Any] | None  # those under threat; None if it was not assessed
    basis: Basis | None
    created: datetime
    is_incomplete: bool
    is_outdated: bool
    by_officer: bool


def file_forecast(case: Case, submission: Submission, forecast: Forecast, is_copy: bool = False) -> Reasons:
    event, made, quake = case.event, created(submission), forecast.earthquake.complete()
    is_known_id = forecast.event_id in event.members
    member, basis = member_of(case, submission), basis_of(quake, made, event.members.values()) if quake else None
    by_officer = bool(submission.officer)
    if not member.epicentre:
        member.locate(forecast.earthquake)
    if by_officer and quake:
        take_officers_entry(case, member, quake, is_known_id)
    is_news = by_officer or (basis is not None and _take_basis(case, member, basis))
    case.solve()

    is_outdated = case.is_outdated(basis)
    for product in FORECASTING:
        zones = _under_threat(case, forecast, product)
        if is_copy and not _exceeds_those_in_hand(case, product, zones):
            continue
        is_incomplete = any(fault.zones == _FIELDS[product] for fault in submission.faults)
        given = _List(product, zones, basis, made, is_incomplete, is_outdated, by_officer)
        if by_officer and is_known_id and zones is not None:
            _supersede_other_ids(case, member, product)
        if _take_list(case, member, given):
            is_news = True
            # An outdated forecast's pictures show less than the zones in force may.
            if (forecast.maps or product == "ntwc") and not (is_outdated and event.tracks[product].in_force):
                event.maps = forecast.maps
    if not is_news:
        raise Ignored(because("older_data"))
    if forecast.maps and forecast.national_zones is None and forecast.regional_zones is None and not is_outdated:
        event.maps = forecast.maps
    return [because("forecast_filed")]


def raises_threat(case: Case, forecast: Forecast) -> bool:
    """Return whether it has a zone that is not in hand, or is worse than the one in hand."""
    return any(_exceeds_those_in_hand(case, each, _under_threat(case, forecast, each)) for each in FORECASTING)


def note_threat(case: Case, track: Track, made: datetime) -> None:
    """Record a new threat. It withdraws an ending or a retraction that has not gone out."""
    track.new_forecast, track.forecast_at, track.ending = True, case.now, None
    track.threat_made = max(min(made, case.now), track.threat_made or min(made, case.now))
    if track.said or not case.is_retracted:
        case.event.retraction = None


def _take_basis(case: Case, member: Member, basis: Basis) -> bool:
    is_older = any(each and basis.created < each.created for each in (member.basis, member.origin))
    if is_older or case.is_outdated(basis) or copies_replaced_origin(basis, case.event.members.values()):
        return False
    member.basis = basis
    if not member.origin:
        member.locate(basis.earthquake)
    return True


def _take_list(case: Case, member: Member, given: _List) -> bool:
    """File one list, and return whether it was news."""
    held: Assessment[Any] = member.national if given.product == "ntwc" else member.regional
    if held.created and given.created < held.created and not given.by_officer:
        return False
    if given.is_incomplete:
        held.doubted = given.created
    elif given.zones is not None and held.doubted and not given.is_outdated:
        held.doubted = held.doubted if given.created < held.doubted and not given.by_officer else None
    if given.zones is None or (given.is_incomplete and not given.zones):
        return given.is_incomplete

    track = case.event.tracks[given.product]
    track.forecast_at = case.now
    # An incomplete or outdated list can add to a threat, but never take from it.
    kept = _zones_in_hand(case, given.product, held) if given.is_incomplete or given.is_outdated else ()
    zones = _table(case, given.product, [*given.zones, *kept]) if given.zones or not given.is_outdated else held.zones
    is_current = held.basis and not case.is_outdated(held.basis)
    if given.is_outdated and is_current and zones == held.zones:
        return True
    held.zones, held.basis = zones, given.basis
    if not given.by_officer:  # a source's list that was on its way is one that the officer has not seen
        held.created = given.created
    if not given.is_outdated:
        case.new_forecasts.add(given.product)

    if given.zones:
        member.withdrawn = False
        case.solve()
        # An outdated forecast has an alarm of its own.
        track.zones_for = given.basis.earthquake if given.basis and not given.is_outdated else case.earthquake
        note_threat(case, track, given.created)
        if given.product == "ntwc":
            case.event.scheme = case.scheme
    elif not any(each.zones for each in case.event.lists(given.product)):
        track.new_forecast = False
    elif track.in_force and not given.is_outdated:
        track.new_forecast = True  # one id dropped its zones, and another's remain
    return True


def _supersede_other_ids(case: Case, member: Member, product: Forecasting) -> None:
    """Let an officer's list replace the others.

    An officer's list settles every doubt, and replaces what was entered by hand under another id.
    """
    for other, held in zip(case.event.members.values(), case.event.lists(product), strict=True):
        held.doubted = None
        if other.by_hand and other is not member:
            held.forget()


def _under_threat(case: Case, forecast: Forecast, product: Forecasting) -> Sequence[Any] | None:
    if product == "tsp":
        given = forecast.regional_zones
        return None if given is None else [threat for zone in given if (threat := zone.threat())]
    if forecast.national_zones is None:
        return None
    zones = graded(forecast.national_zones, case.scheme, forecast.earthquake.time)
    return [] if all(zone.level == PASSED.name_id for zone in zones) else zones


def _exceeds_those_in_hand(case: Case, product: Forecasting, zones: Sequence[Any] | None) -> bool:
    in_hand = case.national_zones if product == "ntwc" else case.regional_zones
    return exceeds(severities(zones or (), case.scheme), severities(in_hand, case.scheme))


def _zones_in_hand(case: Case, product: Forecasting, held: Assessment[Any]) -> Sequence[Any]:
    """Return this id's zones. If no id has any, those of the warning in force, which an empty list has not ended."""
    warning = case.event.tracks[product].warning
    if not warning or any(each.zones for each in case.event.lists(product)):
        return held.zones
    return warning.zones if product == "ntwc" else warning.regional_zones


def _table(case: Case, product: Forecasting, zones: Sequence[Any]) -> tuple[Any, ...]:
    return national_table(zones, case.scheme) if product == "ntwc" else regional_table(zones)
