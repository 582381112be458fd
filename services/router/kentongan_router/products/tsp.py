"""TSP: the Indian Ocean's bulletins, from the first earthquake bulletin to the final one."""

from collections.abc import Iterator

from kentongan_domain.bulletins import Content, Notice
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.printing import rounded
from kentongan_domain.reasons import Reason, because
from kentongan_router.case import Case
from kentongan_router.due import PROPOSAL, Answer, Due, NotDue
from kentongan_router.products import holds, information
from kentongan_router.track import Track


def due(case: Case) -> Iterator[Answer]:
    track, quake, zones = case.event.tracks["tsp"], case.earthquake, case.regional_zones
    if track.warning:
        yield from _threat_in_force(case, track, track.warning)
    elif track.new_forecast and _is_non_seismic(case):
        yield Due(_threat(case, track), because("non_seismic_threat"))
    elif not quake:
        yield information.UNSOLVED
    elif track.new_forecast and zones:
        hold = holds.on_new_warning(case, track, quake, zones, max(zone.t4 for zone in zones))
        if not (track.said or hold):
            yield Due(_may_be_capable(case), because("threat_before_bulletin"))
        yield Due(_threat(case, track), because("zones_under_threat", count=len(zones)), hold=hold)
    elif track.said:
        yield from _no_threat_in_force(case, track, track.said, quake)
    elif not_due := information.not_started(case, track, quake, case.policy.rules.tsp_magnitude):
        yield not_due
    else:
        capable = _is_capable(case)
        hold = information.hold_if_late(case, track, quake) or (None if capable else holds.on_reassurance(case, "tsp"))
        content = _may_be_capable(case) if capable else case.content("earthquake", verdict="not_capable")
        yield Due(content, information.sized("reaches_threshold", case, quake), hold=hold)


def _no_threat_in_force(case: Case, track: Track, said: Notice, quake: Earthquake) -> Iterator[Answer]:
    if said.kind == "final" or case.event.is_withdrawn:
        yield NotDue(because("warning_over" if said.kind == "final" else "withdrawn"))
        return
    policy, announced = case.policy, said.earthquake or quake
    inside, cleared = _in_source_zone(case), case.is_cleared_by_forecast("tsp")
    late = holds.as_late(quake) if policy.is_history(quake, case.now) else None

    if said.verdict == "not_capable" and _is_capable(case):
        yield Due(_may_be_capable(case), because("now_capable"), hold=late)
    if said.verdict == "may_be_capable" and cleared:
        yield _no_threat(case, because("no_regional_threat"))
    if said.verdict == "may_be_capable" and inside and policy.has_grown(announced, quake):
        yield Due(_may_be_capable(case), information.magnitude_changed(announced, quake), hold=late)
    if said.kind == "no_threat" and any(map(policy.needs_forecast, inside)) and not cleared:
        yield Due(_may_be_capable(case), because("grounds_lapsed"), hold=late)

    told = said.kind == "no_threat" and policy.is_great(announced)
    if policy.is_great(quake) and not (inside or told or case.regional_zones):
        yield _great_and_outside(case, track, said, quake, cleared)
    else:
        track.wait_until = None
    if track.corrected and said.kind == "earthquake":
        yield Due(case.content("earthquake", verdict=said.verdict), because("corrected"))
    if track.corrected and said.kind == "no_threat" and cleared:
        yield _no_threat(case, because("corrected"))
    track.corrected = False
    yield NotDue(because("bulletin_stands", label=said.label))


def _great_and_outside(case: Case, track: Track, said: Notice, quake: Earthquake, cleared: bool) -> Answer:
    if cleared:
        return _no_threat(case, because("no_regional_threat"))
    if waiting := information.waiting_for_forecast(case, track, quake):
        return waiting
    # The place alone is not enough near Indonesia, after a refused forecast, or when an automatic origin has moved out.
    is_doubtful = (
        case.policy.areas.area_of(quake) != "C"
        or any(each.doubted for each in case.event.lists("tsp"))
        or (said.verdict == "may_be_capable" and not case.reviewed)
    )
    hold = PROPOSAL if is_doubtful else holds.on_reassurance(case, "tsp")
    if not hold and track.wait_until and not case.may_close(track.wait_until):
        return NotDue(information.sized("waits_for_forecast", case, quake, time=track.wait_until), waiting=True)
    return Due(case.content("no_threat"), information.sized("outside_source_zone", case, quake), hold=hold)


def _threat_in_force(case: Case, track: Track, said: Notice) -> Iterator[Answer]:
    update = _threat(case, track)
    final = update.but(kind="final", regional_zones=(), maps=())

    if track.ending:
        yield Due(final.but(reason=track.ending.reason), because("ended"), request=track.ending)
    if track.new_readings and update.gauges != said.gauges:
        yield Due(update, because("new_readings"))
    if track.corrected:
        yield Due(update, because("corrected"))
    track.new_forecast &= _differs(update, said)
    if track.new_forecast:
        yield Due(update, because("forecast_changed"))

    quiet = case.quiet_at(track.forecast_at, *(zone.t4 for zone in update.regional_zones))
    is_over = case.may_close(quiet)
    # A confirmed threat outlasts an empty forecast.
    if update.kind == "potential_threat" and not _is_non_seismic(case) and case.is_cleared_by_forecast("tsp"):
        yield _no_threat(case, because("no_regional_threat"))
    if is_over and update.regional_zones:
        yield Due(final, because("waves_over", time=quiet))
    if case.has_come(said.issued_at + case.policy.repeat):
        yield Due(update, because("hourly_repeat"))
    if is_over and not update.regional_zones:
        yield Due(final, because("quiet_without_forecast"), hold=PROPOSAL)
    yield NotDue(because("bulletin_stands", label=said.label), because("final_not_before", time=quiet))


def _is_capable(case: Case) -> bool:
    return any(map(case.policy.is_shallow, _in_source_zone(case))) or bool(case.regional_zones)


def _in_source_zone(case: Case) -> list[Earthquake]:
    """Return the solutions that lie in the source zone. Of several ids, the worst verdict wins."""
    return list(filter(case.policy.areas.in_source_zone, case.earthquakes))


def _is_non_seismic(case: Case) -> bool:
    return bool(case.event.anomaly and case.event.anomaly.regional)


def _may_be_capable(case: Case) -> Content:
    return case.content("earthquake", verdict="may_be_capable")


def _no_threat(case: Case, why: Reason) -> Due:
    return Due(case.content("no_threat", modelled=True), why, hold=holds.on_reassurance(case, "tsp"))


def _threat(case: Case, track: Track) -> Content:
    event = case.event
    gauges = event.gauges.highest if track.observed else ()
    content = case.content(
        "confirmed_threat" if gauges else "potential_threat",
        regional_zones=case.regional_zones or (track.said.regional_zones if track.said else ()),
        gauges=gauges,
        maps=event.maps,
    )
    if event.anomaly and event.anomaly.regional:
        return content.but(earthquake=None, reviewed=False, source=event.anomaly.source)
    return content


def _differs(update: Content, said: Notice) -> bool:
    def printed(content: Content) -> list[object]:
        return [(z.country, z.name, z.t1, z.t2, z.t3, z.t4, rounded(z.max_beach_m, 2)) for z in content.regional_zones]

    revised = update.earthquake and said.earthquake and update.earthquake.differences(said.earthquake)
    return bool(revised) or update.source != said.source or printed(update) != printed(said)
