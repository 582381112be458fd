"""Defines the settings in `channels.telegram`."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr

from kentongan_domain.errors import Refusal
from kentongan_runtime.config import Secret, Url
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings


def _from_botfather(token: SecretStr) -> SecretStr:
    if not re.fullmatch(r"\d+:[\w-]+", token.get_secret_value(), re.ASCII):
        raise ValueError("must be a bot's token, such as 123456:ABC-def")
    return token


class Settings(ChannelSettings, ProviderSettings):
    """Configures the Telegram channel and its bot."""

    token: Annotated[Secret, AfterValidator(_from_botfather)]
    url: Url = "https://api.telegram.org"
    pictures: bool = Field(True, description="Send the card and TOAST's maps after the text.")
    per_second: float = Field(28, gt=0, description="Messages a second. Telegram allows a bot about 30.")
    connections: int = Field(32, gt=0, le=1024)
    timeout_seconds: float = Field(20, gt=0, le=600, description="For all pieces of a text, which go a second apart.")

    def address(self, text: str) -> str:
        """Return a chat's number or a public channel's @name in its normal form, or refuse it."""
        if number := re.fullmatch(r"'?(-?[1-9][0-9]{0,15})(\.0)?", text):
            return number[1]
        if name := re.fullmatch(r"(?:@|(?:https?://)?t\.me/)([A-Za-z]\w{3,31})", text, re.ASCII):
            return f"@{name[1].lower()}"
        raise Refusal(f"{text[:60]!r} is neither a chat's id, such as -1001234567890, nor a channel's @name")
