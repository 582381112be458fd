"""Defines the officer's forms. A field is named by its path in the report, such as `national_zones.3.arrival`."""

from dataclasses import dataclass, replace

from kentongan_console.fields import Field


@dataclass(frozen=True)
class Section:
    """Groups the fields of one part of a report, which may repeat in rows."""

    name: str  # empty for the report's own fields
    title: str
    fields: tuple[Field, ...]
    rows: bool = False
    optional: bool = False
    assessed: bool = False  # a list of zones: the officer says outright whether there is a threat
    hint: str = ""

    def path(self, field: str, row: int | None = None) -> str:
        return ".".join(str(step) for step in (self.name, row, field) if step not in ("", None))


@dataclass(frozen=True)
class Form:
    """Describes the form of one kind of report or command."""

    title: str
    sections: tuple[Section, ...] = ()
    given: tuple[str, ...] = ()  # the report's fields that come with the link
    starts_event: bool = False
    asks: bool = True  # otherwise its link leads straight to the confirmation
    of_reading: bool = False  # it is about one of the readings in hand
    hint: str = ""

    @property
    def has_stations(self) -> bool:
        return any(field.options == "stations" for section in self.sections for field in section.fields)

    @property
    def has_times(self) -> bool:
        return any(field.kind in ("past", "arrival") for section in self.sections for field in section.fields)


_LATITUDE = Field("latitude", "Latitude", "number", within=(-90, 90), hint="South is negative")
_LONGITUDE = Field("longitude", "Longitude", "number", within=(-180, 180), hint="West is negative")
_PROVINCE = Field("province", "Province")
_PLACE = Field("name", "Location")
_GAUGE_HEIGHT = Field("height_m", "Height (m)", "reading")

ORIGIN_TIME = Field("time", "Origin time", "past", hint="08:43:58, or with its date")

_EARTHQUAKE = Section(
    "earthquake",
    "Earthquake",
    (
        ORIGIN_TIME,
        Field("magnitude", "Magnitude", "number", within=(0, 10)),
        Field("depth_km", "Depth (km)", "number", within=(-10, 1000)),
        _LATITUDE,
        _LONGITUDE,
        Field("region", "Region", required=False),
        Field("magnitude_type", "Magnitude type", required=False),
    ),
)
NATIONAL_ZONES = Section(
    "national_zones",
    "National zones (NTWC)",
    (
        _PROVINCE,
        _PLACE,
        Field("arrival", "Arrival", "arrival"),
        Field("level", "Level", "choice", required=False, options="levels"),
        Field("height_m", "Height (m)", "number", required=False, within=(0, 100)),
    ),
    rows=True,
    assessed=True,
    hint="This list replaces the last one. Give each zone a level or a height; of the two, the worse counts.",
)
_REGIONAL = Section(
    "regional_zones",
    "Regional zones (TSP)",
    (
        Field("country", "Country"),
        _PLACE,
        *(Field(name, name.upper(), "arrival", required=name in ("t2", "t4")) for name in ("t1", "t2", "t3", "t4")),
        Field("max_beach_m", "Height (m)", "number", within=(0, 100)),
    ),
    rows=True,
    assessed=True,
    hint="T2 is the first wave of 0.5 m on the beach, and T4 the last.",
)
_READINGS = Section(
    "observations",
    "Gauge readings",
    (
        Field("station", "Station", options="stations"),
        Field("time", "Time", "past"),
        _GAUGE_HEIGHT,
        replace(_LATITUDE, required=False),
        replace(_LONGITUDE, required=False),
        Field("country", "Country", required=False),
    ),
    rows=True,
    hint="Find a station by its name, district or country. For one that is not on the list, type its position.",
)
_SOURCE = Section(
    "source",
    "Source",
    (
        Field("kind", "Kind", "choice", options="sources"),
        Field("name", "Name"),
        Field("time", "Time", "past", hint="08:43:58, or with its date"),
        _LATITUDE,
        _LONGITUDE,
    ),
)
_DETAILS = Section(
    "",
    "Details",
    (
        Field("description", "What was seen", "remark", required=False),
        Field("regional", "Also tell the Indian Ocean's centres (TSP)", "tick", required=False),
    ),
)
_AREAS = Section("areas", "Areas to warn", (_PROVINCE, _PLACE), rows=True)
_WHY = Field("reason", "Reason", "remark", required=False)
_REASON = Section("", "", (_WHY,))

FORMS = {
    "origin": Form("Enter or correct an earthquake", (_EARTHQUAKE,), starts_event=True),
    "forecast": Form("Enter or correct a forecast", (_EARTHQUAKE, NATIONAL_ZONES, _REGIONAL), starts_event=True),
    "observations": Form("Enter gauge readings", (_READINGS,)),
    "anomaly": Form(
        "Report a non-tectonic event", (_SOURCE, _AREAS, replace(_READINGS, optional=True), _DETAILS), starts_event=True
    ),
    "ending": Form(
        "End the warning",
        (_REASON,),
        given=("product",),
        hint="People will go back to the coast. An end within two hours of the last wave needs its reason.",
    ),
    "retraction": Form(
        "Retract the event",
        (_REASON,),
        hint="For a false or mistaken event: everyone who was told gets a correction. A warning needs a reason.",
    ),
    "release": Form("Release the draft", (_REASON,), given=("draft_id",), asks=False),
    "discard": Form("Discard the draft", (_REASON,), given=("draft_id",), asks=False),
    "no_threat": Form(
        "Confirm that there is no threat",
        (
            Section(
                "", "", (Field("regional", "It holds for the Indian Ocean too (TSP)", "tick", required=False), _WHY)
            ),
        ),
        asks=False,
        hint="Your word takes the place of a forecast.",
    ),
    "merge": Form(
        "Merge two events",
        (Section("", "", (Field("other_event_id", "The same earthquake as", "choice", options="events"), _WHY)),),
        asks=False,
        hint="The event with the graver bulletin keeps its id. A merge cannot be undone.",
    ),
    "correction": Form("Correct a gauge reading", (Section("", "", (_GAUGE_HEIGHT,)),), of_reading=True),
    "strike": Form("Strike a gauge reading", (_REASON,), asks=False, of_reading=True),
    "resend": Form("Resend to those not reached", given=("product", "bulletin_id"), asks=False),
}
