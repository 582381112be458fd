"""Builds a page or a feed in spite of a bulletin that it fails for."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import structlog

from kentongan_channel_web.current import CurrentBulletins
from kentongan_publishing.omissions import all_extras, bare
from kentongan_runtime.redaction import cause_of

T = TypeVar("T")

log = structlog.get_logger()


def with_fallback(
    build: Callable[[CurrentBulletins], T], current: CurrentBulletins, note: Callable[[str, str], None]
) -> T:
    """Build it without the extras of each bulletin that it fails for, or else with only that one's short text.

    `note` is given the id of each such bulletin, and what it lacks.
    """
    try:
        return build(current)
    except Exception:
        log.exception("a page or a feed fails for a bulletin")
    all_shown, text_only = [], set()
    for shown in current.by_id.values():
        if error := _fault(build, current.of([shown])):
            shown = replace(shown, bulletin=bare(shown.bulletin))
            if _fault(build, current.of([shown])):
                text_only.add(shown.bulletin.id)
            note(shown.bulletin.id, _only_text(error) if shown.bulletin.id in text_only else all_extras(error))
        all_shown.append(shown)
    try:
        return build(current.of(all_shown, text_only))
    except Exception as error:  # no one bulletin is to blame
        built = build(current.of(all_shown, current.by_id))
        for each in current.urgent or current.national[:1]:
            note(each.id, _only_text(error))
        return built


def _fault(build: Callable[[CurrentBulletins], object], current: CurrentBulletins) -> Exception | None:
    try:
        build(current)
    except Exception as error:
        return error
    return None


def _only_text(error: Exception) -> str:
    return f"at most its short text, after {cause_of(error)[:200]}"
