"""The alert rules against promtool, the services' metrics and the runbook."""

import re
import shutil
from functools import cache

import yaml
from deploy.containers import DEPLOY, PROJECT, load, run

from harness.processes import find_program
from kentongan_domain.alarms import ALARM_CODES

MONITORING = DEPLOY / "monitoring"
SPEC = load(MONITORING / "alerts.yaml")["spec"]
ALERTS = {rule["alert"]: rule for group in SPEC["groups"] for rule in group["rules"] if "alert" in rule}
CASES = {case["name"]: case for case in load(MONITORING / "alerts.test.yaml")["tests"]}
DEFINITION = re.compile(r'(Counter|Gauge|Histogram)\(\s*"(kentongan_\w+)",\s*"[^"]*"(?:,\s*\[([^\]]*)\])?')
OF_THE_TARGET = {"job", "instance", "le"}


@cache
def metrics() -> dict[str, set[str]]:
    """The labels of each metric that the source defines, by the name that a query uses."""
    suffixes = {"Counter": "_total", "Gauge": "", "Histogram": "_bucket"}
    sources = (
        path.read_text() for top in ("libs", "services") for path in PROJECT.glob(f"{top}/*/kentongan_*/**/*.py")
    )
    found = (each for source in sources for each in DEFINITION.findall(source))
    return {name + suffixes[kind]: set(re.findall(r"\w+", labels)) for kind, name, labels in found}


def test_every_alert_is_quiet_until_its_fault_and_then_fires(tmp_path):
    assert set(CASES) == set(ALERTS)
    for name, case in CASES.items():
        quiet, firing, *_ = case["promql_expr_test"]
        assert name in quiet["expr"] and not quiet["exp_samples"]
        assert f'alertname="{name}", alertstate="firing"' in firing["expr"] and firing["exp_samples"]

    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(SPEC))
    cases = shutil.copy(MONITORING / "alerts.test.yaml", tmp_path)
    assert "SUCCESS" in run(find_program("promtool", "prometheus"), "test", "rules", cases)


def test_the_rules_and_their_cases_name_only_metrics_and_labels_that_exist():
    named = {name for group in SPEC["groups"] for name in re.findall(r"kentongan_\w+", str(group["rules"]))}
    assert named <= set(metrics())
    recorded = {rule["record"] for group in SPEC["groups"] for rule in group["rules"] if "record" in rule}
    assert set(re.findall(r"kentongan:\w+", str(SPEC))) == recorded
    for series in (each["series"] for case in CASES.values() for each in case["input_series"]):
        if (name := series.partition("{")[0]).startswith("kentongan_"):
            labels = set(re.findall(r'(\w+)="', series)) - OF_THE_TARGET
            assert labels in (metrics()[name], metrics()[name] | {"service"}), series  # a target has that too


def test_every_alert_has_a_runbook_entry_with_its_severity_and_every_entry_an_alert():
    entries = re.findall(r"^### (Kentongan\w+)\n\n\*\*(\w+)", (PROJECT / "docs/runbook.md").read_text(), re.MULTILINE)
    assert {name: word.lower() for name, word in entries} == {
        name: rule["labels"]["severity"] for name, rule in ALERTS.items()
    }
    for name, rule in ALERTS.items():
        assert rule["annotations"]["runbook"] == f"docs/runbook.md#{name.lower()}"


def test_the_runbook_says_what_to_do_for_every_alarm_code_and_the_rules_name_no_other():
    section = (PROJECT / "docs/runbook.md").read_text().partition("## What an officer does with an alarm")[2]
    assert sorted(re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE)) == sorted(ALARM_CODES)
    matched = (codes for rule in ALERTS.values() for codes in re.findall(r'code[=!~]+"(.+?)"', rule["expr"]))
    assert {"no_forecast"} <= {code for codes in matched for code in codes.split("|")} <= set(ALARM_CODES)


def test_the_manual_lists_every_metric_with_its_labels():
    rows = re.findall(r"^\| `(kentongan_\w+)` \|([^|]*)\|", (PROJECT / "docs/monitoring.md").read_text(), re.MULTILINE)
    listed = {name: set(re.findall(r"\w+", labels)) for name, labels in rows}
    assert listed == {name.removesuffix("_bucket"): labels for name, labels in metrics().items()}
