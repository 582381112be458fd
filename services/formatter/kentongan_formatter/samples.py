"""Builds notices of every product and kind, to try templates on. The zones and readings are made up."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from kentongan_domain.bulletins import Content, Evaluation, Kind, Notice, Reference, WarningInForce
from kentongan_domain.earthquake import Earthquake, NonTectonicSource
from kentongan_domain.levels import BMKG, INDIA, PASSED
from kentongan_domain.values import Product
from kentongan_domain.zones import Area, Reading, ThreatenedZone, WarnedZone

_ORIGIN = datetime(2025, 10, 10, 1, 43, 58, tzinfo=UTC)
_FIRST_WARNING: dict[Product, tuple[Kind, str]] = {
    "ntwc": ("pd1", "PD-1"),
    "aeic": ("info", "Info"),
    "tsp": ("potential_threat", "Bulletin 1"),
    "tnt": ("qualitative", "Tipe 3.1"),
}


def sample_notices() -> list[Notice]:
    """Return each notice three times: issued, as a test with all that is optional, and as a draft with none of it."""
    return [variant for sample in _samples() for variant in _variants(*sample)]


def _after(minutes: int) -> datetime:
    return _ORIGIN + timedelta(minutes=minutes)


def _samples() -> Iterator[tuple[Product, str, Content]]:
    quake = Earthquake(
        time=_ORIGIN,
        latitude=-2.5,
        longitude=100,
        depth_km=20,
        magnitude=8.1,
        magnitude_type="Mwp",
        region="Southern Sumatra, Indonesia",
    )
    volcano = NonTectonicSource(time=_ORIGIN, latitude=-6.1, longitude=105.42, kind="volcano", name="Anak Krakatau")
    gauges = (
        Reading(station="PADANG", country="INDONESIA", latitude=-1, longitude=100.37, time=_after(31), height_m=1.2),
        Reading(station="SABANG", latitude=5.89, longitude=95.32, time=_after(95), height_m=0.06),
    )
    seismic = Content(kind="info", earthquake=quake)
    non_seismic = Content(kind="qualitative", source=volcano)
    yield from _national(seismic, gauges)
    yield "aeic", "Info", seismic
    yield "aeic", "Retraction", seismic.but(kind="retraction")
    yield from _regional(seismic, non_seismic, gauges)

    anomaly = non_seismic.but(areas=(Area(province="BANTEN", name="PANDEGLANG"),))
    yield "tnt", "Tipe 3.1", anomaly
    yield "tnt", "Tipe 3.2", anomaly.but(kind="sea_level", gauges=gauges)
    yield "tnt", "Tipe 4", anomaly.but(kind="end")
    yield "tnt", "Retraction", non_seismic.but(kind="retraction")


def _national(info: Content, gauges: tuple[Reading, ...]) -> Iterator[tuple[Product, str, Content]]:
    near = WarnedZone(province="SUMBAR", name="KEPULAUAN MENTAWAI", level="AWAS", arrival=_after(9))
    far = WarnedZone(province="BENGKULU", name="MUKOMUKO", level="WASPADA", arrival=_after(40))
    warning = info.but(kind="pd1", levels=BMKG.printed_levels, zones=(near, far))
    passing = (far.but(level="WATCH"), near.but(level=PASSED.name_id))
    yield "ntwc", "Info", info.but(verdict="no_tsunami", modelled=True)
    yield "ntwc", "Info", info.but(verdict="evaluating")
    yield "ntwc", "Info", info.but(verdict="evaluating", coast_advice=True)
    yield "ntwc", "Info", info.but(verdict="no_tsunami", was_evaluated=True)
    yield "ntwc", "PD-1", warning
    yield "ntwc", "PD-2", warning.but(kind="pd2")
    yield "ntwc", "PD-2", warning.but(kind="pd2", zones=(near,), dropped_zones=(far,))
    yield "ntwc", "PD-3.1", warning.but(kind="pd3", gauges=gauges)
    yield "ntwc", "PD-3.2", warning.but(kind="pd3", gauges=gauges, levels=INDIA.printed_levels, zones=passing)
    yield "ntwc", "PD-3.2", warning.but(kind="pd3", revises_warning=True, zones=(near,), dropped_zones=(far,))
    yield "ntwc", "PD-4", warning.but(kind="pd4")
    yield "ntwc", "Retraction", info.but(kind="retraction")


def _regional(
    seismic: Content, non_seismic: Content, gauges: tuple[Reading, ...]
) -> Iterator[tuple[Product, str, Content]]:
    zones = (ThreatenedZone(country="SRI LANKA", name="HAMBANTOTA", t2=_after(170), t4=_after(260), max_beach_m=0.8),)
    contents = [
        seismic.but(kind="earthquake", verdict="may_be_capable"),
        seismic.but(kind="earthquake", verdict="not_capable"),
        seismic.but(kind="no_threat", modelled=True),
        seismic.but(kind="no_threat"),
    ]
    for cause in (seismic.but(regional_zones=zones), non_seismic):
        contents += [
            cause.but(kind="potential_threat"),
            cause.but(kind="confirmed_threat", gauges=gauges),
            cause.but(kind="final", regional_zones=(), gauges=gauges, modelled=bool(cause.earthquake)),
            cause.but(kind="final", regional_zones=()),
        ]
    for content in contents:
        yield "tsp", "Bulletin 1", content
    for cause in (seismic, non_seismic):
        yield "tsp", "Retraction", cause.but(kind="retraction")


def _variants(product: Product, label: str, content: Content) -> Iterator[Notice]:
    notice = Notice(
        **dict(content),
        id=f"sample-{product}-1",
        event_id="sample",
        product=product,
        label=label,
        number=1,
        serial=103 if product in ("ntwc", "tnt") else None,
        status="issued",
        test=False,
        issued_at=_after(100),
        received_at=_after(100),
        reported_by="sample",
    )
    kind, first_label = _FIRST_WARNING[product]
    earlier = (Reference(id=notice.id, kind=kind, label=first_label, number=1, issued_at=_after(4)),)
    other = WarningInForce(event_id="other", product="ntwc", provinces=("MALUT", "SULUT"))
    threat = WarningInForce(event_id="other", product="tsp", provinces=())
    others = (other, threat) if product == "tsp" else (other,)
    second = Earthquake(time=_after(90), latitude=0.87, longitude=92.49, depth_km=10, magnitude=8.2)
    evaluated = Evaluation(event_id="second", product="tsp" if product == "tsp" else "ntwc", earthquake=second)
    quake = content.earthquake

    yield notice
    yield notice.but(
        test=True,
        number=2,
        previous=earlier,
        reviewed=True,
        revised=("magnitude", "depth_km", "time", "latitude", "longitude", "region") if quake else (),
        description=None if quake else "Part of the flank has collapsed.",
        reason=None if content.is_warning else "The duty officer has reviewed the event.",
        other_warnings=() if content.is_warning else others,
        other_evaluations=() if content.is_warning else (evaluated,),
        corrected_gauges=("PADANG",) if content.gauges or content.revises_warning else (),
    )
    bare = quake and quake.but(magnitude_type=None, region=None)
    yield notice.but(status="held", number=None, serial=None, earthquake=bare)
