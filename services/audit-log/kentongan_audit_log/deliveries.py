"""Stores receipts as each recipient's history, and keeps each channel's totals up to date.

A batch of receipts goes to the database and back as one JSON value. With a statement or a row for each receipt, this
thread would take the interpreter's lock from the channels hundreds of times a batch.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

import sqlalchemy as sa
from pydantic_core import from_json, to_json
from sqlalchemy import Connection

from kentongan_audit_log.tables import bulletins, deliveries, totals
from kentongan_domain.history import Delivery, Step, Totals
from kentongan_domain.messages import DeliveryState, Receipts
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

# A stored delivery is [id, address, name, preface, steps], and a step is the values of a `Step`, by revision.
Stored = list[Any]
_STEPS = 4
_REVISION, _STATE, _AT, _DUPLICATE = 0, 1, 2, 6

WAITING: tuple[DeliveryState, ...] = ("queued", "retrying")
UNREACHED: tuple[DeliveryState, ...] = ("failed", "expired")
_SENT = ("accepted", "delivered")

_TOTALS = sa.select(totals.c.body).filter_by(bulletin_id=sa.bindparam("bulletin_id"), channel=sa.bindparam("channel"))
_ANY_UNREACHED = sa.select(sa.exists().where(totals.c.bulletin_id == sa.bindparam("id"), totals.c.unreached > 0))


def project_receipts(connection: Connection, _entry: int, batch: Receipts) -> bool:
    """Add a batch of receipts to its deliveries and their totals, and return whether any was new."""
    key = {"bulletin_id": batch.bulletin_id, "channel": batch.channel}
    read, write = _statements(connection.dialect.name)
    found = connection.scalar(read, key | {"batch": to_json({each.delivery_id: 0 for each in batch.items}).decode()})
    before: dict[str, Stored] = {each[0]: each for each in from_json(f"[{found or ''}]")}
    after = _advanced(before, batch)
    if not after:
        return False

    by_state: dict[str, dict[str, Stored]] = defaultdict(dict)
    for id, delivery in after.items():
        by_state[delivery[_STEPS][-1][_STATE]][id] = delivery
    for state, some in by_state.items():
        connection.execute(write, key | {"state": state, "batch": to_json(some).decode()})

    kept = connection.scalar(_TOTALS, key)
    old = decode(Totals, kept) if kept else Totals()
    new = _counted(old, [before[id] for id in after if id in before], after)
    upsert(connection, totals, [key | {"unreached": new.count(*UNREACHED), "body": new.model_dump_json()}])
    if bool(old.count(*UNREACHED)) != bool(new.count(*UNREACHED)):
        unreached = has_unreached(connection, batch.bulletin_id)
        connection.execute(bulletins.update().filter_by(id=batch.bulletin_id).values(unreached=unreached))
    return True


def has_unreached(connection: Connection, bulletin_id: str) -> bool:
    return bool(connection.scalar(_ANY_UNREACHED, {"id": bulletin_id}))


def delivery(channel: str, body: str) -> Delivery:
    id, address, name, preface, steps = from_json(body)
    history = [Step(**dict(zip(Step.model_fields, step, strict=True), at=_time(step[_AT]))) for step in steps]
    sent_at = next((step.at for step in history if step.state in _SENT), None)
    who = {"id": id, "channel": channel, "address": address, "name": name, "preface": preface}
    return Delivery(**dict(history[-1]) | who, sent_at=sent_at, history=history)


def totals_of(connection: Connection, bulletin_ids: Sequence[str]) -> dict[str, dict[str, Totals]]:
    """Return the delivery totals by bulletin and channel."""
    found: dict[str, dict[str, Totals]] = {id: {} for id in bulletin_ids}
    rows = sa.select(totals).where(totals.c.bulletin_id.in_(bulletin_ids)).order_by(*totals.primary_key)
    for row in connection.execute(rows):
        found[row.bulletin_id][row.channel] = decode(Totals, row.body)
    return found


def summed(parts: Iterable[Totals]) -> Totals:
    parts = list(parts)
    return Totals(
        states=sum((Counter(part.states) for part in parts), Counter()),
        prefaces=sum(part.prefaces for part in parts),
        possible_duplicates=sum(part.possible_duplicates for part in parts),
        first_sent_at=min((part.first_sent_at for part in parts if part.first_sent_at), default=None),
        last_sent_at=max((part.last_sent_at for part in parts if part.last_sent_at), default=None),
    )


def _advanced(before: dict[str, Stored], batch: Receipts) -> dict[str, Stored]:
    """Return the deliveries to which the batch adds a step."""
    after: dict[str, Stored] = {}
    for each in batch.items:
        id = each.delivery_id
        known = after.get(id) or before.get(id)
        steps = known[_STEPS] if known else []
        if steps and [each.revision, each.state] in [step[:_AT] for step in steps]:
            continue
        detail = each.detail and each.detail.replace("\0", " ")  # PostgreSQL's JSON has no NUL
        at = each.at.timestamp()
        steps = [*steps, [each.revision, each.state, at, each.attempts, each.provider, detail, each.possible_duplicate]]
        if known and steps[-2][_REVISION] >= each.revision:
            steps.sort(key=lambda step: (step[_REVISION], step[_AT]))
        after[id] = [id, each.address, each.name, each.preface, steps]
    return after


def _counted(kept: Totals, old: list[Stored], new: dict[str, Stored]) -> Totals:
    states, prefaces, duplicates = Counter(kept.states), kept.prefaces, kept.possible_duplicates
    for sign, some in ((-1, old), (1, new.values())):
        for _, _, _, preface, steps in some:
            states[steps[-1][_STATE]] += sign
            duplicates += sign * steps[-1][_DUPLICATE]
            prefaces += sign * preface
    sends = [
        sent[0] for each in new.values() if (sent := [step[_AT] for step in each[_STEPS] if step[_STATE] in _SENT])
    ]
    sends += [time.timestamp() for time in (kept.first_sent_at, kept.last_sent_at) if time]
    return Totals(
        states=+states,
        prefaces=prefaces,
        possible_duplicates=duplicates,
        first_sent_at=_time(min(sends)) if sends else None,
        last_sent_at=_time(max(sends)) if sends else None,
    )


def _time(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


@cache
def _statements(dialect: str) -> tuple[sa.Executable, sa.Executable]:
    """Return the statements that read and write the deliveries whose ids are the keys of the JSON object `batch`."""
    batch = "json_each(CAST(:batch AS json))" if dialect == "postgresql" else "json_each(:batch)"
    # One look-up for each key, whatever the planner believes of a bulletin's number of rows.
    one = f"SELECT body FROM {deliveries} d WHERE bulletin_id = :bulletin_id AND channel = :channel AND d.id = key"
    read = f"SELECT {'string_agg' if dialect == 'postgresql' else 'group_concat'}(({one}), ',') FROM {batch}"
    write = (
        f"INSERT INTO {deliveries} (bulletin_id, channel, id, state, body)"
        f" SELECT :bulletin_id, :channel, key, :state, CAST(value AS text) FROM {batch} WHERE true"
        " ON CONFLICT (bulletin_id, channel, id) DO UPDATE SET state = excluded.state, body = excluded.body"
    )
    return sa.text(read), sa.text(write)
