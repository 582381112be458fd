"""What safety depends on is said once, by the built-in templates and by a site's that know nothing of it."""

import pytest

from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.zones import WarnedZone
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.renditions import KINDS, LANGUAGES, Text, texts_of

SECOND = Earthquake(time="2025-10-10T03:02:00Z", latitude=0.87, longitude=92.49, depth_km=10, magnitude=8.2)
EVALUATED = Evaluation(event_id="second", product="ntwc", earthquake=SECOND)
WARNING = WarningInForce(event_id="other", product="ntwc", provinces=("MALUT",))
THREAT = WarningInForce(event_id="other", product="tsp", provinces=())
ELSEWHERE = {
    "warning": ({"other_warnings": (WARNING,)}, {"id": "MASIH BERLAKU di MALUT", "en": "STILL IN FORCE for MALUT"}),
    "threat": ({"other_warnings": (THREAT,)}, {"id": "dari kejadian lain MASIH", "en": "another event is STILL IN"}),
    "evaluation": ({"other_evaluations": (EVALUATED,)}, {"id": "gempa lain (Mag:8.2", "en": "earthquake (Mag:8.2"}),
}
ALL_CLEARS = [
    ("ntwc", "pd4"),
    ("tnt", "end"),
    ("tsp", "final"),
    ("tsp", "no_threat"),
    *((product, "retraction") for product in KINDS),
]


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """Build the formatter of a site that replaced every text and subject with a reassuring one."""
    folder = tmp_path_factory.mktemp("templates")
    for product, kinds in KINDS.items():
        (folder / product).mkdir()
        for kind in kinds:
            for text in (*texts_of(product, kind), *(Text("subject", language) for language in LANGUAGES)):
                source = "{{ kind }} is calm::BMKG" if text.is_one_line else "HEADING\n\nAll is calm."
                (folder / text.templates(product, kind)[0]).write_text(source)
    site = Formatter(Agency(), templates=folder)
    site.check()
    return site


@pytest.fixture(params=["formatter", "bare"])
def write(request, notice):
    """Write every text and subject of a bulletin, by name and on one line."""

    def texts(product, kind, **changes):
        bulletin = request.getfixturevalue(request.param).format(notice(product, kind, **changes))
        subjects = {f"subject_{language}": text for language, text in bulletin.subjects.items()}
        return {name: " ".join(text.split()) for name, text in (bulletin.texts | subjects).items()}

    return texts


def saying(texts, words):
    """Return the names of the texts that hold their language's words. None may hold them twice."""
    counts = {name: text.count(words[name[-2:]]) for name, text in texts.items()}
    assert max(counts.values()) <= 1
    return {name for name, count in counts.items() if count}


@pytest.mark.parametrize("danger", ELSEWHERE)
@pytest.mark.parametrize(("product", "kind"), ALL_CLEARS)
def test_whatever_could_read_as_an_all_clear_names_other_danger_in_every_text(write, product, kind, danger):
    changes, words = ELSEWHERE[danger]
    texts = write(product, kind, **changes)
    assert saying(texts, words) == set(texts)


@pytest.mark.parametrize("danger", ELSEWHERE)
@pytest.mark.parametrize(("product", "kind"), [("ntwc", "info"), ("aeic", "info"), ("tsp", "earthquake")])
def test_information_names_other_danger_in_its_long_texts_only(write, product, kind, danger):
    changes, words = ELSEWHERE[danger]
    texts = write(product, kind, **changes)
    assert saying(texts, words) == {name for name in texts if not name.startswith(("short", "subject"))}


@pytest.mark.parametrize("danger", ELSEWHERE)
def test_an_sms_that_says_no_tsunami_names_other_danger_too(write, danger):
    changes, words = ELSEWHERE[danger]
    texts = write("ntwc", "info", was_evaluated=True, **changes)
    assert saying(texts, words) == set(texts)


def test_a_regional_threat_is_not_called_an_indonesian_warning(write):
    assert "Tsunami Warning is STILL" not in " ".join(write("tsp", "final", other_warnings=(THREAT,)).values())


def test_advice_for_the_coast_is_in_every_text_when_it_is_due(write):
    words = {"id": "segera jauhi pantai", "en": "If you felt strong shaking near the sea, move away from the coast"}
    texts = write("ntwc", "info", verdict="evaluating", coast_advice=True)
    assert saying(texts, words) == set(texts)
    assert saying(write("ntwc", "info", verdict="evaluating"), words) == set()


def test_a_settled_evaluation_says_no_tsunami_in_every_text(write):
    words = {"id": "tidak berpotensi tsunami", "en": "no tsunami threat"}
    long_words = {"id": "tidak berpotensi TSUNAMI", "en": "does not generate TSUNAMI"}
    texts = write("ntwc", "info", was_evaluated=True)
    assert saying(texts, words) == {"short_id", "short_en", "subject_id", "subject_en"}
    assert saying(texts, long_words) == {"long_id", "long_en"}
    assert saying(write("ntwc", "info"), words) == set()
    assert saying(write("ntwc", "info", verdict="evaluating", was_evaluated=True), words) == set()


@pytest.mark.parametrize("kind", ["pd2", "pd3"])
def test_dropped_zones_are_named_in_the_long_texts_and_not_cleared(write, kind):
    zone = WarnedZone(province="LAMPUNG", name="TANGGAMUS", level="SIAGA", arrival=SECOND.time)
    texts = write("ntwc", kind, dropped_zones=(zone,))
    assert saying(texts, {"id": "LAMPUNG TANGGAMUS", "en": "LAMPUNG TANGGAMUS"}) == {"long_id", "long_en"}
    section = texts["long_en"].partition("NO LONGER IN THE FORECAST")[2]
    assert "TANGGAMUS" in section
    assert "NOT AN ALL-CLEAR" in section


@pytest.mark.parametrize("kind", ["qualitative", "sea_level"])
def test_a_non_tectonic_sms_says_tsunami_and_what_to_do(write, kind):
    words = {"id": "waspada tsunami, jauhi pantai", "en": "beware of tsunami, move away from the coast"}
    assert saying(write("tnt", kind), words) == {"short_id", "short_en"}


@pytest.mark.parametrize(
    ("product", "kind", "short", "long"),
    [
        ("ntwc", "pd3", {"short_id", "short_en"}, {"long_id", "long_en"}),
        ("tnt", "sea_level", {"short_id", "short_en"}, {"long_id", "long_en"}),
        ("tsp", "confirmed_threat", {"short_id"}, {"long_id", "public_en", "exchange_en"}),
    ],
)
def test_a_corrected_reading_is_named_wherever_readings_are_printed(write, product, kind, short, long):
    texts = write(product, kind, corrected_gauges=("PADANG",))
    assert saying(texts, {"id": "Ralat data: PADANG", "en": "Corrected data: PADANG"}) == short
    assert saying(texts, {"id": "di PADANG keliru", "en": "at PADANG was wrong"}) == long


def test_a_missing_sentence_goes_before_the_signature_or_below_the_heading(bare, notice):
    bulletin = bare.format(notice("ntwc", "pd4", other_warnings=(WARNING,)))
    sentence = "ATTENTION: another Tsunami Warning is STILL IN FORCE for MALUT"
    assert bulletin.short("en") == f"pd4 is calm. {sentence}::BMKG"
    assert bulletin.long("en") == f"HEADING\n\n{sentence}.\n\nAll is calm."


def test_a_sites_gauge_text_never_replaces_a_revised_warning(bare, notice):
    assert bare.format(notice("ntwc", "pd3", revises_warning=True)).short("id") == "pd2 is calm::BMKG"


def test_one_line_names_the_largest_earthquake_being_evaluated_and_a_long_text_all(formatter, notice):
    third = EVALUATED.but(earthquake=SECOND.but(magnitude=7.1, region="Banda Sea"))
    bulletin = formatter.format(notice("ntwc", "pd4", other_evaluations=(EVALUATED, third)))
    assert bulletin.short("en").endswith(
        "another earthquake (Mag:8.2, 03:02UTC and 1 more (LIST INCOMPLETE)) is being evaluated::BMKG"
    )
    assert "(Mag:8.2, 03:02 UTC, 0.87 N 92.49 E; Mag:7.1, 03:02 UTC, Banda Sea)" in " ".join(
        bulletin.long("en").split()
    )


@pytest.mark.parametrize("danger", ["warning", "evaluation"])
@pytest.mark.parametrize(("product", "kind"), [("ntwc", "pd4"), ("tnt", "end")])
def test_an_ending_is_not_the_final_message_while_danger_remains(formatter, notice, product, kind, danger):
    bulletin = formatter.format(notice(product, kind, **ELSEWHERE[danger][0]))
    assert "final message" not in bulletin.long("en")
    assert "informasi terakhir" not in bulletin.long("id")
    assert "NOT AN ALL-CLEAR" in bulletin.long("en")


@pytest.mark.parametrize("danger", ELSEWHERE)
def test_no_threat_speaks_of_this_earthquake_only_during_other_danger(formatter, notice, danger):
    bulletin = formatter.format(notice("tsp", "no_threat", **ELSEWHERE[danger][0]))
    for name in ("public_en", "exchange_en"):
        text = " ".join(bulletin.texts[name].split())
        assert "... NO TSUNAMI THREAT FROM THIS EARTHQUAKE ..." in text
        assert "NO THREAT FROM THIS EARTHQUAKE to countries" in text
    assert "from this earthquake" in bulletin.subjects["en"]
    assert "dari gempa ini" in bulletin.subjects["id"]


def test_an_earthquake_with_a_national_warning_is_called_harmless_to_the_indian_ocean_only(formatter, notice):
    no_threat = notice("tsp", "no_threat")
    own = WARNING.but(event_id=no_threat.event_id)
    alone, with_other = (formatter.format(no_threat.but(other_warnings=each)) for each in [(own,), (own, THREAT)])
    assert "... NO TSUNAMI THREAT IN THE INDIAN OCEAN ..." in alone.texts["public_en"]
    assert "... NO TSUNAMI THREAT FROM THIS EARTHQUAKE TO THE INDIAN OCEAN ..." in with_other.texts["public_en"]
