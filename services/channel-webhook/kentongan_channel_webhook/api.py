"""Serves the routes that list the disabled endpoints, and let an officer enable one again."""

from typing import Annotated

import structlog
from fastapi import APIRouter, HTTPException, Path

from kentongan_channel_webhook.disabled import Disabled, Endpoint
from kentongan_runtime.http import Page
from kentongan_runtime.privacy import sees_addresses
from kentongan_runtime.tokens import Officer, Reader

log = structlog.get_logger()


def routes(disabled: Disabled) -> APIRouter:
    router = APIRouter(prefix="/v1/channels/webhook/disabled", tags=["channels"])

    @router.get("")
    async def disabled_webhooks(token: Reader) -> Page[Endpoint]:
        """List the endpoints that answered 410 Gone, and get nothing. The role `centre` sees only `since`."""
        found = list((await disabled.current()).values())
        if not sees_addresses(token):
            # The id is a digest of the URL, and would confirm a guess.
            found = [Endpoint(id="", name="", server="", since=each.since) for each in found]
        return Page(items=found)

    @router.delete("/{endpoint_id}", status_code=204)
    async def enable_webhook(endpoint_id: Annotated[str, Path(examples=["5f1c0a7be2d94c38"])], by: Officer) -> None:
        """Send to this endpoint again, from the next bulletin or resend on."""
        found = [address for address, each in (await disabled.current()).items() if each.id == endpoint_id]
        if not found:
            raise HTTPException(404, "No disabled endpoint has this id.")
        await disabled.remove(found)
        log.info("a webhook is enabled again", id=endpoint_id, by=by.name)

    return router
