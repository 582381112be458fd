"""A withdrawal with no origin, through `render`, `send` and `drill`."""

import json

import pytest

from harness.site import SPINE, running, secret
from harness.waiting import eventually
from kentongan.render import render
from kentongan.send import send
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_ingest_seiscomp.examples import ORIGIN, WITHDRAWAL
from kentongan_runtime.config import Config

SMALL = ORIGIN | {"earthquake": ORIGIN["earthquake"] | {"latitude": -6.8, "longitude": 130.1, "magnitude": 5.2}}
FORMS = [WITHDRAWAL, WITHDRAWAL | {"type": "origin", "withdrawn": True}]


def saved(folder, *documents):
    paths = [folder / f"{number}.json" for number in range(len(documents))]
    for path, document in zip(paths, documents, strict=True):
        path.write_text(json.dumps(document))
    return paths


@pytest.mark.parametrize("form", FORMS)
def test_render_shows_the_held_retraction(tmp_path, capsys, form):
    render(saved(tmp_path, SMALL, form), Config(), None, True)
    bulletins = json.loads(capsys.readouterr().out)
    assert [(each["kind"], each["status"]) for each in bulletins] == [("info", "issued"), ("retraction", "held")]


async def test_send_takes_it_to_the_route_of_origins(tmp_path):
    async with running(tmp_path, SPINE) as site:
        await send(saved(tmp_path, *FORMS), site.url, secret("all"))
        await eventually(lambda: [each.report.type for each in site.seen[Topic.REPORTS]] == ["withdrawal"] * 2)


async def test_a_drill_plays_it_and_says_that_the_retraction_waits(tmp_path, drill_until):
    [scenario] = saved(tmp_path, {"reports": [SMALL, WITHDRAWAL]})
    async with running(tmp_path, [*SPINE, "audit-log"]) as site:
        with pytest.raises(Refusal, match="is held: an officer must release or discard it"):
            await drill_until(site, str(scenario), lambda event: event["drafts"])
        drafts = (await site.client.get("/v1/drafts?test=true")).text
        assert '"retraction"' in drafts
