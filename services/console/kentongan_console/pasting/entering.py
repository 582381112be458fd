"""Puts a pasted table's zones into the forecast form, and says what was made of it."""

from dataclasses import dataclass, field
from datetime import tzinfo

from kentongan_console.fields import Wrong
from kentongan_console.form_input import FormInput
from kentongan_console.forms import NATIONAL_ZONES
from kentongan_console.pasting.table import PastedTable, read_table
from kentongan_console.pasting.times import TIME_ZONES, ZoneUnknown, arrival
from kentongan_console.zone_rows import NATIONAL, ZoneRows, where_of
from kentongan_domain.reports import MOST_ZONES
from kentongan_geography.provinces import Provinces
from kentongan_runtime.config import Site

_MOST_CHARACTERS = 500_000


@dataclass
class Pasted:
    """Holds what the officer is told of a pasted table."""

    table: PastedTable = field(default_factory=PastedTable)
    added: int = 0
    updated: int = 0
    time_zones: set[str] = field(default_factory=set)  # that its times were read in
    asks_time_zone: bool = False
    incomplete: list[int] = field(default_factory=list)  # the rows that lack a level or an arrival
    marked: list[int] = field(default_factory=list)  # the lines with a value that the form refuses


def enter_table(form_input: FormInput, site: Site, answer: str = "") -> Pasted:
    """Move the zones of the field `paste` into the rows. A line that cannot be read stays in that field.

    `answer` is the officer's time zone, for the times whose table names none. Until it is given nothing is moved.
    """
    typed, clock = form_input.typed, form_input.arrival_clock()
    if len(typed["paste"]) > _MOST_CHARACTERS:
        form_input.faults["paste"] = Wrong("At most {most} characters.", most=_MOST_CHARACTERS)
        return Pasted()
    table = read_table(typed["paste"], site)
    if not table.zones:
        form_input.faults["paste"] = Wrong("No zone was found in this. Mend it, or empty the box.")
        return Pasted(PastedTable(unread=table.unread))
    zones: set[tzinfo | None] = set()
    try:
        for each in table.zones:
            if "arrival" in each.values:
                each.values["arrival"], zone = arrival(
                    each.values["arrival"], each.zone or TIME_ZONES.get(answer), clock
                )
                zones.add(zone)
    except ZoneUnknown:
        form_input.faults["paste"] = Wrong("The table does not say which time zone its times are in. Choose it.")
        return Pasted(asks_time_zone=True)
    pasted = Pasted(table, time_zones={str(zone) for zone in zones if zone})
    if pasted.time_zones:
        typed["zone_fixed"] = "1"  # another zone would change their meaning
    _enter_rows(form_input, site, pasted)
    # The headings stay with the lines to mend, which are then read as the others were.
    left = sorted([*table.headings, *(line for line, _ in table.unread)], key=lambda line: line.number)
    typed["paste"] = "\n".join(line.text for line in left) if table.unread else ""
    if table.unread:
        form_input.faults["paste"] = Wrong("These lines were not read. Mend them, or empty the box.")
    return pasted


def _enter_rows(form_input: FormInput, site: Site, pasted: Pasted) -> None:
    rows, provinces, clock = ZoneRows(form_input.typed), Provinces(site.provinces), form_input.arrival_clock()

    def key(province: str, name: str) -> tuple[str, str]:
        return provinces.code(province) or province.upper(), name.upper()

    listed = {key(rows.get(row, "province"), rows.get(row, "name")): row for row in rows.numbers}
    for each in pasted.table.zones:
        values = each.values
        # A zone that the table has twice gets two rows, of which the router keeps the worse.
        if (row := listed.pop(key(values.get("province", ""), values["name"]), None)) is not None:
            emptied = {"level": "", "height_m": ""} if values.keys() & {"level", "height_m"} else {}
            figures = {name: value for name, value in values.items() if name not in ("province", "name")}
            # The pasted name counts over a pick, but a zone in force keeps its districts.
            rows.change(
                row, emptied | figures, **({"districts": []} if where_of(rows.get(row, "where")).get("picked") else {})
            )
            pasted.updated += 1
        elif rows.is_full:
            pasted.table.unread.append((each.line, Wrong("A forecast has at most {most} zones.", most=MOST_ZONES)))
            continue
        else:
            row = rows.add(values)
            pasted.added += 1
        reader = form_input.reader()
        reader.row(NATIONAL_ZONES, row, clock)
        faults = {path.rpartition(".")[2]: fault for path, fault in reader.faults.items()}
        wrong = {name: fault for name, fault in faults.items() if rows.get(row, name) or name == "province"}
        form_input.faults |= {f"{NATIONAL}.{row}.{name}": fault for name, fault in wrong.items()}
        if wrong:
            pasted.marked.append(each.line.number)
        if faults.keys() - wrong.keys():
            pasted.incomplete.append(row)
