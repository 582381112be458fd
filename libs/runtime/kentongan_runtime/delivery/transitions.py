"""The one table of how a delivery's state may change. Every change of state names its row of the table."""

from enum import Enum
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.messages import DeliveryState
from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.tables import SENT, UNSENT, deliveries

_NEVER_ARRIVED: tuple[DeliveryState, ...] = ("failed", "superseded", "expired", "withheld")


class Transition(Enum):
    """What can happen to a delivery: the states in which it can happen, and those that it can lead to."""

    # fmt: off
    #                         from                                    to
    ENQUEUED                = (),                                     ("queued", "superseded", "withheld")
    ATTEMPT_SETTLED         = UNSENT,                                 (*SENT, "retrying", *_NEVER_ARRIVED)
    NEWER_BULLETIN_ENQUEUED = UNSENT,                                 ("superseded",)
    EXPIRED_WAITING         = UNSENT,                                 ("expired",)
    SENT_BY_MAIN_SITE       = ("queued",),                            ("withheld",)
    REPORTED_DELIVERED      = (*UNSENT, "accepted", *_NEVER_ARRIVED), ("delivered",)
    REPORTED_UNDELIVERABLE  = ("accepted",),                          ("failed", "superseded")
    NOT_PASSED_ON           = ("accepted",),                          ("retrying", "superseded")
    EXPIRED_AT_GATEWAY      = ("accepted",),                          ("expired",)
    OLDER_MESSAGE_LEFT_LATE = SENT,                                   ("queued",)
    RESENT_BY_OFFICER       = ("retrying", "failed", "expired"),      ("queued",)
    # fmt: on

    def __init__(self, sources: tuple[DeliveryState, ...], targets: tuple[DeliveryState, ...]) -> None:
        self.sources, self.targets = sources, targets

    @property
    def applies(self) -> sa.ColumnElement[bool]:
        """The condition that a row is in a state in which this can happen."""
        return deliveries.c.state.in_(self.sources)

    def to(self, state: str | None = None) -> DeliveryState:
        """Return the state that this leads to, which must be named if there are several. Raise if it cannot."""
        chosen = [each for each in self.targets if state in (None, each)]
        if len(chosen) != 1:
            raise ValueError(f"{self.name} leads to one of {', '.join(self.targets)}, not to {state}")
        return chosen[0]

    def state_or_unchanged(self, state: str | None = None) -> sa.Case[Any]:
        """Return the new state as an expression, for an update that must also reach rows in other states."""
        return sa.case((self.applies, self.to(state)), else_=deliveries.c.state)

    def apply(self, connection: Connection, channel: str, *where: sa.ColumnElement[bool], **values: Any) -> int:
        """Change the matching rows to which this can happen, with their receipts. Return how many there were."""
        state = self.to(values.pop("state", None))
        return receipts.change(connection, channel, *where, self.applies, state=state, **values)
