"""Sends faxes through a mail-to-fax gateway, by mailing the PDF to NUMBER@domain."""

import asyncio
from collections.abc import Sequence

from kentongan_channel_fax.document import pdf_of
from kentongan_channel_fax.settings import GatewaySettings
from kentongan_domain.agency import Agency
from kentongan_runtime.delivery.mail.message import Mail, Sender, blank_message
from kentongan_runtime.delivery.mail.relay import Relay
from kentongan_runtime.delivery.provider import Letter, Parcel


class Gateway(Relay):
    """Sends each fax as a mail of its own.

    A gateway may dial what it reads in To, and drop a Message-ID that it knows.
    """

    kind = "mail"

    def __init__(self, settings: GatewaySettings, agency: Agency) -> None:
        super().__init__(settings, Sender(settings.sender))
        self._settings, self._agency = settings, agency

    def mailbox(self, parcel: Parcel) -> str:
        return f"{self._settings.dialled(parcel.address)}@{self._settings.domain}"

    async def compose(self, parcels: Sequence[Parcel], illustrated: bool) -> Mail:
        (parcel,) = parcels

        async def build() -> Mail:
            pdf = await pdf_of(parcel.letter, self._agency, illustrated)
            return await asyncio.to_thread(self._mail, parcel.letter, pdf)

        mail = await parcel.letter.once(("mail", self.sender, illustrated), build)
        return mail.addressed(self.mailbox(parcel), f"{parcel.id}@{self.sender.domain}")

    def _mail(self, letter: Letter, pdf: bytes) -> Mail:
        """Build the mail around the PDF.

        It has no body, which a gateway would print as a cover page ahead of the warning.
        """
        content = blank_message()
        content["MIME-Version"] = "1.0"
        content.add_attachment(pdf, maintype="application", subtype="pdf", filename=f"{letter.bulletin.id}.pdf")
        return Mail.of(letter, self.sender, content)
