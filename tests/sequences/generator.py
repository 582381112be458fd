"""Makes up the reports of one earthquake from a seed, as plain dicts in their order of arrival."""

import math
import random
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

START = datetime(2026, 3, 1, 3, 0, tzinfo=UTC)

# `oracle.area` and `oracle.in_source_zone` hold for the surroundings of these only.
SITES = [
    *[(-2.5, 100.0)] * 3,  # Mentawai: area A and the source zone
    *[(-9.5, 110.0)] * 2,  # south of Java: the same
    (-6.0, 130.0),  # Banda Sea: area A only
    (-8.7, 118.0),  # Sumbawa: area A, on the edge of the source zone
    (6.5, 126.8),  # Mindanao: on the edge between A and B
    (24.8, 62.0),  # Makran: area C and the source zone
    (-9.0, 160.0),  # Solomon Islands: area C only
]
# Magnitude and depth. No error that `_solution` adds makes a harmless one need a forecast.
HARMLESS = [(4.9, 10), (5.1, 30), (5.4, 10), (5.8, 60), (6.1, 20), (6.6, 160), (7.3, 450)]
BORDERLINE = [(6.3, 20), (6.4, 40), (6.5, 90), (6.7, 100), (6.9, 130), (7.0, 280), (7.8, 320)]
GREAT = [(7.1, 20), (7.4, 60), (7.8, 25), (7.9, 131), (8.2, 20), (8.6, 30)]

COASTS = [("SUMBAR", "PADANG"), ("SUMBAR", "AGAM"), ("SUMUT", "NIAS"), ("BENGKULU", "KAUR"), ("LAMPUNG", "TANGGAMUS")]
REGIONAL_COASTS = [("SRI LANKA", "GALLE"), ("OMAN", "MUSCAT")]
GAUGES = ["SIBOLGA", "ENGGANO", "CILACAP"]


@dataclass(frozen=True)
class Step:
    """One report as it reaches the router, which may have been restarted just before."""

    at: datetime
    source: str
    report: dict
    restart: bool = False


def steps_of(seed: int) -> list[Step]:
    return _Earthquake(seed).steps()


def _after(time: datetime, seconds: float) -> datetime:
    return time + timedelta(seconds=seconds)


class _Earthquake:
    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.sizes = self.dice.choices([HARMLESS, BORDERLINE, GREAT], [2, 4, 4])[0]
        self.size = self.dice.choice(self.sizes)
        self.site = self.dice.choice(SITES)
        self.arrivals = {name: _after(START, 60 * self.dice.randint(20, 50)) for _, name in COASTS}
        self.sent: list[Step] = []

    def steps(self) -> list[Step]:
        origins = self._origins("quake", "seiscomp", self.dice.randint(1, 6), _after(START, 90))
        if self._chance(0.85):
            self._forecasts(origins)
        threatens = any(step.report.get("national_zones") for step in self.sent)
        if self._chance(0.7 if threatens else 0.08):
            self._readings()
        for product in ("ntwc", "tsp"):
            if threatens and self._chance(0.3):
                created = _after(START, self.dice.uniform(900, 3000))
                self._send("console", "ending", "quake", created, product=product, reason="The gauges are calm.")
        self._neighbour(min(step.at for step in origins))
        for step in list(self.sent):
            if self._chance(0.08):
                self.sent.append(replace(step, at=_after(step.at, self.dice.uniform(1, 400))))
        restarts = self.dice.choice([0, 0, 0, 0, 0.4, 1])  # each sequence with any is played twice, which is slow
        return [replace(step, restart=self._chance(restarts)) for step in sorted(self.sent, key=lambda step: step.at)]

    def _neighbour(self, known: datetime) -> None:
        """Add a second agency's id for the earthquake, a twin from the same source, an aftershock, or nothing."""
        kind = self.dice.choices(["agency", "twin", "aftershock", None], [3, 4, 1, 7])[0]
        first = _after(known, self.dice.choice([2, 15, 60, 200, 500]))
        if kind == "agency":
            self._origins("gfz", "geofon", self.dice.randint(1, 3), _after(first, -30), 6, (0, 10, 25))
        elif kind == "twin":
            self.size = self.dice.choice([*HARMLESS[1:5], (6.6, 20)])
            origin, *_ = self._origins("twin", "seiscomp", self.dice.randint(1, 2), first, self.dice.choice([4, 40]))
            if self._chance(0.4):
                empty = {"earthquake": origin.report["earthquake"], "national_zones": []}
                self._send("toast", "forecast", "twin", _after(origin.at, 20), **empty)
        elif kind == "aftershock":
            self.sizes, self.size = HARMLESS, self.dice.choice(HARMLESS)
            self._origins("aftershock", "seiscomp", 1, _after(START, 720), 600)

    def _origins(self, event_id, source, count, created, offset_s=0, errors_km=(0, 0, 5, 20, 35, 65)) -> list[Step]:
        origins = []
        for number in range(count):
            reviewed = self._chance(0.35 if number else 0.05)
            created = _after(created, self.dice.choice([6, 15, 40, 90, 240]) + self.dice.random())
            quake = self._solution(offset_s, errors_km)
            origins.append(self._send(source, "origin", event_id, created, earthquake=quake, reviewed=reviewed))
        return origins

    def _solution(self, offset_s, errors_km) -> dict:
        magnitude, depth = self.size
        if self.sizes is HARMLESS:
            magnitude += self.dice.choice([-0.3, -0.1, 0, 0.05, 0.3])
        else:
            magnitude += self.dice.choice([-1.2, -0.6, -0.3, -0.2, -0.06, -0.05, 0, 0, 0, 0.1, 0.2, 0.3, 0.5])
            depth = self.dice.choice([*[depth] * 7, 10, depth + 29, depth + 30, 100, 101, 140, 300, 301])
        km, bearing = self.dice.choice(errors_km), self.dice.uniform(0, math.tau)
        return {
            "time": _after(START, offset_s + self.dice.randint(-2, 2)),
            "latitude": round(self.site[0] + km / 111 * math.cos(bearing), 2),
            "longitude": round(self.site[1] + km / 111 * math.sin(bearing), 2),
            "depth_km": depth,
            "magnitude": round(magnitude, 2),
        }

    def _forecasts(self, origins: list[Step]) -> None:
        """Add TOAST's results, each for an origin that may have been replaced by then, and its later revisions."""
        generous = self._chance(0.55) and self.sizes is not HARMLESS
        runs = [(each, self.dice.choice([4, 12, 25, 60, 150, 300])) for each in origins if self._chance(0.65)]
        for _ in range(self.dice.randint(0, 4) if generous else 0):
            runs.append((self.dice.choice([*origins, *origins[-1:] * 4]), self.dice.uniform(300, 2400)))
        for origin, seconds in runs:
            basis = origin.report["earthquake"]
            if self._chance(0.08):  # TOAST's operator entered figures that no origin has
                basis = basis | {"magnitude": round(basis["magnitude"] + self.dice.choice([-0.2, 0.2, 0.5]), 2)}
            threat = 0.75 if generous and basis["magnitude"] >= 6.5 else 0.03 * (self.sizes is not HARMLESS)
            lists = {}
            if self._chance(0.88):
                lists["national_zones"] = self._national_zones() if self._chance(threat) else []
            if not lists or self._chance(0.6):
                lists["regional_zones"] = self._regional_zones() if self._chance(threat / 2) else []
            created = _after(origin.report["created"], seconds + self.dice.random())
            self._send("toast", "forecast", "quake", created, earthquake=basis, **lists)

    def _national_zones(self) -> list[dict]:
        waves = [{"height_m": height} for height in (0, 0.2, 0.49, 0.5, 1.4, 2.99, 3.0, 6.0)]
        waves += [{"level": level} for level in ("WASPADA", "AWAS", "TAK ADA ANCAMAN")]
        return [
            {"province": province, "name": name, "arrival": self.arrivals[name]} | self.dice.choice(waves)
            for province, name in self.dice.choices(COASTS, k=self.dice.randint(1, 4))
        ]

    def _regional_zones(self) -> list[dict]:
        times = {"t2": _after(START, 7200), "t4": _after(START, 9000)}
        return [
            {"country": country, "name": name, "max_beach_m": self.dice.choice([0.49, 0.5, 1.2, 3.0])} | times
            for country, name in self.dice.sample(REGIONAL_COASTS, self.dice.randint(1, 2))
        ]

    def _readings(self) -> None:
        time = _after(START, 60 * self.dice.randint(6, 20))
        for _ in range(self.dice.randint(1, 3)):
            time = _after(time, 60 * self.dice.choice([1, 2, 7]))
            reading = {"station": self.dice.choice(GAUGES), "latitude": -1.0, "longitude": 100.4, "time": time}
            heights = self.dice.sample([0.06, 0.1, 0.2, 0.49, 0.5, 1.7], 2 if self._chance(0.25) else 1)
            for correction, height in enumerate(heights):
                created = _after(time, 30 + 100 * correction + self.dice.random())
                self._send("gauges", "observations", "quake", created, observations=[reading | {"height_m": height}])

    def _send(self, source: str, kind: str, event_id: str, created: datetime, **fields) -> Step:
        late = kind in ("origin", "forecast") and self._chance(0.18)
        at = _after(created, self.dice.uniform(15, 240) if late else 0.5)
        self.sent.append(Step(at, source, {"type": kind, "event_id": event_id, "created": created} | fields))
        return self.sent[-1]

    def _chance(self, probability: float) -> bool:
        return self.dice.random() < probability
