"""The messages in a gateway's own queue, and the rules for adding to them and for giving up on them.

A gateway such as Kannel answers at once, sends the newest first, and can take nothing back. So it is given a few
messages at a time, and more once it reports that the operator has those. The rest wait here, where they can be
overtaken and superseded. Times are Unix times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

PROMPT_SECONDS = 1  # a report this soon shows that the message did not have to queue
OVERTAKEN_SECONDS = 0.75  # a message is overtaken once one that was handed over this much later has left promptly

_TOP_UP_SECONDS = 0.5  # later, each new message would go ahead of the waiting ones, and they would never leave
_RETRYING_SECONDS = 3  # the longest pause of a gateway that is working through what the operator throttled
_QUIET_SECONDS = 1
_LONGEST_BETWEEN_TRIALS = 30
_FIRST_RESEND_WHILE_DOWN = 60
_TIMEOUTS_OF_PATIENCE = 3


class Handed(NamedTuple):
    """A delivery that the gateway has taken and not yet reported on."""

    id: int
    at: float
    address: str = ""
    attempts: int = 1
    known_bad: bool = False
    possible_duplicate: bool = False


@dataclass(frozen=True)
class Backlog:
    """What one gateway holds in its own queue, and when it last showed that it works."""

    handed: Sequence[Handed] = ()  # oldest first
    reported_at: float = 0
    passed_at: float = 0  # its last report that the operator has a message
    prompt_at: float = 0  # when it took the last message that it reported on promptly
    down_since: float | None = None  # it says that its link to the operator is down
    overtaken_left_at: float = 0  # its last report on a message that had been overtaken
    slow_at: float = 0  # its last report that was not prompt

    @property
    def overtaken(self) -> list[Handed]:
        return [each for each in self.handed if each.at < self.prompt_at - OVERTAKEN_SECONDS]

    def quiet_for(self, now: float) -> float:
        return now - max(self.reported_at, self.handed[0].at) if self.handed else 0

    def is_silent(self, now: float, timeout: float) -> bool:
        """Return whether it has passed nothing on for too long. Bad recipients alone do not count against it."""
        return self.quiet_for(now) >= timeout and not all(each.known_bad for each in self.handed)

    def in_doubt(self, now: float) -> list[Handed]:
        """Return those to mark as possible duplicates, because the gateway has gone quiet while it holds them.

        Its link may have dropped before the operator's answer came, and it then sends them again without a word.
        """
        is_stalled = self.quiet_for(now) >= _RETRYING_SECONDS
        return [each for each in self.handed if is_stalled and not each.possible_duplicate]

    def has_room(self, now: float, most: int, uncounted: int, sent_at: float) -> bool:
        """Return whether the gateway may be given another message.

        `uncounted` were sent since this was read, the last of all at `sent_at`.
        """
        # Those that it holds back for good, such as a number with a full queue, must not hold up all the others.
        is_retrying = now - self.overtaken_left_at < _RETRYING_SECONDS
        waiting = self.handed if is_retrying or self.down_since else self.handed[len(self.overtaken) :]
        if not waiting or now - waiting[0].at < _TOP_UP_SECONDS:
            return len(waiting) + uncounted < most
        # One message as a trial tells a stalled gateway from one that has only held back a few, or lost their reports.
        interval = min(max(sent_at - waiting[0].at, _QUIET_SECONDS), _LONGEST_BETWEEN_TRIALS)
        return not uncounted and self.quiet_for(now) >= _QUIET_SECONDS and now - sent_at >= interval

    def passed_over(self, now: float, timeout: float) -> list[Handed]:
        """Return those that a working gateway has lost or holds back for good.

        While messages leave slowly, an overtaken one may only be waiting, and its first copy could arrive last.
        """
        if self.down_since:
            return []
        if self.quiet_for(now) >= timeout and not self.is_silent(now, timeout):
            return list(self.handed)
        patience = timeout * _TIMEOUTS_OF_PATIENCE if now - self.slow_at < timeout / 2 else timeout / 2
        return [each for each in self.overtaken if now - max(each.at, self.overtaken_left_at) >= patience]

    def has_stopped_reporting(self, now: float, timeout: float) -> bool:
        """Return whether to stop waiting for its reports.

        Messages may be leaving unreported, and waiting longer would hold a warning back from all the others.
        """
        patience = timeout * _TIMEOUTS_OF_PATIENCE if self.passed_at else timeout / 2
        return not self.down_since and self.quiet_for(now) >= patience

    def needs_resend_as_trial(self, now: float) -> bool:
        """Return whether to send it a message again, to see if it is back.

        A gateway that restarts may lose its queue, and never report. With nothing new to send, nobody would know.
        """
        if not (self.down_since and self.handed):
            return False
        return now - self.handed[-1].at >= max(_FIRST_RESEND_WHILE_DOWN, (now - self.down_since) / 2)
