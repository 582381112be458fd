"""Removes the site's secrets from whatever is logged, traced or put in a receipt."""

import json
from urllib.parse import quote, quote_plus

from kentongan_domain.values import one_line

_SHORTEST = 6  # a shorter secret would blank out ordinary words, and so give itself away

_secrets: tuple[str, ...] = ()


def remember(secret: str) -> None:
    global _secrets
    if len(secret) >= _SHORTEST:
        forms = {secret, quote(secret, safe=""), quote(secret), quote_plus(secret), json.dumps(secret)[1:-1]}
        _secrets = tuple(sorted(forms.union(_secrets), key=len, reverse=True))


def redacted(text: str) -> str:
    for secret in _secrets:
        text = text.replace(secret, "[secret]")
    return text


def cause_of(error: BaseException) -> str:
    """Return one safe line about an error that nobody foresaw."""
    return str(one_line(redacted(f"{type(error).__name__}: {error}"))).removesuffix(":")[:500]
