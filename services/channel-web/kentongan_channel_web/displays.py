"""Finds a registered WRS display by its key. The displays follow the configuration without a restart."""

import hashlib

from pydantic import SecretStr

from kentongan_channel_web.settings import Display, Settings
from kentongan_runtime.config import Config
from kentongan_runtime.service import Runtime

# Whoever opens the sandbox's display needs no key, so this one's is never asked for.
_SANDBOX = Display.model_construct(name="Sandbox", key=SecretStr(""), tests=True)


class Register:
    """Holds the configured displays, and the sandbox's, which needs no key."""

    def __init__(self, runtime: Runtime) -> None:
        self._displays = runtime.watch("displays", _by_key)
        self._otherwise = _SANDBOX if runtime.host.inbox else None

    @property
    def takes_tests(self) -> bool:
        return any(each and each.tests for each in (self._otherwise, *self._displays.value.values()))

    def display(self, key: str | None) -> Display | None:
        return self._displays.value.get(_digest(key), self._otherwise) if key else self._otherwise


def _by_key(config: Config) -> dict[bytes, Display]:
    displays = config.section("channels.web", Settings).displays
    return {_digest(display.key.get_secret_value()): display for display in displays}


def _digest(key: str) -> bytes:
    """Hash a key, so that the time that a look-up takes says nothing of the keys."""
    return hashlib.sha256(key.encode()).digest()
