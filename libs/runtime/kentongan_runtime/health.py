"""The routes by which Kubernetes, Prometheus and the console watch a process."""

import asyncio
from collections.abc import Mapping

import structlog
from fastapi import APIRouter, HTTPException, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from kentongan_runtime.privacy import sees_addresses, without_addresses
from kentongan_runtime.service import Runtime, Status
from kentongan_runtime.tokens import Reader

log = structlog.get_logger()


def routes(services: Mapping[str, Runtime]) -> APIRouter:
    router = APIRouter(tags=["health"])
    last_fault = ""

    @router.get("/healthz")
    async def alive() -> dict[str, str]:
        """Show that the process answers.

        It says nothing of the bus or the database, since a restart would mend neither.
        """
        return {"status": "ok"}

    @router.get("/readyz")
    async def ready() -> dict[str, str]:
        """Show that the bus and the databases can be used. Otherwise 503, with the cause."""
        nonlocal last_fault
        faults = await asyncio.gather(*(service.probe_readiness() for service in services.values()))
        fault = "; ".join(dict.fromkeys(filter(None, faults)))
        # A probe throws the answer's body away, so only the log can say afterwards why it failed.
        if fault and fault != last_fault:
            log.warning("not ready", cause=fault)
        elif last_fault and not fault:
            log.info("ready")
        last_fault = fault
        if fault:
            raise HTTPException(503, fault)
        return {"status": "ok"}

    @router.get("/metrics", response_class=Response)
    async def metrics() -> Response:
        """Return the metrics in Prometheus's text format."""
        return Response(generate_latest(), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    @router.get("/v1/status/{service}")
    async def status(service: str, token: Reader) -> Status:
        """Tell how a service, its sources and its providers are doing, in words."""
        if service not in services:
            raise HTTPException(404, f"{service!r} does not run here.")
        found = await services[service].status()
        return found if sees_addresses(token) else without_addresses(found)

    return router
