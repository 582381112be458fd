"""The console's routes, in a module for each group of pages."""

from fastapi import APIRouter

from kentongan_console.request import ConsoleRoute


def console_routes() -> APIRouter:
    """Return a router for pages under `/console`. They are for people, so they are not in the OpenAPI document."""
    return APIRouter(prefix="/console", route_class=ConsoleRoute, include_in_schema=False)
