"""Wraps each handler of the bus: context for logs and traces, retries through an outage, and the rejects topic."""

import asyncio
import base64
import time
from contextlib import nullcontext
from datetime import UTC, datetime
from typing import Any, TypeVar

import structlog
from pydantic import BaseModel, ValidationError

from kentongan_domain.errors import Refusal, TooLarge, explain
from kentongan_domain.extras import without_extras
from kentongan_domain.messages import Reject, Topic
from kentongan_runtime import heavy, tracing
from kentongan_runtime.bus import CANARY, Bus, Handler, Record
from kentongan_runtime.faults import patiently
from kentongan_runtime.metrics import REJECTS, STAGE
from kentongan_runtime.redaction import cause_of

M = TypeVar("M", bound=BaseModel)

_SHARED_SECONDS = 2

log = structlog.get_logger()
_decoding: dict[tuple[object, ...], asyncio.Future[Any]] = {}


def decode(model: type[M], value: bytes | str) -> M:
    """Read a message's JSON as a model.

    Fields that a newer release added are ignored, so that replicas can be upgraded one at a time.
    """
    try:
        return model.model_validate_json(value, extra="ignore")
    except ValidationError as error:
        raise Refusal(explain(error)) from None


async def read(model: type[M], value: bytes, *, extras: bool = True) -> M:
    """Decode a message. A heavy one is decoded off the event loop, and once for all the services of a process."""

    def work() -> M:
        return decode(model, value if extras else without_extras(value))

    if (rows := heavy.rows_in(value)) <= heavy.LIGHT_ROWS:
        return work()
    heavy.let_others_pass()
    loop = asyncio.get_running_loop()
    if (key := (loop, model, value, extras)) not in _decoding:
        _decoding[key] = asyncio.create_task(heavy.compute(rows, work))
        _decoding[key].add_done_callback(lambda _: loop.call_later(_SHARED_SECONDS, _decoding.pop, key))
    message: M = await asyncio.shield(_decoding[key])
    return message


async def handle_or_reject(bus: Bus, service: str, handle: Handler, record: Record) -> None:
    """Handle a record, or put it on the rejects topic if it cannot be handled. Either way it blocks nothing."""
    kind, _, event_id = record.key.partition("/")
    context = {"event_id": event_id} if kind in ("live", "test") else {}
    # A batch of receipts belongs to no one trace, and canaries would bury the warnings' traces.
    untraced = record.topic == Topic.RECEIPTS or CANARY in record.headers
    with (
        structlog.contextvars.bound_contextvars(**context),
        nullcontext() if untraced else tracing.span(f"{service} {record.topic}", record.headers, **context),
    ):
        try:
            await patiently(lambda: handle(record))
        except Exception as error:
            if not isinstance(error, Refusal):
                log.exception("a handler failed", topic=record.topic)
            cause = str(error) if isinstance(error, Refusal) else cause_of(error)
            await patiently(lambda: reject(bus, service, record.id, record.topic, cause, record.value))
    STAGE.labels(service, record.topic).observe(max(time.time() - record.at, 0))


async def reject(bus: Bus, service: str, about: str, source: str, cause: str, body: bytes = b"") -> None:
    """Log a refusal, and publish it on the rejects topic.

    `about` identifies what was refused, so that refusing it again makes no second entry.
    """
    log.error("rejected", source=source, cause=cause)
    # A reject that is itself rejected would go round for ever.
    if source != Topic.REJECTS:
        message = Reject(id=f"{service}-{about}", service=service, source=source, at=datetime.now(UTC), cause=cause)
        try:
            await bus.publish([Record.of(Topic.REJECTS, service, message.but(body=base64.b64encode(body).decode()))])
        except TooLarge:
            await bus.publish([Record.of(Topic.REJECTS, service, message)])
    REJECTS.labels(service).inc()
