"""Defines the settings in `channels.webhook`."""

import base64
from typing import Annotated

from pydantic import AfterValidator, Field, SecretStr, field_validator
from yarl import URL

from kentongan_domain.errors import Refusal
from kentongan_domain.values import Model
from kentongan_runtime.config import Secret
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings

_LONGEST_URL = 2000


def key_of(secret: SecretStr) -> bytes:
    prefix, _, encoded = secret.get_secret_value().partition("_")
    try:
        key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        key = b""
    if prefix != "whsec" or not key:
        raise ValueError("must be whsec_ and a key in base64; `openssl rand -base64 32` makes one")
    return key


def _holding_a_key(secret: SecretStr) -> SecretStr:
    key_of(secret)
    return secret


SigningSecret = Annotated[Secret, AfterValidator(_holding_a_key)]


def _normal_url(text: str) -> str:
    """Return the URL in its normal form, or refuse it. A refusal does not quote the URL, which may hold a secret."""
    try:
        url = URL(text)
        is_web = url.scheme in ("http", "https") and url.host and url.port
    except ValueError:
        is_web = False
    if not is_web or len(text.split()) != 1 or not text.isprintable():
        raise Refusal("this is not one URL such as https://example.org/hook")
    if len(text) > _LONGEST_URL:
        raise Refusal(f"the URL is over {_LONGEST_URL} characters")
    return str(url.with_fragment(None))


class Signing(Model):
    """Configures the secrets that sign a request."""

    secret: SigningSecret
    old_secrets: tuple[SigningSecret, ...] = Field((), description="These sign too, while subscribers change over.")

    @property
    def signing_keys(self) -> list[bytes]:
        return [key_of(secret) for secret in (self.secret, *self.old_secrets)]


class EndpointSecret(Signing):
    """Gives one endpoint secrets of its own."""

    url: SecretStr = Field(description="The subscriber's address, as on the list.")

    @field_validator("url")
    @classmethod
    def _in_normal_form(cls, url: SecretStr) -> SecretStr:
        try:
            return SecretStr(_normal_url(url.get_secret_value()))
        except Refusal as refusal:
            raise ValueError(str(refusal)) from None


class Settings(ChannelSettings, ProviderSettings, Signing):
    """Configures the webhook channel."""

    endpoint_secrets: tuple[EndpointSecret, ...] = Field((), description="For endpoints that do not use `secret`.")
    connections: int = Field(64, gt=0, le=1024)
    timeout_seconds: float = Field(20, gt=0, le=600, description="Standard Webhooks asks for 15 to 30.")

    @field_validator("endpoint_secrets")
    @classmethod
    def _one_for_each_url(cls, entries: tuple[EndpointSecret, ...]) -> tuple[EndpointSecret, ...]:
        places: dict[SecretStr, int] = {}
        for place, entry in enumerate(entries):
            if (first := places.setdefault(entry.url, place)) != place:
                raise ValueError(f"[{first}] and [{place}] have the same url; a second secret goes in old_secrets")
        return entries

    def address(self, text: str) -> str:
        return _normal_url(text)
