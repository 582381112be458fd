"""A site's own phrases and advice, on the pages, in the feeds, in the pictures and on WRS."""

import json
import re
from datetime import UTC, datetime
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from playwright.async_api import expect

import kentongan_channel_web
from harness.bulletins import bulletin
from harness.pages import shows
from harness.site import running
from kentongan_channel_web import site_cache
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.feeds import FOLDER, feeds
from kentongan_channel_web.pages import HOMES, Pages, View
from kentongan_channel_web.superseded import Afterwards
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import WarningInForce
from kentongan_domain.levels import BMKG
from kentongan_runtime.config import Site
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

MARKUP = """<script>alert(1)</script>"'& {{ 1 + 1 }} {% raw %} %s"""

expect.set_options(timeout=30_000)


def standing(*bulletins):
    return CurrentBulletins([ShownBulletin(each, number) for number, each in enumerate(bulletins)], datetime.now(UTC))


def reworded(texts):
    return Phrases({**BUILT_IN.texts, **{(key, "id"): text for key, text in texts.items()}})


def write_phrases(tmp_path, texts):
    (tmp_path / "wording").mkdir(exist_ok=True)
    (tmp_path / "wording/phrases.yaml").write_text(yaml.safe_dump({key: {"id": text} for key, text in texts.items()}))


@pytest.fixture
async def site(tmp_path, monkeypatch):
    monkeypatch.setattr(site_cache, "_REFRESH_SECONDS", 0.5)
    write_phrases(tmp_path, {"site.home_title": "Beranda"})
    async with running(tmp_path, ["channel-web"], {"wording": "wording", "canary_seconds": 600}) as site:
        yield site


def test_the_source_uses_every_phrase_of_the_site_and_names_no_other():
    package = Path(kentongan_channel_web.__file__).parent
    source = "".join(path.read_text() for path in [*package.glob("*.py"), *package.glob("templates/*")])
    areas = "site|wrs|feed|title|verdict|advice|caution|label|card"
    used = set(re.findall(rf'"((?:{areas})\.(?!(?:html|css|js|png|jpg)")\w+)"', source))
    assert {(key, language) for key in used for language in HOMES} <= set(BUILT_IN.texts)
    assert {key for key, _ in BUILT_IN.texts if key.startswith(("site.", "wrs.", "feed."))} <= used


@pytest.mark.parametrize(("language", "advice"), [("id", "Naik ke bukit"), ("en", "Climb the hill")])
def test_a_levels_configured_advice_takes_the_place_of_its_severitys(language, advice):
    sample = bulletin()
    own = {"advice_id": "Naik ke bukit", "advice_en": "Climb the hill"}
    levels = tuple(each.but(**own) if each.name_id == sample.zones[0].level else each for each in BMKG.levels)
    advised = next(each for each in levels if each.advice(language) == advice)
    warning, pages = bulletin(levels=levels), Pages(Site(levels=BMKG.but(levels=levels)))
    for page in (
        pages.home(standing(), True, language).body.decode(),
        # Without the bulletin's own text, which rightly speaks to governments.
        pages.bulletin(standing(warning), True, language, warning, Afterwards(warning)).body.decode().split("<pre")[0],
        pages.screen(standing(warning), View(language, media=False)),
    ):
        assert advice in page
        assert BUILT_IN.say(f"advice.{advised.severity.lower()}", language) not in page
        assert not [each for each in BMKG.levels if each.advice(language)[:24] in page], "that is for governments"


def test_a_phrase_with_markup_stays_text_on_every_page_and_in_every_feed():
    # No catalogue file may have such braces, so these phrases are made without one.
    phrases = Phrases({name: f"{MARKUP} {text}" for name, text in BUILT_IN.texts.items()})
    first = bulletin()
    update = bulletin("pd3", event_id=first.event_id, number=2, dropped_zones=first.zones[:1])
    current = standing(update, bulletin(), bulletin("pd4"), bulletin("info", verdict="evaluating", coast_advice=True))
    pages, view = Pages(Site(), phrases), View("id", media=False)
    built = [pages.home(current, False, "id"), pages.bulletin(current, True, "id", first, Afterwards(update))]
    for page in (*(each.body.decode() for each in (*built, pages.display(view))), pages.screen(current, view)):
        assert "<script>alert" not in page and "&amp;lt;" not in page
        assert page.count("alert(1)") == page.count("&lt;/script&gt;&#34;&#39;&amp; {{ 1 + 1 }} {% raw %} %s") > 0

    fed = feeds(current, Agency(), phrases)
    assert ElementTree.fromstring(fed[f"{FOLDER}/autogempa.xml"].body).findtext("gempa/Potensi").startswith(MARKUP)
    assert json.loads(fed["/datagempa.json"].body)["info"]["headline"].startswith(MARKUP)


def test_rewording_a_verdict_or_a_title_leaves_the_words_that_apps_compare():
    phrases = reworded({"verdict.no_tsunami": "Aman", "title.tsunami_warning": "Awas", "title.information": "Kabar"})
    for each in (bulletin("info"), bulletin(), bulletin("pd4")):
        usual, own = (feeds(standing(each), Agency(), one) for one in (BUILT_IN, phrases))
        assert [feed.body for feed in own.values()] == [feed.body for feed in usual.values()]


def test_a_reworded_caution_leads_a_feeds_headline_once():
    others = (WarningInForce(event_id="w", product="ntwc", provinces=("MALUT",)),)
    phrases = reworded({"caution.other_warning": "AWAS, bahaya belum lewat"})

    def headline(each, phrases):
        return json.loads(feeds(standing(each), Agency(), phrases)["/datagempa.json"].body)["info"]["headline"]

    assert headline(bulletin("pd4", other_warnings=others), phrases).startswith("AWAS, bahaya belum lewat di MALUT. ")
    assert headline(bulletin("retraction", other_warnings=others), BUILT_IN).count("MASIH BERLAKU") == 1


async def test_pages_feeds_and_pictures_follow_the_phrases_without_a_restart(site, tmp_path):
    await site.publish(warning := bulletin())
    page, pictures = f"/bulletins/{warning.id}", [f"/pictures/{warning.id}/id/{name}.png" for name in ("card", "map")]
    await shows(site, warning.id)
    for path in ("/", page):
        await shows(site, "Perkiraan tiba", path)
    await shows(site, "Layar penuh", "/wrs")
    before = [(await site.client.get(path)).content for path in pictures]

    changes = {
        "title.tsunami_warning": "Awas Tsunami",
        "site.estimated_arrival": "Tiba pukul",  # in a list of zones, which is cached with its bulletin
        "feed.subject_warning": "Awas {label}",
        "feed.potensi_warning": "Teruskan segera",
        "wrs.full_screen": "Perbesar",
        "card.epicentre": "Titik gempa",
    }
    write_phrases(tmp_path, changes)
    for path in ("/", page):
        assert "Tiba pukul" in await shows(site, "<h2>Awas Tsunami</h2>", path)
    await shows(site, "Awas PD-1", "/datagempa.json")
    await shows(site, "Teruskan segera", f"{FOLDER}/autogempa.xml")
    await shows(site, "Perbesar", "/wrs")
    for path, old in zip(pictures, before, strict=True):
        new = (await site.client.get(path)).content
        assert new.startswith(b"\x89PNG") and new != old


async def test_an_open_display_and_an_open_page_follow_the_phrases_and_show_markup_as_text(site, tmp_path, browser):
    await site.publish(warning := bulletin())
    await shows(site, warning.id)
    display, home = await browser.new_page(), await browser.new_page()
    await display.goto(f"{site.url}/wrs")
    await home.goto(site.url)
    await expect(display.locator("article h2")).to_have_text("Peringatan Dini Tsunami")

    words = "<script>alert(1)</script><i>Awas</i>"
    keys = "title.tsunami_warning", "site.estimated_arrival", "site.offline", "wrs.silence"
    write_phrases(tmp_path, dict.fromkeys(keys, words))
    for part in ("article h2", ".zones header small", "#silence"):
        await expect(display.locator(part).first).to_have_text(words)
    await expect(display.locator(".ringing")).to_have_count(1)

    await shows(site, escape(words))
    await home.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    for part in ("article h2", "#offline b"):
        await expect(home.locator(part)).to_have_text(words)
