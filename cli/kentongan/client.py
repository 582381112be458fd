"""Calls the REST API of a running Kentongan, for `send` and `drill`."""

import asyncio
import contextlib
from typing import Any, Self

import httpx

from kentongan_domain.errors import Refusal
from kentongan_runtime.redaction import cause_of

_TRIES = 4  # every route is safe to repeat


class Remote:
    """Sends requests with a token to one site, and repeats those that it is too busy for."""

    def __init__(self, url: str, token: str) -> None:
        if not url.startswith(("http://", "https://")):
            raise Refusal(f"--url: must be like http://127.0.0.1:8080 (got {url[:60]!r})")
        if not (token := token.strip()) or not (token.isascii() and token.isprintable()):
            raise Refusal("--token: give a token's secret, or set KENTONGAN_TOKEN")
        try:
            self._client = httpx.AsyncClient(base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=60)
        except httpx.InvalidURL as error:
            raise Refusal(f"--url: {error}") from None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.aclose()

    async def request(self, method: str, path: str, *, missing_ok: bool = False, **options: Any) -> httpx.Response:
        """Return a successful answer, or a 404 if `missing_ok`. Any other is a `Refusal` with the server's cause."""
        for tries_left in reversed(range(_TRIES)):
            try:
                answer = await self._client.request(method, path, **options)
            except httpx.HTTPError as error:
                where = self._client.base_url.copy_with(userinfo=b"")
                raise Refusal(f"{where} does not answer ({cause_of(error)}); is Kentongan up?") from None
            if answer.status_code not in (429, 503) or not tries_left:
                break
            await asyncio.sleep(1)
        if answer.is_success or (missing_ok and answer.status_code == 404):
            return answer
        raise Refusal(f"{_detail(answer)} (HTTP {answer.status_code})")


def _detail(answer: httpx.Response) -> str:
    if answer.headers.get("content-type") == "application/problem+json":
        with contextlib.suppress(ValueError, LookupError, TypeError):  # a proxy's problem may have no detail
            return str(answer.json()["detail"])
    return answer.reason_phrase
