"""Builds the URLs of feeds, messages and maps. Tests have a tree of their own."""

from dataclasses import dataclass

from kentongan_domain.reports import ForecastMap


@dataclass(frozen=True)
class Urls:
    """Builds the URLs of one site's live or test messages."""

    site: str
    test: bool

    @property
    def root(self) -> str:
        return f"{self.site}/cap/test" if self.test else f"{self.site}/cap"

    def feed(self, name: str) -> str:
        return f"{self.root}/{name}.xml"

    def alert(self, identifier: str) -> str:
        return f"{self.root}/alerts/{identifier}.xml"

    def map(self, identifier: str, name: str) -> str:
        return f"{self.root}/maps/{identifier}/{name}"


def forecast_file(forecast: ForecastMap, test: bool) -> str:
    """Return the file name of one of TOAST's maps. A test's copy is redrawn with its mark, as a PNG."""
    return f"{forecast.kind}.{'png' if test else forecast.media_type.removeprefix('image/')}"
