"""Two events never share an id because their publicIDs end alike, and one event keeps its id."""

import json
import pickle
from pathlib import Path

import pytest

from harness.site import running
from kentongan_domain.earthquake import Epicentre
from kentongan_ingest_seiscomp import event_ids
from kentongan_ingest_seiscomp.event_ids import EventIds, public_id
from kentongan_ingest_seiscomp.reader import read, read_catalogue

SAME_TAIL = (Path(__file__).parents[3] / "tests/inputs/events-same-id-tail.xml").read_bytes()


def origin(public_id, time="05:05:00", longitude=99.2):
    return {"event_id": public_id, "earthquake": {"time": f"2026-03-04T{time}Z", "latitude": 1, "longitude": longitude}}


def withdrawal(public_id):
    return {"event_id": public_id, "withdrawn": True}


def ids(*documents):
    known = EventIds()
    named = (read_catalogue(json.dumps(document).encode()).named_by(known) for document in documents)
    return [report.event_id for document in named for report in document.reports]


def test_ids_that_end_in_the_word_event_are_two_events():
    found = [(each.event_id, each.earthquake.magnitude) for each in read(SAME_TAIL).reports]
    assert found == [("C202603040505A", 5.1), ("C202603040506A", 7.4)]


@pytest.mark.parametrize("tail", [b"/main", b"/1", b"/event/v1", b"/query?eventid=7"])
def test_ids_that_end_in_any_one_word_are_two_events(tail):
    small, large = read(SAME_TAIL.replace(b"A/event", b"A" + tail)).reports
    assert "C202603040505A" in small.event_id and "C202603040506A" in large.event_id


def test_a_clash_changes_no_other_id_and_does_not_depend_on_the_order():
    events = [origin("smi:x/a/1"), origin("smi:x/a/2"), origin("smi:x/b/1")]
    first, other, second = ids(events)
    assert (other, len({first, second, "1"})) == ("2", 3)
    assert ids(events[::-1]) == [second, other, first]


def test_a_clash_in_fdsn_text_is_two_events():
    lines = (f"smi:x/{year}/1|{year}-03-04T05:05:00|1|99|10||||||6||\n" for year in (2024, 2025))
    assert len({each.event_id for each in read("".join(lines).encode()).reports}) == 2


@pytest.mark.parametrize(
    ("tail", "elsewhere"), [("main", {"time": "05:05:30"}), ("7", {"longitude": 130}), ("000123", {"time": "06:00:00"})]
)
def test_the_first_event_keeps_the_short_id_in_every_later_document(tail, elsewhere):
    a, b = origin(f"smi:x/a/{tail}"), origin(f"smi:x/b/{tail}", **elsewhere)
    found = ids(a, b, [a, b], withdrawal(b["event_id"]), withdrawal(a["event_id"]))
    assert found[1] != tail
    assert found == [tail, found[1], tail, found[1], found[1], tail]


def test_the_withdrawal_of_an_unknown_event_does_not_withdraw_its_namesake():
    assert len(set(ids(origin("smi:x/a/main"), withdrawal("smi:x/b/main")))) == 2


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (origin("smi:x/a/main"), origin("smi:x/a/main", "05:09:00", 130)),
        (origin("smi:x/a/main"), origin("quakeml:x/a/main/", "05:09:00", 130)),
        (origin("smi:local/run-1/event/84"), origin("smi:local/run-2/event/84", "05:05:04")),
        (origin("smi:gfz-potsdam.de/bmg2026gkek"), origin("smi:gfz.de/bmg2026gkek", "05:05:40", 103)),
        (origin("smi:gfz-potsdam.de/bmg2026gkek"), withdrawal("smi:gfz.de/bmg2026gkek")),
        (origin("smi:gfz.de/bmg2026gkek"), origin("bmg2026gkek", "06:00:00")),
        (origin("smi:x/a/main") | {"test": True}, origin("smi:x/b/main", "06:00:00")),
    ],
)
def test_an_id_that_needs_no_change_has_none(first, second):
    assert ids(first, second) == [first["event_id"].rpartition("/")[2]] * 2


def test_the_stalest_ids_are_forgotten(monkeypatch):
    monkeypatch.setattr(event_ids, "MOST_REMEMBERED", 2)
    assert ids(*map(origin, ("smi:x/a/1", "smi:x/2", "smi:x/3")), origin("smi:x/b/1", "06:00:00"))[-1] == "1"


def test_what_is_read_can_pass_between_processes():
    for reader in (read, read_catalogue):
        assert pickle.loads(pickle.dumps(reader(SAME_TAIL))) == pickle.loads(pickle.dumps(reader))(SAME_TAIL)


async def test_two_posts_whose_ids_end_alike_are_two_events(tmp_path):
    a, b = origin("smi:x/a/main"), origin("smi:x/b/main", "05:06:07", 130.1)
    async with running(tmp_path, ["ingest-seiscomp"]) as site:
        found = [(await site.client.post("/v1/origins", json=each)).json()["events"][0] for each in (a, b, a, b)]
    assert found[1].startswith("x-b-main-")
    assert found == ["main", found[1]] * 2


@pytest.mark.parametrize(("longitude", "events"), [(122, 1), (130, 2)])
def test_a_serial_under_two_wrappings_is_two_events_when_they_are_far_apart(longitude, events):
    known, place = EventIds(), Epicentre(time="2026-01-01T00:00:00Z", latitude=0, longitude=120)
    given = (("smi:x/a/ev2026001", place), ("smi:y/b/ev2026001", place.but(longitude=longitude)))

    assert len({known.event_id(public_id(written), "ev2026001", where) for written, where in given}) == events
