"""Chooses how far back a feed is queried. A service without `limit` can be bounded only by time."""

SHORTEST_MINUTES = 15  # a solution may come some minutes after its origin time
POLLS_BEFORE_WIDENING = 60  # each try may cost a download of the largest size


class Window:
    """Narrows a feed's span of time while its answers are too large, and tries the whole span again now and then."""

    def __init__(self, whole_minutes: float) -> None:
        self.minutes = self._whole = whole_minutes
        self._narrow_polls = 0

    @property
    def shortfall(self) -> str:
        """The notice for the officer while the window is narrowed, or ""."""
        if self.minutes == self._whole:
            return ""
        return (
            f"the answer for {self._whole:g} minutes is too large, so only the last {self.minutes:g} are polled; "
            "set min_magnitude, or format: text"
        )

    def to_try(self) -> list[float]:
        """Return the lengths to ask for, longest first, until an answer fits."""
        lengths = [self.minutes if self._narrow_polls % POLLS_BEFORE_WIDENING else self._whole]
        while lengths[-1] > SHORTEST_MINUTES:
            lengths.append(max(lengths[-1] / 4, SHORTEST_MINUTES))
        return lengths

    def fitted(self, minutes: float) -> None:
        self.minutes = minutes
        self._narrow_polls = 0 if minutes == self._whole else self._narrow_polls + 1
