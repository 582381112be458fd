"""Serves one file's bytes from a bare FastAPI route, as Kentongan is served: `python -m ... FILE PORT`."""

import sys
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Response

from harness.processes import LOOPBACK


def serve(body: bytes, port: int) -> None:
    app = FastAPI()

    @app.get("/")
    async def feed() -> Response:
        return Response(body, media_type="application/json")

    uvicorn.run(app, host=LOOPBACK, port=port, loop="uvloop", access_log=False, server_header=False)


if __name__ == "__main__":
    serve(Path(sys.argv[1]).read_bytes(), int(sys.argv[2]))
