"""Sending a delivery again after a provider had taken it, so that a recipient's last message stays the newest."""

import time
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime import clock
from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import deliveries, merges
from kentongan_runtime.delivery.transitions import Transition

d = deliveries.c

Row = Mapping[Any, Any]

_AFTER_STALE_PARTS_SECONDS = 1  # the stale message's other parts must arrive first


def send_again(connection: Connection, store: Store, row: Row, cause: str, due_at: float, **more: object) -> None:
    """Retry a delivery that did not leave its provider, unless a newer bulletin has taken its place."""
    values: dict[str, object]
    if row["state"] not in Transition.NOT_PASSED_ON.sources:
        values = {}
    elif _replacements(connection, store, row):
        values = {"state": Transition.NOT_PASSED_ON.to("superseded"), "detail": f"by a newer bulletin; {cause}"}
    else:
        values = {"state": Transition.NOT_PASSED_ON.to("retrying"), "detail": cause, "due_at": due_at}
    receipts.change(connection, store.channel, d.id == row["id"], handed_at=None, parts_passed=0, **values, **more)


def repeat_newest(connection: Connection, store: Store, stale: Row) -> None:
    """Send a recipient's newest message once more, since a gateway has let an older one out after it."""
    ids = [row["id"] for row in _replacements(connection, store, stale) if row["expires_at"] > time.time()]
    Transition.OLDER_MESSAGE_LEFT_LATE.apply(
        connection,
        store.channel,
        d.id.in_(ids) & d.handed_at.is_(None) & d.claimant.is_(None),
        detail="sent again, because the gateway let an older bulletin out after it",
        due_at=clock.now() + _AFTER_STALE_PARTS_SECONDS,
        obsolete=False,
        possible_duplicate=True,
        parts_passed=0,
        parts_delivered=0,
    )


def _replacements(connection: Connection, store: Store, row: Row) -> list[Row]:
    """Return the recipient's newest later delivery that is not a bare list of gauges, and the lists after it."""
    later = (d.series == row["series"]) & (d.step > row["step"])
    if into := connection.scalar(sa.select(merges.c.into_series).filter_by(series=row["series"])):
        later = d.series == into
    found: list[Row] = []
    newest_first = sa.select(deliveries).where(later, d.address == row["address"]).order_by(d.step.desc())
    for each in connection.execute(newest_first).mappings().all():
        found.append(each)
        if each["zones"] or not store.load(connection, each["bulletin_id"]).bulletin.preface:
            return found
    return []
