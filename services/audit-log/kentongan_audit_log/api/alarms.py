"""Serves the alarms, the rejects and the head of the hash chain."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, HTTPException, Path, Query, Response
from sqlalchemy import Connection

from kentongan_audit_log import address_masking, chain, exchange_masking
from kentongan_audit_log.alarms import shown
from kentongan_audit_log.api.paging import Cursor, Limit, OneEvent, Since, Tests, about, answer, not_before, page
from kentongan_audit_log.tables import alarms, rejects
from kentongan_audit_log.views import Alarm, AlarmState, StoredAlarm
from kentongan_domain.history import Head
from kentongan_domain.messages import Reject
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import Database
from kentongan_runtime.http import Page
from kentongan_runtime.privacy import sees_addresses
from kentongan_runtime.tokens import Officer, Reader, sees_exchange


def routes(database: Database) -> APIRouter:
    router = APIRouter(tags=["history"])

    @router.get("/v1/head", response_model=Head)
    async def head(_: Reader) -> Response:
        """Get the newest entry of the hash chain. Poll it to learn that something has changed."""
        return await answer(database, chain.head)

    @router.get("/v1/alarms", response_model=Page[Alarm])
    async def list_alarms(
        token: Reader,
        event_id: OneEvent = None,
        test: Tests = False,
        since: Since = None,
        code: Annotated[str | None, Query(pattern=r"^\w{1,100}$", examples=["no_forecast"])] = None,
        state: AlarmState | None = None,
        is_open: Annotated[bool | None, Query(alias="open", description="`false`: resolved or dismissed.")] = None,
        cursor: Cursor = None,
        limit: Limit = 50,
    ) -> Response:
        """List the alarms raised to the duty officer, newest first: each once, as it now stands."""

        def read(connection: Connection) -> Page[Alarm]:
            a = alarms.c
            where = [*about(connection, alarms, event_id, test), *not_before(alarms, since)]
            # As expressions they have no index, which SQLite would prefer to the event's far shorter one.
            its_code, its_state = (column.concat("") if event_id else column for column in (a.code, a.state))
            where += [column == value for column, value in ((its_code, code), (its_state, state)) if value]
            if is_open is not None:
                where.append(its_state == "open" if is_open else its_state != "open")
            chosen = sa.select(alarms).where(*where)
            rows, more = page(connection, chosen, (a.at, a.entry, a.id), cursor, limit, rising=bool(event_id))
            found = {row.id: decode(StoredAlarm, row.body) for row in rows}
            if not sees_exchange(token):
                found = {id: exchange_masking.alarm(each) for id, each in found.items()}
            return Page(items=[shown(id, each) for id, each in found.items()], next=more)

        return await answer(database, read)

    @router.get("/v1/rejects", response_model=Page[Reject])
    async def list_rejects(token: Reader, since: Since = None, cursor: Cursor = None, limit: Limit = 50) -> Response:
        """List what could not be handled, and why, newest first. The bodies are left out."""

        def read(connection: Connection) -> Page[Reject]:
            chosen = sa.select(rejects).where(*not_before(rejects, since))
            rows, more = page(connection, chosen, (rejects.c.at, rejects.c.entry), cursor, limit, rising=False)
            found = [decode(Reject, row.body) for row in rows]
            if not sees_addresses(token):
                found = [address_masking.reject(each) for each in found]
            return Page(
                items=found if sees_exchange(token) else [exchange_masking.reject(each) for each in found], next=more
            )

        return await answer(database, read)

    @router.get("/v1/rejects/{id:path}", response_model=Reject)
    async def reject(id: Annotated[str, Path(examples=["router-reports-0-17-1760060638000"])], _: Officer) -> Response:
        """Get one reject with its body, which may hold anything and is therefore for officers."""

        def read(connection: Connection) -> Reject:
            if entry := connection.scalar(sa.select(rejects.c.entry).filter_by(id=id)):
                return decode(Reject, chain.message_at(connection, entry))
            raise HTTPException(404, f"No reject {id[:200]!r} is on record.")

        return await answer(database, read)

    return router
