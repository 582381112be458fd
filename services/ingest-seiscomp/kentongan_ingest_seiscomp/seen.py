"""Stores what each feed has reported. It commits together with the reports, so none is lost or passed on twice."""

import hashlib
import time
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.earthquake import Epicentre
from kentongan_ingest_seiscomp.catalogue import EventReport
from kentongan_ingest_seiscomp.event_ids import Claim, PublicId
from kentongan_ingest_seiscomp.settings import LONGEST_WINDOW_MINUTES
from kentongan_runtime.database import lock, upsert
from kentongan_runtime.schemas import Schema

SCHEMA = Schema("feeds", sa.MetaData(), Path(__file__).with_name("migrations"))

feeds = sa.Table(
    "feeds",
    SCHEMA.tables,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("news_at", sa.Double, nullable=False),
)
seen = sa.Table(
    "seen",
    SCHEMA.tables,
    sa.Column("feed", sa.Text, primary_key=True),
    sa.Column("event_id", sa.Text, primary_key=True),
    sa.Column("origin_time", sa.Double, nullable=False),
    sa.Column("digest", sa.Text, nullable=False),
    sa.Column("created", sa.Double),
)
claims = sa.Table(
    "claims",
    SCHEMA.tables,
    sa.Column("long_id", sa.Text, primary_key=True),
    sa.Column("event_id", sa.Text, nullable=False, index=True),
    sa.Column("epicentre", sa.Text),
    sa.Column("claimed_at", sa.Double, nullable=False),
)

_KEPT_SECONDS = LONGEST_WINDOW_MINUTES * 60 + 86400  # so that widening a window brings nothing back


def last_news(feed: str, connection: Connection) -> float:
    """Return when any replica last found something new in this feed."""
    return connection.scalar(sa.select(feeds.c.news_at).where(feeds.c.name == feed)) or 0


def unseen(feed: str, reports: Sequence[EventReport], connection: Connection) -> list[EventReport]:
    """Return the reports that are new, or differ from what the feed last said of their event."""
    ids = [report.event_id for report in reports]
    rows = connection.execute(sa.select(seen).where(seen.c.feed == feed, seen.c.event_id.in_(ids)))
    digests = {row.event_id: row.digest for row in rows}
    return [report for report in reports if digests.get(report.event_id) != _digest(report)]


def last_created(feed: str, event_ids: Sequence[str], connection: Connection) -> dict[str, datetime]:
    """Return when the feed's last report of each event was made, if it said."""
    rows = connection.execute(sa.select(seen).where(seen.c.feed == feed, seen.c.event_id.in_(event_ids)))
    return {row.event_id: datetime.fromtimestamp(row.created, UTC) for row in rows if row.created}


def remember(feed: str, reports: Sequence[EventReport], asked_after: float, at: float, connection: Connection) -> bool:
    """Store the reports as seen, and return whether they were stored.

    They are not if another replica has had news since we asked: our answer may be the older, and must not undo it.
    """
    lock(connection, f"feed {feed}")
    if last_news(feed, connection) != asked_after:
        return False
    upsert(connection, feeds, [{"name": feed, "news_at": at}])
    rows = [
        {
            "feed": feed,
            "event_id": report.event_id,
            "origin_time": report.epicentre.time.timestamp() if report.epicentre else at,
            "digest": _digest(report),
            "created": report.created and report.created.timestamp(),
        }
        for report in reports
    ]
    upsert(connection, seen, rows)
    return True


def claims_on(public_ids: Sequence[PublicId], connection: Connection) -> list[Claim]:
    """Return what any feed or replica gave to these publicIDs, and to others that hold their short ids."""
    own = claims.c.long_id.in_([each.long for each in public_ids])
    others = claims.c.event_id.in_([each.short for each in public_ids])
    rows = connection.execute(sa.select(claims).where(own | others).order_by(claims.c.claimed_at))
    return [
        Claim(row.long_id, row.event_id, row.epicentre and Epicentre.model_validate_json(row.epicentre)) for row in rows
    ]


def keep_claims(given: Sequence[Claim], at: float, connection: Connection) -> None:
    rows = [
        {
            "long_id": claim.long_id,
            "event_id": claim.event_id,
            "epicentre": claim.epicentre and claim.epicentre.model_dump_json(include=set(Epicentre.model_fields)),
            "claimed_at": at,
        }
        for claim in sorted(given, key=lambda claim: claim.long_id)  # in one order, so that two feeds cannot deadlock
    ]
    upsert(connection, claims, rows)


def forget_old(connection: Connection) -> None:
    connection.execute(seen.delete().where(seen.c.origin_time < time.time() - _KEPT_SECONDS))
    connection.execute(claims.delete().where(claims.c.claimed_at < time.time() - _KEPT_SECONDS))


def _digest(report: EventReport) -> str:
    # Without defaults, so that a release that adds a field does not make every event look revised.
    return hashlib.sha256(report.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:32]
