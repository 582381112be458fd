"""Builds and checks the built-in formatter once in a test process, and not once for every site that a test starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

from kentongan_formatter import service
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.settings import Settings
from kentongan_runtime.config import Config


@contextmanager
def checked_once() -> Iterator[None]:
    """Share a formatter among the sites of one agency. A site with wording or settings of its own gets a new one."""
    checked: dict[str, Formatter] = {}
    check_anew = service._checked_formatter

    def check_or_reuse(config: Config) -> Formatter:
        if config.site.wording or config.section("formatter", Settings) != Settings():
            return check_anew(config)
        if (agency := config.site.agency.model_dump_json()) not in checked:
            checked[agency] = check_anew(config)
        return checked[agency]

    with mock.patch.object(service, "_checked_formatter", check_or_reuse):
        yield
