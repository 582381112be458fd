"""Exports the bulletins' timeliness and the chain's length as metrics, and logs the chain's head."""

import sqlalchemy as sa
import structlog
from prometheus_client import Counter, Gauge, Histogram
from sqlalchemy import Connection

from kentongan_audit_log import chain
from kentongan_audit_log.history import with_outcomes
from kentongan_audit_log.settings import Targets
from kentongan_audit_log.tables import bulletins
from kentongan_audit_log.timeliness import target_of, timing
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.history import Head
from kentongan_runtime.consuming import decode
from kentongan_runtime.metrics import SECONDS
from kentongan_runtime.watched import Watched

AFTER_ORIGIN = Histogram(
    "kentongan_origin_to_bulletin_seconds",
    "From the origin time until a bulletin with a target was issued.",
    ["target", "mode"],
    buckets=[60 * minutes for minutes in (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 60)],
)
OWN_SHARE = Histogram(
    "kentongan_report_to_bulletin_seconds", "Our own share: from its report's arrival.", ["mode"], buckets=SECONDS
)
TIMELINESS = Counter("kentongan_timeliness", "Bulletins with a target.", ["target", "mode", "outcome"])
TARGET = Gauge("kentongan_timeliness_target_seconds", "The targets in force.", ["target"])
LAST = Gauge("kentongan_last_bulletin_seconds", "The newest bulletin's steps, since its report came.", ["mode", "step"])
ENTRIES = Gauge("kentongan_audit_entries", "The length of the audit log's chain.")

_MODES = {False: "live", True: "test"}

log = structlog.get_logger()


class AuditMetrics:
    """Counts each issued bulletin against its target, and refreshes the gauges."""

    def __init__(self, targets: Watched[Targets]) -> None:
        self._targets = targets
        self._head: Head | None = None
        for mode in _MODES.values():
            OWN_SHARE.labels(mode)
            for target in Targets.model_fields:
                AFTER_ORIGIN.labels(target, mode)
                for outcome in ("met", "missed"):
                    TIMELINESS.labels(target, mode, outcome)

    def count(self, bulletin: Bulletin) -> None:
        mode = _MODES[bulletin.test]
        OWN_SHARE.labels(mode).observe(max((bulletin.issued_at - bulletin.received_at).total_seconds(), 0))
        if target := target_of(bulletin):
            minutes = bulletin.minutes_after_origin(bulletin.issued_at)
            AFTER_ORIGIN.labels(target, mode).observe(max(60 * minutes, 0))
            TIMELINESS.labels(
                target, mode, "met" if minutes <= getattr(self._targets.value, target) else "missed"
            ).inc()

    def measure(self, connection: Connection) -> None:
        """Set the gauges from the database, so that every replica shows the same."""
        for target, minutes in self._targets.value:
            TARGET.labels(target).set(60 * minutes)
        head = chain.head(connection)
        if head == self._head:
            return
        for test, mode in _MODES.items():
            issued = sa.select(bulletins.c.body).filter_by(test=test).where(bulletins.c.log_number.is_not(None))
            if body := connection.scalar(issued.order_by(bulletins.c.at.desc(), bulletins.c.entry.desc()).limit(1)):
                [newest] = with_outcomes(connection, [decode(Bulletin, body)], exchange=False)
                for step, seconds in timing(newest, self._targets.value).own_seconds:
                    LAST.labels(mode, step).set(float("nan") if seconds is None else seconds)
        ENTRIES.set(head.entry)
        # Wherever the logs are collected, they keep the head out of reach of whoever can write to the database.
        log.info("the audit log's head", head=str(head))
        self._head = head
