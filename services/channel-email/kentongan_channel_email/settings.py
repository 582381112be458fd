"""Defines the settings in `channels.email`."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from kentongan_domain.values import Name
from kentongan_runtime.delivery.mail.message import AUTOMATIC
from kentongan_runtime.delivery.mail.settings import Mailbox, RelaySettings
from kentongan_runtime.delivery.settings import ChannelSettings
from kentongan_runtime.delivery.subscribers.addresses import email_address


def _unsubscribe_link(text: str) -> str:
    if not re.fullmatch(r"(mailto:|https://)[!-;=?-~]{1,900}", text):
        raise ValueError("must begin with mailto: or https://, in ASCII without spaces or angle brackets")
    return text


UnsubscribeLink = Annotated[str, AfterValidator(_unsubscribe_link)]


class SmtpSettings(RelaySettings):
    """Configures one SMTP relay."""

    batch: int = Field(100, gt=0, le=100, description="Recipients a transaction. With 1, each is named in To.")


class Settings(ChannelSettings):
    """Configures the email channel."""

    sender: Mailbox
    sender_name: Name | None = Field(None, description="By default the agency's system and short name.")
    providers: tuple[SmtpSettings, ...] = Field(min_length=1, description="In order of preference.")
    auto_submitted: bool = Field(True, description="Mark each mail as automatic. Sympa lists reject such mail.")
    list_unsubscribe: tuple[UnsubscribeLink, ...] = Field((), description="`mailto:` or `https://` links.")

    @property
    def headers(self) -> dict[str, str]:
        headers = dict(AUTOMATIC) if self.auto_submitted else {}
        if self.list_unsubscribe:
            headers["List-Unsubscribe"] = ",\r\n ".join(f"<{link}>" for link in self.list_unsubscribe)
        return headers

    def address(self, text: str) -> str:
        return email_address(text)
