"""Serves the procedure's Log table, as JSON or CSV: a row for each bulletin that was issued."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, Any

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection

from kentongan_audit_log.api import sheets
from kentongan_audit_log.api.paging import MOST_ROWS, Cursor, OneEvent, Search, Tests, about, answer, matching, page
from kentongan_audit_log.deliveries import UNREACHED, WAITING, summed, totals_of
from kentongan_audit_log.tables import bulletins, totals
from kentongan_domain.bulletins import Kind
from kentongan_domain.history import LogRow, Totals
from kentongan_domain.printing import clock
from kentongan_domain.values import Product, Time
from kentongan_runtime.database import Database
from kentongan_runtime.http import Page
from kentongan_runtime.tokens import Reader

_HEADINGS = ("NO", "EVENTID", "SOURCE", "EQ EVENT", "TIME START", "TIME END", "MODA DISEMINASI")
_OUR_HEADINGS = ("PRODUCT", "BULLETIN", "TEST", "WAITING", "UNREACHED")
_ROWS, _ROWS_EXPORTED_AT_ONCE = 50, 250

b = bulletins.c


@dataclass
class Filters:
    """Holds the query's filters, and reads the rows that match them."""

    q: Search = ""
    event_id: OneEvent = None
    test: Tests = None
    product: Product | None = None
    kind: Kind | None = None
    channel: Annotated[str | None, Query(examples=["sms"])] = None
    unreached: Annotated[bool, Query(description="Only bulletins with a delivery that failed or expired.")] = False
    since: Annotated[Time | None, Query(examples=["2025-10-10T00:00:00Z"])] = None
    until: Annotated[Time | None, Query(description="Up to, and not including.")] = None

    def rows(self, connection: Connection) -> sa.Select[Any]:
        # The procedure's Log lists the communication tests too.
        test = "any" if self.test is None and not self.event_id else self.test
        where = [
            b.log_number.is_not(None),
            *about(connection, bulletins, self.event_id, test),
            *matching(b.words, self.q),
        ]
        where += [column == value for column, value in ((b.product, self.product), (b.kind, self.kind)) if value]
        if self.since:
            where.append(b.at >= self.since.timestamp())
        if self.until:
            where.append(b.at < self.until.timestamp())
        if self.unreached:
            where.append(b.unreached == sa.true())
        if self.channel:
            sent = sa.exists().where(totals.c.bulletin_id == b.id, totals.c.channel == self.channel.lower())
            where.append(sent.where(totals.c.unreached > 0) if self.unreached else sent)
        return sa.select(*(column for column in b if column.name not in ("body", "words"))).where(*where)

    def read(self, cursor: str | None, limit: int, connection: Connection) -> Page[LogRow]:
        rows, more = page(connection, self.rows(connection), (b.at, b.entry), cursor, limit, rising=bool(self.event_id))
        sent = totals_of(connection, [row.id for row in rows])
        return Page(items=[_row(row, sent[row.id]) for row in rows], next=more)

    def export(self, cursor: str | None, limit: int, connection: Connection) -> tuple[str, str | None]:
        found = self.read(cursor, limit, connection)
        return sheets.lines(map(_cells, found.items)), found.next


def routes(database: Database) -> APIRouter:
    router = APIRouter(tags=["history"])

    @router.get("/v1/log", response_model=Page[LogRow], responses=sheets.ALSO_CSV)
    async def log(
        _: Reader,
        filters: Annotated[Filters, Depends()],
        as_csv: sheets.WantsCsv,
        cursor: Cursor = None,
        limit: Annotated[int | None, Query(ge=1, le=MOST_ROWS, description=f"By default {_ROWS}; in CSV, all.")] = None,
    ) -> Response:
        """List what went out, when, and by which modes: newest first, tests included. The CSV's times are in WIB."""
        if not as_csv:
            return await answer(database, partial(filters.read, cursor, limit or _ROWS))
        # Read before the answer begins, so that a refusal still has its own status.
        first, more = await database.read(partial(filters.export, cursor, limit or _ROWS_EXPORTED_AT_ONCE))

        async def sheet(after: str | None) -> AsyncIterator[str]:
            yield sheets.lines([_HEADINGS + _OUR_HEADINGS]) + first
            while after:
                text, after = await database.read(partial(filters.export, after, _ROWS_EXPORTED_AT_ONCE))
                yield text

        headers = sheets.download("log") | ({"Next-Cursor": more} if limit and more else {})
        return StreamingResponse(sheet(None if limit else more), headers=headers)

    return router


def _row(row: Any, channels: dict[str, Totals]) -> LogRow:
    overall = summed(channels.values())
    return LogRow(
        no=row.log_number,
        event_id=row.event_id,
        source=row.source,
        eq_event=row.text,
        time_start=datetime.fromtimestamp(row.at, UTC),
        time_end=overall.last_sent_at,
        modes=[name.upper() for name, each in channels.items() if each.first_sent_at or each.count("acknowledged")],
        bulletin_id=row.id,
        product=row.product,
        kind=row.kind,
        label=row.label,
        test=row.test,
        waiting=overall.count(*WAITING),
        unreached=overall.count(*UNREACHED),
        deliveries=channels,
    )


def _cells(row: LogRow) -> list[object]:
    times = (time and clock(time, "id", "%Y-%m-%d %H:%M:%S") for time in (row.time_start, row.time_end))
    ours = (row.product.upper(), row.label, "yes" if row.test else "no", row.waiting, row.unreached)
    return [row.no, row.event_id, row.source, row.eq_event, *times, ", ".join(row.modes), *ours]
