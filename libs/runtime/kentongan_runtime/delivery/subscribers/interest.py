"""What one row of the list asks for."""

from decimal import Decimal
from typing import Literal, NamedTuple

from kentongan_domain.bulletins import Notice
from kentongan_domain.values import Language
from kentongan_runtime.delivery.subscribers.warned_districts import WarnedDistricts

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
    districts: frozenset[str] = frozenset()  # Kemendagri codes. `provinces` are then those wanted whole besides
    within_km: float | None = None
    pinned: bool = False

    def takes(self, notice: Notice) -> bool:
        """Return whether it takes this product, live or as a test as the notice is."""
        is_wanted = notice.product in self.products or (notice.product == "tsp" and EXCHANGE in self.products)
        return is_wanted and self.tests != ("no" if notice.test else "only")

    def covers(self, notice: Notice, provinces: set[str | None], warned: WarnedDistricts | None = None) -> bool:
        """Return whether it asks for this bulletin.

        `provinces` are the codes of the notice's, with None for a name that is not known. Without `warned`, its
        districts narrow nothing.
        """
        if not self.takes(notice):
            return False
        is_near = bool(warned and self.within_km and warned.is_within(self.within_km, self.districts))
        if notice.kind in _INFORMATION:
            quake = notice.earthquake
            is_too_small = self.min_magnitude and quake and quake.printed_magnitude < self.min_magnitude
            return not is_too_small and (is_near or not (warned and self.within_km))
        # A name that we cannot place could be anyone's province: warn rather than reassure.
        if not provinces or (self.provinces and (None in provinces or self.provinces & provinces)):
            return True
        if self.districts and warned:
            return warned.warns(self.districts) or (is_near and warned.is_first_or_last)
        return not self.provinces or bool(self.districts)
