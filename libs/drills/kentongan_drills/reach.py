"""Who a drill reached, on which channel and how fast, from the audit log's answers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from kentongan_domain.bulletins import Notice

_REACHED = ("accepted", "delivered", "acknowledged")
_WAITING = ("queued", "retrying")


@dataclass
class Recipient:
    """How one address fared in a drill."""

    channel: str
    address: str
    name: str
    seconds: list[float] = field(default_factory=list)  # from the report's arrival to each send
    confirmed: int = 0  # by the recipient's side, and not only accepted by the provider
    superseded: int = 0
    missed: list[str] = field(default_factory=list)

    @property
    def due(self) -> int:
        return len(self.seconds) + self.superseded + len(self.missed)

    @property
    def reached(self) -> bool:
        """Whether it got the drill's bulletins.

        A bulletin that a newer one overtook is no miss, as long as the newer one came.
        """
        return bool(self.seconds) and not self.missed


def recipients(deliveries: Iterable[tuple[Notice, Mapping[str, Any]]]) -> list[Recipient]:
    """Return how each address fared. Those who were not reached come first, then the slowest."""
    found: dict[tuple[str, str], Recipient] = {}
    for bulletin, delivery in deliveries:
        key, state = (delivery["channel"], delivery["address"]), delivery["state"]
        recipient = found.setdefault(key, Recipient(*key, delivery["name"]))
        if state in _REACHED:
            sent_at = datetime.fromisoformat(delivery["sent_at"] or delivery["at"])
            recipient.seconds.append(max((sent_at - bulletin.received_at).total_seconds(), 0))
            recipient.confirmed += state != "accepted"
        elif state == "superseded":
            recipient.superseded += 1
        else:
            cause = f" ({delivery['detail']})" if delivery["detail"] else ""
            recipient.missed.append(f"{bulletin.product} {bulletin.label} {state}{cause}")
    return sorted(found.values(), key=lambda each: (each.reached, -max(each.seconds, default=0)))


def is_decided(event: Mapping[str, Any], reports: int) -> bool:
    """Return whether the router has answered every report and waits for nothing, and its bulletins are on record."""
    decisions = event["decisions"]
    rulings = {ruling["product"]: ruling["outcome"] for each in decisions for ruling in each["rulings"]}
    issued = {notice["id"] for each in decisions for notice in each["notices"]}
    written = {each["id"] for each in (*event["bulletins"], *event["drafts"])}
    answered = sum(bool(each["submission_id"]) for each in decisions)
    return answered >= reports and "waiting" not in rulings.values() and issued <= written


def is_under_way(bulletin: Mapping[str, Any]) -> bool:
    return any(totals["states"].get(state) for totals in bulletin["deliveries"].values() for state in _WAITING)


def on_record(bulletin: Mapping[str, Any], channel: str) -> int:
    """Return how many recipients the channel has told the audit log of."""
    totals = bulletin["deliveries"].get(channel)
    return int(sum(totals["states"].values()) - totals["prefaces"]) if totals else 0
