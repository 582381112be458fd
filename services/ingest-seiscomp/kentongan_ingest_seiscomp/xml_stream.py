"""Parses SCML or QuakeML in one pass, keeping only events, origins and magnitudes.

No tree is built, so picks, arrivals and amplitudes cost no memory.
"""

import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field

from lxml import etree

from kentongan_domain import drill_marks
from kentongan_domain.documents import MOST_DEPTH, decode_text, marked_encoding
from kentongan_domain.errors import Refusal, TooLarge
from kentongan_domain.values import one_line
from kentongan_ingest_seiscomp.catalogue import check_count

MOST_RECORDS = 200_000
_LONGEST_VALUE = 1000
_CHUNK = 65_536

_DECLARATION = re.compile(r"\A([\s\ufeff]*+)<\?xml\s[^>]*+>")
_DECLARED_ENCODING = re.compile(rb"""<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([^"']*)""")
_QUAKEML_VERSION = re.compile(r"quakeml\.org/xmlns/[\w-]+/(\d{1,3})\.(\d{1,3})")

_MADE = (
    "creationInfo/agencyID",
    "creationInfo/agencyURI",
    "creationInfo/creationTime",
    "creationInfo/modificationTime",
)
_EVALUATION = ("evaluationMode", "evaluationStatus")
# For each kind of record: the records inside it, and the values that are kept.
_RECORDS = {
    "document": ("eventParameters", "EventParameters"),
    "eventParameters": ("event", "origin", "magnitude"),
    "EventParameters": ("event", "origin", "magnitude"),
    "event": ("origin", "magnitude", "description", "originReference", "magnitudeReference"),
    "origin": ("magnitude",),
}
_VALUES = {
    "event": ("preferredOriginID", "preferredMagnitudeID", "type", *_MADE),
    "origin": ("time/value", "latitude/value", "longitude/value", "depth/value", "type", *_EVALUATION, *_MADE),
    "magnitude": ("mag/value", "magnitude/value", "type", "originID", *_EVALUATION, *_MADE),
    "description": ("text", "type"),
    "originReference": ("",),
    "magnitudeReference": ("",),
}
_ENTERED = {(kind, step) for kind, paths in _VALUES.items() for path in paths for step in (path, path.split("/")[0])}
_MAY_BE_A_DRILL = ("document", "eventParameters", "EventParameters", "event", "origin", "description")
_MARK_ONLY = "?"  # begins the path of an element that is read only for the mark of a drill


@dataclass(slots=True)
class Record:
    """Holds a kept element's values by path ("" is its own text). A blank value is absent."""

    kind: str
    public_id: str = ""
    values: dict[str, str] = field(default_factory=dict)
    parts: list["Record"] = field(default_factory=list)
    drill_mark: str = ""  # the name of the element or attribute that says that it is not real

    def each(self, kind: str) -> list["Record"]:
        return [part for part in self.parts if part.kind == kind]

    def word(self, path: str) -> str:
        """Return an enumeration's value in lower case, or ""."""
        return self.values.get(path, "").lower()


@dataclass(frozen=True)
class EventParameters:
    """Holds a document's events, origins and magnitudes, and the unit of its depths."""

    contents: Record
    depth_in_metres: bool


def parse(body: bytes) -> EventParameters:
    collector = _Collector()
    # The stubs ask for every callback, though lxml needs only those in use.
    parser = etree.XMLParser(target=collector, resolve_entities=False, no_network=True)  # type: ignore[call-overload]
    body = _parsable(body)
    try:
        for start in range(0, len(body), _CHUNK):
            parser.feed(body[start : start + _CHUNK])
        parser.close()
    except etree.XMLSyntaxError as error:
        raise Refusal(f"not well-formed XML: {one_line(error.msg or str(error))[:300]}") from None
    if collector.first_skipped and not collector.document.parts:
        raise Refusal(f"the document has no event parameters, only <{collector.first_skipped[:60]}>")
    contents = [record for parameters in collector.document.parts for record in parameters.parts]
    mark = next(filter(None, (each.drill_mark for each in (collector.document, *collector.document.parts))), "")
    return EventParameters(Record("eventParameters", parts=contents, drill_mark=mark), collector.is_quakeml)


def _parsable(body: bytes) -> bytes:
    """Return the document in an encoding that lxml will read rightly.

    An editor that saves in another encoding leaves the declaration as it was, so Unicode is told from the bytes.
    """
    declared = None if marked_encoding(body) else _DECLARED_ENCODING.match(body[:1000].lstrip())
    if declared and not re.match(rb"utf|(us-)?ascii|unicode", declared[1], re.IGNORECASE):
        return body.lstrip()
    return _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), decode_text(body), count=1).encode()


class _Collector:
    """Collects the records from the callbacks of lxml's parser."""

    def __init__(self) -> None:
        self.document = Record("document")
        self.is_quakeml = False
        self.first_skipped = ""
        self._namespace = ""
        self._open: list[tuple[Record, str]] = []  # each open element that matters: its record, and its path in that
        self._skipped = 0  # open elements that do not
        self._text: list[str] = []
        self._events = self._records = 0

    def doctype(self, *_: str | None) -> None:
        raise Refusal("the XML has a DOCTYPE, which SCML and QuakeML never have; remove it")

    def start_ns(self, _: str, uri: str) -> None:
        # It is repeated in every tag, so its length multiplies the work.
        if len(uri) > _LONGEST_VALUE:
            raise Refusal(f"an XML namespace is longer than {_LONGEST_VALUE} characters")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if len(self._open) + self._skipped >= MOST_DEPTH:
            raise Refusal(f"the XML is nested more than {MOST_DEPTH} deep")
        if self._skipped:
            self._skipped += 1
            return
        namespace, _, name = tag.removeprefix("{").rpartition("}")
        if not self._open:
            self._recognise(namespace, name)
            _look_for_marks(self.document, attributes)
        elif place := self._place(namespace, name, attributes) or self._possible_mark(name):
            self._open.append(place)
            self._text.clear()
        else:
            self._skipped = 1
            self.first_skipped = self.first_skipped or name

    def data(self, text: str) -> None:
        if not self._skipped:
            self._text.append(text)

    def end(self, _: str) -> None:
        if self._skipped:
            self._skipped -= 1
            return
        record, path = self._open.pop()
        text = "".join(self._text).strip()[:_LONGEST_VALUE]
        if text and path in _VALUES.get(record.kind, ()):
            # A catalogue repeats its paths and most of its values, and would hold each many thousand times.
            record.values.setdefault(sys.intern(path), sys.intern(text))
        if path:
            name = path.removeprefix(_MARK_ONLY)
            # An empty <drill/> says yes by being there.
            _look_for_marks(record, {name: text or "true"})
        self._text.clear()

    def close(self) -> None:
        pass

    def _recognise(self, namespace: str, name: str) -> None:
        if name not in ("seiscomp", "quakeml"):
            raise Refusal(f"the XML is not SCML or QuakeML: its root is <{name[:60]}>")
        self.is_quakeml, self._namespace = name == "quakeml", namespace
        version = _QUAKEML_VERSION.search(namespace)
        if version and (int(version[1]), int(version[2])) < (1, 2):
            raise Refusal(
                f"QuakeML {version[1]}.{version[2]} is not read, since its depth is in km at one agency "
                "and in metres at another; ask the source for QuakeML 1.2"
            )
        self._open.append((self.document, ""))

    def _place(self, namespace: str, name: str, attributes: Mapping[str, str]) -> tuple[Record, str] | None:
        if namespace not in ("", self._namespace) and "quakeml.org/xmlns/" not in namespace:
            return None  # an agency's extension may reuse any name
        record, path = self._open[-1]
        if not path and name in _RECORDS.get(record.kind, ()):
            self._count(name)
            # With entities off, libxml2 hands over an attribute's & still escaped.
            part = Record(sys.intern(name), attributes.get("publicID", "").replace("&#38;", "&").strip())
            record.parts.append(part)
            _look_for_marks(part, attributes)
            return part, ""
        path = f"{path}/{name}" if path else name
        return (record, path) if (record.kind, path) in _ENTERED else None

    def _possible_mark(self, name: str) -> tuple[Record, str] | None:
        """Enter a comment, or an element in any namespace whose name could mark a drill."""
        record, path = self._open[-1]
        if record.kind == "document" or record.kind not in _MAY_BE_A_DRILL:
            return None
        if path:
            return (record, f"{path}/text") if (path, name) == (f"{_MARK_ONLY}comment", "text") else None
        return (record, f"{_MARK_ONLY}{name}") if drill_marks.role(name) else None

    def _count(self, kind: str) -> None:
        self._events += kind == "event"
        self._records += 1
        check_count(self._events)
        if self._records > MOST_RECORDS:
            raise TooLarge(f"the document has more than {MOST_RECORDS} events, origins, magnitudes and the like")


def _look_for_marks(record: Record, values: Mapping[str, str]) -> None:
    if record.kind in _MAY_BE_A_DRILL and not record.drill_mark:
        named = ((tag.rpartition("}")[2], value) for tag, value in values.items())
        record.drill_mark = next((name for name, value in named if drill_marks.is_mark(name, value)), "")
