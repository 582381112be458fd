"""Reads from the channel's own records what became of the deliveries behind HylaFAX's jobs."""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.tables import deliveries, merges

_HANDED_OVER = ("accepted", "delivered")

d, _newer = deliveries.c, deliveries.alias("newer")
_ROWS = sa.select(d.id, d.bulletin_id, d.address, d.state, d.provider)
_SUCCESSORS = sa.select(d.id, _newer.c.bulletin_id, _newer.c.provider)
_SAME_NUMBER = _newer.c.address == d.address
_IN_OWN_SERIES = _SUCCESSORS.join_from(
    deliveries, _newer, _SAME_NUMBER & (_newer.c.series == d.series) & (_newer.c.step > d.step)
)
_AFTER_A_MERGE = _SUCCESSORS.join_from(deliveries, merges, merges.c.series == d.series).join(
    _newer, _SAME_NUMBER & (_newer.c.series == merges.c.into_series) & (_newer.c.id > d.id)
)


class Successor(NamedTuple):
    """Names a newer bulletin for the same number, which a provider has taken."""

    bulletin_id: str
    provider: str | None


class Delivery(NamedTuple):
    """Says which provider has a job's delivery, and which bulletin has succeeded it."""

    accepted_by: str | None  # the provider, if the record says that one has it
    successor: Successor | None = None


def read_deliveries(channel: str, delivery_ids: Collection[str], connection: Connection) -> dict[str, Delivery]:
    """Return the deliveries by id. Those of another site on the same HylaFAX are not among them."""
    these = d.id.in_({int(each.partition("-")[0]) for each in delivery_ids})
    successors = {
        row.id: Successor(row.bulletin_id, row.provider)
        for query in (_IN_OWN_SERIES, _AFTER_A_MERGE)
        for row in connection.execute(query.where(these, _newer.c.state.in_(_HANDED_OVER)).order_by(_newer.c.step))
    }
    return {
        receipts.delivery_id(channel, row.id, row.bulletin_id, row.address): Delivery(
            row.provider if row.state == "accepted" else None, successors.get(row.id)
        )
        for row in connection.execute(_ROWS.where(these))
    }
