"""Chooses the keys that sign for each endpoint, and reports secrets that belong to no subscriber."""

from collections.abc import Callable

import structlog
from yarl import URL

from kentongan_channel_webhook.settings import Settings
from kentongan_runtime.config import Config
from kentongan_runtime.service import Check
from kentongan_runtime.watched import Watched

_SHOWN = 5

log = structlog.get_logger()


class Keys:
    """Gives each endpoint's signing keys. One with a secret of its own is never signed with the shared one."""

    def __init__(self, config: Config) -> None:
        settings = config.section("channels.webhook", Settings)
        self.shared = settings.signing_keys
        self.own = {each.url.get_secret_value(): each.signing_keys for each in settings.endpoint_secrets}

    def of(self, address: str) -> list[bytes]:
        return self.own.get(address, self.shared)


class UnmatchedSecrets:
    """Reports secrets whose URL is not on the list: the subscriber that was meant gets the shared signature."""

    def __init__(self, keys: Watched[Keys], is_listed: Callable[[str], bool]) -> None:
        self._keys, self._is_listed = keys, is_listed
        self._logged = ""

    def fault(self) -> str:
        """Return which secrets match no subscriber, or nothing.

        It names only the server, since the rest of a URL may be secret.
        """
        unmatched = [
            f"endpoint_secrets[{place}] ({URL(address).origin()})"
            for place, address in enumerate(self._keys.value.own)
            if not self._is_listed(address)
        ]
        if not unmatched:
            return ""
        names = ", ".join(unmatched[:_SHOWN])
        # One who has left the list still gets the rest of a warning, and must be able to verify it.
        advice = "Correct the URL. If the subscriber has left, remove the secret once no warning is in force"
        return f"{len(unmatched)} secret(s) match no subscriber: {names}. {advice}"

    def checks(self) -> list[Check]:
        fault = self.fault()
        return [Check(name="endpoint secrets", ok=not fault, detail=fault)] if self._keys.value.own else []

    async def log_changes(self) -> None:
        if (fault := self.fault()) and fault != self._logged:
            log.error("a webhook secret is not in use", cause=fault)
        self._logged = fault
