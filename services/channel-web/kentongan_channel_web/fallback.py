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


def salvaged(build: Callable[[CurrentBulletins], T], board: CurrentBulletins, note: Callable[[str, str], None]) -> T:
    """Build it without the extras of each bulletin that it fails for, or else with only that one's short text.

    `note` is given the id of each such bulletin, and what it lacks.
    """
    try:
        return build(board)
    except Exception:
        log.exception("a page or a feed fails for a bulletin")
    entries, plain = [], set()
    for entry in board.entries.values():
        if error := _fault(build, board.of([entry])):
            entry = replace(entry, bulletin=bare(entry.bulletin))
            if _fault(build, board.of([entry])):
                plain.add(entry.bulletin.id)
            note(entry.bulletin.id, _only_text(error) if entry.bulletin.id in plain else all_extras(error))
        entries.append(entry)
    try:
        return build(board.of(entries, plain))
    except Exception as error:  # no one bulletin is to blame
        built = build(board.of(entries, board.entries))
        for each in board.urgent or board.national[:1]:
            note(each.id, _only_text(error))
        return built


def _fault(build: Callable[[CurrentBulletins], object], board: CurrentBulletins) -> Exception | None:
    try:
        build(board)
    except Exception as error:
        return error
    return None


def _only_text(error: Exception) -> str:
    return f"at most its short text, after {cause_of(error)[:200]}"
