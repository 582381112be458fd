import json
from pathlib import Path

import pytest
from jsonschema import Draft7Validator, Draft202012Validator

from kentongan import schemas
from kentongan.report_files import read_reports
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import BMKG
from kentongan_domain.messages import Topic

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "docs/schemas"
EXAMPLES = [*sorted(FOLDER.glob("*.example.json")), *sorted(ROOT.glob("examples/*/[0-9]-*.json"))]


def load(name):
    return json.loads((FOLDER / name).read_text())


def test_the_schemas_in_the_docs_are_current(tmp_path):
    schemas.write(tmp_path)
    fresh, kept = ({path.name: path.read_text() for path in folder.glob("*.json")} for folder in (tmp_path, FOLDER))
    stale = [name for name in fresh | kept if fresh.get(name) != kept.get(name)]
    assert not stale, "run `kentongan schemas docs/schemas`"


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_example_passes_its_schema_and_its_reader_and_is_a_test(path):
    example = json.loads(path.read_text())
    Draft202012Validator(load(f"{example['type']}.schema.json")).validate(example)
    document = read_reports(path.read_bytes(), BMKG)
    assert [(report.type, report.test) for report in document.reports] == [(example["type"], True)]
    assert not document.faults


def test_a_schema_refuses_what_the_reader_refuses():
    schema, good = load("forecast.schema.json"), load("forecast.example.json")
    Draft202012Validator.check_schema(schema)
    quake = good["earthquake"]
    for change in (
        {"national_zone": []},
        {"event_id": ""},
        {"earthquake": quake | {"latitude": 126.87}},
        {"earthquake": quake | {"magnitude": 76}},
    ):
        assert not Draft202012Validator(schema).is_valid(good | change)
        with pytest.raises(Refusal):
            read_reports(json.dumps(good | change).encode(), BMKG)


def test_every_topic_is_described_and_each_message_has_an_example_that_fits():
    api = load("asyncapi.json")
    assert {channel["address"] for channel in api["channels"].values()} == set(Topic)
    for channel in api["channels"].values():
        for name in channel["messages"]:
            message = api["components"]["messages"][name]
            validator = Draft7Validator(message["payload"] | {"components": api["components"]})
            validator.validate(message["examples"][0]["payload"] | {"from_a_newer_release": 1})
            assert not validator.is_valid({})


def test_a_folder_that_cannot_be_made_is_refused_by_name(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Refusal, match="file: File exists"):
        schemas.write(tmp_path / "file")


def test_the_withdrawal_and_the_duty_message_are_described_on_their_topics():
    channels = {channel["address"]: set(channel["messages"]) for channel in load("asyncapi.json")["channels"].values()}
    assert channels[Topic.INBOX_SEISCOMP] == {"Origin", "Withdrawal"}
    assert channels[Topic.DUTY] == {"DutyMessage"}


def test_a_null_type_is_an_absent_one():
    [report] = read_reports(json.dumps(load("observations.example.json") | {"type": None}).encode(), BMKG).reports
    assert report.type == "observations"
