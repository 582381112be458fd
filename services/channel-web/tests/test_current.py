"""What goes on top, and how the feeds, the home page and WRS word it."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from harness.bulletins import SCENARIOS, bulletin, played
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.feeds import feeds
from kentongan_channel_web.pages import Pages, View
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_runtime.config import Site

START = datetime(2026, 1, 1, tzinfo=UTC)
QUAKE = bulletin().earthquake
PAGES = Pages(Site())
ADVICE = "Jika merasakan gempa kuat di dekat laut, segera jauhi pantai"


def after(minutes):
    return START + timedelta(minutes=minutes)


def at(minutes, *kind, magnitude=8.1, **changes):
    """Return a bulletin that is issued in the minute of its earthquake."""
    if "tnt" not in kind:
        changes["earthquake"] = QUAKE.but(time=after(minutes), magnitude=magnitude)
    return bulletin(*kind, issued_at=after(minutes), **changes)


def evaluated(minutes=0, **changes):
    return at(minutes, "info", **{"verdict": "evaluating", "coast_advice": True, "magnitude": 8.6} | changes)


def standing(*bulletins, now=None):
    now = now or max(each.issued_at for each in bulletins)
    return CurrentBulletins((ShownBulletin(each, int(each.issued_at.timestamp())) for each in bulletins), now)


def fed(*bulletins):
    return {path.rpartition("/")[2]: feed.body for path, feed in feeds(standing(*bulletins), Agency()).items()}


def info(*bulletins):
    return json.loads(fed(*bulletins)["datagempa.json"])["info"]


def shown(*bulletins, language="en"):
    """Render the home page, WRS, and WRS for broadcasters."""
    now = standing(*bulletins)
    screens = (PAGES.screen(now, View(language, media)) for media in (False, True))
    return PAGES.home(now, True, language).body.decode(), *screens


def on_top(*bulletins):
    """Return the verdict of autogempa, of gempaterkini's first row, and of datagempa."""
    built = fed(*bulletins)
    return (
        json.loads(built["autogempa.json"])["Infogempa"]["gempa"]["Potensi"],
        json.loads(built["gempaterkini.json"])["Infogempa"]["gempa"][0]["Potensi"],
        json.loads(built["datagempa.json"])["info"]["potential"],
    )


@pytest.mark.parametrize("warning", [("pd1",), ("pd3",), ("qualitative", "tnt")])
@pytest.mark.parametrize("later", ["info", "pd4", "retraction"])
def test_another_events_news_never_displaces_a_warning(warning, later):
    bulletins = at(0, *warning), at(600, later)
    assert standing(*bulletins).on_display(tests=True) == [bulletins[0]]
    assert all("untuk diteruskan" in verdict for verdict in on_top(*bulletins))


@pytest.mark.parametrize("later", ["info", "pd4", "retraction"])
def test_an_earthquake_under_evaluation_stays_above_other_events_news_until_it_is_three_hours_old(later):
    undecided, news = evaluated(), at(179, later)
    assert all("sedang dievaluasi" in verdict for verdict in on_top(undecided, news))
    assert standing(undecided, news).on_display(tests=True) == [undecided]
    assert [standing(undecided, news).has_changed_by(after(minutes)) for minutes in (179.9, 180)] == [False, True]
    assert standing(undecided, news, now=after(180)).lead == news


def test_warnings_come_first_and_then_the_evaluation_that_is_nearest_and_largest():
    warning, great, smaller = at(0), evaluated(1), evaluated(2, magnitude=6.6)
    distant, harmless = evaluated(3, magnitude=9, coast_advice=False), at(4, "info")
    assert standing(harmless, distant, smaller, great, warning).events == [warning, great, smaller, distant, harmless]
    assert all("move away from the coast" in page for page in shown(warning, great))


def test_an_evaluation_that_is_never_settled_does_not_turn_into_a_calm_page():
    assert not standing(evaluated(), now=after(600)).is_calm
    assert standing(evaluated(), at(300, "info")).is_calm


def test_an_evaluation_advises_the_coast_everywhere_and_no_other_product_stands_in_for_it():
    undecided = evaluated(event_id="e")
    others = at(1, "info", "aeic", event_id="e"), at(2, "no_threat", "tsp", event_id="e")
    built = fed(undecided, *others)
    assert all(ADVICE.encode() in body and b"idak berpotensi" not in body for body in built.values())
    assert all(ADVICE in info(undecided)[name] for name in ("headline", "description", "instruction"))
    assert all(ADVICE in page for page in shown(undecided, *others, language="id"))
    home = shown(undecided, *others)[0]
    assert "No tsunami warning" not in home and "its potential for Indonesia is still being evaluated" in home
    assert ADVICE not in "".join(shown(evaluated(coast_advice=False), language="id"))


def test_a_verdict_that_settles_an_evaluation_is_in_the_headline():
    assert "tidak berpotensi" in info(at(0, "info", was_evaluated=True))["headline"]


@pytest.mark.parametrize("ending", [("pd4",), ("end", "tnt")])
def test_an_ending_is_green_only_while_no_other_earthquake_awaits_its_verdict(ending):
    undecided = evaluated(event_id="e")
    named = (Evaluation(event_id="e", product="ntwc", earthquake=undecided.earthquake),)
    ended = at(5, *ending, other_evaluations=named)
    for bulletins in ((undecided, ended), (ended,)):  # the evaluation's own bulletin may be held, or on its way
        home, screen, _ = shown(*bulletins)
        assert not [page for page in (home, screen) if re.search(r'class="[^"]*\b(ended|calm)\b', page)]
        assert "another earthquake is still being evaluated" in home
        potensi = json.loads(fed(*bulletins)["gempaterkini.json"])["Infogempa"]["gempa"][-1]["Potensi"]
        assert potensi.endswith("telah berakhir. PERHATIAN: potensi TSUNAMI gempa lain (M8.6) sedang dievaluasi")
    assert "dievaluasi" in info(ended)["headline"] and "dievaluasi" in info(ended)["description"]
    assert all("another earthquake (M8.6) is being evaluated" in page for page in shown(ended))

    home = shown(ended, at(9, "info", event_id="e", number=2))[0]
    assert 'class="row ended"' in home and "evaluated" not in home


def test_a_warning_that_only_another_bulletin_names_is_told_until_its_own_series_says_otherwise():
    ended = at(5, "pd4", other_warnings=(WarningInForce(event_id="w", product="ntwc", provinces=("MALUT",)),))
    assert all("STILL IN FORCE for MALUT" in page for page in shown(ended))
    assert not standing(ended).is_calm and standing(ended, at(6, "pd4", event_id="w")).is_calm
    at_once = ended, at(4.999, "pd4", event_id="w")
    assert not standing(*at_once).is_calm and standing(*at_once, now=after(15)).is_calm


@pytest.mark.parametrize("danger", ["potential_threat", "earthquake"])
def test_one_regional_event_does_not_read_as_anothers_all_clear(danger):
    first, cleared = at(0, danger, "tsp"), at(30, "no_threat", "tsp")
    assert standing(first, cleared).regional == [first, cleared]
    home = shown(first, cleared)[0]
    assert "No tsunami threat from this earthquake" in home
    assert "No tsunami threat in the Indian Ocean" not in home and "No tsunami warning" not in home
    assert "No tsunami threat in the Indian Ocean" in shown(cleared)[0]


@pytest.mark.parametrize("gauges", [(), bulletin("pd3").gauges])
def test_a_pd3_that_revises_the_warning_is_an_updated_warning(gauges):
    update = at(0, "pd3", revises_warning=True, gauges=gauges)
    said = info(update)
    assert said["headline"].startswith("Pemutakhiran Peringatan Dini Tsunami untuk wilayah: BENGKULU, SUMBAR")
    assert "terdeteksi" not in said["headline"] + said["description"]
    assert (len(said["wzarea"]), len(said["obsarea"])) == (2, len(gauges))
    home, screen, _ = shown(update)
    assert all(">Updated Tsunami Warning</h2>" in page for page in shown(update))
    assert ["Tsunami observed" in page for page in (home, screen)] == [bool(gauges)] * 2


def test_dropped_zones_are_named_and_are_given_neither_a_level_nor_the_all_clear():
    kept, dropped = bulletin().zones
    update = at(0, "pd2", zones=(kept,), dropped_zones=(dropped,))
    home, screen, media = shown(update)
    for page in (home, screen):
        assert page.index("NO LONGER IN THE FORECAST. THIS IS NOT AN ALL-CLEAR") < page.index("MUKOMUKO <small>")
    assert "MUKOMUKO <small>" not in media
    assert [zone["district"] for zone in info(update)["wzarea"]] == [kept.name]
    told = "TIDAK LAGI TERCANTUM DALAM PRAKIRAAN: MUKOMUKO (BENGKULU). INI BUKAN PERNYATAAN AMAN"
    assert told in info(update)["description"]


def test_an_ending_lists_the_zones_and_areas_that_it_covers():
    assert all("MUKOMUKO <small>" in page for page in shown(at(0, "pd4"))[:2])
    assert all("PANDEGLANG <small>" in page for page in shown(at(0, "end", "tnt"))[:2])


def test_a_non_tectonic_warning_says_tsunami_and_to_keep_away_from_the_coast():
    warning = at(0, "qualitative", "tnt")
    everywhere = *shown(warning, language="id"), *(body.decode() for body in fed(warning).values())
    assert all("Waspada tsunami, jauhi pantai" in each for each in everywhere)


@pytest.mark.parametrize("scenario", sorted(path.stem for path in (SCENARIOS / "safety").glob("*.json")))
def test_at_no_step_of_a_safety_scenario_does_the_top_reassure_while_a_danger_stands(scenario):
    latest = {}
    for each in played(f"safety/{scenario}"):
        latest[each.series] = each
        national = [one for one in latest.values() if one.product in ("ntwc", "tnt")]
        home, *screens = shown(*latest.values())
        if any(one.is_warning or one.verdict == "evaluating" for one in national):
            assert all(re.search("untuk diteruskan|dievaluasi", verdict) for verdict in on_top(*latest.values()))
            assert not re.search(r'class="[^"]*\b(ended|calm)\b', "".join([home, *screens]))
            assert "no tsunami" not in "".join(screens).lower()
        elif national and not each.danger_elsewhere:
            assert not [verdict for verdict in on_top(*latest.values()) if "dievaluasi" in verdict]


def test_a_retraction_says_so_in_every_feed():
    assert all(verdict.startswith("RALAT") for verdict in on_top(at(0, "retraction")))


def test_a_drill_is_displayed_only_for_those_who_take_tests_and_gives_way_to_what_is_real():
    earlier, drill, later = at(0, "info"), at(10, test=True), at(20, "info")
    warning, undecided = at(0), at(0, "info", verdict="evaluating")
    assert standing(earlier, drill).on_display(tests=False) == [earlier]
    assert standing(earlier, drill).on_display(tests=True) == [drill]
    for real in (later, warning, undecided):
        assert standing(real, drill).on_display(tests=True) == [real]
