"""Builds BMKG's feeds in the shapes that existing apps parse: autogempa, gempaterkini and datagempa."""

import json
from typing import Any
from xml.etree import ElementTree

from kentongan_channel_web.advice import for_the_coast
from kentongan_channel_web.bulletin_cache import cached_part
from kentongan_channel_web.current import CurrentBulletins
from kentongan_channel_web.datagempa import datagempa
from kentongan_channel_web.figures import ABSENT, Figures, stamp_of, wib
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

FOLDER = "/DataMKG/TEWS"
_LISTED = 15


def feeds(current: CurrentBulletins, agency: Agency, phrases: Phrases = BUILT_IN) -> dict[str, Prebuilt]:
    """Build every feed, and return them by path."""
    events, lead = current.events[:_LISTED], current.lead
    if current.text_only_urgent and not current.warnings:
        # These formats cannot carry a bare text, and another event's "no tsunami" must not take a danger's place.
        events, lead = current.urgent[:_LISTED], next(iter(current.urgent), None)
    listed = [_gempa(each, current, phrases) for each in events]
    latest = [
        _gempa(each, current, phrases)
        | {"Dirasakan": ABSENT, "Shakemap": f"{stamp_of(current.by_id[each.id])}.mmi.jpg"}
        for each in events[:1]
    ]
    return {
        f"{FOLDER}/autogempa.json": _json({"Infogempa": {"gempa": latest[0] if latest else {}}}),
        f"{FOLDER}/autogempa.xml": _xml(latest),
        f"{FOLDER}/gempaterkini.json": _json({"Infogempa": {"gempa": listed}}),
        f"{FOLDER}/gempaterkini.xml": _xml(listed),
        "/datagempa.json": _datagempa(lead, current, agency, phrases) if lead else _json({}),
    }


def _datagempa(lead: Bulletin, current: CurrentBulletins, agency: Agency, phrases: Phrases) -> Prebuilt:
    shown, caution = current.by_id[lead.id], current.caution(lead, "id", phrases)
    given = shown.stamp, agency, caution, phrases
    return cached_part(lead, "datagempa", lambda: _json(datagempa(shown, agency, caution, phrases)), given)


def _gempa(bulletin: Bulletin, current: CurrentBulletins, phrases: Phrases) -> dict[str, str]:
    figures = Figures.of(bulletin)
    # An earthquake's "no tsunami" keeps BMKG's exact words, which apps compare, and stands below the danger.
    more = current.caution(bulletin, "id", phrases) if bulletin.is_closing else for_the_coast(bulletin, "id", phrases)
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
        "Potensi": ". ".join(filter(None, [_potensi(bulletin, phrases), more])),
    }


def _potensi(bulletin: Bulletin, phrases: Phrases) -> str:
    say = phrases.in_language("id")
    if bulletin.is_warning:
        return say("feed.potensi_warning")
    if bulletin.kind == "retraction":
        return say("feed.potensi_retraction")
    if bulletin.is_closing:
        return say("feed.potensi_ended")
    return say("feed.potensi_no_tsunami" if bulletin.verdict == "no_tsunami" else "feed.potensi_evaluating")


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
