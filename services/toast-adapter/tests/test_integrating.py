"""The commands of docs/integrating.md, as they are printed there."""

import asyncio
import json
import os
import re
import sys
from pathlib import Path

from harness.site import SPINE, on_kafka, running, secret
from harness.waiting import eventually
from kentongan.config_file import configuration
from kentongan.init import init
from kentongan_domain.messages import Topic

ROOT = Path(__file__).parents[3]
BLOCKS = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/integrating.md").read_text(), re.DOTALL)


def block(words):
    [found] = [each for each in BLOCKS if words in each]
    return found


async def shell(script, site, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "KENTONGAN_URL": site.url, "KENTONGAN_TOKEN": secret("report")}
    process = await asyncio.create_subprocess_exec("sh", "-ec", script, stdout=-1, cwd=folder, env=environment)
    output, _ = await process.communicate()
    assert process.returncode == 0
    return output.decode()


async def issued(site, *kinds):
    def national():
        return [(each.kind, each.test) for each in site.seen[Topic.BULLETINS] if each.product == "ntwc"]

    await eventually(lambda: national() == [(kind, True) for kind in kinds])


async def test_curl_starts_and_ends_a_test_warning(tmp_path):
    init(tmp_path / "site")
    tokens = configuration(tmp_path / "site/kentongan.yaml").raw["tokens"]
    exports = re.sub(r"export KENTONGAN_URL=.*\n", "", block("export READ_TOKEN"))
    async with running(tmp_path, [*SPINE, "audit-log"], {"tokens": tokens}) as site:

        async def event_is_shown():
            return json.loads(await shell(exports + block("/v1/events/first"), site, tmp_path)).get("bulletins")

        answer = json.loads(await shell(exports + block("/v1/forecasts"), site, tmp_path))
        assert (answer["events"], answer["refused"], len(answer["submissions"])) == (["first"], [], 1)
        await eventually(event_is_shown)
        await shell(exports + block("/v1/endings"), site, tmp_path)
        await issued(site, "pd1", "pd4")


async def test_the_kafka_producer_starts_a_test_warning(tmp_path, kafka, postgres_url):
    config = on_kafka(kafka, postgres_url)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    produce = block("produce.py").replace("127.0.0.1:9092", kafka.url.removeprefix("kafka://"))
    produce = produce.replace(Topic.INBOX_TOAST, config["kafka"]["prefix"] + Topic.INBOX_TOAST)
    async with running(tmp_path, ["toast-adapter", "router", "formatter"], config) as site:
        await eventually(lambda: is_ready(site))
        await shell(block("/v1/forecasts").partition("curl")[0] + produce, site, tmp_path)
        await issued(site, "pd1")


async def is_ready(site):
    return (await site.client.get("/readyz")).is_success
