"""Finds which alarms an event should have open, by the table in docs/rules.md.

A cause keeps the same words while nothing new happens, so that its alarm is not raised again.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from kentongan_domain.alarms import Alarm
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.printing import latitude, longitude
from kentongan_domain.reasons import Reason, because, wording
from kentongan_domain.zones import Reading
from kentongan_geography.districts import all_districts
from kentongan_router import twins
from kentongan_router.case import Case
from kentongan_router.event import FORECASTING, PRODUCTS
from kentongan_router.event_alarms import Cause
from kentongan_router.gauge_coasts import districts_at, is_above_its_coast
from kentongan_router.gauges import height
from kentongan_router.track import Draft

Found = Iterator[tuple[str, Cause]]

_MOST_NAMED = 5


def update_alarms(case: Case) -> list[Alarm]:
    """Raise, change and resolve the event's alarms, and return those that changed."""
    checks = (
        _no_forecast, _outdated_forecast, _solution_changed, _gauge_above_warning, _possible_twin, _held_drafts,
        _implausible_values, _unplaced_zones, _threat_without_solution, _partly_withdrawn,
    )  # fmt: skip
    causes = {key: cause for check in checks for key, cause in check(case)}
    return case.event.alarms.update(causes, case.now, partial(_new_alarm, case))


def awaits_officer(draft: Draft) -> list[Reason]:
    """Return why a draft is held, and for whom it waits."""
    code = "awaits_second_officer" if draft.approvals else "awaits_officer"
    return [*filter(None, [draft.held_because]), because(code, draft=draft.id, label=draft.label)]


def some(names: Iterable[str]) -> str:
    """List the first few names."""
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:_MOST_NAMED]) + ", ..." * (len(unique) > _MOST_NAMED)


def _no_forecast(case: Case) -> Found:
    """Raise an alarm if the wait for a forecast ran out, or the grounds lapsed."""
    event, national, regional = case.event, case.event.tracks["ntwc"], case.event.tracks["tsp"]
    evaluated = [national.said, national.draft.content if national.draft and national.wait_until else None]
    open_questions = [
        each for each in evaluated if each and each.verdict == "evaluating" and "ntwc" not in event.grounds
    ]
    took_back = any(earlier.kind == "no_threat" for earlier in regional.previous)
    if took_back and regional.said and regional.said.verdict == "may_be_capable" and "tsp" not in event.grounds:
        open_questions.append(regional.said)
    quake = open_questions[0].earthquake if open_questions else _outgrown_since_closed(case)
    if quake and not event.is_withdrawn:
        yield _cause("no_forecast", because("no_forecast", magnitude=quake.printed_magnitude))


def _outgrown_since_closed(case: Case) -> Earthquake | None:
    """Return the earthquake, if it needs a new forecast after an end or a retraction. No bulletin says so."""
    last, quake, policy = case.event.tracks["ntwc"].last, case.earthquake, case.policy
    if not (last and last.is_closing and last.earthquake and quake) or "ntwc" in case.event.grounds:
        return None
    is_news = policy.needs_forecast(quake) and policy.has_outgrown(last.earthquake, quake)
    return quake if is_news and not (case.national_zones or policy.is_history(quake, case.now)) else None


def _outdated_forecast(case: Case) -> Found:
    """Raise an alarm if an origin has outgrown the basis of a threat, or of a "no threat" whose verdict waits."""
    for product in FORECASTING:
        track = case.event.tracks[product]
        if not (track.has_warning or (track.awaits_verdict and product not in case.event.grounds)):
            continue
        for basis in (each.basis for each in case.event.lists(product)):
            if basis and case.is_outdated(basis):
                quake = basis.earthquake
                figures = {"basis_magnitude": quake.printed_magnitude, "basis_depth": quake.printed_depth}
                yield _cause("outdated_forecast", because("outdated_forecast", **figures))
                return


def _solution_changed(case: Case) -> Found:
    """Raise an alarm if, during a warning, the earthquake is no longer the one that its zones were given for."""
    quake, policy = case.earthquake, case.policy
    for track in (case.event.tracks[product] for product in FORECASTING):
        if not (quake and track.in_force and (before := track.zones_for)):
            continue
        reasons = []
        if policy.has_resized(before, quake):
            magnitudes = {"before": before.printed_magnitude, "now": quake.printed_magnitude}
            reasons.append(because("zones_for_other_magnitude", **magnitudes))
        if policy.has_moved(before, quake):
            reasons.append(because("zones_for_other_place", km=round(quake.km_from(before))))
        if reasons:
            yield _cause("solution_changed", *reasons)
            return


def _gauge_above_warning(case: Case) -> Found:
    """Raise an alarm if a wave is above the worst level in force or its own coast's, or came while no warning is."""
    tracks = case.event.tracks
    latest = [last for product in ("ntwc", "tnt", "tsp") if (last := tracks[product].last)]
    closed_at = max(
        (last.issued_at for last in latest if last.is_closing and tracks[last.product].warned), default=None
    )
    waves = sorted(case.waves, key=lambda each: (-height(each.reading), each.reading.time))
    if warning := tracks["ntwc"].warning:
        levels = case.scheme.printed_levels
        worst = warning.level_of(warning.zones[0])
        for reading in (each.reading for each in waves):
            level = case.scheme.grade(float(height(reading)), reading.time - warning.epicentre.time)
            if level and levels.index(level) < levels.index(worst):
                yield _cause("gauge_above_warning", *_gauge("gauge_above_level", reading, level=worst.name_id))
                return
        for reading in (each.reading for each in waves):
            if is_above_its_coast(case, warning, reading):
                yield _cause("gauge_above_warning", *_gauge("gauge_above_its_coast", reading))
                return
    elif not tracks["tnt"].in_force:
        for each in waves:
            is_abroad = (each.reading.country or case.policy.country).upper() != case.policy.country.upper()
            if not (tracks["tsp"].in_force and is_abroad) and not (closed_at and each.filed_at <= closed_at):
                yield _cause("gauge_above_warning", *_gauge("gauge_without_warning", each.reading))
                return


def _possible_twin(case: Case) -> Found:
    """Raise an alarm for each possible twin. A draft that is held for a twin has that alarm itself."""
    is_held = any(track.draft and track.draft.alarm == "possible_twin" for track in case.event.tracks.values())
    if not (is_held or case.event.twin_answered) and (other := twins.to_report(case)):
        yield _cause("possible_twin", because("possible_twin", other=other.id))


def _held_drafts(case: Case) -> Found:
    for product in PRODUCTS:
        if draft := case.event.tracks[product].draft:
            yield _cause(draft.alarm, *awaits_officer(draft), about=f"{product} draft")


def _implausible_values(case: Case) -> Found:
    """Raise an alarm for each implausible value of the zones in hand. They are warned all the same."""
    event, zones = case.event, case.national_zones
    earliest = (event.origin_time or case.now).replace(second=0, microsecond=0)
    if event.tracks["ntwc"].has_warning and (early := some(zone.name for zone in zones if zone.arrival < earliest)):
        yield _cause("implausible_value", because("arrival_before_origin", zones=early), about="arrival")
    if event.tracks["tsp"].has_warning and (count := sum(zone.t2 < earliest for zone in case.regional_zones)):
        yield _cause("implausible_value", because("regional_arrival_before_origin", count=count), about="T2")
    provinces = dict.fromkeys(name for warning in event.warnings for name in warning.provinces)
    if unknown := some(name for name in provinces if not case.policy.provinces.code(name)):
        yield _cause("implausible_value", because("unknown_province", provinces=unknown), about="province")


def _unplaced_zones(case: Case) -> Found:
    """Raise an alarm while a warning has zones that can only reach their whole province."""
    warnings = (case.event.tracks[product].warning for product in ("ntwc", "tnt"))
    zones = (zone for warning in warnings if warning for zone in (*warning.zones, *warning.areas))
    if unplaced := case.policy.placer().unplaced(zones):
        names, provinces = some(zone.name for zone in unplaced), some(zone.province for zone in unplaced)
        yield _cause("unplaced_zone", because("unplaced_zones", zones=names, provinces=provinces))


def _threat_without_solution(case: Case) -> Found:
    if not case.earthquake and not case.event.retraction and (case.national_zones or case.regional_zones):
        yield _cause("threat_without_solution", because("threat_without_solution"))


def _partly_withdrawn(case: Case) -> Found:
    event = case.event
    withdrawn = some(id for id, member in event.members.items() if member.withdrawn)
    if withdrawn and event.is_announced and not event.is_withdrawn:
        yield _cause("conflicting_origin", because("partly_withdrawn", event_id=withdrawn), about="withdrawn")


def _cause(code: str, *reasons: Reason, about: str = "") -> tuple[str, Cause]:
    return f"{code}/{about}", Cause(code=code, reasons=reasons)


def _gauge(code: str, reading: Reading, **more: str) -> Iterator[Reason]:
    yield because(code, station=reading.station, height=height(reading), **more)
    if near := districts_at(reading):
        district = all_districts()[near[0]]
        yield because("gauge_in_district", district=district.name, district_code=district.code)


def _new_alarm(case: Case, number: int, cause: Cause) -> Alarm:
    event, quake = case.event, case.earthquake
    about = event.anomaly.source.name if event.anomaly else event.id
    if quake:
        place = quake.region or f"{latitude(quake.latitude, 'en', '')},{longitude(quake.longitude, 'en', '')}"
        about = f"M{quake.printed_magnitude} {place}"
    return Alarm(
        id=f"{event.stem}-alarm-{'test' * event.test}{number}",
        code=cause.code,
        event_id=event.id,
        test=event.test,
        about=about,
        reasons=cause.reasons,
        text=wording(cause.reasons),
        at=case.now,
    )
