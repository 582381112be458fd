"""The part that the sandbox's HTTP receivers share."""

from abc import abstractmethod

from aiohttp import web

from kentongan_runtime.sandbox import LOOPBACK, Receiver


class HttpReceiver(Receiver):
    """A receiver that is an HTTP server."""

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}"

    @abstractmethod
    async def answer(self, request: web.Request) -> web.Response:
        """Answer any request."""

    async def start(self) -> None:
        app = web.Application(client_max_size=64 * 1024 * 1024)
        app.router.add_route("*", "/{path:.*}", self.answer)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1, handler_cancellation=True)
        await self._runner.setup()
        await web.TCPSite(self._runner, LOOPBACK, self.port).start()
        self.port = self._runner.addresses[0][1]

    async def stop(self) -> None:
        await self._runner.cleanup()
