"""What an officer is shown of an event's state, to answer its alarms."""

from datetime import datetime

from kentongan_domain.orders import EventState
from kentongan_router.case import Case, Surroundings
from kentongan_router.event import FORECASTING, Event
from kentongan_router.policy import Policy


def state_of(event: Event, now: datetime, policy: Policy) -> EventState:
    case = Case.of(event, policy, now, Surroundings())
    national, regional = event.tracks["ntwc"].warning, event.tracks["tsp"].warning
    zones = case.national_zones or (national.zones if national else ())
    regional_zones = case.regional_zones or (regional.regional_zones if regional else ())
    heights = [*(zone.height_m for zone in zones), *(zone.max_beach_m for zone in regional_zones)]
    readings = (each.reading for each in event.gauges.in_hand)
    return EventState(
        event_id=event.id,
        test=event.test,
        ids=tuple(event.members) or (event.id,),
        earthquake=case.earthquake,
        reviewed=case.reviewed,
        source=event.anomaly and event.anomaly.source,
        awaits_verdict=tuple(product for product in FORECASTING if event.tracks[product].awaits_verdict),
        zones=zones,
        highest_forecast_m=max(filter(None, heights), default=None),
        readings=tuple(sorted(readings, key=lambda each: (each.station.upper(), each.time))),
    )
