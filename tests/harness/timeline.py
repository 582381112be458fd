"""The pure router on a simulated clock, for tests that read as timelines. Times are minutes after the origin."""

from datetime import UTC, datetime, timedelta

from kentongan_domain import reports
from kentongan_domain.levels import BMKG
from kentongan_router.policy import Policy
from kentongan_router.settings import Settings
from kentongan_router.simulation import Simulation

ORIGIN = datetime(2026, 3, 1, 3, 0, tzinfo=UTC)
MENTAWAI = {"latitude": -2.5, "longitude": 100.0}  # in area A and the Indian Ocean source zone


def at(minutes: float) -> datetime:
    return ORIGIN + timedelta(minutes=minutes)


def quake(magnitude=7.8, depth_km=20, **changes) -> dict:
    return {"time": ORIGIN, **MENTAWAI, "depth_km": depth_km, "magnitude": magnitude} | changes


def zone(name="PADANG", height_m=1.0, arrival=30, province="SUMBAR") -> dict:
    return {"province": province, "name": name, "height_m": height_m, "arrival": at(arrival)}


def regional_zone(name="GALLE", max_beach_m=1.0, t2=120, t4=180) -> dict:
    return {"country": "SRI LANKA", "name": name, "max_beach_m": max_beach_m, "t2": at(t2), "t4": at(t4)}


def reading(minutes: float, height_m=0.2, station="PADANG") -> dict:
    return {"station": station, "latitude": -1, "longitude": 100.4, "time": at(minutes), "height_m": height_m}


class Timeline(Simulation):
    def __init__(self, scheme=BMKG, **rules) -> None:
        super().__init__(Policy(Settings(**rules), scheme))

    def send(self, model, minutes, *, event_id="quake", source="toast", officer=None, faults=(), **fields):
        report = model(**{"event_id": event_id, "created": at(minutes)} | fields)
        self.advance(at(minutes))
        return self.submit(report, faults, source, officer)

    def origin(self, minutes, earthquake=None, source="seiscomp", **fields):
        return self.send(reports.Origin, minutes, earthquake=earthquake or quake(), source=source, **fields)

    def forecast(self, minutes, national=None, regional=None, earthquake=None, **fields):
        zones = {"national_zones": national, "regional_zones": regional}
        return self.send(reports.Forecast, minutes, earthquake=earthquake or quake(), **zones, **fields)

    def observe(self, minutes, *readings, **fields):
        return self.send(reports.Observations, minutes, observations=readings, **fields)

    def anomaly(self, minutes, areas, **fields):
        volcano = {"kind": "volcano", "name": "Ruang", "time": ORIGIN, "latitude": 2.3, "longitude": 125.4}
        coasts = [{"province": "SULUT", "name": name} for name in areas]
        self.advance(at(minutes))
        return self.submit(
            reports.Anomaly(event_id="quake", created=at(minutes), source=volcano, areas=coasts, **fields)
        )

    def end(self, minutes, product="ntwc", **fields):
        return self.send(reports.Ending, minutes, product=product, **fields)

    def release(self, minutes, draft, officer="ani", **fields):
        return self.send(reports.Release, minutes, draft_id=draft.id, officer=officer, **fields)

    def command(self, model, minutes, officer="ani", **fields):
        return self.send(model, minutes, officer=officer, source="console", **fields)

    def alarms(self, state="open") -> list:
        """Each alarm that is now in this state, in the order of their raising."""
        latest = {alarm.id: alarm for decision in self.decisions for alarm in decision.alarm_changes}
        return [alarm for alarm in latest.values() if alarm.state == state]

    def codes(self, state="open") -> list[str]:
        return [alarm.code for alarm in self.alarms(state)]

    def drafts(self, product="ntwc") -> list:
        """The drafts that are still held."""
        closed = {draft.id for decision in self.decisions for draft in decision.closed_drafts}
        return [each for each in self.notices(product, "held") if each.id not in closed]

    def wait(self, minutes) -> None:
        self.advance(at(minutes))

    def notices(self, product="ntwc", status="issued", event_id=None) -> list:
        every = (notice for decision in self.decisions for notice in decision.notices)
        chosen = (each for each in every if (each.product, each.status) == (product, status))
        return [each for each in chosen if event_id in (None, each.event_id)]

    def said(self, product="ntwc", status="issued") -> list[str]:
        """Each bulletin by its verdict, or else by its kind."""
        return [notice.verdict or notice.kind for notice in self.notices(product, status)]
