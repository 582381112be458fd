"""Plays steps through the real router, and reads its bulletins from the real formatter's texts."""

import re
from dataclasses import dataclass, field
from datetime import timedelta

from pydantic import TypeAdapter

from harness.bulletins import formatter
from kentongan_domain.bulletins import Notice
from kentongan_domain.messages import Decision
from kentongan_domain.reports import Report
from kentongan_router.event import Event
from kentongan_router.policy import Policy
from kentongan_router.settings import Settings
from kentongan_router.simulation import Simulation
from sequences.generator import Step

REPORT = TypeAdapter(Report)
POLICY = Policy(Settings())
LEVELS = {"ADVISORY": 1, "WARNING": 2, "MAJOR WARNING": 3}
ZONE_ROW = re.compile(r"^\S+ +(\S+) +(MAJOR WARNING|WARNING|ADVISORY) +\d\d:\d\d", re.MULTILINE)
WARNING_SMS = re.compile(r"(?:Pemutakhiran )?Peringatan Dini Tsunami di (\S+), Gempa")
INFO_SMS = re.compile(r"Mag:([\d.]+),.* Lok:([\d.]+) L([US]),([\d.]+) BT .*Kedlmn:(\d+) Km")


@dataclass(frozen=True)
class Said:
    """What a reader takes from one bulletin or draft."""

    notice: Notice
    meaning: str
    sms: str = ""
    quake: dict | None = None  # the figures of national information
    provinces: tuple[str, ...] = ()  # those that the SMS warns
    levels: dict[str, int] = field(default_factory=dict)  # by zone, from the long text
    claims_model: bool = False


def play(steps: list[Step], restarts: bool = True) -> list[tuple[Step | None, Decision]]:
    """Return each decision with its step, which is None for a timer. The clock runs on until all is quiet."""
    simulation, causes = Simulation(POLICY), {}
    for step in steps:
        if restarts and step.restart:
            store = getattr(simulation, "store", None) or simulation.ledger  # its name in the first release
            for event in list(store.events.values()):
                store.save(Event.model_validate_json(event.model_dump_json()))
        simulation.advance(step.at)
        causes[len(simulation.decisions)] = step
        simulation.submit(REPORT.validate_python(step.report), (), step.source, None)
    simulation.run_out_waits()
    simulation.advance(steps[-1].at + timedelta(hours=5))
    return [(causes.get(index), decision) for index, decision in enumerate(simulation.decisions)]


def read(decision: Decision) -> list[Said]:
    readers = {"ntwc": _national, "tsp": _regional}
    return [readers[notice.product](notice) for notice in decision.notices if notice.product in readers]


def _national(notice: Notice) -> Said:
    texts = formatter().format(notice).texts
    sms, long = texts["short_id"], texts["long_en"]
    if "telah berakhir" in sms:
        return Said(notice, "ended", sms)
    if "Info Gempa" in sms:
        magnitude, latitude, side, longitude, depth = INFO_SMS.search(sms).groups()
        north = float(latitude) * (1 if side == "U" else -1)
        quake = {"magnitude": magnitude, "latitude": north, "longitude": float(longitude), "depth_km": int(depth)}
        # An SMS that is silent about a tsunami reassures too.
        reassures = "This earthquake does not generate TSUNAMI" in long or "sedang dievaluasi" not in sms
        return Said(notice, "no tsunami" if reassures else "evaluating", sms, quake)
    rows = ZONE_ROW.findall(long.partition("NO LONGER IN THE FORECAST")[0])
    assert rows, f"neither information, a warning nor an ending:\n{long}"
    warned = WARNING_SMS.match(sms)
    provinces = tuple(warned[1].split(",")) if warned else ()
    return Said(notice, "warning", sms, provinces=provinces, levels={name: LEVELS[level] for name, level in rows})


def _regional(notice: Notice) -> Said:
    if notice.kind not in ("earthquake", "no_threat"):  # these reassure nobody early, and formatting them is slow
        return Said(notice, notice.kind.replace("_", " "))
    text = " ".join(formatter().format(notice).texts["public_en"].split())
    if "... NO TSUNAMI THREAT" in text:
        return Said(notice, "no threat", claims_model="pre-run model" in text)
    return Said(notice, re.search("this earthquake (may be capable|is not capable)", text)[1])
