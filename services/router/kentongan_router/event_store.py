"""Finds and saves events in the router's database, for the length of one transaction."""

from datetime import datetime, timedelta

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.bulletins import Evaluation, Notice, WarningInForce
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.messages import Decision
from kentongan_domain.orders import HeldDraft, StandingWarning
from kentongan_domain.reasons import wording
from kentongan_router.event import Event
from kentongan_router.large_events import LargeEvents
from kentongan_router.tables import drafts, evaluations, events, members, serials, warnings
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

_ID, _TEST = sa.bindparam("id", type_=sa.Text), sa.bindparam("test", type_=sa.Boolean)
_OWN = sa.select(events.c.state).where(events.c.id == _ID, events.c.test == _TEST)
_FILED_UNDER = sa.select(members.c.event_id).where(members.c.id == _ID, members.c.test == _TEST)
_BETWEEN = sa.select(members.c.event_id, members.c.latitude, members.c.longitude).where(
    members.c.origin_time.between(sa.bindparam("first"), sa.bindparam("last")), members.c.test == _TEST
)
_WARNINGS = sa.select(warnings.c.body).order_by(warnings.c.event_id, warnings.c.product)
_NO_WARNINGS = warnings.delete().where(warnings.c.event_id == _ID, warnings.c.test == _TEST)
_EVALUATIONS = sa.select(evaluations.c.body).where(
    evaluations.c.origin_time >= sa.bindparam("since"), evaluations.c.test == _TEST
)
_NO_EVALUATIONS = evaluations.delete().where(evaluations.c.event_id == _ID, evaluations.c.test == _TEST)
_SERIAL = sa.select(serials.c.serial).where(serials.c.year == sa.bindparam("year"), serials.c.test == _TEST)


class SqlEventStore:
    """The events in the router's database, as one transaction sees them."""

    def __init__(self, connection: Connection, large: LargeEvents | None = None) -> None:
        self._connection, self._large = connection, large or LargeEvents()
        self._loaded: dict[tuple[str, bool], Event | None] = {}
        self._written: tuple[Event, str] | None = None

    def use_json(self, event: Event, state: str) -> None:
        """Take an event's JSON that was written before the transaction."""
        self._written = event, state

    def find(self, event_id: str, test: bool) -> Event | None:
        return self._load(self._connection.scalar(_FILED_UNDER, {"id": event_id, "test": test}) or event_id, test)

    def near(self, place: Epicentre, window: timedelta, km: float, test: bool) -> list[Event]:
        span = {"first": (place.time - window).timestamp(), "last": (place.time + window).timestamp()}
        ids = {
            event_id
            for event_id, north, east in self._connection.execute(_BETWEEN, span | {"test": test})
            if north is None or place.km_from(place.but(latitude=north, longitude=east)) <= km
        }
        return [event for event_id in sorted(ids) if (event := self._load(event_id, test))]

    def warnings(self, test: bool) -> list[WarningInForce]:
        return [
            WarningInForce(event_id=each.event_id, product=each.product, provinces=each.provinces)
            for each in self.standing_warnings()
            if each.test == test
        ]

    def standing_warnings(self) -> list[StandingWarning]:
        return [decode(StandingWarning, body) for body in self._connection.scalars(_WARNINGS)]

    def evaluations(self, since: datetime, test: bool) -> list[Evaluation]:
        bodies = self._connection.scalars(_EVALUATIONS, {"since": since.timestamp(), "test": test})
        return [decode(Evaluation, body) for body in sorted(bodies)]

    def serial(self, year: int, test: bool) -> int:
        return self._connection.scalar(_SERIAL, {"year": year, "test": test}) or 0

    def save_serial(self, year: int, test: bool, serial: int) -> None:
        upsert(self._connection, serials, [{"year": year, "test": test, "serial": serial}])

    def save(self, event: Event) -> None:
        key, filed = {"id": event.id, "test": event.test}, {"event_id": event.id, "test": event.test}
        timers = {"wake_at": _seconds(event.wake_at), "close_at": _seconds(event.close_at)}
        state = self._written[1] if self._written and self._written[0] is event else event.model_dump_json()
        upsert(self._connection, events, [key | timers | {"state": state}])
        self._large.keep(event, state)
        ids = [filed | {"id": alias} | _located(member.epicentre) for alias, member in event.members.items()]
        upsert(self._connection, members, ids)
        before = self._loaded.get((event.id, event.test))
        self._loaded[event.id, event.test] = event
        if before and before.warnings:
            self._connection.execute(_NO_WARNINGS, key)
        standing = [_standing(track.warning) for track in event.tracks.values() if track.warning]
        upsert(
            self._connection, warnings, [filed | {"product": w.product, "body": w.model_dump_json()} for w in standing]
        )
        if before and before.evaluations:
            self._connection.execute(_NO_EVALUATIONS, key)
        awaited = [
            filed
            | {"product": each.product, "origin_time": _seconds(each.earthquake.time), "body": each.model_dump_json()}
            for each in event.evaluations
        ]
        upsert(self._connection, evaluations, awaited)

    def remove(self, event: Event) -> None:
        key = {"id": event.id, "test": event.test}
        for statement in (
            events.delete().where(events.c.id == _ID, events.c.test == _TEST),
            _NO_WARNINGS,
            _NO_EVALUATIONS,
        ):
            self._connection.execute(statement, key)
        self._loaded[event.id, event.test] = None

    def note_drafts(self, decision: Decision) -> None:
        rows = [
            {
                **notice.model_dump(include={"id", "event_id", "test", "product"}),
                "held_since": notice.issued_at.timestamp(),
                "notice": notice.but(maps=()).model_dump_json(),
            }
            for notice in decision.notices
            if notice.status == "held"
        ]
        upsert(self._connection, drafts, rows)
        if closed := [draft.id for draft in decision.closed_drafts]:
            self._connection.execute(drafts.delete().where(drafts.c.id.in_(closed)))

    def held_drafts(self) -> list[HeldDraft]:
        held = []
        for row in self._connection.execute(sa.select(drafts).order_by(drafts.c.held_since, drafts.c.id)).all():
            event = self._load(row.event_id, row.test)
            if event and (draft := event.tracks[row.product].draft):
                reasons = (*draft.reasons, *filter(None, [draft.held_because]))
                about = {"held_since": draft.held_since, "approvals": sorted(draft.approvals), "reasons": reasons}
                notice = decode(Notice, row.notice)
                held.append(
                    HeldDraft(
                        id=row.id, event_id=row.event_id, test=row.test, notice=notice, why=wording(reasons), **about
                    )
                )
        return held

    def _load(self, event_id: str, test: bool) -> Event | None:
        if (event_id, test) not in self._loaded:
            state = self._connection.scalar(_OWN, {"id": event_id, "test": test})
            self._loaded[event_id, test] = self._large.decoded(state) if state else None
        return self._loaded[event_id, test]


def _seconds(time: datetime | None) -> float | None:
    return time.timestamp() if time else None


def _located(place: Epicentre | None) -> dict[str, float | None]:
    if not place:
        return dict.fromkeys(("origin_time", "latitude", "longitude"))
    return {"origin_time": place.time.timestamp(), "latitude": place.latitude, "longitude": place.longitude}


def _standing(notice: Notice) -> StandingWarning:
    same = notice.model_dump(include={"event_id", "test", "product", "label", "issued_at"})
    return StandingWarning(bulletin_id=notice.id, provinces=notice.provinces, **same)
