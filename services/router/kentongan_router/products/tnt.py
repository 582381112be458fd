"""InaTNT: a tsunami that no earthquake caused. Tipe 3.1, 3.2 and 4."""

from collections.abc import Iterator

from kentongan_domain.bulletins import Content
from kentongan_domain.reasons import because
from kentongan_router.case import Case
from kentongan_router.due import PROPOSAL, Answer, Due, NotDue
from kentongan_router.zones import zone_key


def due(case: Case) -> Iterator[Answer]:
    track, anomaly, gauges = case.event.tracks["tnt"], case.event.anomaly, case.event.gauges.highest
    if not (anomaly and anomaly.areas):
        yield NotDue(because("no_anomaly"))
        return
    listed = set(map(zone_key, anomaly.areas))
    warning = Content(
        kind="sea_level" if gauges else "qualitative",
        source=anomaly.source,
        areas=anomaly.areas,
        dropped_areas=tuple(area for area in track.areas_warned if zone_key(area) not in listed),
        description=anomaly.description,
        gauges=gauges,
    )
    end = warning.but(kind="end", areas=track.areas_warned, dropped_areas=())
    is_news = not (track.said and all(getattr(track.said, name) == value for name, value in warning))

    if track.ending:
        yield Due(end.but(reason=track.ending.reason), because("ended"), request=track.ending)
    if track.new_readings and is_news:
        yield Due(warning, because("new_readings"))
    if track.new_forecast and is_news:
        yield Due(warning, because("anomaly_reported"))
    if not track.in_force:
        yield NotDue(because("warning_over"))
        return

    last_news = max(filter(None, [track.forecast_at, case.event.observed_at]))
    quiet = last_news + case.policy.anomaly_quiet
    if case.may_close(quiet):
        yield Due(end, because("no_news", time=last_news), hold=PROPOSAL)
    yield NotDue(because("warning_stands", time=quiet))
