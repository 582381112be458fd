"""Cuts a message's extras, its outlines and pictures, out of its JSON. No text needs them, and they are large."""

import re

# A quote within a JSON string is escaped, so these match only fields.
_OUTLINES = re.compile(rb'"polygon":\[\[[^"{}]*\]\]')
_SITE_OUTLINES = re.compile(rb'"outlines":\[\[\[[^"{}]*\]\]\]')
_PICTURES = re.compile(rb'"maps":\[\{[^\]]*\]')


def without_extras(message: bytes) -> bytes:
    """Cut the extras out of JSON that a model wrote, without reading it."""
    message = _SITE_OUTLINES.sub(b'"outlines":[]', _PICTURES.sub(b'"maps":[]', message))
    return _OUTLINES.sub(b'"polygon":null', message)
