"""HTTP responses that are built once and sent many times, for the crowd that comes after an earthquake."""

import gzip
import hashlib
from collections.abc import Callable

from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

# Never `stale-if-error`: an old page that shows no warning would be a false all-clear.
BRIEFLY = "public, max-age=1, must-revalidate"
FOR_A_DAY = "public, max-age=86400"
FOR_GOOD = "public, max-age=31536000, immutable"
NOT_AT_ALL = "no-store"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Prebuilt(Response):
    """A response whose body, gzip and headers are all ready. The ETag is of the content, so replicas agree on it."""

    def __init__(self, content: str | bytes, media_type: str, cache: str = BRIEFLY) -> None:
        super().__init__(content, media_type=media_type)
        self._tag = f'"{hashlib.blake2b(self.body, digest_size=10).hexdigest()}"'.encode()
        self._unchanged = [
            (b"etag", b"W/" + self._tag),
            (b"cache-control", cache.encode()),
            (b"vary", b"accept-encoding"),
        ]
        self.raw_headers += [*self._unchanged, (b"x-content-type-options", b"nosniff")]
        if media_type == "text/html":
            self.raw_headers += [(b"content-security-policy", _POLICY.encode()), (b"referrer-policy", b"no-referrer")]
        elif cache != NOT_AT_ALL:
            self.raw_headers.append((b"access-control-allow-origin", b"*"))
        self._plain = self._packed = (self.raw_headers, self.body)
        if media_type not in ("image/png", "image/jpeg"):
            packed = gzip.compress(self.body, 6, mtime=0)
            headers = dict(self.raw_headers) | {b"content-length": b"%d" % len(packed), b"content-encoding": b"gzip"}
            self._packed = (list(headers.items()), packed)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        status, (headers, body) = 200, self._plain
        for name, value in scope["headers"]:
            if name == b"if-none-match" and (self._tag in value or value == b"*"):
                status, headers, body = 304, self._unchanged, b""
                break
            if name == b"accept-encoding" and _takes_gzip(value):
                headers, body = self._packed
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": body})


class Shortcut:
    """Sends what is ready before the application tries its routes one by one."""

    def __init__(self, app: ASGIApp, ready: Callable[[str], Prebuilt | None]) -> None:
        self._app, self._ready = app, ready

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._ready(scope["path"]) if scope.get("method") in ("GET", "HEAD") else None
        await (answer or self._app)(scope, receive, send)


def _takes_gzip(accepted: bytes) -> bool:
    _, named, after = accepted.lower().partition(b"gzip")
    weight = after.partition(b",")[0].partition(b"=")[2]
    return bool(named) and (not weight or bool(weight.strip(b"0. ")))
