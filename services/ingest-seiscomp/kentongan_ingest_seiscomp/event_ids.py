"""Keeps apart events whose publicIDs end alike, since an event's id is only the end of its publicID.

The event that had the short id first keeps it. Any other gets a long one, made from its whole publicID.
"""

import hashlib
import re
from collections import OrderedDict
from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from kentongan_domain.earthquake import Epicentre, plain_event_id
from kentongan_domain.values import one_line

MOST_REMEMBERED = 20_000

# Under two publicIDs, solutions this close are one earthquake.
_SAME_TIME, _SAME_KM = timedelta(seconds=16), 100
# An agency's serial is seldom shared by chance, so there a revision may move the solution further.
_SERIAL = re.compile(r"(?=.*\d).{6,}")
_SAME_TIME_OF_A_SERIAL, _SAME_KM_OF_A_SERIAL = timedelta(minutes=2), 500


class PublicId(NamedTuple):
    """Holds the two event ids that a publicID can give."""

    short: str
    long: str


class Claim(NamedTuple):
    """Records the id that a publicID was given, and where its earthquake was last said to be."""

    long_id: str
    event_id: str
    epicentre: Epicentre | None


def public_id(written: str) -> PublicId | None:
    """Return a publicID's short and long ids, or None for an id without QuakeML's wrapping, which is used as it is."""
    whole = one_line(written)
    if (short := plain_event_id(whole)) == whole:
        return None
    path = whole.partition(":")[2].rstrip("/")
    readable = re.sub(r"[^A-Za-z0-9]+", "-", path[-40:]).strip("-")
    return PublicId(short, f"{readable}-{hashlib.sha256(path.encode()).hexdigest()[:8]}")


class EventIds:
    """Gives events their ids and remembers them, so that a later document in this process gets the same."""

    def __init__(self) -> None:
        self._claims: OrderedDict[str, Claim] = OrderedDict()  # by long id, the stalest first
        self._holders: dict[str, Claim] = {}  # by event id

    def event_id(self, public: PublicId, as_read: str, epicentre: Epicentre | None) -> str:
        """Return the event's id, and remember it. `as_read` is long if its own document has a clash."""
        if known := self._claims.get(public.long):
            event_id, epicentre = known.event_id, epicentre or known.epicentre
        elif (holder := self._holders.get(as_read)) and not _is_one_event(as_read, holder.epicentre, epicentre):
            event_id = public.long
        else:
            event_id, epicentre = as_read, epicentre or (holder.epicentre if holder else None)
        self.learn([Claim(public.long, event_id, epicentre)])
        return event_id

    def learn(self, claims: Iterable[Claim]) -> None:
        for claim in claims:
            if earlier := self._claims.get(claim.long_id):
                self._forget(earlier)
            self._claims[claim.long_id] = self._holders[claim.event_id] = claim
        while len(self._claims) > MOST_REMEMBERED:
            self._forget(next(iter(self._claims.values())))

    def claims(self, public_ids: Iterable[PublicId]) -> list[Claim]:
        return [self._claims[each.long] for each in public_ids if each.long in self._claims]

    def _forget(self, claim: Claim) -> None:
        del self._claims[claim.long_id]
        if self._holders.get(claim.event_id) is claim:
            del self._holders[claim.event_id]


def _is_one_event(short_id: str, first: Epicentre | None, second: Epicentre | None) -> bool:
    is_serial = bool(_SERIAL.fullmatch(short_id))
    if not first or not second:
        return is_serial
    time, km = (_SAME_TIME_OF_A_SERIAL, _SAME_KM_OF_A_SERIAL) if is_serial else (_SAME_TIME, _SAME_KM)
    return abs(first.time - second.time) <= time and first.km_from(second) <= km
