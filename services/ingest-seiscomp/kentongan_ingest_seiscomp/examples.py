"""Holds the examples that OpenAPI and the JSON Schemas show: Mindanao, 2025, in each format, and its withdrawal."""

from typing import Any

ORIGIN: dict[str, Any] = {
    "type": "origin",
    "event_id": "mindanao",
    "created": "2025-10-10T01:46:40Z",
    "test": True,
    "earthquake": {
        "time": "2025-10-10T01:43:58Z",
        "latitude": 7.34,
        "longitude": 126.87,
        "depth_km": 56,
        "magnitude": 7.6,
        "region": "Mindanao, Philippines",
    },
}

WITHDRAWAL: dict[str, Any] = {
    "type": "withdrawal",
    "event_id": "mindanao",
    "created": "2025-10-10T01:52:00Z",
    "test": True,
}

SCML = """\
<seiscomp xmlns="http://geofon.gfz.de/ns/seiscomp-schema/0.14" version="0.14">
  <EventParameters>
    <origin publicID="Origin/1">
      <time><value>2025-10-10T01:43:58Z</value></time>
      <latitude><value>7.34</value></latitude>
      <longitude><value>126.87</value></longitude>
      <depth><value>56</value></depth>
      <magnitude publicID="Magnitude/1"><magnitude><value>7.6</value></magnitude></magnitude>
    </origin>
    <event publicID="mindanao">
      <preferredOriginID>Origin/1</preferredOriginID>
      <preferredMagnitudeID>Magnitude/1</preferredMagnitudeID>
      <description><text>Mindanao, Philippines</text><type>region name</type></description>
    </event>
  </EventParameters>
</seiscomp>
"""

FDSN_TEXT = "mindanao|2025-10-10T01:43:58|7.34|126.87|56||||||7.6||Mindanao, Philippines\n"
