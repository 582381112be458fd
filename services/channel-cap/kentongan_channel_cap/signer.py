"""Signs each message if the site signs. One that cannot be signed goes out unsigned, and that is made known."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import structlog
from prometheus_client import Counter

from kentongan_channel_cap.alert import Alert
from kentongan_channel_cap.settings import Settings
from kentongan_runtime.config import Config
from kentongan_runtime.redaction import cause_of
from kentongan_runtime.service import Check, Runtime

if TYPE_CHECKING:
    from kentongan_channel_cap.xml_signature import Signer

UNSIGNED = Counter("kentongan_cap_signing_failures", "CAP messages that went out unsigned because signing failed.")

log = structlog.get_logger()


class AlertSigner:
    """Signs messages with the site's current key, and reports when signing fails."""

    def __init__(self, runtime: Runtime) -> None:
        self._signer = runtime.watch("CAP signing key", _signer, _files)
        self._fault: str | None = None
        runtime.report(self._checks)

    @property
    def signature_bytes(self) -> int:
        """The room that a message must leave for its signature."""
        return signer.most_bytes if (signer := self._signer.value) else 0

    def document(self, alert: Alert) -> tuple[bytes, str | None]:
        """Return the message's bytes, and why they are unsigned if they should not be."""
        if not (signer := self._signer.value):
            return alert.document(), None
        try:
            document = signer.sign(alert.xml())
        except Exception as error:
            fault = cause_of(error).removeprefix("Refusal: ")
            self._fault = f"{alert.identifier} went out unsigned: {fault}"
            UNSIGNED.inc()
            log.error("a CAP message goes out unsigned", identifier=alert.identifier, cause=fault)
            return alert.document(), fault
        self._fault = None
        return document, None

    def _checks(self) -> Iterator[Check]:
        if signer := self._signer.value:
            yield signer.check()
            yield Check(name="signing", ok=not self._fault, detail=self._fault or "")


def _signer(config: Config) -> "Signer | None":
    if not (signing := config.section("channels.cap", Settings).signing):
        return None
    from kentongan_channel_cap.xml_signature import Signer

    return Signer(signing)


def _files(config: Config) -> list[Path]:
    signing = config.section("channels.cap", Settings).signing
    return [signing.key_file, signing.cert_file] if signing else []
