"""Reads the list of places that bulletins measure an epicentre from."""

import re
from pathlib import Path
from typing import Literal

from kentongan_domain.documents import validate
from kentongan_domain.errors import Refusal
from kentongan_domain.values import Latitude, Longitude, Model, Name
from kentongan_runtime.config import reading
from kentongan_runtime.lists.degrees import POSITION, with_plain_degrees
from kentongan_runtime.lists.layout import Layout
from kentongan_runtime.lists.table import Row, Sheet, Table

_FEWEST = 5
_HEADINGS = {"name": "name nama namatempat namakota", "kind": "kind jenis type tipe"} | POSITION
_KINDS = {
    **dict.fromkeys(("tempat", "kota"), "place"),
    **dict.fromkeys(("asing", "luar_negeri"), "foreign"),
    **dict.fromkeys(("ibukota_provinsi", "ibu_kota_provinsi"), "provincial_capital"),
    **dict.fromkeys(("ibukota_negara", "ibu_kota_negara"), "capital"),
}
_LAYOUT = Layout(
    _HEADINGS,
    lambda columns: columns if columns == _HEADINGS.keys() else set(),
    "the columns `name`, `latitude`, `longitude` and `kind`",
)


class Place(Model):
    """One row of the list of places."""

    name: Name
    latitude: Latitude
    longitude: Longitude
    kind: Literal["place", "foreign", "provincial_capital", "capital"]


def read_places(path: Path) -> tuple[list[Place], list[Sheet]]:
    """Return the places, and what was made of each sheet. One bad row refuses the list."""
    with reading(path) as content:
        table = Table(content, _LAYOUT)
        places = list(dict.fromkeys(map(_place, table.rows())))
        if sum(place.kind == "capital" for place in places) != 1:
            raise Refusal("kind: exactly one place must be the `capital`")
        if len(places) < _FEWEST:
            raise Refusal(f"a bulletin names five places, and this list has {len(places)}")
    return places, table.sheets


def _place(row: Row) -> Place:
    with row.named_in_refusals():
        fields = with_plain_degrees(row)
        if "kind" in fields:
            kind = re.sub(r"[ -]", "_", fields["kind"].lower())
            fields["kind"] = _KINDS.get(kind, kind)
        return validate(Place, fields)
