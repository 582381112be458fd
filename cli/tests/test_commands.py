"""The commands as a user runs them."""

import asyncio
import json
from datetime import datetime, timedelta

import pytest

from harness.bulletins import reports
from harness.deployment import KENTONGAN
from harness.processes import free_port
from harness.site import SPINE, running, secret, write_config
from harness.waiting import eventually
from kentongan_domain.messages import Topic


async def in_a_process(*words):
    process = await asyncio.create_subprocess_exec(KENTONGAN, *map(str, words), stdout=-1, stderr=-1)
    output, errors = (each.decode() for each in await process.communicate())
    assert "Traceback" not in errors
    return process.returncode, output, errors


@pytest.fixture
def files(tmp_path):
    """Mindanao's reports, a file each."""
    paths = []
    for number, report in enumerate(reports("national/mindanao-warning")):
        paths.append(tmp_path / f"{number}.json")
        paths[-1].write_text(json.dumps(report))
    return paths


async def test_send_posts_each_file_to_its_route_and_a_bad_one_costs_no_other(tmp_path, files):
    bad = tmp_path / "bad.json"
    bad.write_text(files[0].read_text().replace("7.34", "127.1"))
    async with running(tmp_path / "site", SPINE) as site:
        options = ["--url", site.url, "--token", secret("report")]
        status, output, errors = await in_a_process("send", bad, *files, *options)
        await eventually(lambda: "pd4" in [each.kind for each in site.seen[Topic.BULLETINS]])

    assert (status, output.count("accepted mindanao")) == (1, 5)
    assert errors.startswith(f"kentongan: {bad}: ")
    assert "earthquake.latitude: must be less than or equal to 90" in errors


async def test_send_prints_the_decision_on_an_ending_and_fails_if_it_did_nothing(kentongan, tmp_path, files):
    forecast, ending, unexplained = files[1], files[4], tmp_path / "unexplained.json"
    unexplained.write_text(json.dumps(json.loads(ending.read_text()) | {"reason": None}))
    async with running(tmp_path / "site", SPINE) as site:
        options = ["--url", site.url, "--token", secret("report")]
        refused = await kentongan("send", forecast, unexplained, *options)
        ended = await kentongan("send", ending, *options)

    assert (refused[0], "the router refused it: An ending before" in refused[2]) == (1, True)
    assert (ended[0], "ntwc issued PD-4: Its end was asked for." in " ".join(ended[1].split())) == (0, True)


async def test_render_lists_the_alarms_with_what_became_of_them(kentongan, files):
    _, output, _ = await kentongan("render", *files, "--alarms", "--json")

    (alarm,) = [each for each in json.loads(output) if each["code"] == "new_warning"]
    assert (alarm["event_id"], alarm["state"], alarm["parameters"]["label"]) == ("mindanao", "resolved", "PD-1")


async def test_render_says_when_a_running_site_would_apply_its_age_limit(kentongan, files):
    origin = json.loads(files[0].read_text())
    created = datetime.fromisoformat(origin["earthquake"]["time"]) + timedelta(minutes=61)
    files[0].write_text(json.dumps(origin | {"created": created.isoformat()}))
    status, output, errors = await kentongan("render", files[0], "--json")

    assert (status, bool(json.loads(output))) == (0, True)
    assert "mindanao: a running site starts no information over 60 minutes after the origin" in errors


async def test_send_says_when_nothing_answers(kentongan, files):
    status, _, errors = await kentongan("send", files[0], "--url", f"http://127.0.0.1:{free_port()}", "--token", "t")

    assert (status, "does not answer" in errors) == (1, True)


async def test_render_says_why_a_product_is_not_due(kentongan, files):
    status, output, _ = await kentongan("render", *files[:2])

    assert status == 0
    assert "waits for a forecast" in output
    assert "Peringatan Dini Tsunami di SULUT,PAPUA" in output


async def test_check_counts_the_subscribers_or_names_each_row_that_would_not_be_served(kentongan, tmp_path, phones):
    config, good = {"channels": {"sms": phones.settings()}}, {"channel": "sms", "address": "0812-0000-0001"}
    status, output, _ = await kentongan("check", "--config", write_config(tmp_path, config, [good, good]))
    assert (status, "sms 1 subscriber(s)" in " ".join(output.split())) == (0, True)

    rows = [good, {"channel": "sms", "address": "6.28E+11"}, {"channel": "email", "address": "a@example.org"}]
    status, _, errors = await kentongan("check", "--config", write_config(tmp_path, config, rows))
    assert status == 1
    assert "row 3: address: '6.28E+11' has lost digits" in errors
    assert "row 4: address: is not served: channels.email is not configured" in errors
    assert not (tmp_path / "kentongan-data").exists()


@pytest.mark.parametrize("record", [{}, {"metadata_id": "urn:wmo:md:id-bmkg:tsunami"}])
async def test_check_warns_of_wis2_without_a_metadata_id_and_still_passes(kentongan, tmp_path, record):
    config = {"channels": {"cap": {"wis2": {"providers": [{"host": "127.0.0.1"}]} | record}}}
    status, output, _ = await kentongan("check", "--config", write_config(tmp_path, config))

    assert (status, "has no `metadata_id`" in output) == (0, not record)


@pytest.mark.parametrize("listed", ["https://newsroom.invalid/hook", "https://newsroom.invalid/hook/"])
async def test_check_warns_of_a_webhook_secret_that_is_no_subscribers(kentongan, tmp_path, listed):
    own = {"url": "https://newsroom.invalid/hook", "secret": "whsec_" + "B" * 32}
    config = {"channels": {"webhook": {"secret": "whsec_" + "A" * 32, "endpoint_secrets": [own]}}}
    rows = [{"channel": "webhook", "address": listed}]
    status, output, _ = await kentongan("check", "--config", write_config(tmp_path, config, rows))

    assert (status, "endpoint_secrets[0].url is no subscriber's" in output) == (0, listed != own["url"])


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"urls": {"sms": "http://127.0.0.1:1"}}, "standby.urls: 'sms' is not one of ingest-seiscomp, "),
        ({"confirmed_by": {"telegram": "smss"}}, "standby.confirmed_by: 'smss' is not one of sms, "),
    ],
)
async def test_check_names_a_standbys_misspelt_service_or_channel(kentongan, tmp_path, setting, cause):
    standby = {"main_url": "http://127.0.0.1:1", "token": "the main site's"} | setting
    status, _, errors = await kentongan("check", "--config", write_config(tmp_path, {"standby": standby}))

    assert (status, cause in errors) == (1, True)


async def test_check_names_a_bad_template(kentongan, tmp_path):
    (tmp_path / "words/ntwc").mkdir(parents=True)
    (tmp_path / "words/ntwc/pd1.short_id.txt").write_text("{{ magnitud }}")
    status, _, errors = await kentongan(
        "check", "--config", write_config(tmp_path, {"formatter": {"templates": "words"}})
    )

    assert (status, "ntwc/pd1.short_id.txt" in errors, "magnitud" in errors) == (1, True, True)


async def test_probe_sends_one_marked_test_but_never_to_a_live_subscriber(kentongan, tmp_path, phones):
    live, spare = phones.address(1), phones.address(2)
    config = write_config(tmp_path, {"channels": {"sms": phones.settings()}}, [{"channel": "sms", "address": live}])
    link, sent, refused = [await kentongan("probe", "sms", *to, "--config", config) for to in ([], [spare], [live])]

    assert (link[:2], sent[0], refused[0]) == ((0, "kannel-1: ok\n"), 0, 1)
    assert [(each.address, each.text[:4]) for each in phones.inbox.arrivals] == [(spare, "TEST")]


async def test_migrate_prepares_a_centre(kentongan, tmp_path, backend):
    status, output, _ = await kentongan("migrate", "--config", write_config(tmp_path, backend))

    assert (status, output) == (0, "The topics exist, and the tables are up to date.\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["serve", "rooter"], "'rooter' is not a service; choose one of ingest-seiscomp"),
        (["serve", "channel-sms"], "channels.sms: is not configured"),
        (["up", "--config", "absent.yaml"], "absent.yaml: No such file or directory"),
        (["up", "--demo", "--config", "site.yaml"], "runs only in the sandbox"),
    ],
)
async def test_a_refusal_is_one_message(kentongan, words, cause):
    status, _, errors = await kentongan(*words)

    assert (status, cause in errors, errors.count("\n")) == (1, True, 1)


async def test_a_refusal_ends_the_process_with_its_message_and_status_1(tmp_path):
    absent = tmp_path / "absent.yaml"

    assert await in_a_process("up", "--config", absent) == (1, "", f"kentongan: {absent}: No such file or directory\n")


async def test_render_keeps_apart_two_files_events_whose_ids_end_alike(kentongan, tmp_path):
    header = "#EventID|Time|Latitude|Longitude|Depth/km|Magnitude"
    rows = {
        "a": "smi:a/ev/1|2026-03-04T05:06:07|-3.1|100.1|20|5.6",
        "b": "smi:b/ev/1|2026-03-04T05:09:00|1.2|126.5|30|5.2",
    }
    for name, row in rows.items():
        (tmp_path / name).write_text(f"{header}\n{row}\n")
    _, output, _ = await kentongan("render", "--json", tmp_path / "a", tmp_path / "b")

    assert list(dict.fromkeys(each["event_id"] for each in json.loads(output))) == ["1", "b-ev-1-4eef82de"]
