import pytest

from kentongan_domain.agency import Agency
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.samples import sample_notices


@pytest.fixture(scope="session")
def formatter():
    return Formatter(Agency())


@pytest.fixture(scope="session")
def notice():
    """Build a live, issued notice of a product and kind, with changes."""
    samples = sample_notices()

    def build(product, kind, **changes):
        return next(each for each in samples if (each.product, each.kind) == (product, kind)).but(**changes)

    return build
