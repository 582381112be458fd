"""What `check` says of the lists, of doubtful settings and of a site's catalogue of wording."""

from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

from kentongan.main import app
from kentongan_domain.errors import Refusal

INPUTS = Path(__file__).parents[2] / "tests" / "inputs"
KANNEL = {"type": "kannel", "url": "http://127.0.0.1:1/cgi-bin/sendsms", "username": "u", "password": "secret"}


def check(path):
    result = CliRunner().invoke(app, ["check", "--config", str(path)])
    assert not result.exception or isinstance(result.exception, Refusal), result.exception
    return " ".join(result.output.split()), str(result.exception or "")


@pytest.fixture
def site(tmp_path):
    def site(**config):
        (tmp_path / "site.yaml").write_text(yaml.safe_dump({"channels": {"sms": {"providers": [KANNEL]}}} | config))
        return tmp_path / "site.yaml"

    return site


def test_it_shows_what_it_understood(site):
    output, refusal = check(site(subscribers=str(INPUTS / "list-other-headings.csv")))

    assert ("are in order" in output, refusal) == (True, "")
    assert "'Jenis Produk' as products, 'Tes Komunikasi' as tests" in output
    assert "sms 1 subscriber(s): 1 get tsp, 1 take only tests" in output


def test_it_names_the_unread_columns_of_each_list(site, tmp_path):
    (tmp_path / "gauges.csv").write_text("id;Nama;Lintang;Bujur\n1;Cilacap;7,74 LS;108,99 BT\n")
    output, refusal = check(
        site(
            subscribers=str(INPUTS / "list-name-and-office.csv"),
            formatter={"places": str(INPUTS / "places-semicolons.csv")},
            console={"stations_file": "gauges.csv"},
        )
    )

    assert ("in order" in output, refusal) == (False, "")
    assert "'Alamat' as address not read: the column 'Instansi'" in output
    assert "places-semicolons.csv: 6 row(s), read by name, latitude, longitude, kind" in output
    assert "gauges.csv: 1 row(s), read by 'Nama' as name" in output and "not read: the column 'id'" in output


def test_it_refuses_a_lost_decimal_point():
    output, refusal = check(INPUTS / "config-lost-decimal-point.yaml")

    assert "in order" not in output
    assert "rules.tsunamigenic_magnitude: 65 is not between 4 and 7.5" in refusal
    assert "rules.significant_wave_m: 50 is not between 0.02 and 2" in refusal


def test_it_names_each_weak_token_and_shows_no_secret():
    output, refusal = check(INPUTS / "config-weak-tokens.yaml")

    assert ("in order" in output, "TOKEN" in output, refusal) == (False, False, "")
    assert "tokens[0].secret (a): looks like a variable" in output
    assert "tokens[1].secret (b): looks like a variable" in output
    assert "tokens[2].secret (c): is easy to guess" in output


@pytest.fixture
def phrases(tmp_path):
    (tmp_path / "words").mkdir()
    return tmp_path / "words/phrases.yaml"


def test_it_passes_a_good_catalogue_and_counts_the_phrases_that_differ(site, phrases):
    phrases.write_text(
        'title.information:\n  id: "Info Lindu"\n  en: "Quake Notice"\n'
        'title.tsunami_warning:\n  en: "Tsunami Warning"\n'
    )
    output, refusal = check(site(wording="words"))

    assert ("are in order" in output, refusal) == (True, "")
    assert "words: 1 phrase(s) differ from the built-in ones." in output


def test_it_fails_on_a_faulty_catalogue_and_names_the_file_and_line_of_each_fault(site, phrases):
    phrases.write_text(
        'title.information:\n  id: "Info Lindu"\n  en: "Quake {size}"\ntitle.tsunami_warnin:\n  id: "Awas Tsunami"\n'
    )
    output, refusal = check(site(wording="words"))

    assert "in order" not in output
    assert "2 fault(s) in its phrases" in refusal
    assert f"{phrases}, line 3: title.information: must have no placeholder" in refusal
    assert f"{phrases}, line 5: title.tsunami_warnin: there is no such phrase; did you mean title.tsunami_w" in refusal


def test_it_fails_on_a_catalogue_that_is_not_there(site, tmp_path):
    _, refusal = check(site(wording="words"))

    assert f"{tmp_path / 'words'}: No such file or directory" in refusal
