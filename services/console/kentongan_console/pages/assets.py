"""Serves the style sheets, the script, the fonts and the icon. They are public, since the login page needs them."""

from importlib.resources import files
from pathlib import Path

from fastapi import HTTPException
from fastapi.responses import FileResponse

from kentongan_console.pages import console_routes

_FILES = {path.name: path for path in (Path(__file__).parents[1] / "static").iterdir()} | {
    name: Path(str(files("font_source_sans_pro")), "files", name)
    for name in ("SourceSansPro-Regular.otf", "SourceSansPro-Bold.otf")
}

routes = console_routes()


@routes.get("/static/{name}")
async def asset(name: str) -> FileResponse:
    """Serve one of the console's own files."""
    if name not in _FILES:
        raise HTTPException(404, "It is not on record.")
    return FileResponse(_FILES[name], headers={"Cache-Control": "max-age=300"})
