"""`zones`: shows which districts and which coast a zone's name means."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from kentongan.report_files import print_faults, read_reports
from kentongan_domain.documents import validate
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Anomaly, Forecast
from kentongan_domain.zones import Area
from kentongan_geography.districts import all_districts, districts_in
from kentongan_geography.placing import Placer
from kentongan_geography.zone_names import coast_named
from kentongan_runtime.config import Config, reading
from kentongan_runtime.lists.layout import Layout
from kentongan_runtime.lists.table import Table
from kentongan_runtime.site_placer import site_placer, unless_faulty

_NO_PROVINCE = "-"
_SHAPES = {"forecast": "the forecast's outline", "site": "the site's outline", "table": "approximate"}
_LAYOUT = Layout(
    {"province": "province provinsi propinsi", "name": "name nama zone zona lokasi location district"},
    lambda columns: columns if {"province", "name"} <= columns else set(),
    "the columns `province` and `name`",
)


def show_zones(arguments: Sequence[str], config: Config, as_json: bool) -> None:
    placer = unless_faulty(site_placer(config.site))
    zones = {zone.key: zone for argument in arguments for zone in _zones_in(argument, config)}
    placed = [_described(zone, placer) for zone in zones.values()]
    if as_json:
        print(json.dumps(placed, indent=2))
        return
    for each in placed:
        print(f"{each['province']}/{each['name']}\n    {_in_words(each)}")
    print(f"{len(placed)} zone(s), {sum(each['source'] == 'province' for each in placed)} not placed")


def district_names(codes: Iterable[str]) -> str:
    return ", ".join(f"{all_districts()[code].name} ({code})" for code in sorted(codes))


def _zones_in(argument: str, config: Config) -> Iterator[Area]:
    """Yield the zones of a report or a list, or the one that the argument names."""
    path = Path(argument[:1000])
    if path.suffix.lower() not in (".json", ".csv", ".tsv", ".txt", ".xlsx"):
        province, _, name = argument.partition("/") if "/" in argument else (_NO_PROVINCE, "", argument)
        yield validate(Area, {"province": province, "name": name})
        return
    with reading(path) as content:
        found = list(_of_report(path, content, config) if path.suffix.lower() == ".json" else _of_list(content))
        if not found:
            raise Refusal("has no national zones or areas")
    yield from found


def _of_report(path: Path, content: bytes, config: Config) -> Iterator[Area]:
    document = read_reports(content, config.site.levels)
    print_faults(path, document)
    for report in document.reports:
        if isinstance(report, Forecast):
            yield from report.national_zones or ()
        elif isinstance(report, Anomaly):
            yield from report.areas


def _of_list(content: bytes) -> Iterator[Area]:
    for row in Table(content, _LAYOUT).rows():
        with row.named_in_refusals():
            yield validate(Area, row.cells)


def _described(zone: Area, placer: Placer) -> dict[str, Any]:
    placement = placer.place(zone)
    named = coast_named(zone.province, zone.name) if placement.source == "table" and not zone.districts else None
    return {
        "province": zone.province,
        "name": zone.name,
        "source": placement.source,
        "districts": placement.districts,
        "narrowed_to": named.narrowed_to or None if named else None,
    }


def _in_words(zone: dict[str, Any]) -> str:
    if zone["districts"]:
        narrowed = f"only {zone['narrowed_to']}; " if zone["narrowed_to"] else ""
        return f"{district_names(zone['districts'])}; {narrowed}{_SHAPES[zone['source']]}"
    if zone["province"] == _NO_PROVINCE:
        return "NOT PLACED: no district on the coast has this name. Try it with its province, as in SUMBAR/Painan"
    reach = f"all of {zone['province']}" if districts_in(zone["province"]) else "every subscriber"
    return f"NOT PLACED{' in a district' * (zone['source'] != 'province')}: it reaches {reach}"
