"""Wires the ways in for forecasts, gauge readings and the other reports: REST, the inbox topic and a spool folder."""

from functools import partial

from kentongan_domain.messages import Topic
from kentongan_intake.intake import Intake, Read, json_body
from kentongan_intake.spool import Spool
from kentongan_runtime.service import Runtime
from kentongan_toast_adapter import reader
from kentongan_toast_adapter.examples import EXAMPLES
from kentongan_toast_adapter.settings import Settings
from kentongan_toast_adapter.undecided import UndecidedThreats

_ABOUT = {
    "forecast": "Hand in a tsunami forecast\n"
    "An absent list of zones means not assessed; an empty one means no threat. "
    "A bad zone is left out and named in `refused`, and its list can then only add to a threat. "
    "A bad outline or position costs only itself. Long outlines are simplified.",
    "observations": "Hand in sea-level readings\nReadings accumulate, and each gauge's highest is kept. "
    "One with the same station and time corrects it. One above the site's `highest_reading_m` is refused.",
    "ending": "End one product's warning\nEnding a national warning early needs a `reason`.",
    "retraction": "Withdraw all that went out for an event\nDuring a warning it needs a `reason`.",
    "anomaly": "Report a tsunami that no earthquake caused\nIt starts or updates an InaTNT warning for the areas. "
    "With `regional` it needs none.",
}
_ALSO_AN_OFFICERS = ("ending", "retraction")


def wire(runtime: Runtime, settings: Settings) -> None:
    site = runtime.watch("levels", lambda config: config.site)

    def present_reader() -> Read:
        return partial(reader.read_at, site.value.levels, site.value.highest_reading_m)

    intake = Intake(runtime, Topic.INBOX_TOAST, lambda body, kind: present_reader()(body, kind), present_reader)
    UndecidedThreats(runtime)
    for kind, model in reader.MODELS.items():
        content = json_body(model, {"As a test": EXAMPLES[kind]})
        intake.route(kind, _ABOUT[kind], content, ("report", "officer") if kind in _ALSO_AN_OFFICERS else ("report",))
    if settings.spool:
        Spool(runtime, intake, settings.spool, settings)
