"""A site's catalogue, named by `wording`: its phrases and its templates."""

import json

import pytest

from harness.site import configuration, running, write_config
from harness.waiting import eventually
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.errors import Refusal
from kentongan_formatter.samples import sample_notices
from kentongan_formatter.settings import formatter_for

PD1_ID, PD1_EN = "ntwc/pd1.short_id.txt", "ntwc/pd1.short_en.txt"
TITLE = "title.tsunami_warning"


def write(folder, files):
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source)


def phrases(own, language="id"):
    return {"wording/phrases.yaml": json.dumps({key: {language: words} for key, words in own.items()})}


@pytest.fixture
def site(tmp_path):
    def build(files, **sections):
        write(tmp_path, files)
        return formatter_for(configuration(write_config(tmp_path, {"wording": "wording"} | sections)))

    return build


@pytest.mark.parametrize(
    ("key", "product", "kind", "changes"),
    [
        (TITLE, "ntwc", "pd1", {}),
        ("title.information", "ntwc", "info", {}),
        ("verdict.evaluating", "ntwc", "info", {"verdict": "evaluating"}),
        ("verdict.no_tsunami", "ntwc", "info", {"was_evaluated": True}),
        ("advice.felt_shaking", "ntwc", "info", {"verdict": "evaluating", "coast_advice": True}),
        ("advice.non_tectonic", "tnt", "qualitative", {}),
        (
            "caution.other_warning",
            "ntwc",
            "pd4",
            {"other_warnings": (WarningInForce(event_id="o", product="ntwc", provinces=()),)},
        ),
        (
            "caution.other_threat",
            "ntwc",
            "pd4",
            {"other_warnings": (WarningInForce(event_id="o", product="tsp", provinces=()),)},
        ),
        ("place.north_west", "ntwc", "info", {}),
    ],
)
def test_a_sites_phrase_is_in_the_short_text_of_its_language_only(site, formatter, notice, key, product, kind, changes):
    sample = notice(product, kind, **changes)
    bulletin = site(phrases({key: "KATA KAMI"})).format(sample)
    assert "KATA KAMI" in bulletin.short("id") + bulletin.places["id"][-1]
    assert bulletin.short("en") == formatter.format(sample).short("en")


@pytest.mark.parametrize(
    ("key", "language", "spellings"),
    [
        (TITLE, "id", ["peringatan dini tsunami"]),
        ("title.high_wave_warning", "id", ["peringatan gelombang tinggi"]),
        ("title.high_wave_warning", "en", ["high wave warning"]),
        ("title.information", "id", ["info gempa"]),
        ("title.information", "en", ["eq info", "earthquake information"]),
    ],
)
def test_a_sites_title_replaces_the_procedures_spellings_in_every_short_text(site, formatter, key, language, spellings):
    own = site(phrases({key: "KATA KAMI"}, language))
    # The caution about another warning is a phrase of its own, which happens to name the title.
    notices = [notice.but(other_warnings=()) for notice in sample_notices()]

    def titled(writer, titles):
        bulletins = [each for each in map(writer.format, notices) if each.language_for(language) == language]
        return [
            (each.product, each.kind)
            for each in bulletins
            if any(title in each.short(language).lower() for title in titles)
        ]

    assert titled(own, ["kata kami"]) == titled(formatter, spellings) != []
    assert titled(own, spellings) == []


def test_a_sites_cautions_are_in_the_long_text(site, notice):
    keys = ("caution.only_a_test", "caution.dropped_zones", "caution.not_an_all_clear")
    update = notice("ntwc", "pd2")
    evaluated = Evaluation(event_id="other", product="ntwc", earthquake=update.earthquake)
    formatter = site(phrases({key: key for key in keys} | {"caution.other_evaluation": "Gempa {earthquakes} dikaji"}))
    text = formatter.format(update.but(test=True, dropped_zones=update.zones[:1])).long("id")
    assert text.startswith("TES TES TES - caution.only_a_test - ") and all(key in text for key in keys)
    ending = formatter.format(notice("ntwc", "pd4", other_evaluations=(evaluated,)))
    assert ending.short("id").endswith(". Gempa Mag:8.1, 08:43WIB dikaji::BMKG")


@pytest.mark.parametrize(
    ("own", "printed"), [("Naik ke Bukit", "naik ke Bukit"), ("LARI", "LARI"), ("InaTEWS: lari",) * 2]
)
def test_the_non_tectonic_advice_gets_a_small_first_letter_unless_it_is_in_capitals(site, notice, own, printed):
    bulletin = site(phrases({"advice.non_tectonic": own})).format(notice("tnt", "qualitative"))
    assert f"(Anak Krakatau), {printed}, tgl:" in bulletin.short("id")


def test_a_faulty_phrase_is_passed_over_and_none_is_run(site, notice):
    bulletin = site(phrases({TITLE: "{{ 7 * 7 }}", "place.north_west": "%s <b>"})).format(notice("ntwc", "pd1"))
    assert bulletin.short("id").startswith("Peringatan Dini Tsunami di")
    assert "km %s <b> JAKARTA" in bulletin.places["id"][-1]


def test_the_formatters_own_folder_lies_over_the_catalogues_templates(site, notice):
    files = {
        f"wording/templates/{PD1_ID}": "katalog",
        f"wording/templates/{PD1_EN}": "catalogue",
        f"own/{PD1_EN}": "own",
    }
    bulletin = site(files, formatter={"templates": "own"}).format(notice("ntwc", "pd1"))
    assert (bulletin.short("id"), bulletin.short("en")) == ("katalog", "own")


def test_a_faulty_template_is_refused_by_check_and_falls_back_with_the_sites_phrases(site, notice):
    formatter = site(phrases({TITLE: "Bahaya"}) | {f"wording/templates/{PD1_ID}": "{{ lost }}"})
    assert formatter.format(notice("ntwc", "pd1")).short("id").startswith("Bahaya di SUMBAR")
    with pytest.raises(Refusal, match="'lost' is undefined"):
        formatter.check()


async def test_phrases_and_templates_reload_and_a_faulty_phrase_keeps_the_old_ones(tmp_path, notice):
    write(tmp_path, phrases({TITLE: "Pertama", "no.such_phrase": "x"}))
    async with running(tmp_path, ["formatter"], {"wording": "wording"}) as site:

        async def short(language="id"):
            answer = await site.client.post("/v1/renderings", json=notice("ntwc", "pd1").model_dump(mode="json"))
            return answer.raise_for_status().json()["texts"][f"short_{language}"]

        async def reworded():
            return (await short()).startswith("Kedua di")

        async def has_template():
            return await short("en") == "Tsunami Warning, 8.1"

        assert (await short()).startswith("Pertama di")
        write(tmp_path, phrases({TITLE: "Kedua"}))
        await eventually(reworded, timeout=60)

        write(tmp_path, phrases({TITLE: "Ketiga {x}"}))
        write(tmp_path, {f"wording/templates/{PD1_EN}": "{{ say('title.tsunami_warning') }}, {{ magnitude }}"})
        await eventually(has_template, timeout=60)
        await eventually(lambda: site.host.services["formatter"].phrases.fault)
        assert await reworded()
