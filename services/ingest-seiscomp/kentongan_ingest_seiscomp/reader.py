"""Reads SCML, QuakeML, FDSN text or JSON into origins and withdrawals. The content tells the format, never a name."""

import re

from kentongan_domain.documents import check_size, marked_encoding
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Document
from kentongan_ingest_seiscomp import fdsn_text, json_origins, xml_events
from kentongan_ingest_seiscomp.catalogue import Catalogue

# Whatever the encoding, the first sign comes after a byte-order mark, spaces and zero bytes.
_FIRST_SIGN = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff|[\s\x00]+)*+(.)")


def read(body: bytes) -> Document:
    """Return the document's reports in file order, and a fault for each event that cannot be used."""
    catalogue = read_catalogue(body)
    return Document(reports=catalogue.reports, faults=catalogue.faults)


def read_catalogue(body: bytes, _expected: str | None = None) -> Catalogue:
    """Read as `read` does, and keep the publicIDs. It has the form of an intake's reader."""
    check_size(len(body))
    sign = _FIRST_SIGN.match(body)
    if not sign:
        raise Refusal("the document is empty")
    if sign[1] == b"<":
        return xml_events.read(body)
    if sign[1] in b"{[":
        return json_origins.read(body)
    is_binary = b"\x00" in body[:20] and not marked_encoding(body)
    table = None if is_binary else body if b"|" in body else fdsn_text.with_bars(body)
    if not table:
        raise Refusal("the document is not SCML, QuakeML, JSON, or FDSN text (which has | between its columns)")
    return fdsn_text.read(table)
