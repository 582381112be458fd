"""Defines a CAP 1.2 message, and writes its XML."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from lxml import etree

from kentongan_channel_cap.coasts import Drawable
from kentongan_domain.values import Language
from kentongan_domain.zones import Outline

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
MEDIA_TYPE = "application/cap+xml"

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_AS_IT_IS = re.compile(f"[&<>{_NOT_IN_XML.pattern[1:]}")
_OPENING = f"<?xml version='1.0' encoding='UTF-8'?>\n<alert xmlns=\"{NAMESPACE}\">".encode()


class Pair(NamedTuple):
    """A parameter or a geocode."""

    name: str
    value: str

    def written(self, element: str) -> bytes:
        return _around(element, _written(valueName=self.name, value=self.value))


class Resource(NamedTuple):
    """A file that a message links to, such as a map."""

    description: str
    media_type: str
    uri: str


class Grade(NamedTuple):
    """The response, urgency, severity and certainty of an `info`, which machines act on."""

    response: Literal["Evacuate", "Avoid", "Monitor", "AllClear"] | None
    urgency: Literal["Immediate", "Expected", "Past"]
    severity: Literal["Extreme", "Severe", "Moderate", "Minor", "Unknown"]
    certainty: Literal["Observed", "Likely", "Possible", "Unlikely", "Unknown"]


class Place(NamedTuple):
    """The districts that a zone reaches, and its coast if it has no outline."""

    districts: tuple[str, ...]
    strip: Drawable | None = None
    is_whole_province: bool = False


@dataclass(frozen=True)
class Area:
    """One place that an `info` applies to, with its shape and geocodes."""

    description: str
    polygons: Sequence[str] = ()
    circle: str | None = None
    geocode: Pair | None = None
    outline: Outline | None = field(default=None, compare=False)  # not yet printed; its polygons replace the circle
    districts: Sequence[str] = ()
    site_outlines: Sequence[Outline] = field(default=(), compare=False)  # not yet printed
    place: Place | None = field(default=None, compare=False)  # not yet printed

    @property
    def outlines(self) -> Sequence[Outline]:
        return (self.outline,) if self.outline else self.site_outlines

    @property
    def is_only_a_name(self) -> bool:
        return not (self.polygons or self.circle or self.geocode or self.districts)

    def with_polygons(self, polygons: Sequence[str]) -> "Area":
        circle = self.circle if self.site_outlines else None
        return Area(self.description, polygons, circle, self.geocode, districts=self.districts)

    def with_place(self, districts: Sequence[str], strip: Sequence[str]) -> "Area":
        return Area(self.description, (*self.polygons, *strip), self.circle, self.geocode, districts=districts)

    @property
    def shape_size(self) -> int:
        return len(self._shape())

    @cached_property
    def written(self) -> bytes:
        """Its XML, which the languages share."""
        geocodes = [self.geocode.written("geocode") if self.geocode else b"", *map(_district, self.districts)]
        return _around("area", _written(areaDesc=self.description) + self._shape() + b"".join(geocodes))

    def _shape(self) -> bytes:
        return b"".join(_written(polygon=each) for each in self.polygons) + _written(circle=self.circle)


@dataclass(frozen=True)
class Info:
    """One `info` block: what a message says in one language to some of its areas."""

    language: Language
    event: str
    grade: Grade
    headline: str
    description: str
    areas: Sequence[Area]
    instruction: str = ""
    parameters: Sequence[Pair] = ()


@dataclass(frozen=True)
class Alert:
    """A whole CAP message, which can write itself as XML."""

    identifier: str
    sender: str
    sender_name: str
    sent: datetime
    expires: datetime
    status: Literal["Actual", "Test"]
    kind: Literal["Alert", "Update", "Cancel"]
    code: str
    note: str | None
    references: Mapping[str, datetime]  # when each was sent, by identifier
    web: str
    contact: str
    infos: Sequence[Info]
    resources: Mapping[Language, Sequence[Resource]]
    omitted: str | None = None  # what it lacks of its bulletin, and why

    def document(self) -> bytes:
        """Return the message's XML.

        It is not indented: some verifiers drop blank text before they check a signature.
        """
        return b"".join(self._parts())

    def size(self) -> int:
        return sum(map(len, self._parts()))

    def xml(self) -> etree._Element:
        return etree.fromstring(self.document())

    def _parts(self) -> Iterator[bytes]:
        """Yield the XML piece by piece.

        Without a tree each part's size is known, and thousands of zones take little memory.
        """
        references = (f"{self.sender},{identifier},{cap_time(sent)}" for identifier, sent in self.references.items())
        yield _OPENING
        yield _written(identifier=self.identifier, sender=self.sender, sent=cap_time(self.sent), status=self.status)
        yield _written(msgType=self.kind, scope="Public", code=self.code, note=self.note)
        yield _written(references=" ".join(references))
        for info in self.infos:
            yield from (b"<info>", *self._parts_of(info), b"</info>")
        yield b"</alert>"

    def _parts_of(self, info: Info) -> Iterator[bytes]:
        response, urgency, severity, certainty = info.grade
        yield _written(language=info.language, category="Geo", event=info.event, responseType=response)
        yield _written(urgency=urgency, severity=severity, certainty=certainty)
        yield _written(onset=cap_time(self.sent), expires=cap_time(self.expires), senderName=self.sender_name)
        yield _written(headline=info.headline, description=info.description, instruction=info.instruction)
        yield _written(web=self.web, contact=self.contact)
        yield from (each.written("parameter") for each in info.parameters)
        for description, media_type, uri in self.resources[info.language]:
            yield _around("resource", _written(resourceDesc=description, mimeType=media_type, uri=uri))
        yield from (area.written for area in info.areas)


def codes_size(districts: int) -> int:
    """Return what so many districts' geocodes take."""
    return districts * len(_district("00.00"))


def polygons_size(polygons: Sequence[str]) -> int:
    return sum(map(len, polygons)) + len(polygons) * len("<polygon></polygon>")


@lru_cache(1024)
def _district(code: str) -> bytes:
    return Pair("Kemendagri", code).written("geocode")


def _written(**texts: str | None) -> bytes:
    """Write an element for each text that is not empty. All of a message's text passes through here."""
    return "".join([f"<{name}>{_escaped(text)}</{name}>" for name, text in texts.items() if text]).encode()


def _escaped(text: str) -> str:
    if not _NOT_AS_IT_IS.search(text):
        return text
    return _NOT_IN_XML.sub(" ", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _around(name: str, content: bytes) -> bytes:
    tag = name.encode()
    return b"<%b>%b</%b>" % (tag, content, tag)


def cap_time(time: datetime) -> str:
    """Print a time as CAP does: UTC as -00:00, and no fractions of a second."""
    return f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%S}-00:00"


def child(parent: etree._Element, name: str, **attributes: str) -> etree._Element:
    """Add a last child in its parent's namespace, and return it."""
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


def fill(parent: etree._Element, /, **texts: str | None) -> etree._Element:
    """Add a child for each text that is not empty, in order."""
    for name, text in texts.items():
        if text:
            child(parent, name).text = _NOT_IN_XML.sub(" ", text)
    return parent


def serialised(root: etree._Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)
