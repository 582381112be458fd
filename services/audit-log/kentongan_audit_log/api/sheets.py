"""Writes CSV that a spreadsheet can open without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from fastapi import Depends, Query, Request

# Where the list separator is a semicolon, as in Indonesia, a cell also begins after each of those.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")

ALSO_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}


async def _wants_csv(
    request: Request,
    format: Annotated[Literal["json", "csv"] | None, Query(description="By default as in `Accept`.")] = None,
) -> bool:
    return format == "csv" if format else request.headers.get("accept", "").startswith("text/csv")


WantsCsv = Annotated[bool, Depends(_wants_csv)]


def lines(rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(
        [_FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return out.getvalue()


def download(name: str) -> dict[str, str]:
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return {"Content-Type": "text/csv; charset=utf-8", "Content-Disposition": f'attachment; filename="{safe}.csv"'}
