"""BMKG's open data, in the shapes that existing apps parse: autogempa and gempaterkini, and datagempa beside them."""

import json
from typing import Any
from xml.etree import ElementTree

from kentongan_channel_web.advice import for_the_coast
from kentongan_channel_web.bulletin_cache import remembered
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.datagempa import datagempa
from kentongan_channel_web.figures import ABSENT, Figures, stamp_of, wib
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_publishing.prebuilt import Prebuilt

FOLDER = "/DataMKG/TEWS"
_LISTED = 15


def feeds(board: CurrentBulletins, agency: Agency) -> dict[str, Prebuilt]:
    """By path."""
    events, lead = board.events[:_LISTED], board.lead
    if board.plain_urgent and not board.warnings:
        # These formats cannot carry a bare text, and another event's "no tsunami" must not take a danger's place.
        events, lead = board.urgent[:_LISTED], next(iter(board.urgent), None)
    listed = [_gempa(each, board) for each in events]
    latest = [
        _gempa(each, board) | {"Dirasakan": ABSENT, "Shakemap": f"{stamp_of(board.entries[each.id])}.mmi.jpg"}
        for each in events[:1]
    ]
    return {
        f"{FOLDER}/autogempa.json": _json({"Infogempa": {"gempa": latest[0] if latest else {}}}),
        f"{FOLDER}/autogempa.xml": _xml(latest),
        f"{FOLDER}/gempaterkini.json": _json({"Infogempa": {"gempa": listed}}),
        f"{FOLDER}/gempaterkini.xml": _xml(listed),
        "/datagempa.json": _datagempa(board.entries[lead.id], agency, board.caution(lead, "id")) if lead else _json({}),
    }


def _datagempa(entry: ShownBulletin, agency: Agency, caution: str) -> Prebuilt:
    given = entry.stamp, agency, caution
    return remembered(entry.bulletin, "datagempa", lambda: _json(datagempa(entry, agency, caution)), given)


def _gempa(bulletin: Bulletin, board: CurrentBulletins) -> dict[str, str]:
    figures = Figures.of(bulletin)
    # An earthquake's "no tsunami" keeps BMKG's exact words, which apps compare, and stands below the danger.
    more = board.caution(bulletin, "id") if bulletin.is_closing else for_the_coast(bulletin, "id")
    return {
        "Tanggal": wib(figures.time, "%d %b %Y"),
        "Jam": wib(figures.time, "%H:%M:%S WIB"),
        "DateTime": figures.time.isoformat(timespec="seconds"),
        "Coordinates": f"{figures.north},{figures.east}",
        "Lintang": figures.latitude,
        "Bujur": figures.longitude,
        "Magnitude": figures.magnitude,
        "Kedalaman": figures.depth("km"),
        "Wilayah": figures.place,
        "Potensi": ". ".join(filter(None, [_potensi(bulletin), more])),
    }


def _potensi(bulletin: Bulletin) -> str:
    if bulletin.is_warning:
        return "Potensi tsunami untuk diteruskan pada masyarakat"
    if bulletin.kind == "retraction":
        return "RALAT: informasi ini dicabut"
    if bulletin.is_closing:
        return "Peringatan dini tsunami telah berakhir"
    return "Tidak berpotensi tsunami" if bulletin.verdict == "no_tsunami" else "Potensi tsunami sedang dievaluasi"


def _json(document: dict[str, Any]) -> Prebuilt:
    return Prebuilt(json.dumps(document, separators=(",", ":")), "application/json")


def _xml(events: list[dict[str, str]]) -> Prebuilt:
    root = ElementTree.Element("Infogempa")
    for event in events:
        gempa = ElementTree.SubElement(root, "gempa")
        for name, value in event.items():
            if name == "Coordinates":
                ElementTree.SubElement(ElementTree.SubElement(gempa, "point"), "coordinates").text = value
            else:
                ElementTree.SubElement(gempa, name).text = value
    return Prebuilt(ElementTree.tostring(root, "UTF-8", xml_declaration=True), "application/xml")
