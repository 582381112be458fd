"""On a standby site: ends and retracts whatever the main site has, since its officers give those orders only there."""

from datetime import UTC, datetime, timedelta
from functools import partial

from sqlalchemy import Connection

from kentongan_domain.bulletins import ENDING_KINDS, Content
from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_domain.reports import Ending, Retraction
from kentongan_domain.values import Product
from kentongan_intake.intake import submitted
from kentongan_router.event import Event
from kentongan_router.event_store import SqlEventStore
from kentongan_router.filing.submissions import FROM_MAIN_SITE, MAIN_SITE
from kentongan_router.handlers import Router
from kentongan_router.main_site_bulletins import Issued, covers
from kentongan_router.outcome import result_of
from kentongan_router.rejects import RefusedDocument
from kentongan_runtime.config import Standby
from kentongan_runtime.main_site import FOLLOWED, MainSite, NoAnswer
from kentongan_runtime.service import Runtime

ASK_SECONDS = 2

_LOOK_BACK = timedelta(days=3)
_OVERLAP = timedelta(minutes=5)  # the audit log may record a bulletin late
_NO_REASON = "By the main site."


class MainSiteFollower:
    """Reads the main site's endings and retractions, and submits them here."""

    def __init__(self, runtime: Runtime, settings: Standby, router: Router) -> None:
        self._router, self._bus, self._main = router, runtime.bus, MainSite(runtime, settings)
        # Each is kept until it applies: the warning that it ends may reach this site after it.
        self._closings: dict[str, Issued] = {}
        self._settled: set[str] = set()
        self._since = datetime.now(UTC) - _LOOK_BACK
        for kind in ("ending", "retraction"):
            FOLLOWED.labels(kind)

    async def follow(self) -> None:
        try:
            await self._read_closings()
            waiting = [each for each in self._closings.values() if each.id not in self._settled]
            for closing, event in await self._router.database.read(partial(_applicable, waiting)):
                await self._apply(closing, event)
                self._settled.add(closing.id)
        except NoAnswer as silence:
            self._main.note(str(silence))
        else:
            self._main.note("")

    async def _read_closings(self) -> None:
        now = datetime.now(UTC)
        found = await self._bulletins(test="any", closing=True, since=self._since.isoformat())
        self._closings |= {each.id: each for each in found if each.kind in (*ENDING_KINDS, "retraction")}
        self._closings = {id: each for id, each in self._closings.items() if each.issued_at > now - _LOOK_BACK}
        self._settled &= self._closings.keys()
        self._since = max([self._since, *(each.issued_at - _OVERLAP for each in found)])

    async def _apply(self, closing: Issued, event: Event) -> None:
        """Submit the closing, unless the main site has since gone on, or its officer did not know our threat."""
        issued = await self._bulletins(event_id=closing.event_id, test=closing.test)
        if any(_follows(each, closing) for each in issued):
            return
        submission = _submission(closing)
        kind, warnings = submission.report.type, _warnings_closed_by(closing, event)
        if all(covers([each for each in issued if each.product == product], ours) for product, ours in warnings):
            await self._bus.publish([submitted(submission)])
            FOLLOWED.labels(kind).inc()
        else:
            why = because("threat_unknown_to_main_site")
            await self._router.take_refusal(RefusedDocument(submission.id, event.id, event.test, kind, MAIN_SITE, why))

    async def _bulletins(self, **query: str | bool) -> list[Issued]:
        return await self._main.listed("audit-log", "/v1/bulletins", Issued, **query)


def _applicable(closings: list[Issued], connection: Connection) -> list[tuple[Issued, Event]]:
    """Return those that would end or take back something that stands here, each with its event."""
    store, found = SqlEventStore(connection), []
    for each in closings:
        event = store.find(each.event_id, each.test)
        track = event.tracks.get(each.product) if event else None
        stands = track and (track.said if each.kind == "retraction" else track.in_force)
        if event and stands and not result_of(FROM_MAIN_SITE + each.id, connection):
            found.append((each, event))
    return found


def _follows(bulletin: Issued, closing: Issued) -> bool:
    is_later = bulletin.event_id != closing.event_id or bulletin.number > closing.number
    return bulletin.product == closing.product and bulletin.issued_at >= closing.issued_at and is_later


def _warnings_closed_by(closing: Issued, event: Event) -> list[tuple[Product, Content]]:
    """Return this site's warnings, in force or drafted. A retraction takes back those of every product."""
    return [
        (product, content)
        for product, track in event.tracks.items()
        if closing.kind == "retraction" or product == closing.product
        for content in (track.warning, track.draft and track.draft.content)
        if content and content.is_warning
    ]


def _submission(closing: Issued) -> Submission:
    # With its own time, so that the router refuses it if a newer threat arrives first.
    fields = closing.model_dump(include={"event_id", "test"}) | {"created": closing.issued_at}
    fields["reason"] = closing.reason or _NO_REASON
    report = Retraction(**fields) if closing.kind == "retraction" else Ending(**fields, product=closing.product)
    return Submission(id=FROM_MAIN_SITE + closing.id, source=MAIN_SITE, received_at=datetime.now(UTC), report=report)
