"""Works out what an order would do, for the officer to confirm: the texts, and how many would get each."""

import asyncio
import re
from dataclasses import dataclass

from kentongan_console.context import ConsoleContext
from kentongan_console.peers import Down, Peers, or_down
from kentongan_domain.bulletins import Bulletin, Notice
from kentongan_domain.messages import Decision
from kentongan_domain.orders import Order
from kentongan_domain.reports import Discard, Release, ReportOrCommand, Resend


@dataclass(frozen=True)
class BulletinPreview:
    """Holds one bulletin of a confirmation, with its texts and its numbers of recipients."""

    notice: Notice
    bulletin: Bulletin | Down
    recipients: dict[str, int | Down]  # by channel; empty for what does not go out

    @property
    def total(self) -> int:
        return sum(count for count in self.recipients.values() if isinstance(count, int))


@dataclass(frozen=True)
class Confirmation:
    """Holds the decision that an order would lead to, and the bulletins that would and would not go out."""

    decision: Decision
    fingerprint: str
    going: list[BulletinPreview]  # sent at once
    staying: list[BulletinPreview]  # held as drafts, or discarded

    @property
    def word(self) -> str:
        """The word that confirms a live order.

        It names what goes out, so that nobody sends PD-4 while meaning PD-3.
        """
        return self.going[0].notice.label if self.going else "LIVE"


def is_word(typed: str, word: str) -> bool:
    """Return whether the officer typed the word, ignoring case and punctuation: `pd31` will do for PD-3.1."""
    bare = [re.sub(r"[\W_]", "", each).casefold() for each in (typed, word)]
    return bool(bare[0]) and bare[0] == bare[1]


async def confirmation(context: ConsoleContext, order: Order) -> Confirmation:
    """Ask the router, the formatter and the channels what the order would do.

    Only the router is needed: what another service cannot say is shown as unknown, and stops no warning.
    """
    preview = await context.peers.preview(order)
    decision, report = preview.decision, order.report
    going = [each for each in decision.notices if each.status == "issued"]
    staying = [each for each in decision.notices if each.status == "held"]
    if isinstance(report, Discard) or (isinstance(report, Release) and not going):
        staying += [each.notice for each in await context.peers.drafts() if each.id == report.draft_id]
    shown = await asyncio.gather(*(_preview(context.peers, each) for each in (*going, *staying)))
    again = await _resend_preview(context, report) if decision.outcome == "accepted" else []
    return Confirmation(decision, preview.fingerprint, again + shown[: len(going)], shown[len(going) :])


async def _preview(peers: Peers, notice: Notice) -> BulletinPreview:
    bulletin = await or_down(peers.render(notice))
    if notice.status == "held":
        return BulletinPreview(notice, bulletin, {})
    if isinstance(bulletin, Down):
        return BulletinPreview(notice, bulletin, dict.fromkeys(peers.listed_channels, bulletin))
    light = bulletin.but(maps=())
    counts = await asyncio.gather(*(or_down(peers.audience(channel, light)) for channel in peers.listed_channels))
    return BulletinPreview(notice, bulletin, dict(zip(peers.listed_channels, counts, strict=True)))


async def _resend_preview(context: ConsoleContext, report: ReportOrCommand) -> list[BulletinPreview]:
    if not isinstance(report, Resend):
        return []
    sent = await context.officers_history.bulletin(report.bulletin_id)
    return [
        BulletinPreview(
            sent, sent, {name: each.resendable for name, each in sent.deliveries.items() if each.resendable}
        )
    ]
