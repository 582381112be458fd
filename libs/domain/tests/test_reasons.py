"""Reasons and their wording."""

from string import Formatter

import pytest

from kentongan_domain.reason_texts import TEXTS
from kentongan_domain.reasons import Reason, because
from kentongan_domain.sms import split


def parameters(words):
    return {name for _, name, _, _ in Formatter().parse(words) if name}


def test_both_languages_name_the_same_parameters_and_fit_the_sms_alphabet():
    for code, (english, indonesian) in TEXTS.items():
        assert parameters(english) == parameters(indonesian), code
        assert code == "give_created" or not split(english + indonesian).ucs2, code


def test_outside_text_in_a_parameter_stays_text():
    assert because("note", text="{0.__class__} {text}").text("id") == "{0.__class__} {text}"


@pytest.mark.parametrize("code", ["from_a_newer_release", "no_forecast"])
def test_a_reason_that_this_release_cannot_word_is_shown_as_it_came(code):
    assert Reason(code=code, parameters={"size": "9"}).text() == f"{code} size=9"
