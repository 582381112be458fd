"""The whole chain as real processes, embedded and on Kafka with PostgreSQL. Real Kannel takes the SMS."""

import asyncio
import contextlib
import json
import re
import uuid
from dataclasses import dataclass
from functools import partial

import httpx
import pytest
import pytest_asyncio
from aiokafka import AIOKafkaProducer

from harness.bulletins import reports
from harness.cap_rules import check_cap_chain, feed_documents, text
from harness.collector import Collector
from harness.deployment import KENTONGAN, Deployment
from harness.front_door import front_door
from harness.kannel import Kannel
from harness.processes import LOOPBACK, free_port
from harness.site import bearer, on_kafka, secret
from harness.waiting import eventually
from kentongan.sandbox import receiving
from kentongan_domain.reports import ROUTES
from kentongan_runtime.sandbox import Inbox

pytestmark = pytest.mark.asyncio(loop_scope="module")

# The hour between TSP's repeats, and the two quiet hours before its final bulletin, in seconds.
RULES = {"repeat_minutes": 5 / 60, "quiet_minutes": 13 / 60, "max_age_minutes": None, "forecast_wait_seconds": 10}
NATIONAL, CENTRE, PUBLIC, DUTY = 1, 2, 3, 4
MODES = {"SMS", "EMAIL", "TELEGRAM", "GTS", "FAX", "WEBHOOK", "CAP", "WEB", "WRS"}
SENT = ("accepted", "delivered")


@dataclass
class Chain:
    deployment: Deployment
    client: httpx.AsyncClient
    receivers: dict
    kannel: Kannel
    collector: Collector
    config: dict

    def texts(self, channel, number=NATIONAL):
        receiver = self.receivers[channel]
        return (self.kannel if channel == "sms" else receiver.inbox).texts(receiver.address(number))

    async def post(self, report):
        answer = await self.client.post(ROUTES[report["type"]], json=report)
        assert answer.status_code == 202, answer.text

    async def get(self, path, **query):
        answer = await self.client.get(path, params=query)
        return answer.json() if answer.is_success else {"items": []}

    async def sent(self, bulletin_id, *channels, state=SENT):
        """Wait until the audit log has the bulletin in this state on these channels, by default on all."""

        async def found():
            bulletin = await self.get(f"/v1/bulletins/{bulletin_id}")
            done = {name for name, totals in bulletin.get("deliveries", {}).items() if {*state} & {*totals["states"]}}
            return bulletin if done >= {*(channels or map(str.lower, MODES))} else None

        return await eventually(found, 120, f"{bulletin_id} to be {state[0]}")

    async def sent_counts(self):
        """How many national bulletins each channel has sent, by the audit log."""
        bulletins = [
            await self.sent(each["id"], *self.receivers, state=(*SENT, "superseded"))
            for test in (False, True)
            for each in (await self.client.get("/v1/bulletins", params={"product": "ntwc", "test": test})).json()[
                "items"
            ]
        ]
        return {
            channel: sum(any(state in each["deliveries"][channel]["states"] for state in SENT) for each in bulletins)
            for channel in self.receivers
        }

    async def settle(self):
        """Wait until nothing more is on its way to the national subscribers."""

        # The log is asked each time, since a subscriber may have a bulletin before the log lists it.
        async def counts_agree():
            return await self.sent_counts() == {channel: len(self.texts(channel)) for channel in self.receivers}

        await eventually(counts_agree, what="each subscriber to have as many messages as the audit log says")

    async def decisions(self, event_id, count):
        """The decisions on an event's reports. They come to the audit log apart from the deliveries."""

        async def found():
            made = [each for each in (await self.get(f"/v1/events/{event_id}"))["decisions"] if each["submission_id"]]
            return made if len(made) >= count else None

        return await eventually(found)


@pytest_asyncio.fixture(scope="module", loop_scope="module", params=["embedded", "kafka"])
async def deployed(request, tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("chain"), free_port()
    config = {"rules": RULES, "public_url": f"http://{LOOPBACK}:{port}", "canary_seconds": 5}
    config["duty"] = {"gap_seconds": 2}
    if request.param == "kafka":
        config |= on_kafka(request.getfixturevalue("kafka"), request.getfixturevalue("postgres").create_database())
    async with contextlib.AsyncExitStack() as exits:
        kannel = exits.enter_context(Kannel(folder / "kannel"))
        collector = await exits.enter_async_context(Collector())
        receivers = await exits.enter_async_context(receiving(Inbox(None), folder))
        config |= collector.settings() | {"channels": {name: each.settings() for name, each in receivers.items()}}
        login = {"url": kannel.url, "username": kannel.username, "password": kannel.password}
        config["channels"]["sms"] = {"providers": [{"type": "kannel", **login}]}
        rows = [
            {"channel": name, "address": each.address(NATIONAL), "tests": "yes"} for name, each in receivers.items()
        ]
        for number, products in ((CENTRE, "tsp-exchange"), (PUBLIC, "tsp")):
            rows.append({"channel": "email", "address": receivers["email"].address(number), "products": products})
        rows += [
            {"channel": name, "address": each.address(DUTY), "products": "duty", "language": "en"}
            for name, each in receivers.items()
            if name != "gts"
        ]
        deployment = Deployment(folder / "site", config, rows)
        exits.push_async_callback(asyncio.to_thread, deployment.stop)
        await asyncio.to_thread(deployment.start)
        url = await exits.enter_async_context(front_door(deployment, port))
        client = await exits.enter_async_context(httpx.AsyncClient(base_url=url, headers=bearer("all"), timeout=60))
        yield Chain(deployment, client, receivers, kannel, collector, config)


@pytest_asyncio.fixture(loop_scope="module")
async def chain(deployed):
    """The tests share a deployment. Each finds it whole and quiet, whatever the last one stopped or left under way."""
    await asyncio.to_thread(deployed.kannel.start)
    await asyncio.to_thread(deployed.deployment.start)
    await deployed.settle()
    return deployed


@contextlib.contextmanager
def news(chain, *channels):
    """Gives a function for what a channel's national subscriber has got since."""
    before = {channel: len(chain.texts(channel)) for channel in channels}
    yield lambda channel: chain.texts(channel)[before[channel] :]


async def test_mindanao_reaches_every_channel_in_order_and_is_on_record(chain):
    origin, forecast, gauges, revised, ending = reports("national/mindanao-warning")
    bulletins = []
    with news(chain, *chain.receivers) as got:
        for number, causes in enumerate([(origin, forecast), (gauges,), (revised, ending)], 1):
            for report in causes:
                await chain.post(report)
            bulletins.append(await chain.sent(f"mindanao-ntwc-{number}"))
            await chain.sent(bulletins[-1]["id"], "sms", state=["delivered"])
        await eventually(lambda: all(len(got(channel)) >= 3 for channel in chain.receivers))

        assert [each["label"] for each in bulletins] == ["PD-1", "PD-3.1", "PD-4"]
        assert got("sms") == [each["texts"]["short_id"] for each in bulletins]
        for mail, bulletin in zip(got("email"), bulletins, strict=True):
            assert bulletin["texts"]["long_id"].strip() in mail
            assert bulletin["texts"]["long_en"].strip() in mail
        for channel in chain.receivers:
            warning, *_, end = (words.upper() for words in got(channel))
            assert ("SULUT" in warning, "BERAKHIR" in end) == (True, True), channel

    alerts = check_cap_chain([each for each in await feed_documents(chain.client) if b"mindanao-ntwc" in each])
    assert [text(alert, "msgType") for alert in alerts] == ["Alert", "Update", "Update"]
    log = (await chain.get("/v1/log", event_id="mindanao", product="ntwc"))["items"]
    assert [set(row["modes"]) for row in log] == [MODES] * 3
    assert len(await chain.decisions("mindanao", 5)) == 5
    assert len((await chain.get("/v1/events/mindanao"))["reports"]) == 5


async def test_one_trace_runs_from_the_post_to_each_provider(chain):
    await chain.post(warning(event_id := "traced"))
    await chain.sent(f"{event_id}-ntwc-1")

    def trace():
        ours = {span.trace_id for span in chain.collector.spans if f'"{event_id}"' in str(span.attributes)}
        spans = [span for span in chain.collector.spans if span.trace_id in ours]
        wanted = {"POST /v1/forecasts", "router kentongan.reports", "formatter kentongan.decisions"}
        return spans if {span.name for span in spans} >= wanted | {f"{name} send" for name in chain.receivers} else None

    spans = await eventually(trace)
    assert len({span.trace_id for span in spans}) == 1
    assert [span.name for span in spans if not span.parent_span_id] == ["POST /v1/forecasts"]


def warning(event_id, provinces=("SULUT",)):
    _, forecast, *_ = reports("national/mindanao-warning", event_id=event_id)
    return forecast | {"national_zones": [forecast["national_zones"][0] | {"province": each} for each in provinces]}


async def test_a_187_character_sms_arrives_whole(chain):
    provinces = "SULUT PAPUA MALUT MALUKU GORONTALO SULTENG SULTRA SULSEL SULBAR KALTIM KALTARA JATIM"
    with news(chain, "sms") as got:
        await chain.post(warning("long", provinces.split()))
        short = (await chain.sent("long-ntwc-1", "sms", state=["delivered"]))["texts"]["short_id"]

        assert len(short) == 187
        assert await eventually(lambda: got("sms")) == [short]


async def test_with_the_gateway_down_the_others_go_on_and_sms_follows(chain):
    with news(chain, "sms", "email") as got:
        chain.kannel.stop()
        await chain.post(warning("outage"))
        await chain.sent("outage-ntwc-1", "email", "cap")
        await chain.sent("outage-ntwc-1", "sms", state=["retrying"])
        assert (len(got("email")), got("sms")) == (1, [])

        await asyncio.to_thread(chain.kannel.start)
        await chain.sent("outage-ntwc-1", "sms", state=["delivered"])
        assert len(await eventually(lambda: got("sms"))) == 1


async def test_a_report_posted_twice_and_again_after_a_restart_is_delivered_once(chain):
    forecast = warning("again")
    with news(chain, "sms", "email") as got:
        await asyncio.gather(chain.post(forecast), chain.post(forecast))
        await chain.sent("again-ntwc-1")
        for name, (process,) in chain.deployment.replicas.items():
            if name in ("kentongan", "toast-adapter", "router", "channel-sms", "channel-email"):
                await asyncio.to_thread(process.stop)
                assert process.returncode == 0, "it stops cleanly on SIGTERM"
        await asyncio.to_thread(chain.deployment.start)
        await chain.post(forecast)
        await chain.post({"type": "ending", "event_id": "again", "product": "ntwc", "reason": "It is over."})
        await chain.sent("again-ntwc-2")
        await eventually(lambda: len(got("sms")) >= 2)

        assert (len(got("sms")), len(got("email"))) == (2, 2)
    decisions = await chain.decisions("again", 4)
    assert [each["outcome"] for each in decisions] == ["accepted", "ignored", "ignored", "accepted"]


async def test_makran_runs_to_its_final_bulletin_and_only_a_centre_learns_the_zones(chain):
    forecast, gauges = reports("products/tsp-makran", minutes_ago=70)
    if chain.deployment.embedded:
        await chain.post(forecast)
    else:
        async with AIOKafkaProducer(bootstrap_servers=chain.config["bus"].removeprefix("kafka://")) as producer:
            inbox = chain.config["kafka"]["prefix"] + "kentongan.inbox.toast"
            await producer.send_and_wait(inbox, json.dumps(forecast).encode())

    async def is_in_force():
        return "makran" in {each["event_id"] for each in (await chain.get("/v1/warnings"))["items"]}

    # The reading must come within the short quiet, so only the router is waited for.
    await eventually(is_in_force)
    await chain.post(gauges)
    await chain.sent("makran-tsp-2", "email", state=(*SENT, "superseded"))

    async def whole():
        items = (await chain.get("/v1/bulletins", event_id="makran", product="tsp"))["items"]
        return items if items and items[-1]["kind"] == "final" else None

    bulletins = await eventually(whole, 60)
    await chain.sent(bulletins[-1]["id"], "email", "cap", "web")
    await eventually(lambda: all("FINAL" in chain.texts("email", number)[-1] for number in (CENTRE, PUBLIC)))

    assert [each["number"] for each in bulletins] == list(range(1, len(bulletins) + 1))
    assert re.fullmatch(
        "earthquake( potential_threat)+( confirmed_threat)+ final", " ".join(b["kind"] for b in bulletins)
    )
    assert "timer" in {each["reported_by"] for each in bulletins[:-1]}
    assert any("SOHAR" in mail for mail in chain.texts("email", CENTRE))
    public = [*chain.texts("email", PUBLIC), *map(bytes.decode, await feed_documents(chain.client))]
    for path in ("/", "/v1/events/makran", "/v1/bulletins/makran-tsp-2"):
        public.append((await chain.client.get(path, headers=bearer("read"))).text)
    assert not [words for words in public if "SOHAR" in words]


async def test_with_toast_silent_the_public_gets_advice_and_the_duty_list_an_alarm(chain):
    origin, *_ = reports("safety/no-forecast-for-a-great-earthquake", minutes_ago=2, event_id="silent")
    origin["earthquake"] |= {"magnitude": 8.6}
    with news(chain, "sms") as got:
        await chain.post(origin)
        await chain.sent("silent-ntwc-1")
        (advice,) = await eventually(lambda: got("sms"))

    def alarm_by(channel):
        texts = (" ".join(words.split()) for words in chain.texts(channel, DUTY))
        return next((words for words in texts if "No forecast has cleared M8.6" in words), None)

    assert "Mag:8.6" in advice
    assert "sedang dievaluasi. Jika merasakan gempa kuat di dekat laut, segera jauhi pantai" in advice
    for channel in chain.receivers.keys() - {"gts"}:
        alarm = await eventually(lambda c=channel: alarm_by(c), 60, f"the alarm by {channel}")
        assert f"{chain.config['public_url']}/console" in alarm, channel
    assert not [words for words in chain.texts("sms", DUTY) if "::BMKG" in words]

    answer = {"type": "no_threat", "event_id": "silent", "earthquake": origin["earthquake"], "regional": True}
    assert (await chain.client.post("/v1/orders", json={"report": answer})).status_code == 202
    await eventually(lambda: "tidak berpotensi tsunami" in chain.texts("sms")[-1])
    assert "silent" not in {each["event_id"] for each in (await chain.get("/v1/open-alarms"))["items"]}


async def test_a_drill_says_who_was_reached_and_is_marked_everywhere(chain):
    options = ["--url", str(chain.client.base_url), "--token", secret("all"), "--speed", "2000"]
    with news(chain, *chain.receivers) as got:
        drill = await asyncio.create_subprocess_exec(KENTONGAN, "drill", "ntwc-test", *options, stdout=-1, stderr=-2)
        output = (await drill.communicate())[0].decode()

        assert drill.returncode == 0, output
        assert "Reached 7 of 7 recipients." in output, "a subscriber of each channel, and CAP's test feed"
        assert "ntwc PD-4" in output
        for channel in chain.receivers:
            assert {words.lstrip()[:3] for words in await eventually(lambda c=channel: got(c))} == {"TES"}, channel
    assert not [each for each in await feed_documents(chain.client) if b"<status>Test" in each]


async def test_the_canary_crosses_every_service_and_partition(chain):
    partitions = 1 if chain.deployment.embedded else chain.config["kafka"]["partitions"]
    services = {"ingest-seiscomp", "toast-adapter", "router", "formatter", "audit-log", "channel-cap", "channel-web"}
    services |= {f"channel-{name}" for name in chain.receivers}

    async def everywhere():
        metrics = "".join(
            [(await chain.client.get(f"{chain.deployment.url(n)}/metrics")).text for n in chain.deployment.ports]
        )
        seen = re.findall(r'kentongan_canary_timestamp_seconds\{partition="(\d+)",service="(.+?)"', metrics)
        return set(seen) >= {(str(number), name) for number in range(partitions) for name in services}

    async def passes(name):
        return "canary" in {check["name"] for check in (await chain.get(f"/v1/status/{name}"))["checks"] if check["ok"]}

    await eventually(everywhere)
    for name in services:
        await eventually(partial(passes, name), what=f"the canary check of {name}")


async def test_every_log_line_is_json_with_no_secret_and_a_decision_has_its_event_id(chain):
    await chain.post(warning(event_id := uuid.uuid4().hex))
    await chain.sent(f"{event_id}-ntwc-1", "cap")
    output = "".join(process.output() for process in chain.deployment.processes)
    entries = [json.loads(line) for line in output.splitlines()]

    assert {"accepted", "decided"} <= {entry["message"] for entry in entries if entry.get("event_id") == event_id}
    assert not [entry for entry in entries if "exception" in entry]
    assert chain.kannel.password not in output
    assert secret("all") not in output
