"""Wires the ways in for origins: REST, the inbox topic, a spool folder and FDSN event services."""

from kentongan_domain.reports import Origin, Withdrawal
from kentongan_ingest_seiscomp import examples
from kentongan_ingest_seiscomp.origin_intake import OriginIntake
from kentongan_ingest_seiscomp.poller import poll
from kentongan_ingest_seiscomp.settings import Settings
from kentongan_intake.intake import json_body
from kentongan_intake.spool import Spool
from kentongan_runtime.service import Runtime

_ABOUT = """Hand in earthquake solutions
SCML, QuakeML, FDSN text, or JSON (one report or a list): the content tells which. Only JSON can mark a test. \
A bad event in a catalogue is left out and named in `refused`. A withdrawn event needs no origin."""


def wire(runtime: Runtime, settings: Settings) -> None:
    intake = OriginIntake(runtime)
    origin = json_body(Origin, {"Mindanao, as a test": examples.ORIGIN})["application/json"]
    withdrawal = json_body(Withdrawal, {})["application/json"]
    content = {
        "application/json": origin | {"schema": {"anyOf": [origin["schema"], withdrawal["schema"]]}},
        "application/xml": {"schema": {"type": "string", "description": "SCML or QuakeML"}, "example": examples.SCML},
        "text/plain": {"schema": {"type": "string", "description": "FDSN text"}, "example": examples.FDSN_TEXT},
    }
    intake.route("origin", _ABOUT, content)
    if settings.spool:
        Spool(runtime, intake, settings.spool, settings)
    if settings.feeds:
        poll(runtime, intake, settings.feeds)
