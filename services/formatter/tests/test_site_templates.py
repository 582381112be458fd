import re
import shutil

import pytest

from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import WarningInForce
from kentongan_domain.errors import Refusal
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.templating import BUILT_IN

PD1 = "ntwc/pd1.short_id.txt"
FAULTS = [
    (PD1, "Tsunami\n{{ magnitud }}", ", line 2: 'magnitud' is undefined"),
    (PD1, "Tsunami\n\n{% if %}", ", line 3: Expected an expression"),
    (PD1, "{{ say('title.lost') }}", ", line 1: there is no phrase title.lost"),
    (PD1, "{{ say('place.bearing', km=1) }}", ", line 1: the phrase place.bearing needs a value for 'direction'"),
    (PD1, "{{ say.__globals__ }}", ", line 1: access to attribute '__globals__'"),
    (PD1, "{{ 1 / 0 }}", ", line 1: division by zero"),
    (PD1, "{{ label.__class__.__name__ }}", ", line 1: access to attribute '__class__'"),
    (PD1, "{{ zones.clear() }} x", ", line 1: access to attribute 'clear'"),
    (PD1, "{% include 'parts/lost.txt' %}", ", line 1: there is no template parts/lost.txt"),
    (PD1, "{% if kind == 'pd4' %}x{% endif %}", ": renders nothing"),
    ("parts/earthquake_en.txt", "\n", ": is empty"),
    ("parts/footer_en.txt", "\n{{ table(zones, nme='Name') }}{{ lost }}", ", line 2: "),
]


@pytest.fixture
def site(tmp_path):
    def build(files, **options):
        for name, source in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(source if isinstance(source, bytes) else source.encode())
        return Formatter(Agency(), templates=tmp_path, **options)

    return build


def test_a_site_changes_one_text_and_keeps_the_rest(site, formatter, notice):
    texts = site({PD1: "AWAS {{ provinces | join('+') }}"}).format(notice("ntwc", "pd1")).texts
    assert texts == formatter.format(notice("ntwc", "pd1")).texts | {"short_id": "AWAS SUMBAR+BENGKULU"}


def test_a_template_saved_on_windows_is_read(site, notice):
    formatter = site({"ntwc/pd1.long_id.txt": "AWAS\r\nM{{ magnitude }}\r\n".encode("utf-16")})
    assert formatter.format(notice("ntwc", "pd1")).long("id") == "AWAS\nM8.1"


def test_the_folder_is_read_when_the_formatter_is_built(site, notice, tmp_path):
    formatter = site({PD1: "first"})
    (tmp_path / PD1).write_text("second")
    assert formatter.format(notice("ntwc", "pd1")).short("id") == "first"


@pytest.mark.parametrize(("name", "source", "cause"), FAULTS)
def test_a_faulty_template_is_refused_by_check_and_never_costs_a_warning(site, formatter, notice, name, source, cause):
    heard = []
    faulty = site({name: source}, on_fallback=lambda template, _: heard.append(template))
    assert faulty.format(notice("ntwc", "pd1")) == formatter.format(notice("ntwc", "pd1"))
    assert heard == [name]
    with pytest.raises(Refusal, match=re.escape(f"template {name}{cause}")):
        faulty.check()


def test_a_failing_listener_costs_no_warning(site, notice):
    def fail(template, error):
        raise OSError("the log is full")

    bulletin = site({PD1: "{{ lost }}"}, on_fallback=fail).format(notice("ntwc", "pd1"))
    assert bulletin.short("id").startswith("Peringatan Dini Tsunami")


def test_check_refuses_a_misspelt_name(site):
    with pytest.raises(Refusal, match=r"ntwc/pd1_short_id\.txt: no bulletin uses this name"):
        site({"ntwc/pd1_short_id.txt": "x"}).check()


def test_check_accepts_a_copy_of_the_built_in_folder_with_additions(site, tmp_path):
    shutil.copytree(BUILT_IN, tmp_path, dirs_exist_ok=True)
    additions = {"README.md": "{{", ".git/HEAD": "{{", "parts/ours.txt": "x", "tsp/final.short_en.txt": "Over"}
    assert site(additions).check() is None


def test_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(Refusal, match="lost is not a folder"):
        Formatter(Agency(), templates=tmp_path / "lost")


def test_no_template_can_unmark_a_test(site, notice):
    files = {PD1: "TESTIMONI", "ntwc/pd3.long_id.txt": "x", "parts/test_id.txt": "latihan", "ntwc/subject_id.txt": "x"}
    bulletin = site(files).format(notice("ntwc", "pd3", test=True))
    assert (bulletin.preface["id"], bulletin.subjects["id"]) == ("TES TESTIMONI", "TES x")
    assert bulletin.long("id").startswith("TES latihan")


def test_no_template_can_leave_out_the_warning_still_in_force(site, notice):
    others = (WarningInForce(event_id="other", product="ntwc", provinces=("MALUT",)),)
    bulletin = site({"ntwc/pd4.short_en.txt": "Over."}).format(notice("ntwc", "pd4", other_warnings=others))
    assert bulletin.short("en") == "Over. ATTENTION: another Tsunami Warning is STILL IN FORCE for MALUT"


def test_no_template_can_put_the_regional_zones_in_a_public_text(site, notice):
    source = "Zones: {{ countries | map(attribute='name') | join }}"
    texts = site({"parts/tsp_bulletin.txt": source}).format(notice("tsp", "potential_threat")).texts
    assert (texts["public_en"], texts["exchange_en"]) == ("Zones:", "Zones: SRI LANKA")
