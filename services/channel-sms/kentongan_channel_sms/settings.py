"""Defines the settings in `channels.sms`."""

import re
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr, field_validator, model_validator

from kentongan_runtime.config import Secret, Url
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings
from kentongan_runtime.delivery.subscribers.addresses import phone_number

_PRINTABLE = r"^[ -~]*$"


def _sender(text: str) -> str:
    if not re.fullmatch(r"\+?[0-9]{3,15}|[A-Za-z0-9][A-Za-z0-9 .&-]{0,10}", text):
        raise ValueError("must be a phone number, or a name of at most 11 letters and digits")
    return text


def _bare(url: str) -> str:
    parts = urlsplit(url)
    if not parts.hostname or parts.port == 0 or re.search(r"[?#@\s]", url):
        raise ValueError("must be like http://host:port/path, without a query or a password")
    return url


BareUrl = Annotated[Url, AfterValidator(_bare)]


class GatewaySettings(ProviderSettings):
    """Configures what Kannel and SMPP providers have in common."""

    sender: Annotated[str, AfterValidator(_sender)] = "BMKG"
    connections: int = Field(16, gt=0, le=1024, description="For SMPP, the window of its one session.")
    reports: bool = Field(True, description="Ask for delivery reports.")
    priority: bool = Field(True, description="Ask for priority for warnings, endings and retractions.")


class KannelSettings(GatewaySettings):
    """Configures a Kannel gateway."""

    type: Literal["kannel"]
    url: BareUrl
    username: str = Field(min_length=1)
    password: Secret
    smsc: str | None = Field(None, description="The `smsc-id` to send through. By default Kannel chooses.")
    status_url: BareUrl | None = Field(None, description="Of bearerbox's `status.xml`, to see that a link is online.")
    status_password: Secret | None = None

    @model_validator(mode="after")
    def _has_a_page_for_the_password(self) -> Self:
        if self.status_password and not self.status_url:
            raise ValueError("status_password needs a status_url")
        return self


class SmppSettings(GatewaySettings):
    """Configures an SMPP account at an operator's SMSC."""

    type: Literal["smpp"]
    host: str = Field(min_length=1)
    port: int = Field(2775, gt=0, lt=65536)
    tls: bool = False
    system_id: str = Field(min_length=1, max_length=15, pattern=_PRINTABLE)
    password: Secret
    system_type: str = Field("", max_length=12, pattern=_PRINTABLE)
    decimal_receipts: bool = Field(False, description="A receipt's text has in decimal the id that was given in hex.")

    @field_validator("password")
    @classmethod
    def _fits_a_bind(cls, password: SecretStr) -> SecretStr:
        if not re.fullmatch(r"[ -~]{1,8}", password.get_secret_value()):
            raise ValueError("must be at most 8 ASCII characters, as SMPP 3.4 has it")
        return password


class Settings(ChannelSettings):
    """Configures the SMS channel."""

    providers: list[Annotated[KannelSettings | SmppSettings, Field(discriminator="type")]] = Field(min_length=1)
    report_url: BareUrl | None = Field(None, description="Where Kannel reaches this service. By default its own port.")

    def address(self, text: str) -> str:
        return phone_number(text)
