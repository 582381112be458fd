"""A message enters the chain and the tables in one transaction, unless it is a repeat."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sqlalchemy import Connection

from kentongan_audit_log import chain
from kentongan_audit_log.deliveries import file_receipts
from kentongan_audit_log.projections import file_bulletin, file_decision, file_duty_message, file_reject, file_report
from kentongan_domain.alarms import DutyMessage
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.messages import Decision, Receipts, Reject, Submission, Topic
from kentongan_domain.values import Model
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import lock


class Projection(NamedTuple):
    model: type[Model]
    file: Callable[[Connection, int, Any], bool]


FILERS = {
    Topic.REPORTS: Projection(Submission, file_report),
    Topic.BACKLOG: Projection(Submission, file_report),
    Topic.DECISIONS: Projection(Decision, file_decision),
    Topic.BULLETINS: Projection(Bulletin, file_bulletin),
    Topic.DRAFTS: Projection(Bulletin, file_bulletin),
    Topic.DUTY: Projection(DutyMessage, file_duty_message),
    Topic.RECEIPTS: Projection(Receipts, file_receipts),
    Topic.REJECTS: Projection(Reject, file_reject),
}


def record(topic: Topic, value: bytes, connection: Connection, decoded: Model | None = None) -> Model | None:
    """Store a message, and return it if it was news. With `decoded`, that work stays out of the transaction."""
    message = decoded or decode(FILERS[topic].model, value)
    lock(connection, "chain")
    head = chain.head(connection)
    if not FILERS[topic].file(connection, head.entry + 1, message):
        return None
    chain.append(connection, head, topic.value, value)
    return message
