"""A forecast's basis: the earthquake that it modelled."""

from collections.abc import Sequence
from datetime import datetime

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Model
from kentongan_router.policy import Policy


class Basis(Model):
    """The earthquake that a forecast modelled, and when the forecast was made."""

    earthquake: Earthquake
    created: datetime

    def is_outdated(self, origins: Sequence[Earthquake], policy: Policy) -> bool:
        """Whether an origin in hand has outgrown it. `origins` has one for each id, the most dangerous first.

        A harmless origin beside a more dangerous one is only another agency's opinion, and outdates nothing.
        """
        counted = [*origins[:1], *filter(policy.needs_forecast, origins[1:])]
        return any(policy.has_outgrown(self.earthquake, origin) for origin in counted)

    def is_copy_of(self, origin: Earthquake) -> bool:
        """Whether it has that origin's printed figures. A forecast need not repeat the region's name."""
        return set(self.earthquake.differences(origin)) <= {"region"}
