"""The console's routes, by what they show or do."""

from fastapi import APIRouter

from kentongan_console.request import ConsoleRoute


def console_routes() -> APIRouter:
    """These are pages for people, so they are not in the OpenAPI document."""
    return APIRouter(prefix="/console", route_class=ConsoleRoute, include_in_schema=False)
