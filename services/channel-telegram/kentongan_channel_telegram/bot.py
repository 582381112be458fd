"""Calls Telegram's Bot API."""

import json
from typing import Any

import aiohttp
from pydantic import BaseModel, ValidationError

from kentongan_channel_telegram.refusals import failure_of
from kentongan_channel_telegram.settings import Settings
from kentongan_maps.pictures import Picture
from kentongan_runtime.delivery.provider import PermanentFailure, TemporaryFailure
from kentongan_runtime.redaction import cause_of


class Moved(PermanentFailure):
    """Reports that the group has become a supergroup, under a new id."""

    def __init__(self, to: int) -> None:
        super().__init__(f"the group has moved to {to}")
        self.to = str(to)


class _Parameters(BaseModel):
    retry_after: float | None = None
    migrate_to_chat_id: int | None = None


class _Answer(BaseModel):
    ok: bool
    result: dict[str, Any] = {}
    description: str = ""
    parameters: _Parameters = _Parameters()


class Bot:
    """Calls the Bot API with one token, and turns each refusal into a failure."""

    def __init__(self, settings: Settings) -> None:
        self._url = f"{settings.url.rstrip('/')}/bot{settings.token.get_secret_value()}"
        self._session: aiohttp.ClientSession | None = None

    async def call(self, method: str, **fields: str | dict[str, Any] | Picture) -> dict[str, Any]:
        """Call a method, and return its result. The caller sets the timeout."""
        # No limit of its own on connections, so that a text never queues behind an upload.
        self._session = self._session or aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0))
        try:
            async with self._session.post(f"{self._url}/{method}", data=_form(fields), allow_redirects=False) as reply:
                return _result(reply.status, await reply.read())
        except aiohttp.ClientError as error:
            unsent = isinstance(error, aiohttp.ClientConnectorError)
            raise TemporaryFailure(cause_of(error), provider=True, uncertain=not unsent) from None

    async def close(self) -> None:
        if self._session:
            await self._session.close()


def _form(fields: dict[str, str | dict[str, Any] | Picture]) -> aiohttp.FormData:
    form = aiohttp.FormData()
    for name, value in fields.items():
        if isinstance(value, Picture):
            form.add_field(name, value.content, filename=value.name, content_type=value.media_type)
        else:
            form.add_field(name, value if isinstance(value, str) else json.dumps(value))
    return form


def _result(status: int, body: bytes) -> dict[str, Any]:
    try:
        answer = _Answer.model_validate_json(body)
    except ValidationError:
        raise TemporaryFailure(f"HTTP {status}, and not from the Bot API", provider=True, uncertain=True) from None
    if answer.ok:
        return answer.result
    if answer.parameters.migrate_to_chat_id:
        raise Moved(answer.parameters.migrate_to_chat_id)
    raise failure_of(status, answer.description, answer.parameters.retry_after)
