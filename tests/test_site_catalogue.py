"""One phrase in a site's catalogue, from a posted report to everything that the public reads."""

import json

import pytest

from harness.bulletins import reports
from harness.cap_rules import check_cap, feed_documents, texts
from harness.pages import shows
from harness.site import SPINE, running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_maps.canvas import Canvas

BUILT_IN, OWN = "Waspada tsunami, jauhi pantai", "Tsunami datang, naik ke bukit"


@pytest.fixture
def lettering(monkeypatch):
    """All the words that are drawn on any picture."""
    drawn, text = [], Canvas.text
    monkeypatch.setattr(
        Canvas, "text", lambda self, at, words, *a, **k: (drawn.append(words), text(self, at, words, *a, **k))
    )
    return drawn


async def wrs_screen(site):
    async with site.client.stream("GET", "/wrs/stream") as stream:
        async for line in stream.aiter_lines():
            if line.startswith("data:") and (html := json.loads(line.removeprefix("data:")).get("html")):
                return html
    return ""


@pytest.mark.parametrize(
    ("catalogue", "said", "unsaid"),
    [("", BUILT_IN, OWN), (f'advice.non_tectonic:\n  id: "{OWN}"\n', OWN, BUILT_IN)],
    ids=["built in", "changed"],
)
async def test_one_phrase_is_the_advice_of_the_sms_the_card_cap_the_site_and_wrs(
    tmp_path, lettering, catalogue, said, unsaid
):
    (tmp_path / "wording").mkdir()
    (tmp_path / "wording/phrases.yaml").write_text(catalogue)
    async with running(tmp_path, [*SPINE, "channel-cap", "channel-web"], {"wording": "wording"}) as site:

        async def words_on(picture):
            lettering.clear()
            assert (await site.client.get(picture)).content.startswith(b"\x89PNG")
            return " ".join(lettering)

        await site.post(reports("products/non-tectonic")[0])
        warning = await eventually(lambda: next((b for b in site.seen[Topic.BULLETINS] if b.product == "tnt"), None))
        home = await shows(site, warning.id)
        (alert,) = await eventually(lambda: feed_documents(site.client))
        read = {
            "SMS": warning.short("id"),
            "card": await words_on(f"/pictures/{warning.id}/id/card.png"),
            "CAP": " ".join(texts(check_cap(alert), "info/instruction")),
            "site": home,
            "WRS": await wrs_screen(site),
        }
        # CAP links to the same card, which a process draws only once.
        cap_card, site_card = f"/cap/maps/{warning.id}/id.png", f"/pictures/{warning.id}/id/card.png"
        assert (await site.client.get(cap_card)).content == (await site.client.get(site_card)).content

    assert {where: said.lower() in text.lower() for where, text in read.items()} == dict.fromkeys(read, True)
    assert [where for where, text in read.items() if unsaid.lower() in text.lower()] == []
