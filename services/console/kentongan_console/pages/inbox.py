"""Shows what each of the sandbox's receivers got."""

from fastapi import HTTPException, Response

from kentongan_console.pages import console_routes
from kentongan_console.request import ConsoleRequest, SignedIn
from kentongan_runtime.sandbox import Arrival

_SHOWN = 60
_PICTURES = ("image/png", "image/jpeg")

routes = console_routes()


@routes.get("/inbox")
async def inbox(request: SignedIn, channel: str = "", address: str = "") -> Response:
    """List the newest arrivals, of all receivers or of one."""
    arrivals = _arrivals(request)
    receivers = sorted({(each.channel, each.address) for each in arrivals})
    chosen = [each for each in arrivals if channel in ("", each.channel) and address in ("", each.address)]
    return await request.page(
        "inbox.html", arrivals=chosen[:_SHOWN], total=len(chosen), receivers=receivers, chosen=(channel, address)
    )


@routes.get("/inbox/{number}/{place}")
async def attachment(request: SignedIn, number: int, place: int) -> Response:
    """Serve an attachment: a picture to be shown, and anything else to be saved."""
    files = next((each.attachments for each in _arrivals(request) if each.number == number), ())
    if not 0 <= place < len(files):
        raise HTTPException(404, "It is not on record.")
    file = files[place]
    if file.media_type in _PICTURES:
        return Response(file.content, media_type=file.media_type)
    name = f"{number}-{place}.{'pdf' if file.media_type == 'application/pdf' else 'txt'}"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(file.content, headers=headers, media_type="application/octet-stream")


def _arrivals(request: ConsoleRequest) -> list[Arrival]:
    if not (inbox := request.context.host.inbox):
        raise HTTPException(404, "Only the sandbox has an inbox.")
    return list(reversed(inbox.arrivals))
