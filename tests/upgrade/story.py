"""What happens on the site before and after the upgrade. The dates are fixed, and each process's clock is set to them.

Every committed snapshot was made from these reports. Add to them, and change none.
"""

from datetime import UTC, datetime


def at(time: str) -> datetime:
    return datetime.fromisoformat(f"2025-10-10T{time}").replace(tzinfo=UTC)


def _written(time: str) -> str:
    return at(time).isoformat()


def _origin(event_id: str, time: str, latitude: float, longitude: float, depth_km: float, magnitude: float) -> dict:
    place = {"latitude": latitude, "longitude": longitude, "depth_km": depth_km, "region": event_id.title()}
    earthquake = {"time": _written(time), "magnitude": magnitude, **place}
    return {"type": "origin", "event_id": event_id, "earthquake": earthquake}


def _reading(station: str, time: str, height_m: float) -> dict:
    reading = {"station": station, "latitude": 4.46, "longitude": 126.73, "time": _written(time), "height_m": height_m}
    return {"type": "observations", "event_id": "mindanao", "observations": [reading]}


FORECAST = _origin("mindanao", "01:43:58", 7.34, 126.87, 56, 7.6) | {
    "type": "forecast",
    "created": _written("01:46:50"),
    "national_zones": [
        {"province": "SULUT", "name": "KEPULAUAN TALAUD", "arrival": _written("01:59:58"), "level": "SIAGA"},
        {"province": "PAPUA", "name": "SUPIORI", "arrival": _written("03:26:43"), "level": "WASPADA"},
    ],
    "regional_zones": [
        {
            "country": "TIMOR-LESTE",
            "name": "DILI",
            "t2": _written("03:10:00"),
            "t4": _written("03:50:00"),
            "max_beach_m": 0.6,
        }
    ],
}
FIRST_READING = _reading("ESSANG", "02:08:00", 0.17)
ANNOUNCED = _origin("banda", "03:20:00", -6.81, 130.13, 185, 5.6)
WITHDRAWN = ANNOUNCED | {"withdrawn": True}
EVALUATED = _origin("nias", "03:21:00", 1.2, 96.8, 20, 7.2)
STILL_WAITING = _origin("sumba", "03:22:30", -10.6, 119.2, 15, 7.0)
ON_THE_BUS = _origin("java", "03:23:00", -8.9, 110.3, 60, 5.4)

# Six minutes after the release stopped. Meanwhile a wait for a forecast ran out, and TSP's hourly repeat fell due.
UPGRADE = at("03:31:00")

SECOND_READING = _reading("BEO", "03:29:00", 0.62)
ENDING = {"type": "ending", "event_id": "mindanao", "product": "ntwc", "reason": "The gauges are back to normal."}
