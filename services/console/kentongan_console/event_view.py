"""Answers the pages' and the forms' questions about one event of the audit log."""

from typing import Self

from kentongan_domain import history
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.history import RecordedBulletin, RecordedDecision
from kentongan_domain.messages import Ruling
from kentongan_domain.orders import EventState
from kentongan_domain.values import Product


class EventView(history.Event):
    """Picks from an event's history what the pages show: its warnings, drafts and the router's reasons."""

    def solved(self, state: EventState | None) -> Self:
        """Return the event with the router's solution.

        The newest report on record may be a late forecast of an older one.
        """
        return (
            self.but(earthquake=state.earthquake) if state and state.earthquake and state.event_id == self.id else self
        )

    def made(self, product: Product) -> list[RecordedBulletin]:
        """Return the product's bulletins, and then the draft that waits."""
        return [each for each in (*self.bulletins, *self.held) if each.product == product]

    @property
    def held(self) -> list[RecordedBulletin]:
        return [each for each in self.drafts if each.is_held]

    def standing(self, product: Product) -> RecordedBulletin | None:
        """Return the product's last bulletin, if that is a warning."""
        last = next((each for each in reversed(self.bulletins) if each.product == product), None)
        return last if last and last.is_warning else None

    def in_hand(self, product: Product) -> RecordedBulletin | None:
        """Return the product's newest warning, whether it went out or waits as a draft."""
        drafts = (each for each in self.held if each.product == product and each.is_warning)
        return next(drafts, None) or self.standing(product)

    @property
    def rulings(self) -> dict[Product, Ruling]:
        """The router's latest ruling on each product."""
        return {ruling.product: ruling for decision in self.decisions for ruling in decision.rulings}

    def why(self, bulletin: Bulletin) -> list[Ruling]:
        """Return the router's rulings on the product when it made this bulletin."""
        causes = (each for each in self.decisions if any(notice.id == bulletin.id for notice in each.notices))
        rulings = [ruling for each in causes for ruling in each.rulings if ruling.product == bulletin.product]
        return [ruling for ruling in rulings if _is_about(ruling, bulletin.label)] or rulings

    def source_of(self, decision: RecordedDecision) -> str:
        return next((each.source for each in self.reports if each.id == decision.submission_id), "")

    def reason_for(self, decision: RecordedDecision) -> str | None:
        """Return the reason that came with the decision's report, if any."""
        return next((each.report.get("reason") for each in self.reports if each.id == decision.submission_id), None)


def _is_about(ruling: Ruling, label: str) -> bool:
    if ruling.reasons:
        return any(each.parameters.get("label") == label for each in ruling.reasons)
    return ruling.reason.startswith(f"{label}:")  # as an earlier release stored it
