"""How an SMTP relay is reached."""

import ssl
from functools import cache
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from kentongan_domain.errors import Refusal
from kentongan_domain.values import Name
from kentongan_runtime.config import Secret, SitePath
from kentongan_runtime.delivery.settings import ProviderSettings
from kentongan_runtime.delivery.subscribers.addresses import email_address

_PORTS = {"starttls": 587, "tls": 465, "none": 25}


@cache
def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    """Return the TLS context, which is built once: loading the authorities takes longer than sending a mail."""
    return ssl.create_default_context(cafile=ca_file)


def _has_authorities(ca_file: Path) -> Path:
    try:
        tls_context(ca_file)
    except ssl.SSLError:
        raise ValueError(f"{ca_file} holds no PEM certificate") from None
    except OSError as error:
        raise ValueError(f"{ca_file}: {error.strerror}") from None
    return ca_file


def _mailbox(text: str) -> str:
    try:
        return email_address(text)
    except Refusal:
        raise ValueError("must be one email address, like inatews@example.org") from None


Mailbox = Annotated[str, AfterValidator(_mailbox)]
Domain = Annotated[str, Field(pattern=r"^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*$", max_length=230)]


class RelaySettings(ProviderSettings):
    """An SMTP relay's address, its TLS and its login."""

    host: str = Field(pattern=r"^[\w.:-]+$")
    port: int | None = Field(None, gt=0, le=65535, description="By default 587, 465 or 25, as `tls` says.")
    tls: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: Annotated[SitePath, AfterValidator(_has_authorities)] | None = None
    username: Name | None = None
    password: Secret | None = None
    helo: Domain | None = Field(None, description="Our name in EHLO. By default the sender's domain.")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.username is None) != (self.password is None):
            raise ValueError("username and password: give both or neither")
        if self.ca_file and self.tls == "none":
            raise ValueError("ca_file: has no use with tls: none")
        return self

    @property
    def chosen_port(self) -> int:
        return self.port or _PORTS[self.tls]
