<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up earthquake, with the least that SeisComP's XML needs. -->
<seiscomp xmlns="http://geofon.gfz-potsdam.de/ns/seiscomp3-schema/0.13" version="0.13">
  <EventParameters>
    <origin publicID="Origin/1">
      <time><value>2026-03-01T03:00:00Z</value></time>
      <latitude><value>1.3</value></latitude>
      <longitude><value>126.2</value></longitude>
      <depth><value>30</value></depth>
      <evaluationMode>manual</evaluationMode>
      <creationInfo><creationTime>2026-03-01T03:03:00Z</creationTime></creationInfo>
      <magnitude publicID="Magnitude/1">
        <magnitude><value>7.5</value></magnitude>
        <type>Mw</type>
      </magnitude>
    </origin>
    <event publicID="molucca">
      <preferredOriginID>Origin/1</preferredOriginID>
      <preferredMagnitudeID>Magnitude/1</preferredMagnitudeID>
      <type>earthquake</type>
      <originReference>Origin/1</originReference>
    </event>
  </EventParameters>
</seiscomp>
