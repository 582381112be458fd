"""Sends email: builds one mail for each letter, and hands it to a relay for many recipients at a time."""

import hashlib
from collections.abc import Mapping, Sequence

import structlog

from kentongan_channel_email.content import content_of
from kentongan_channel_email.settings import SmtpSettings
from kentongan_domain.agency import Agency
from kentongan_maps.pictures import MISSED, Picture, pictures
from kentongan_runtime import heavy
from kentongan_runtime.delivery.mail.message import AUTOMATIC, Mail, Sender
from kentongan_runtime.delivery.mail.relay import Relay
from kentongan_runtime.delivery.provider import Letter, Parcel

_HIDDEN = "undisclosed-recipients:;"

log = structlog.get_logger()


class Smtp(Relay):
    """Composes each letter's mail once, and sends it through one relay."""

    kind = "smtp"

    def __init__(
        self, settings: SmtpSettings, sender: Sender, agency: Agency, headers: Mapping[str, str] = AUTOMATIC
    ) -> None:
        super().__init__(settings, sender)
        self.batch, self._agency, self._headers = settings.batch, agency, headers

    async def compose(self, parcels: Sequence[Parcel], illustrated: bool) -> Mail:
        letter = parcels[0].letter

        async def build() -> Mail:
            shown: Sequence[Picture] = []
            if illustrated:
                shown = await pictures(letter.bulletin, letter.language, self._agency, phrases=letter.phrases)
            return await heavy.compute(letter.bulletin.weight, self._mail, letter, shown)

        mail = await letter.once(("mail", illustrated), build)
        to = parcels[0].address if len(parcels) == 1 else _HIDDEN
        return mail.addressed(to, f"{_fingerprint(letter)}@{self.sender.domain}")

    def _mail(self, letter: Letter, shown: Sequence[Picture]) -> Mail:
        if shown:
            try:
                return Mail.of(letter, self.sender, content_of(letter, shown), self._headers)
            except Exception:
                MISSED.labels("failed").inc()
                log.exception("a mail goes without its pictures", event_id=letter.bulletin.event_id)
        return Mail.of(letter, self.sender, content_of(letter, []), self._headers)


def _fingerprint(letter: Letter) -> str:
    """Return the letter's part of the Message-ID.

    It is the same on every attempt, relay and replica, so that a mailbox can drop a repeat, and only a repeat.
    """
    bulletin = letter.bulletin
    identity = (bulletin.id, bulletin.issued_at.isoformat(), letter.language, "exchange_en" in bulletin.texts)
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:32]
