"""Filters and pages the routes' lists, at a cost that does not grow with the history."""

import base64
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Annotated, Any, Literal

import sqlalchemy as sa
from fastapi import Path, Query, Response
from pydantic import BaseModel, Field, TypeAdapter
from pydantic_core import to_json
from sqlalchemy import Connection

from kentongan_audit_log import events
from kentongan_domain.earthquake import plain_event_id
from kentongan_domain.errors import Refusal
from kentongan_domain.values import Time
from kentongan_runtime.database import Database, allow

MOST_ROWS = 1000
BAD_CURSOR = "cursor: is not the `next` of a page of this list"

Mode = bool | Literal["any"] | None

Cursor = Annotated[str | None, Query(max_length=2000, description="`next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=MOST_ROWS)]
Tests = Annotated[Mode, Query(description="`true` for tests, `false` for live events, `any` for both.")]
OneEvent = Annotated[
    str | None, Query(description="Any of its ids. Its rows come oldest first.", examples=["bmg2025abcd"])
]
Search = Annotated[str, Query(max_length=200, description="Words that must all occur.", examples=["sulut"])]
Since = Annotated[Time | None, Query(examples=["2025-10-10T00:00:00Z"])]
BulletinId = Annotated[str, Path(examples=["bmg2025abcd-ntwc-1"])]

_SEARCH_SECONDS = 30  # a filter may pass over years of history
_KEYS: dict[type, Any] = {
    float: float,
    int: Annotated[int, Field(ge=0, lt=2**63)],
    str: Annotated[str, Field(pattern=r"^[^\x00]*$")],
}


async def answer(database: Database, read: Callable[[Connection], BaseModel]) -> Response:
    return Response(
        await database.read(lambda connection: read(connection).model_dump_json()), 200, None, "application/json"
    )


def page(
    connection: Connection,
    rows: sa.Select[Any],
    key: Sequence[sa.Column[Any]],
    cursor: str | None,
    limit: int,
    rising: bool,
) -> tuple[Sequence[Any], str | None]:
    """Return the rows that follow the cursor in the order of `key`, and the cursor that follows them."""
    if cursor:
        last = sa.tuple_(
            *(sa.literal(value, column.type) for value, column in zip(place_of(cursor, key), key, strict=True))
        )
        rows = rows.where(sa.tuple_(*key) > last if rising else sa.tuple_(*key) < last)
    allow(connection, _SEARCH_SECONDS)
    found = connection.execute(rows.order_by(*(each if rising else each.desc() for each in key)).limit(limit + 1)).all()
    if len(found) <= limit:
        return found, None
    return found[:limit], cursor_at([getattr(found[limit - 1], column.name) for column in key])


def cursor_at(place: Sequence[Any]) -> str:
    """Return the cursor of the rows that follow these values of a key."""
    return base64.urlsafe_b64encode(to_json(place)).decode().rstrip("=")


def about(connection: Connection, table: sa.Table, event_id: str | None, test: Mode) -> list[sa.ColumnElement[bool]]:
    """Return the conditions that choose rows by event and mode. Tests come only when they are asked for."""
    modes = [False, True] if test == "any" else [bool(test)]
    if not event_id:
        return [] if test == "any" else [table.c.test == bool(test)]
    ids = {mode: events.first_id(connection, plain_event_id(event_id), mode) for mode in modes}
    return [sa.or_(*((table.c.event_id == id) & (table.c.test == mode) for mode, id in ids.items()))]


def not_before(table: sa.Table, time: datetime | None) -> list[sa.ColumnElement[bool]]:
    return [table.c.at >= time.timestamp()] if time else []


def matching(text: sa.ColumnElement[str], search: str) -> list[sa.ColumnElement[bool]]:
    return [text.contains(word, autoescape=True) for word in search.casefold().split()]


def place_of(cursor: str, key: Sequence[sa.Column[Any]]) -> list[Any]:
    """Return the values of `key` that a cursor holds."""
    try:
        values = TypeAdapter(list[Any]).validate_json(base64.urlsafe_b64decode(cursor + "=="))
        kinds = (TypeAdapter(_KEYS[column.type.python_type]) for column in key)
        return [kind.validate_python(value) for kind, value in zip(kinds, values, strict=True)]
    except ValueError:
        raise Refusal(BAD_CURSOR) from None
