import re
from pathlib import Path

import pytest

from kentongan_domain.levels import BMKG, INDIA
from kentongan_wording.advice import level_advice
from kentongan_wording.loading import BUILT_IN, BUILT_IN_FOLDER, site_phrases
from kentongan_wording.phrases import PLACEHOLDER

ADVICE = "advice.non_tectonic"
KEYS = {key for key, _ in BUILT_IN.texts}


@pytest.fixture
def site(tmp_path):
    def with_phrases(text, encoding="utf-8"):
        (tmp_path / "phrases.yaml").write_bytes(text.encode(encoding))
        return site_phrases(tmp_path)

    return with_phrases


def test_every_built_in_phrase_has_both_languages_with_the_same_placeholders():
    for key in KEYS:
        indonesian, english = (set(PLACEHOLDER.findall(BUILT_IN.texts[key, each])) for each in ("id", "en"))
        assert indonesian == english, key


def test_a_copy_of_the_whole_catalogue_is_a_sites_catalogue_without_a_fault():
    copy = site_phrases(BUILT_IN_FOLDER)

    assert copy.faults == ()
    assert copy.texts == BUILT_IN.texts


def test_every_key_that_the_code_and_the_templates_name_is_in_the_catalogue():
    root, areas = Path(__file__).parents[3], "|".join({key.partition(".")[0] for key in KEYS})
    files = [each for pattern in ("py", "html", "txt") for each in root.glob(f"*/*/kentongan_*/**/*.{pattern}")]
    named = {key for each in files for key in re.findall(rf"""say\(\s*["']((?:{areas})\.\w+)["']""", each.read_text())}

    assert "message.lines_left_out" in named
    assert named - KEYS == set()


def test_a_site_changes_one_language_of_one_phrase_and_keeps_the_rest(site):
    phrases = site(f"{ADVICE}:\n  id: Lari ke bukit\n")

    assert phrases.faults == ()
    assert phrases.say(ADVICE, "id") == phrases.in_language("id")(ADVICE) == "Lari ke bukit"
    assert {key for key, text in phrases.texts.items() if text != BUILT_IN.texts[key]} == {(ADVICE, "id")}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_windows_saves_it(site, encoding):
    assert site(f"{ADVICE}:\r\n  en: Évacuez  # French\r\n", encoding).say(ADVICE, "en") == "Évacuez"


def test_pasted_spaces_and_accents_are_read_as_the_plain_ones(site):
    assert site(f"{ADVICE}:\n  en:\xa0Leave\xa0the cafe\u0301\n").say(ADVICE, "en") == "Leave the caf\xe9"


@pytest.mark.parametrize("word", ["No", "007", "1.50", "null"])
def test_a_word_that_yaml_would_take_for_a_value_stays_as_it_was_typed(site, word):
    assert site(f"card.zones:\n  en: {word}\n").say("card.zones", "en") == word


def test_final_punctuation_is_kept_only_where_the_built_in_phrase_has_some(site):
    phrases = site(f"{ADVICE}:\n  id: Lari ke bukit!\nadvice.severe:\n  id: Lari ke bukit!\n")

    assert [phrases.say(key, "id") for key in (ADVICE, "advice.severe")] == ["Lari ke bukit", "Lari ke bukit!"]


def test_a_value_with_braces_is_not_filled_in_again():
    assert "({earthquakes}) is" in BUILT_IN.say("caution.other_evaluation", "en", earthquakes="{earthquakes}")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            "advice.nontectonic:\n  id: Lari\n",
            "line 2: advice.nontectonic: there is no such phrase; did you mean advice.non_",
        ),
        (f"{ADVICE}:\n  in: Lari\n", "line 2: advice.non_tectonic: the languages are id and en"),
        (f"{ADVICE}:\n  id:\n", "has no words"),
        (f"{ADVICE}:\n  id: '-'\n", "has no words"),
        (f"{ADVICE}: Lari\n", "line 1: advice.non_tectonic needs `id:` or `en:`"),
        (f"{ADVICE}:\n  id: \u201cLari\u201d\n", "a word processor's quotes"),
        ("verdict.evaluating:\n  id: Tidak berpotensi TSUNAMI.\n", "has the words of verdict.no_tsunami, which means"),
        ("verdict.no_tsunami:\n  id: Berpotensi tsunami\n", "has the words of card.tsunami_possible, which means"),
        (f"{ADVICE}:\n  id: [Lari]\n", "put quotes around"),
        (f"{ADVICE}:\n  id: Lari ke pos #2 sekarang\n", "put quotes around"),
        (f"{ADVICE}:\n  id: Lari ke {{tempat}}\n", "must have no placeholder"),
        (f"{ADVICE}:\n  id: Lari {{0.__class__}}\n", "must have no placeholder, and no other braces"),
        ("caution.other_evaluation:\n  id: Gempa lain dievaluasi\n", "must have {earthquakes}"),
        (f'{ADVICE}:\n  id: "Lari\\nBcc: x"\n', "must be one line"),
        (f"{ADVICE}:\n  id: {'Lari ' * 50}\n", "has 249 characters, and at most 87 fit"),
    ],
)
def test_a_faulty_phrase_is_named_and_passed_over_and_costs_no_other(site, text, fault):
    phrases = site(f"{text}label.depth:\n  id: Dalam\n")

    assert len(phrases.faults) == 1
    assert fault in phrases.faults[0]
    assert {key for key, text in phrases.texts.items() if text != BUILT_IN.texts[key]} == {("label.depth", "id")}


def test_a_phrase_that_is_given_twice_is_a_fault(site):
    (fault,) = site(f"{ADVICE}:\n  id: Lari\n{ADVICE}:\n  id: Naik\n").faults
    assert "line 4: advice.non_tectonic: `id` is given twice" in fault


@pytest.mark.parametrize("text", [f"{ADVICE}:\n  id: PERHATIAN: lari\n", f"{ADVICE}:\n\tid: Lari\n", "- Lari\n", "a\0"])
def test_a_file_that_cannot_be_read_leaves_the_built_in_phrases(site, text):
    phrases = site(text)

    assert ["phrases.yaml" in fault for fault in phrases.faults] == [True]
    assert phrases.texts == BUILT_IN.texts


def test_a_missing_folder_and_a_file_that_is_not_read_are_faults(tmp_path):
    for name in ("phrases.yaml.txt", "README.md", ".hidden"):
        (tmp_path / name).touch()

    assert ["phrases.yaml.txt: is not read" in fault for fault in site_phrases(tmp_path).faults] == [True]
    assert "No such file" in site_phrases(tmp_path / "none").faults[0]


def test_a_level_has_its_own_advice_if_the_site_gave_it_any_and_else_that_of_its_severity():
    own = BMKG.levels[0].but(advice_id="Naik ke lantai tiga.", advice_en="")

    assert level_advice(own, "id", BUILT_IN) == "Naik ke lantai tiga."
    for level in (own, BMKG.levels[0], INDIA.levels[0]):
        assert level_advice(level, "en", BUILT_IN).startswith("Full evacuation. Go at once")
