"""Ends a phrase as a sentence, and shortens a text to the room that a headline or a summary has."""

HEADLINE_LENGTH = 140


def as_sentence(text: str) -> str:
    """Add a full stop, unless a site's phrase already ends in one."""
    return text if text.endswith((".", "!", "?")) else f"{text}."


def shortened(text: str, length: int) -> str:
    """Cut between words, so that no figure is left in part."""
    return text if len(text) <= length else text[:length].rsplit(maxsplit=1)[0][: length - 1].rstrip(",") + "…"
