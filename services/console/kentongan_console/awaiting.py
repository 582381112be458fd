"""Finds the live earthquakes that await their tsunami verdict."""

from datetime import UTC, datetime, timedelta

from kentongan_console.history import History
from kentongan_console.peers import Down, Peers, or_down
from kentongan_console.polling import Polled
from kentongan_domain.alarms import Alarm
from kentongan_domain.orders import EventState

_RECENT = timedelta(hours=3)  # for as long as other events' bulletins mention it


class AwaitingVerdict:
    """Finds the live earthquakes that have no verdict yet.

    It asks the router about the audit log's recent events, so that dismissing an alarm does not hide one.
    """

    def __init__(self, peers: Peers, history: History, alarms: Polled[list[Alarm]]) -> None:
        self._peers, self._history, self._alarms = peers, history, alarms
        self.last: list[EventState] = []  # shown while a new answer is slow
        self._settled: set[tuple[str, datetime]] = set()

    async def events(self) -> list[EventState]:
        """Return the events that await their verdict, the largest first."""
        recent, alarms = await or_down(self._history.newest(False)), await self._alarms.get()
        since = datetime.now(UTC) - _RECENT
        versions = {
            (each.id, each.updated_at)
            for each in ([] if isinstance(recent, Down) else recent)
            if each.earthquake and each.earthquake.time > since
        }
        ids = {id for id, _ in versions - self._settled}
        # Those found before stay while the audit log is down.
        ids |= {each.event_id for each in self.last if each.earthquake and each.earthquake.time > since}
        if not isinstance(alarms, Down):
            ids |= {each.event_id for each in alarms if each.code == "no_forecast" and not each.test}
        states = {id: await self._peers.event_state(id, False) for id in sorted(ids)}
        waiting = {id: state for id, state in states.items() if state and state.awaits_verdict}
        # A settled event is asked about again only when the audit log has news of it.
        self._settled = {(id, time) for id, time in versions if id not in waiting}
        distinct = {each.event_id: each for each in waiting.values()}
        self.last = sorted(distinct.values(), key=lambda each: -each.earthquake.magnitude if each.earthquake else 0)
        return self.last
