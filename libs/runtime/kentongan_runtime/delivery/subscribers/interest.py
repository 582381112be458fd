"""What one row of the list asks for."""

from decimal import Decimal
from typing import Literal, NamedTuple

from kentongan_domain.bulletins import Notice
from kentongan_domain.values import Language

EXCHANGE = "tsp-exchange"
DUTY = "duty"

_INFORMATION = ("info", "earthquake", "no_threat")


class Interest(NamedTuple):
    """A language, and the filters that choose a subscriber's bulletins."""

    language: Language = "id"
    products: frozenset[str] = frozenset({"ntwc", "tnt"})
    provinces: frozenset[str] = frozenset()
    min_magnitude: Decimal | None = None
    tests: Literal["no", "yes", "only"] = "no"

    def covers(self, notice: Notice, provinces: set[str | None]) -> bool:
        """Return whether it asks for this bulletin.

        `provinces` are the codes of the notice's, with None for a name that is not known.
        """
        if self.tests == ("no" if notice.test else "only"):
            return False
        if notice.product not in self.products and not (notice.product == "tsp" and EXCHANGE in self.products):
            return False
        if notice.kind in _INFORMATION:
            quake = notice.earthquake
            return not (self.min_magnitude and quake and quake.printed_magnitude < self.min_magnitude)
        # A name that we cannot place could be anyone's province: warn rather than reassure.
        return not self.provinces or not provinces or None in provinces or bool(self.provinces & provinces)
