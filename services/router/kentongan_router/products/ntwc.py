"""NTWC: national earthquake information, and the tsunami warning from PD-1 to PD-4."""

from collections.abc import Iterator
from datetime import datetime

from kentongan_domain.bulletins import Content, Kind, Notice
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.levels import PASSED
from kentongan_domain.reasons import because
from kentongan_domain.zones import WarnedZone
from kentongan_router.case import Case
from kentongan_router.due import PROPOSAL, Answer, Due, NotDue
from kentongan_router.products import holds, information
from kentongan_router.track import Track
from kentongan_router.zones import national_table, passing_times, zone_key


def due(case: Case) -> Iterator[Answer]:
    track, quake, zones = case.event.tracks["ntwc"], case.earthquake, case.national_zones
    if not quake:
        yield information.UNSOLVED
    elif track.warning:
        yield from _warning(case, track, track.warning, quake)
    elif zones and track.new_forecast:
        hold = holds.on_new_warning(case, track, quake, zones, max(zone.arrival for zone in zones))
        yield Due(_with_zones(case, "pd1", zones), because("zones_under_threat", count=len(zones)), hold=hold)
    elif track.warned:
        yield NotDue(because("warning_over"))
    elif track.said:
        yield _later_information(case, track, track.said, quake)
    else:
        yield _first_information(case, track, quake)


def quiet_at(case: Case) -> datetime:
    """Return the time two hours after the last arrival, the newest forecast and the last wave."""
    track = case.event.tracks["ntwc"]
    zones = case.national_zones or (track.said.zones if track.said else ())
    return case.quiet_at(track.forecast_at, *(zone.arrival for zone in zones))


def threat_is_dropped(case: Case) -> bool:
    """Return whether a current forecast has no threat, and no wave of the last two hours says otherwise."""
    last_wave = case.last_wave
    return case.is_cleared_by_forecast("ntwc") and (not last_wave or case.may_close(last_wave + case.policy.quiet))


def _first_information(case: Case, track: Track, quake: Earthquake) -> Answer:
    if not_due := information.not_started(case, track, quake, case.policy.rules.ntwc_magnitude):
        return not_due
    info = _information(case, track, quake)
    if late := information.hold_if_late(case, track, quake):
        return Due(info.content, info.why, info.also, late)
    if "ntwc" in case.event.grounds:
        track.wait_until = None
        return info
    return information.waiting_for_forecast(case, track, quake) or info


def _later_information(case: Case, track: Track, said: Notice, quake: Earthquake) -> Answer:
    info = _information(case, track, quake)
    is_news = info.content.verdict != said.verdict or info.content.coast_advice > said.coast_advice
    if not is_news or case.event.is_withdrawn:
        return information.update(case, track, said, info.content, info.hold)
    if info.content.verdict == "evaluating" and case.policy.is_history(quake, case.now):
        return Due(info.content, info.why, info.also, holds.as_late(quake))
    return info


def _information(case: Case, track: Track, quake: Earthquake) -> Due:
    """Return the information as things stand. "No tsunami" is never said without grounds."""
    size = information.sized("reaches_threshold", case, quake)
    if grounds := case.event.grounds.get("ntwc"):
        modelled = grounds.kind == "forecast"
        content = case.content("info", verdict="no_tsunami", modelled=modelled, was_evaluated=track.evaluated)
        return Due(content, size, because(f"grounds_{grounds.kind}"), holds.on_reassurance(case, "ntwc"))
    content = case.content("info", verdict="evaluating", coast_advice=case.policy.areas.area_of(quake) == "A")
    return Due(content, size, because("no_grounds"))


def _warning(case: Case, track: Track, said: Notice, quake: Earthquake) -> Iterator[Answer]:
    policy, announced, gauges = case.policy, said.earthquake or quake, case.event.gauges.highest
    zones = case.national_zones or said.zones  # a forecast that drops its threat ends nothing
    listed = set(map(zone_key, zones))
    earlier = (*said.zones, *said.dropped_zones, *track.merged_zones)
    dropped = national_table((zone for zone in earlier if zone_key(zone) not in listed), case.scheme)
    is_pd3 = bool(gauges) or said.kind == "pd3"
    by_gauges = _with_zones(case, "pd3" if is_pd3 else "pd2", zones).but(gauges=gauges, dropped_zones=dropped)
    update = by_gauges.but(revises_warning=is_pd3)
    ever_warned = national_table((*update.zones, *dropped), case.scheme)
    end = by_gauges.but(kind="pd4", zones=ever_warned, dropped_zones=(), maps=())

    if track.ending:
        yield Due(end.but(reason=track.ending.reason), because("ended"), request=track.ending)

    if track.corrected:
        yield Due(update, because("corrected"))
    track.new_forecast &= bool(quake.differences(announced)) or _zones_differ(case, update, said)
    if track.new_forecast:
        yield Due(update, because("forecast_changed"))
    if policy.has_grown(announced, quake):
        yield Due(update, information.magnitude_changed(announced, quake))
    if _passed(said) & listed - _passed(update):
        yield Due(update, because("zones_threatened_again"))

    track.new_readings &= gauges != said.gauges
    gathered_until = said.issued_at + policy.gather
    if track.new_readings and (track.urgent_readings or said.kind != "pd3" or case.has_come(gathered_until)):
        yield Due(by_gauges if gauges else update, because("new_readings"))
    if _passed(update) - _passed(said) and case.has_come(said.issued_at + policy.repeat):
        yield Due(update, because("zones_passed"))

    # A warning never ends by itself, unless the site chooses so.
    quiet = quiet_at(case)
    if case.may_close(quiet):
        yield Due(end, because("sea_quiet", time=quiet), hold=None if policy.rules.end_automatically else PROPOSAL)
    if threat_is_dropped(case):
        yield Due(end, because("threat_dropped"), hold=PROPOSAL)
    if track.new_readings:
        yield NotDue(because("readings_gathered", time=gathered_until), waiting=True)
    yield NotDue(because("warning_stands", time=quiet))


def _with_zones(case: Case, kind: Kind, zones: tuple[WarnedZone, ...]) -> Content:
    """Return a warning for these zones, with those marked whose threat has passed under the site's scheme."""
    not_before = max(filter(None, [case.last_wave, case.event.origin_time]))
    passing = passing_times(zones, case.scheme, not_before)
    marked = [
        zone.but(level=PASSED.name_id) if zone in passing and case.may_close(passing[zone]) else zone for zone in zones
    ]
    levels = case.scheme.printed_levels
    return case.content(kind, zones=national_table(marked, case.scheme), levels=levels, maps=case.event.maps)


def _zones_differ(case: Case, update: Content, said: Notice) -> bool:
    """Return whether a zone came or went, changed its level or its districts, or moved its arrival by two minutes."""
    printed = {zone_key(zone): zone for zone in said.zones}
    return len(update.zones) != len(printed) or any(
        not (old := printed.get(zone_key(zone)))
        or old.level != zone.level
        or set(old.districts) != set(zone.districts)
        or abs(old.arrival - zone.arrival) >= case.policy.arrival_change
        for zone in update.zones
    )


def _passed(content: Content) -> set[str]:
    return {zone_key(zone) for zone in content.zones if zone.level == PASSED.name_id}
