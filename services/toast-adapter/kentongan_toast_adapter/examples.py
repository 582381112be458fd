"""Holds the example of each report that OpenAPI and the JSON Schemas show. Each is a test, so it is safe to try."""

from typing import Any

_MINDANAO = {"event_id": "mindanao", "test": True}

EXAMPLES: dict[str, dict[str, Any]] = {
    "forecast": {
        "type": "forecast",
        **_MINDANAO,
        "created": "2025-10-10T01:46:50Z",
        "earthquake": {
            "time": "2025-10-10T01:43:58Z",
            "latitude": 7.34,
            "longitude": 126.87,
            "depth_km": 56,
            "magnitude": 7.6,
            "region": "Mindanao, Philippines",
        },
        "national_zones": [
            {"province": "SULUT", "name": "KEPULAUAN TALAUD", "arrival": "2025-10-10T01:59:58Z", "level": "WASPADA"},
            {"province": "PAPUA", "name": "SUPIORI", "arrival": "2025-10-10T03:26:43Z", "level": "WASPADA"},
        ],
        "regional_zones": [],
    },
    "observations": {
        "type": "observations",
        **_MINDANAO,
        "created": "2025-10-10T02:30:00Z",
        "observations": [
            {
                "station": "ESSANG",
                "latitude": 4.46,
                "longitude": 126.73,
                "time": "2025-10-10T02:08:00Z",
                "height_m": 0.17,
            }
        ],
    },
    "ending": {
        "type": "ending",
        **_MINDANAO,
        "created": "2025-10-10T05:26:00Z",
        "product": "ntwc",
        "reason": "Gauges are back to normal.",
    },
    "retraction": {"type": "retraction", **_MINDANAO, "created": "2025-10-10T01:55:00Z", "reason": "False detection."},
    "anomaly": {
        "type": "anomaly",
        "event_id": "krakatau",
        "test": True,
        "created": "2018-12-22T14:20:00Z",
        "source": {
            "kind": "volcano",
            "name": "Gunung Anak Krakatau",
            "time": "2018-12-22T14:03:00Z",
            "latitude": -6.1,
            "longitude": 105.42,
        },
        "areas": [{"province": "BANTEN", "name": "PANDEGLANG"}, {"province": "LAMPUNG", "name": "LAMPUNG-SELATAN"}],
    },
}
