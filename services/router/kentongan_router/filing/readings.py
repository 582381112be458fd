"""Adds gauge readings to an event, and corrects or strikes them."""

from collections.abc import Sequence
from datetime import datetime

from kentongan_domain.messages import Submission
from kentongan_domain.printing import utc
from kentongan_domain.reasons import Reason, because
from kentongan_domain.reports import CLOCK_SKEW, THREAT_CLOCK_SKEW, Observations
from kentongan_domain.zones import Reading
from kentongan_router.alarms import some
from kentongan_router.case import Case
from kentongan_router.filing.submissions import Reasons, Refused, created
from kentongan_router.gauges import FiledReading, height
from kentongan_router.track import Track


def file_observations(case: Case, submission: Submission, report: Observations, is_copy: bool) -> Reasons:
    usable, faults = _sift(case, report.observations)
    if not usable:
        raise Refused(because("no_usable_reading"), *faults)
    changed = take_readings(case, submission, report.observations, _warned_tracks(case), is_copy)
    return [because("readings_filed", changed=changed, given=len(report.observations)), *faults]


def take_readings(
    case: Case, submission: Submission, readings: Sequence[Reading], tracks: list[Track], is_copy: bool
) -> int:
    """File the plausible readings for these tracks, and return how many gauges' highest they changed."""
    usable, faults = _sift(case, readings)
    for fault in faults:
        case.note_incident("implausible_value", fault.code, fault)
    gauges, corrected = case.event.gauges, False
    highest, last_wave = gauges.highest, case.last_wave
    for reading in usable:
        old = gauges.find(reading.station, reading.time)
        # A copy of an earlier report must not undo a correction, unless it is undated and raises the threat.
        if not (old and is_copy and (submission.report.created or height(reading) <= height(old.reading))):
            filed = FiledReading(reading=reading, created=created(submission), filed_at=case.now)
            corrected |= gauges.add(filed, by_officer=bool(submission.officer))
    gauges.prune(case.policy.rules.significant_wave_m)
    if usable and not is_copy:
        case.event.observed_at = case.now
    return _note_changes(case, tracks, highest, last_wave, corrected)


def strike(case: Case, station: str, time: datetime) -> None:
    gauges = case.event.gauges
    filed = gauges.find(station, time)
    if not filed or filed.struck:
        raise Refused(because("no_such_reading", station=station, time=time))
    highest, last_wave = gauges.highest, case.last_wave
    gauges.strike(filed)
    _note_changes(case, _warned_tracks(case), highest, last_wave, corrected=True)


def _warned_tracks(case: Case) -> list[Track]:
    return [track for track in case.event.tracks.values() if track.has_warning]


def _note_changes(
    case: Case, tracks: list[Track], highest: tuple[Reading, ...], last_wave: datetime | None, corrected: bool
) -> int:
    """Tell the tracks what changed since `highest` and `last_wave`. A new wave withdraws an ending that is held."""
    now_highest, now_last = case.event.gauges.highest, case.last_wave
    changed = set(now_highest) - set(highest)
    is_wave = any(float(height(each)) >= case.policy.rules.significant_wave_m for each in changed)
    for track in tracks:
        if is_wave or (now_last and (not last_wave or now_last > last_wave)):
            track.ending = None
        if now_highest != highest:
            track.new_readings = track.observed = True
            track.urgent_readings |= is_wave or corrected
    return len(changed)


def _sift(case: Case, readings: Sequence[Reading]) -> tuple[list[Reading], list[Reason]]:
    """Return the readings that can be used, and why the others cannot."""
    origin_time, limit = case.event.origin_time, case.policy.highest_reading_m
    usable, misdated, too_high = [], [], []
    for each in readings:
        skew = THREAT_CLOCK_SKEW if each.height_m >= case.policy.rules.significant_wave_m else CLOCK_SKEW
        is_early = origin_time and each.time < origin_time.replace(second=0, microsecond=0)  # read to the minute
        if each.height_m > limit:
            too_high.append(f"{each.station} ({height(each)} m)")
        elif is_early or each.time > case.now + skew:
            misdated.append(f"{each.station} ({utc(each.time)})")
        else:
            usable.append(each)
    faults = [because("readings_too_high", readings=some(too_high), limit=f"{limit:g}")] if too_high else []
    return usable, faults + ([because("readings_misdated", readings=some(misdated))] if misdated else [])
