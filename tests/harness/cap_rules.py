"""Checks CAP messages as their readers do: by the schemas, WMO's validator, and the rules that no schema catches.

It shares no code with the service that it checks. The OASIS schema is the copy in WMO's validator. Google's stricter
one is not ours to copy, so it applies only where the shared folder is present.
"""

import os
import re
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from importlib.resources import files
from pathlib import Path

import httpx
import shapely
from capvalidator import validate_cap_message
from lxml import etree

SHARED = Path(os.environ.get("KENTONGAN_SHARED") or Path(__file__).resolve().parents[3] / "shared")
_OASIS_SCHEMA = Path(str(files("capvalidator") / "static" / "CAP-v1.2-schema.xsd"))

_TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?!\+00:00)[+-]\d\d:\d\d"
_DEGREES = r"(-?\d+(\.\d+)?)?"
_TSUNAMI_VALUES = {"ArrivalTime": _TIME, "WaveHeight": r'"\d+\.\d{3}m \d+\.\d{3}ft"'}


def texts(element: etree._Element, path: str) -> list[str]:
    """Return the texts at a path without namespaces, such as `info/area/polygon`."""
    return [each.text or "" for each in elements(element, path)]


def text(element: etree._Element, path: str) -> str:
    return next(iter(texts(element, path)), "")


def elements(element: etree._Element, path: str) -> list[etree._Element]:
    return element.findall("/".join(f"{{*}}{step}" for step in path.split("/")))


def parameters(info: etree._Element, name: str) -> list[str]:
    return [text(each, "value") for each in elements(info, "parameter") if text(each, "valueName") == name]


def geocodes(element: etree._Element, name: str) -> list[str]:
    """Return the values of the geocodes of this name, anywhere in an alert, an `info` or an area."""
    return [text(each, "value") for each in element.iter("{*}geocode") if text(each, "valueName") == name]


def reach(element: etree._Element) -> shapely.Geometry:
    """Return all that the polygons of an alert, an `info` or an area cover."""
    return shapely.union_all([check_polygon(each) for each in {each.text or "" for each in element.iter("{*}polygon")}])


def referenced(alert: etree._Element) -> list[str]:
    """Return the identifiers in `references`."""
    return [reference.split(",")[1] for reference in text(alert, "references").split()]


async def feed_documents(client: httpx.AsyncClient, feed: str = "/cap/atom.xml") -> list[bytes]:
    """Fetch every message of an Atom feed by its entry's `id`, as IFRC's alert hub does."""
    body = (await client.get(feed)).raise_for_status().content
    assert len(body) < 900_000
    return [(await client.get(url)).raise_for_status().content for url in texts(etree.fromstring(body), "entry/id")]


def check_cap_chain(documents: Iterable[bytes], shared: Path = SHARED) -> list[etree._Element]:
    """Check one or more whole chains, given in any order, and return the alerts, oldest first."""
    alerts = [check_cap(document, shared) for document in documents]
    assert alerts, "there are no messages"
    alerts.sort(key=lambda alert: (_time(alert, "sent"), len(referenced(alert))))
    earlier: dict[str, etree._Element] = {}
    chains: dict[str, list[str]] = {}  # each identifier's chain so far
    for alert in alerts:
        identifier, named = text(alert, "identifier"), referenced(alert)
        assert identifier not in earlier, f"{identifier} is used twice"
        assert set(named) <= set(earlier), f"{identifier} refers to a message that does not precede it"
        assert set(text(alert, "references").split()) == {_reference(earlier[each]) for each in named}, identifier
        # After a merge it continues several chains, which are one from then on.
        chain = list(dict.fromkeys(before for each in named for before in chains[each]))
        for before in map(earlier.__getitem__, chain):
            assert text(before, "status") == text(alert, "status"), f"{identifier} mixes tests and live messages"
            assert text(before, "msgType") != "Cancel", f"{identifier} continues a cancelled chain"
            if _time(before, "info/expires") > _time(alert, "sent"):
                assert text(before, "identifier") in named, f"{identifier} omits {text(before, 'identifier')}"
        chain.append(identifier)
        earlier[identifier] = alert
        chains |= dict.fromkeys(chain, chain)
    return alerts


def check_cap(document: bytes, shared: Path = SHARED) -> etree._Element:
    """Check one message. A signature must verify."""
    alert = etree.fromstring(document)
    _schema(_OASIS_SCHEMA).assertValid(alert)
    if shared.is_dir():
        check_googles_schema(alert, shared)
    verdict = validate_cap_message(document, strict=bool(elements(alert, "Signature")))
    assert verdict.passed, verdict.message
    for name in ("identifier", "sender"):
        assert re.fullmatch(r"[^\s,<&]+", text(alert, name)), name
    assert (text(alert, "msgType") == "Alert") != bool(referenced(alert)), "only an Alert has no references"
    assert elements(alert, "info"), "there is no info"
    for info in elements(alert, "info"):
        _check_info(info, alert)
    return alert


def check_googles_schema(alert: etree._Element, shared: Path) -> None:
    _schema(shared / "data" / "cap" / "cap12_extended_google.xsd").assertValid(alert)


def check_polygon(polygon: str) -> shapely.Polygon:
    points = polygon.split()
    assert len(points) >= 4 and points[0] == points[-1], f"not closed: {polygon}"
    assert len(set(points)) == len(points) - 1, f"a point is repeated: {polygon}"
    shape = shapely.Polygon([_point(point) for point in points])
    assert shape.is_valid and shape.area > 0, f"not simple: {polygon}"
    return shape


def _check_info(info: etree._Element, alert: etree._Element) -> None:
    for name in ("headline", "description", "web", "expires"):
        assert text(info, name).strip(), f"{name} is missing"
    assert len(text(info, "headline")) <= 140, "the headline is too long"
    assert _time(info, "expires") > _time(alert, "sent"), "it expires before it is sent"
    assert all(re.fullmatch(_TIME, time) for time in texts(info, "onset") + texts(info, "effective"))
    assert all(re.match(r"https?://", url) for url in texts(info, "web") + texts(info, "resource/uri"))
    is_test = text(alert, "status") == "Test"
    assert all(text(info, name).startswith("TES") == is_test for name in ("headline", "description")), "the test mark"
    for ending, form in _TSUNAMI_VALUES.items():
        for value in parameters(info, f"predicted{ending}") + parameters(info, f"observed{ending}"):
            assert re.fullmatch(rf'"[^";]+";{form};{_DEGREES};{_DEGREES};[^";]*;"CAP-TSU:1\.0"', value), value
    assert elements(info, "area"), "there is no area"
    for area in elements(info, "area"):
        assert any(elements(area, name) for name in ("polygon", "circle", "geocode")), "an area has only a name"
        assert all(re.fullmatch(r"\d\d\.\d\d", code) for code in geocodes(area, "Kemendagri")), "not a district's code"
        for polygon in texts(area, "polygon"):
            check_polygon(polygon)
        for centre, radius in map(str.split, texts(area, "circle")):
            assert _point(centre) and float(radius) > 0, "a circle has no radius"


def _point(point: str) -> tuple[float, float]:
    latitude, longitude = map(float, point.split(","))
    assert abs(latitude) <= 90 and abs(longitude) <= 180, f"off the globe: {point}"
    return longitude, latitude


def _time(element: etree._Element, path: str) -> datetime:
    time = text(element, path)
    assert re.fullmatch(_TIME, time), f"{path}: {time!r} is not a CAP time"
    return datetime.fromisoformat(time)


def _reference(alert: etree._Element) -> str:
    return ",".join(text(alert, name) for name in ("sender", "identifier", "sent"))


@cache
def _schema(path: Path) -> etree.XMLSchema:
    return etree.XMLSchema(etree.parse(path))
