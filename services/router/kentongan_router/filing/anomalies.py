"""Adds a non-tectonic report to its event."""

from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_domain.reports import Anomaly
from kentongan_router.case import Case
from kentongan_router.filing.forecasts import note_threat
from kentongan_router.filing.readings import take_readings
from kentongan_router.filing.submissions import Ignored, Reasons, created
from kentongan_router.zones import zone_key


def file_anomaly(case: Case, submission: Submission, anomaly: Anomaly, is_copy: bool) -> Reasons:
    event, made, held = case.event, created(submission), case.event.anomaly
    if held and held.created and made < held.created:
        raise Ignored(because("older_data"))
    # A report that leaves a product out ends nothing.
    national, regional = event.tracks["tnt"], event.tracks["tsp"]
    areas = anomaly.areas or (held.areas if held and national.in_force else ())
    is_regional = anomaly.regional or bool(held and held.regional and regional.in_force)
    event.anomaly = anomaly.but(created=made, observations=(), areas=areas, regional=is_regional)

    tracks = [track for track, is_warned in ((national, areas), (regional, is_regional)) if is_warned]
    for track in tracks:
        note_threat(case, track, made)
    take_readings(case, submission, anomaly.observations, tracks, is_copy)
    for track in tracks:
        track.observed |= bool(event.gauges.highest)
    return [because("anomaly_filed")]


def raises_threat(case: Case, anomaly: Anomaly) -> bool:
    """Return whether it warns an area, or the region, that is not warned now."""
    national, regional = case.event.tracks["tnt"], case.event.tracks["tsp"]
    standing = case.event.anomaly.areas if case.event.anomaly and national.has_warning else ()
    new_areas = set(map(zone_key, anomaly.areas)) - set(map(zone_key, standing))
    return bool(new_areas) or (anomaly.regional and not regional.has_warning)
