"""Defines the settings in `channels.fax`."""

from typing import Annotated, Literal

from pydantic import Field

from kentongan_runtime.delivery.mail.settings import Domain, Mailbox, RelaySettings
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings
from kentongan_runtime.delivery.subscribers.addresses import phone_number

Prefixes = dict[Annotated[str, Field(pattern=r"^\+[0-9]*$")], Annotated[str, Field(pattern=r"^\+?[0-9]*$")]]
Command = Annotated[tuple[Annotated[str, Field(min_length=1)], ...], Field(min_length=1)]


class Dialling(ProviderSettings):
    """Configures how a fax provider dials a number."""

    prefixes: Prefixes = Field({}, description="How a number's start is dialled, such as {'+62': '0', '+': '001'}.")

    def dialled(self, number: str) -> str:
        """Return the number as it is dialled, with the longest prefix that matches replaced."""
        start = max((each for each in self.prefixes if number.startswith(each)), key=len, default="")
        return self.prefixes.get(start, "") + number.removeprefix(start)


class GatewaySettings(RelaySettings, Dialling):
    """Configures a mail-to-fax gateway."""

    type: Literal["mail"]
    sender: Mailbox
    domain: Domain = Field(description="A fax is mailed to NUMBER@domain.")
    prefixes: Prefixes = {"+": ""}  # noqa: RUF012 - pydantic copies it


class HylafaxSettings(Dialling):
    """Configures a HylaFAX server and its client programs."""

    type: Literal["hylafax"]
    server: str | None = Field(None, pattern=r"^\w[\w.:@-]*$", description="As sendfax's -h: [modem@]host[:port].")
    sendfax: Command = Field(("sendfax",), description="The program, and any options of the site's own.")
    faxstat: Command = Field(("faxstat",), description="The program that checks the link and lists the jobs.")
    faxrm: Command = Field(("faxrm",), description="The program that removes a superseded job.")
    connections: int = Field(4, gt=0, le=64, description="How many sendfax run at once.")

    @property
    def server_option(self) -> list[str]:
        return ["-h", self.server] if self.server else []


class Settings(ChannelSettings):
    """Configures the fax channel."""

    providers: tuple[Annotated[GatewaySettings | HylafaxSettings, Field(discriminator="type")], ...] = Field(
        min_length=1, description="In order of preference."
    )

    def address(self, text: str) -> str:
        return phone_number(text)
