"""Publishes a bulletin: composes, signs and stores its message, and sends the receipt.

Each step can be repeated after a crash.
"""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import structlog
from sqlalchemy import Connection

from kentongan_channel_cap import archive, history
from kentongan_channel_cap.composing import Composer, History
from kentongan_channel_cap.feed_cache import FeedCache
from kentongan_channel_cap.history import Rows
from kentongan_channel_cap.signer import AlertSigner
from kentongan_channel_cap.urls import Urls
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import DeliveryState
from kentongan_publishing import omissions
from kentongan_runtime import heavy
from kentongan_runtime.database import Database
from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.delivery.metrics import LATENCY
from kentongan_runtime.outbox import Outbox, post
from kentongan_runtime.watched import Watched
from kentongan_wording.phrases import Phrases

_POINTS_AS_A_ROW = 25

log = structlog.get_logger()


@dataclass(frozen=True)
class Publisher:
    """Puts each issued bulletin in the feeds once, and hands it to WIS2."""

    database: Database
    outbox: Outbox
    composer: Composer
    alert_signer: AlertSigner
    cache: FeedCache
    wis2: Engine | None
    omissions: omissions.Omissions
    phrases: Watched[Phrases]

    async def publish(self, bulletin: Bulletin) -> None:
        if bulletin.status != "issued" or not bulletin.number:
            raise Refusal(f"{bulletin.id} is a draft, and is not published")
        bulletin = bulletin.for_public()
        if bulletin.product == "tsp" and bulletin.is_warning:
            heavy.let_others_pass()  # its waves are hours away, and another event's may be minutes
        if not await self._store(bulletin):
            await self.outbox.write(partial(self._receipt_as_superseded, bulletin))
            return
        heavy.let_others_pass()  # its place in the feed is fixed, so another event's alert need not wait for the rest
        listed = any(each.identifier == bulletin.id for each in await self._listing(bulletin.test))
        if self.wis2 and not bulletin.test:
            await self.wis2.accept(bulletin)
        await self.outbox.write(partial(self._receipt, bulletin, "delivered" if listed else "expired"))

    async def _listing(self, test: bool) -> list[archive.StoredMessage]:
        if self.database.is_catching_up:  # the feeds must not go back through the steps of a warning
            return await self.database.read(partial(archive.listing, test=test, now=time.time()))
        await self.cache.refresh()
        return (await self.cache.edition(test)).entries

    async def _store(self, bulletin: Bulletin) -> bool:
        """Publish it once, and return whether it is published.

        A merged event's bulletin that comes after its successor is not: no message would refer to it, so readers would
        keep it in force.
        """
        while isinstance(known := await self.database.read(partial(_look_up, bulletin)), Rows):
            kind, row = await heavy.compute(_weight(bulletin) + known.weight, self._prepared, bulletin, known)
            if await self.database.write(partial(_add, bulletin, known, row)):
                log.info("published", identifier=bulletin.id, type=kind, bytes=len(row["document"]))
                if row["omitted"]:
                    self.omissions.note(bulletin.id, row["omitted"])
                return True
        return known == "published"

    def _prepared(self, bulletin: Bulletin, known: Rows) -> tuple[str, dict[str, Any]]:
        """Return the message's type and its row. One that cannot be built with its extras is built without them."""
        past = history.history(bulletin, known)
        try:
            return self._built(bulletin, past)
        except Exception as error:
            log.exception("a message cannot be built with its extras", identifier=bulletin.id)
            past = replace(past, withdrawn=past.withdrawn and omissions.bare(past.withdrawn))
            kind, row = self._built(omissions.bare(bulletin), past, shaped=False)
            return kind, row | {"omitted": "; ".join(filter(None, [omissions.all_extras(error), row["omitted"]]))}

    def _built(self, bulletin: Bulletin, past: History, shaped: bool = True) -> tuple[str, dict[str, Any]]:
        signature_bytes = self.alert_signer.signature_bytes
        alert = self.composer.compose(bulletin, past, signature_bytes, self.phrases.value, shaped=shaped)
        return alert.kind, archive.row_of(bulletin, alert, *self.alert_signer.document(alert))

    def _receipt_as_superseded(self, bulletin: Bulletin, connection: Connection) -> None:
        feed, detail = Urls("", bulletin.test).feed("atom"), "its event has been merged into another"
        post(connection, [receipts.single("cap", bulletin, feed, "superseded", name="CAP feed", detail=detail)])

    def _receipt(self, bulletin: Bulletin, state: DeliveryState, connection: Connection) -> None:
        if flaws := archive.first_receipt(connection, bulletin.id):
            url = Urls(self.composer.site_url, bulletin.test).alert(bulletin.id)
            unsigned = flaws.signing_fault and f"UNSIGNED, since {flaws.signing_fault}"
            detail = ": ".join(filter(None, [unsigned, flaws.omitted and omissions.detail(flaws.omitted), url]))
            feed = Urls("", bulletin.test).feed("atom")
            receipt = receipts.single("cap", bulletin, feed, state, name="CAP feed", detail=detail)
            post(connection, [receipt])
            LATENCY.labels("cap").observe(max(receipt.at - bulletin.received_at.timestamp(), 0))


def _weight(bulletin: Bulletin) -> int:
    """Return the work of composing a bulletin, in rows.

    One from an earlier release, or with the site's zones, can have few zones and very long outlines.
    """
    points = sum(len(each.polygon or ()) for each in (*bulletin.zones, *bulletin.areas, *bulletin.dropped))
    points += sum(len(outline) for each in bulletin.placements.values() for outline in each.outlines)
    return max(bulletin.weight, points // _POINTS_AS_A_ROW)


def _look_up(bulletin: Bulletin, connection: Connection) -> Rows | Literal["published", "merged"]:
    if history.is_published(connection, bulletin):
        return "published"
    return "merged" if history.is_merged(connection, bulletin) else history.rows(connection, bulletin)


def _add(bulletin: Bulletin, known: Rows, row: dict[str, Any], connection: Connection) -> bool:
    """Store the message, unless the other side of a merge has been published while it was composed."""
    archive.lock_messages(connection)
    chains = [each.chain for each in known.merged]
    if history.is_merged(connection, bulletin) or history.merged_chains(connection, bulletin) != chains:
        return False
    archive.add(connection, bulletin, row)
    return True
