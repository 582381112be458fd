"""A forecast's basis: the earthquake that it modelled."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import Field

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.values import Model
from kentongan_router.policy import Policy


class Basis(Model):
    """The earthquake that a forecast modelled, and when the forecast was made."""

    earthquake: Earthquake
    created: datetime
    echoes_origin: bool = Field(False, description="It is a copy of an origin that was reported before it.")

    def is_outdated(self, origins: Sequence[Earthquake], policy: Policy, solutions: Sequence[Earthquake] = ()) -> bool:
        """Return whether the earthquake has outgrown it. `origins` are as `origins_in_hand` gives them.

        The first origin always counts, and the others if they need a forecast. A basis that only echoes an origin says
        nothing new of the earthquake, so `solutions` that came with other forecasts count against it too.
        """
        others = [*origins[1:], *(solutions if self.echoes_origin else ())]
        counted = [*origins[:1], *filter(policy.needs_forecast, others)]
        return any(policy.has_outgrown(self.earthquake, origin) for origin in counted)

    def is_copy_of(self, origin: Earthquake) -> bool:
        """Return whether it has that origin's printed figures. A forecast need not repeat the region's name."""
        return set(self.earthquake.differences(origin)) <= {"region"}
