"""A site's own phrases in messages, feeds and maps."""

import json
import re

import pytest

from harness.bulletins import bulletin, formatter
from harness.cap_rules import check_cap, text, texts
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_cap import feed_cache, message_pictures
from kentongan_channel_cap.composing import Composer, History
from kentongan_channel_cap.settings import Settings
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_formatter.samples import sample_notices
from kentongan_wording.loading import site_phrases

OTHER_WARNING = {"other_warnings": (WarningInForce(event_id="other", product="ntwc", provinces=("MALUT",)),)}


def write(folder, phrases):
    folder.mkdir(exist_ok=True)
    (folder / "phrases.yaml").write_text(json.dumps({key: {"id": words} for key, words in phrases.items()}))


@pytest.fixture
def worded(tmp_path):
    """Compose a bulletin's message, when the formatter and CAP both have these Indonesian phrases."""

    def compose(own, kind, product="ntwc", **changes):
        write(tmp_path, own)
        phrases = site_phrases(tmp_path)
        assert not phrases.faults
        notice = next(each for each in sample_notices() if (each.product, each.kind) == (product, kind))
        written = formatter().format(notice.but(**changes), phrases)
        composer = Composer(Settings(), Agency(), "https://example.org")
        return check_cap(composer.compose(written, History(), phrases=phrases).document())

    return compose


def test_the_non_tectonic_advice_leads_the_instruction_and_stays_text(worded):
    alert = worded({"advice.non_tectonic": "Lari <b>&amp; naik!"}, "qualitative", "tnt")
    assert text(alert, "info/instruction").startswith("Lari <b>&amp; naik. Pemerintah")
    assert texts(alert, "info/instruction")[1].startswith("Beware of tsunami")


def test_the_warnings_title_is_in_the_headline(worded):
    alert = worded({"title.tsunami_warning": "Bahaya Tsunami"}, "pd1")
    assert text(alert, "info/headline") == "Bahaya Tsunami PD-1, status AWAS: SUMBAR"


def test_a_level_without_advice_of_its_own_has_the_instruction_for_its_severity(worded):
    levels = tuple(level.but(advice_id="", advice_en="") for level in bulletin().levels)
    alert = worded({"advice.extreme": "Lari ke bukit."}, "pd1", levels=levels)
    assert texts(alert, "info/instruction")[0] == "Lari ke bukit."
    assert "Move away from the beach and river banks." in texts(alert, "info/instruction")


def test_advice_for_felt_shaking_is_not_taken_for_a_caution_that_it_begins_like(worded):
    own = {"advice.felt_shaking": "PERHATIAN: jauhi laut"}
    alert = worded(own, "info", verdict="evaluating", coast_advice=True, **OTHER_WARNING)
    assert text(alert, "info/description").endswith(". PERHATIAN: jauhi laut")
    assert text(alert, "info/instruction").startswith("PERHATIAN: jauhi laut. Ikuti")


def test_a_reworded_caution_comes_first_and_only_once(worded):
    evaluated = Evaluation(event_id="other", product="ntwc", earthquake=bulletin().earthquake)
    for own, changes in (
        ({"caution.other_warning": "INGAT (1+): ada peringatan lain"}, OTHER_WARNING),
        ({"caution.other_evaluation": "INGAT: gempa {earthquakes} dikaji"}, {"other_evaluations": (evaluated,)}),
    ):
        description = text(worded(own, "pd4", **changes), "info/description")
        assert re.fullmatch(r"INGAT.*\n.*dinyatakan telah berakhir::BMKG", description)


async def test_feeds_maps_and_new_messages_follow_changed_phrases_and_a_published_one_stays(tmp_path, monkeypatch):
    monkeypatch.setattr(feed_cache, "_LOOK_SECONDS", 0.05)
    monkeypatch.setattr(message_pictures, "_WAIT_SECONDS", 120)
    write(folder := tmp_path / "wording", {"cap.feed_subtitle": "Lama"})
    first, update, later = bulletin(event_id="e"), bulletin("pd2", event_id="e", number=2), bulletin()
    async with running(tmp_path, ["channel-cap"], {"wording": str(folder)}) as site:

        async def get(path):
            return (await site.client.get(f"/cap/{path}", timeout=150)).raise_for_status().content

        async def reworded():
            return b"[USANG]" in await get("rss.xml")

        await site.publish(first, update)
        await site.reaches("delivered", update)
        assert b"<subtitle>Lama<" in await get("atom.xml")
        message, card = await get(f"alerts/{first.id}.xml"), await get(f"maps/{first.id}/id.png")

        write(folder, {"cap.feed_subtitle": "<Baru>", "cap.superseded": "[USANG]", "title.tsunami_warning": "Bahaya"})
        site.host.reload_soon()
        await eventually(reworded)
        assert b"<subtitle>&lt;Baru&gt;<" in await get("atom.xml")
        assert await get(f"alerts/{first.id}.xml") == message
        assert await get(f"maps/{first.id}/id.png") != card
        await site.publish(later)
        await site.reaches("delivered", later)
        assert b"<headline>Bahaya PD-1" in await get(f"alerts/{later.id}.xml")
