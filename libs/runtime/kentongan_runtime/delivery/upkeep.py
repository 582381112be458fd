"""What keeps the queue in order apart from sending: resends, expiry, retention and the queue's gauges."""

import time
from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.reasons import because
from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.entering import is_overtaken
from kentongan_runtime.delivery.metrics import QUEUE_AGE, QUEUE_DEPTH
from kentongan_runtime.delivery.settings import Expiry
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import FIRST, UNSENT, bulletins, deliveries, is_open, merges
from kentongan_runtime.service import Check

d = deliveries.c

_AT_ONCE = 1000
_SLOW_SECONDS = 120
_OPEN = sa.select(sa.func.count(), sa.func.min(d.created_at), sa.func.min(d.expires_at)).where(is_open)


class Upkeep:
    def __init__(self, store: Store, expiry: Expiry) -> None:
        self._store, self._expiry = store, expiry
        self._depth, self._age = 0, 0.0
        QUEUE_DEPTH.labels(store.channel).set_function(lambda: self._depth)
        QUEUE_AGE.labels(store.channel).set_function(lambda: self._age)

    @property
    def check(self) -> Check:
        waiting = because("queue_waiting", count=self._depth, seconds=round(self._age))
        return Check.of("queue", self._age < _SLOW_SECONDS, waiting if self._depth else because("queue_empty"))

    async def sweep(self) -> None:
        self._depth, oldest, first_expiry = await self._store.database.read(lambda c: c.execute(_OPEN).one())
        self._age = time.time() - oldest if oldest else 0
        if first_expiry and first_expiry < time.time():
            while await self._store.write(self._expire) == _AT_ONCE:
                pass

    async def resend(self, bulletin_id: str) -> None:
        await self._store.write(partial(self._reopen, bulletin_id))

    async def prune(self, days: float) -> None:
        while await self._store.write(partial(_prune, time.time() - days * 86400)):
            pass

    def _expire(self, connection: Connection) -> int:
        due = sa.select(d.id).where(is_open, d.expires_at < time.time(), d.claimant.is_(None), d.state.in_(UNSENT))
        ids = connection.scalars(due.limit(_AT_ONCE)).all()
        return receipts.change(connection, self._store.channel, d.id.in_(ids), state="expired", due_at=None)

    def _reopen(self, bulletin_id: str, connection: Connection) -> None:
        known = connection.execute(sa.select(bulletins.c.series, bulletins.c.number).filter_by(id=bulletin_id)).first()
        if not known or is_overtaken(connection, *known):
            return
        bulletin = self._store.load(connection, bulletin_id).bulletin
        unreached = d.state.in_(["failed", "expired", "retrying"]) & d.claimant.is_(None)
        now = time.time()
        receipts.change(
            connection,
            self._store.channel,
            (d.series == known.series) & (d.bulletin_id == bulletin_id) & unreached,
            state="queued",
            detail="sent again by an officer",
            due_at=FIRST,
            created_at=now,
            expires_at=now + self._expiry.of(bulletin) - bulletin.issued_at.timestamp(),
        )


def _prune(before: float, connection: Connection) -> bool:
    """Drop some of a series whose newest bulletin is old. Until then its rows say who must get the next one."""
    newer = bulletins.alias()
    is_current = sa.exists().where(newer.c.series == bulletins.c.series, newer.c.created_at >= before)
    series = connection.scalar(
        sa.select(bulletins.c.series).where(bulletins.c.created_at < before, ~is_current).limit(1)
    )
    if series:
        ids = connection.scalars(sa.select(d.id).filter_by(series=series).limit(_AT_ONCE)).all()
        connection.execute(deliveries.delete().where(d.id.in_(ids)))
        if len(ids) < _AT_ONCE:
            connection.execute(bulletins.delete().filter_by(series=series))
            connection.execute(merges.delete().filter_by(into_series=series))
    return bool(series)
