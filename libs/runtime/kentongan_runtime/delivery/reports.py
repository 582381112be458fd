"""What each delivery report does to its delivery."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime import clock
from kentongan_runtime.database import upsert
from kentongan_runtime.delivery import bad_recipients, gateways, receipts
from kentongan_runtime.delivery.guards import retry_time, safe_detail
from kentongan_runtime.delivery.provider import AmbiguousFailure, Failure, PermanentFailure
from kentongan_runtime.delivery.requeue import repeat_newest, send_again
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import ALL_PARTS, FIRST, PROBE, deliveries, is_among_ids, probe_reports
from kentongan_runtime.delivery.transitions import Transition

d = deliveries.c

Row = dict[str, Any]

_MOST_PARTS = 62
_ROWS = sa.select(deliveries, bad_recipients.is_known_bad).where(is_among_ids)
_UPDATE = deliveries.update().where(is_among_ids)


class Confirmation(NamedTuple):
    """A provider's report on one part of one message."""

    delivery_id: str
    # `accepted`: it has left the provider's queue. `failed`: by the recipient's fault. `rejected`: by any other, so
    # it is sent again. `superseded`: it was taken back from the provider's queue for a newer bulletin.
    state: Literal["accepted", "delivered", "failed", "rejected", "superseded"]
    detail: str | None = None
    part: int = 1
    parts: int = 1  # it is delivered once every part is
    provider: str | None = None  # by default the one that took the latest attempt
    attempt: int | None = None  # `Parcel.attempt`; by default the latest


class Refused(NamedTuple):
    """A refusal that a report has revealed, for the provider's health."""

    provider: str
    address: str
    failure: Failure
    since: float  # when the delivery was entered
    known_bad: bool
    after_accepting: bool


@dataclass
class Applied:
    """What came of a batch of reports."""

    known: set[str] = field(default_factory=set)  # the ids that name a delivery
    early: set[Confirmation] = field(default_factory=set)  # not applied: the send's own outcome is still to be written
    successes: list[tuple[str, str, bool]] = field(default_factory=list)  # provider, address, whether delivered
    refusals: list[Refused] = field(default_factory=list)
    frees_work: bool = False


def apply_reports(store: Store, reports: list[Confirmation], connection: Connection) -> Applied:
    batch = _Batch(store, connection)
    numbers = [int(number[1]) for each in reports if (number := re.match(r"([0-9]{1,18})-", each.delivery_id))]
    rows = {
        receipts.delivery_id(store.channel, row.id, row.bulletin_id, row.address): row._asdict()
        for row in connection.execute(_ROWS, {"ids": numbers})
    }
    for each in reports:
        if each.delivery_id.startswith(PROBE):
            batch.keep_for_probe(each)
        elif row := rows.get(each.delivery_id):
            batch.apply(each, row)
    return batch.finish()


class _Batch:
    """The reports of one transaction. Each `row` is kept in step with what is, or is about to be, written."""

    def __init__(self, store: Store, connection: Connection) -> None:
        self._store, self._connection, self._now = store, connection, clock.now()
        self._applied = Applied()
        self._heard: dict[str, gateways.Heard] = defaultdict(gateways.Heard)
        self._first_reported: dict[str, str] = {}  # by gateway: a bulletin that it reported on
        self._is_bad: dict[str, bool] = {}
        self._unwritten: dict[int, Row] = defaultdict(dict)  # by row: its changes
        self._let_out_late: set[int] = set()

    def keep_for_probe(self, report: Confirmation) -> None:
        fields = {name: getattr(report, name) for name in ("delivery_id", "part", "state", "parts", "detail")}
        upsert(self._connection, probe_reports, [fields | {"at": self._now}])
        self._applied.known.add(report.delivery_id)

    def apply(self, report: Confirmation, row: Row) -> None:
        self._applied.known.add(report.delivery_id)
        # The attempt that is under way has not been counted yet.
        is_early = bool(row["claimant"]) and report.attempt in (None, row["attempts"] + 1)
        is_latest = is_early or (
            not row["claimant"]
            and report.attempt in (None, row["attempts"])
            and report.provider in (None, row["provider"])
        )
        provider = report.provider or row["provider"] or ""
        if report.state in ("accepted", "delivered"):
            self._succeed(report, row, provider, is_latest)
        elif is_early:
            self._applied.early.add(report)
            self._applied.frees_work = True
        elif is_latest and row["state"] in Transition.REPORTED_UNDELIVERABLE.sources:
            self._take_back(report, row, provider)

    def finish(self) -> Applied:
        self._write_changes()
        for name, bulletin_id in self._first_reported.items():
            if not gateways.is_reporting(self._connection, name):
                gateways.begin_waiting(self._connection, name, bulletin_id, self._now)
        for name, heard in self._heard.items():
            gateways.note_reports(self._connection, name, self._now, heard)
        bad_recipients.add(self._connection, [address for address, is_bad in self._is_bad.items() if is_bad])
        bad_recipients.remove(self._connection, [address for address, is_bad in self._is_bad.items() if not is_bad])
        self._applied.frees_work |= bool(self._heard)
        return self._applied

    def _succeed(self, report: Confirmation, row: Row, provider: str, is_latest: bool) -> None:
        is_delivered = report.state == "delivered"
        if not is_delivered:
            self._first_reported.setdefault(provider, row["bulletin_id"])
        if not is_delivered or row["handed_at"]:
            self._hear(row, provider, is_latest, passed=True)
        self._applied.successes.append((provider, row["address"], is_delivered))
        is_awaited = is_latest and bool(row["claimant"] or row["handed_at"])
        is_late = not (is_delivered or is_awaited) and (row["possible_duplicate"] or row["parts_passed"] != ALL_PARTS)
        if is_late and row["id"] not in self._let_out_late:
            self._let_out_late.add(row["id"])
            self._write_changes()
            repeat_newest(self._connection, self._store, row)

        changes: Row = {}
        # The reports on one part can come in any order, and a rejection outweighs the acceptance before it.
        if is_latest and report.attempt != row["rejected_attempt"] and row["parts_passed"] != ALL_PARTS:
            changes["parts_passed"] = _with_part(row["parts_passed"], report)
            if _is_whole(changes["parts_passed"], report):
                changes |= {"parts_passed": ALL_PARTS, "handed_at": None}
                if row["known_bad"] and row["state"] != "failed":
                    self._is_bad[row["address"]] = False
        is_news = is_delivered and row["state"] in Transition.REPORTED_DELIVERED.sources
        if is_news and (is_latest or row["state"] != "queued"):
            changes["parts_delivered"] = _with_part(row["parts_delivered"], report)
            if _is_whole(changes["parts_delivered"], report):
                changes |= {"state": Transition.REPORTED_DELIVERED.to(), "detail": report.detail}
                if row["known_bad"] or row["state"] == "failed":
                    self._is_bad[row["address"]] = False
        self._change(row, changes)

    def _take_back(self, report: Confirmation, row: Row, provider: str) -> None:
        """Undo `accepted`: the message will not arrive."""
        detail = safe_detail(report.detail or report.state)
        # Only a gateway's own queue holds a delivery. Otherwise it is the operator that has changed its mind.
        was_passed_on = not row["handed_at"]
        if not was_passed_on:
            self._hear(row, provider, True, passed=False)
        if report.state == "rejected":
            slowly = row["known_bad"] or was_passed_on
            due_at = retry_time(row["attempts"], self._now - row["created_at"] if slowly else 0)
            due_at = FIRST if row["attempts"] == 1 else due_at
            self._write_changes()
            send_again(self._connection, self._store, row, detail, due_at, rejected_attempt=row["attempts"])
            row |= {"state": "retrying", "handed_at": None, "parts_passed": 0, "rejected_attempt": row["attempts"]}
            self._applied.frees_work = True
        else:
            state = Transition.REPORTED_UNDELIVERABLE.to(report.state)
            self._change(row, {"state": state, "detail": detail, "handed_at": None})
        if report.state == "failed":
            self._is_bad[row["address"]] = True
        # A phone that the network could not reach says nothing of the provider.
        if report.state == "rejected" or (report.state == "failed" and not was_passed_on):
            failure = (AmbiguousFailure if report.state == "rejected" else PermanentFailure)(detail)
            refused = Refused(provider, row["address"], failure, row["created_at"], row["known_bad"], was_passed_on)
            self._applied.refusals.append(refused)

    def _hear(self, row: Row, provider: str, is_latest: bool, passed: bool) -> None:
        heard = self._heard[provider]
        heard.has_passed_on |= passed
        if is_latest and (handed_at := self._now if row["claimant"] else row["handed_at"]):
            heard.handed_at.append(handed_at)

    def _change(self, row: Row, changes: Row) -> None:
        if changes:
            row.update(changes)
            self._unwritten[row["id"]].update(changes)

    def _write_changes(self) -> None:
        """Write the changes so far. Rows that change alike share one statement, and one message of receipts."""
        alike: dict[frozenset[tuple[str, Any]], list[int]] = defaultdict(list)
        for row_id, changes in self._unwritten.items():
            alike[frozenset(changes.items())].append(row_id)
        self._unwritten.clear()
        for items, ids in alike.items():
            if "state" in (changes := dict(items)):
                receipts.change(self._connection, self._store.channel, d.id.in_(ids), **changes)
            else:
                self._connection.execute(_UPDATE, {"ids": ids, **changes})


def _parts(report: Confirmation) -> int:
    return min(max(report.parts, 1), _MOST_PARTS)


def _with_part(bits: int, report: Confirmation) -> int:
    return bits | 1 << min(max(report.part, 1), _parts(report)) - 1


def _is_whole(bits: int, report: Confirmation) -> bool:
    return bits.bit_count() >= _parts(report)
