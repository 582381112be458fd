"""What is typed, and the report that it makes."""

from datetime import UTC, datetime

import pytest

from kentongan_console.form_input import FormInput
from kentongan_console.settings import Settings

ORIGIN = datetime(2025, 10, 10, 16, 50, tzinfo=UTC)  # 23:50 WIB
NOW = datetime(2025, 10, 10, 17, 20, tzinfo=UTC)


def entered(**reading):
    given = {"event": "quake", "test": "0", "zone": "WIB", "origin": ORIGIN.timestamp(), "as_of": NOW.timestamp()}
    row = {"station": "essang", "time": "00:08", "height_m": "0,17"} | reading
    form_input = FormInput("observations", given | {f"observations.1.{name}": value for name, value in row.items()})
    return form_input, form_input.report("duty", Settings().stations)


@pytest.mark.parametrize(("typed", "hour", "minute"), [("00:08", 17, 8), ("23.58", 16, 58), ("2025-10-11 0:08", 17, 8)])
def test_a_listed_station_brings_its_position_and_midnight_needs_no_date(typed, hour, minute):
    (reading,) = entered(time=typed)[1].observations
    assert (reading.station, reading.latitude, reading.longitude, reading.height_m) == ("ESSANG", 4.46, 126.73, 0.17)
    assert reading.time == ORIGIN.replace(hour=hour, minute=minute)


@pytest.mark.parametrize(
    ("reading", "fields", "message"),
    [
        ({"height_m": "17"}, ["height_m"], "Must be from"),
        ({"height_m": "nan"}, ["height_m"], "Write a number"),
        ({"height_m": " "}, ["height_m"], "Fill this in"),
        ({"time": "25:00"}, ["time"], "Write it like"),
        ({"time": "07:08"}, ["time"], "in the future"),
        ({"time": "17:08"}, ["time"], "before the origin"),
        ({"station": "BEO"}, ["latitude", "longitude"], "not on the list"),
        ({"station": "BEO", "latitude": "126.7", "longitude": "4.2"}, ["latitude"], "Must be from"),
        ({"latitude": "-4.46"}, ["latitude"], "The list has"),
        ({"station": "X" * 201, "latitude": "1", "longitude": "1"}, ["station"], "At most"),
    ],
)
def test_a_wrong_reading_makes_no_report_and_its_fault_names_the_field(reading, fields, message):
    form_input, report = entered(**reading)
    assert report is None
    assert list(form_input.faults) == [f"observations.1.{field}" for field in fields]
    assert all(message in fault.message for fault in form_input.faults.values())


def test_typed_zones_are_never_dropped_for_no_threat():
    typed = {"test": "0", "zone": "UTC", "national_zones": "none", "national_zones.0.name": "BANTUL"}
    form_input = FormInput("forecast", typed)
    assert form_input.report("duty", ()) is None
    assert form_input.faults["national_zones"].message.startswith("You typed zones")
