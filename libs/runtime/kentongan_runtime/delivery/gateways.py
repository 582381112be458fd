"""The record of what each reporting gateway still holds, which all replicas share. `backlog` has the rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa
import structlog
from sqlalchemy import Connection

from kentongan_runtime.database import insert
from kentongan_runtime.delivery import bad_recipients, receipts
from kentongan_runtime.delivery.backlog import OVERTAKEN_SECONDS, PROMPT_SECONDS, Backlog, Handed
from kentongan_runtime.delivery.requeue import send_again
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import ALL_PARTS, FIRST, bulletins, deliveries, gateways, is_handed

d, g = deliveries.c, gateways.c

_MOST_ADOPTED = 1000
_ADOPTED_SECONDS = 5

_GATEWAYS = sa.select(g.name, g.reported_at, g.passed_at, g.prompt_at, g.down_since, g.overtaken_left_at, g.slow_at)
_NAMED = sa.select(g.down_since).where(g.name == sa.bindparam("name"))
_HANDED = (
    sa.select(d.provider, d.id, d.handed_at, d.address, d.attempts, bad_recipients.is_known_bad, d.possible_duplicate)
    .where(is_handed)
    .order_by(d.handed_at)
)

log = structlog.get_logger()


class Patience(NamedTuple):
    """How long to wait for a gateway's reports, and whether another provider could take over."""

    timeout: float = 10
    has_backup: bool = True  # another provider is healthy


@dataclass
class Heard:
    """What a batch of one gateway's reports shows."""

    has_passed_on: bool = False
    handed_at: list[float] = field(default_factory=list)  # of the messages that were waited for


def read(connection: Connection) -> dict[str, Backlog]:
    """Return the backlog of each provider that is known to report."""
    if not (known := connection.execute(_GATEWAYS).all()):
        return {}
    handed = defaultdict(list)
    for provider, *fields in connection.execute(_HANDED):
        handed[provider].append(Handed._make(fields))
    return {name: Backlog(handed[name], *times) for name, *times in known}


def is_reporting(connection: Connection, name: str) -> bool:
    return connection.execute(_NAMED, {"name": name}).first() is not None


def note_handover(connection: Connection, name: str, is_link_down: bool, now: float) -> bool:
    """Note what a gateway said of its link when it took a message. Return whether to wait for its report."""
    if is_link_down:
        # It is presumed to report, or the next bulletin would follow this one into its queue and leave first.
        connection.execute(insert(connection, gateways).on_conflict_do_nothing(), {"name": name})
        connection.execute(gateways.update().filter_by(name=name, down_since=None).values(down_since=now))
        return True
    known = connection.execute(_NAMED, {"name": name}).first()
    if known and known.down_since:
        connection.execute(gateways.update().filter_by(name=name).values(down_since=None, reported_at=now))
    return known is not None


def note_reports(connection: Connection, name: str, now: float, heard: Heard) -> None:
    values: dict[str, object] = {"reported_at": now, "down_since": None}
    if heard.has_passed_on:
        values["passed_at"] = now
    if heard.handed_at:
        oldest, newest = min(heard.handed_at), max(heard.handed_at)
        prompt = newest if now - newest < PROMPT_SECONDS else 0
        values["prompt_at"] = prompt_at = sa.case((g.prompt_at > prompt, g.prompt_at), else_=prompt)
        was_overtaken = prompt_at > oldest + OVERTAKEN_SECONDS
        values["overtaken_left_at"] = sa.case((was_overtaken, now), else_=g.overtaken_left_at)
        if now - oldest >= PROMPT_SECONDS:
            values["slow_at"] = now
    connection.execute(gateways.update().filter_by(name=name).values(values))


def begin_waiting(connection: Connection, name: str, bulletin_id: str, now: float) -> None:
    """Begin, at a gateway's first report, to wait for the reports on what it has just been given too."""
    connection.execute(gateways.insert(), {"name": name})
    begun = sa.select(bulletins.c.created_at - _ADOPTED_SECONDS).filter_by(id=bulletin_id).scalar_subquery()
    series = connection.scalars(sa.select(bulletins.c.series).where(bulletins.c.created_at >= begun)).all()
    recent = sa.select(d.id).where(d.series.in_(series), d.created_at >= begun, d.parts_passed != ALL_PARTS)
    recent = recent.filter_by(provider=name, state="accepted", claimant=None).order_by(d.id.desc())
    ids = connection.scalars(recent.limit(_MOST_ADOPTED)).all()
    connection.execute(deliveries.update().where(d.id.in_(ids)).values(handed_at=now))


def review(
    connection: Connection, store: Store, patience: Mapping[str, Patience], now: float
) -> tuple[dict[str, Backlog], list[str]]:
    """Stop waiting for what will not be sent in time. Return what is left, and the gateways that were passed by."""
    backlogs, silent = read(connection), []
    release = partial(_release, connection, store)
    changed = False
    for name, backlog in backlogs.items():
        timeout, has_backup = patience.get(name, Patience())
        if in_doubt := [each.id for each in backlog.in_doubt(now)]:
            receipts.change(connection, store.channel, d.id.in_(in_doubt), possible_duplicate=True)
        if passed_over := backlog.passed_over(now, timeout):
            # Kannel keeps trying such a number by itself, so further copies would only pile up there.
            twice = [each.id for each in passed_over if each.known_bad and each.attempts > 1]
            detail = "the gateway has not passed it on, though it sends to others"
            receipts.change(connection, store.channel, d.id.in_(twice), handed_at=None, detail=detail)
            release([each for each in passed_over if each.id not in twice], detail)
            bad_recipients.add(connection, [each.address for each in passed_over])
        elif has_backup and backlog.is_silent(now, timeout):
            release(backlog.handed, f"the gateway did not pass it on within {timeout:g} s")
            silent.append(name)
        elif backlog.has_stopped_reporting(now, timeout):
            log.error("a gateway has stopped reporting, so its order is no longer kept", provider=name)
            release(backlog.handed, "the gateway has stopped reporting")
            connection.execute(gateways.delete().filter_by(name=name))
        elif backlog.needs_resend_as_trial(now):
            release(backlog.handed[:1], "the gateway may have lost its queue")
        else:
            continue
        changed = True
    return read(connection) if changed else backlogs, silent


def _release(connection: Connection, store: Store, handed: Sequence[Handed], cause: str) -> None:
    rows = connection.execute(sa.select(deliveries).where(d.id.in_([each.id for each in handed])))
    for row in rows.mappings().all():
        send_again(connection, store, row, cause, FIRST, possible_duplicate=True)
