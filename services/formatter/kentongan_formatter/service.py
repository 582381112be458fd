"""Consumes the router's decisions and publishes their bulletins.

It keeps no state: a decision that is read again gives bulletins with the same ids.
"""

import asyncio

import structlog
from fastapi import APIRouter
from prometheus_client import Counter

from kentongan_domain.bulletins import Bulletin, Notice
from kentongan_domain.messages import Decision, Topic, event_key
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.settings import Settings, catalogue_templates, formatter_for
from kentongan_geography import placing
from kentongan_runtime import heavy
from kentongan_runtime.bus import Record
from kentongan_runtime.config import Config, SitePath
from kentongan_runtime.service import Runtime
from kentongan_runtime.tokens import Officer

FALLBACKS = Counter("kentongan_template_fallbacks", "A site's template failed, and the built-in one was used.")

_FEW_ROWS = 50  # quicker to write than to hand to a thread
_HEAD_START_SECONDS = 0.025  # for a warning's first sends, before every channel gets two more bulletins to queue
_WARM_AFTER_SECONDS = 1  # so that reading the tables of places does not hold up the start

log = structlog.get_logger()


def wire(runtime: Runtime, _: Settings) -> None:
    formatter = runtime.watch("templates", _checked_formatter, _files)
    # Watched apart, so that a fault in one does not hold back a change to another.
    phrases, placer = runtime.phrases, runtime.placer
    router = APIRouter(tags=["officer"])

    async def write(notice: Notice) -> Bulletin:
        if notice.weight <= _FEW_ROWS:
            return formatter.value.format(notice, phrases.value, placer.value)
        return await heavy.compute(notice.weight, formatter.value.format, notice, phrases.value, placer.value)

    async def publish(decision: Decision) -> None:
        """Write and publish each bulletin, the most urgent first. One that cannot be written costs no other."""
        faults = []
        for notice in decision.notices:
            try:
                bulletin = await write(notice)
            except Exception as fault:
                faults.append(fault)
                continue
            topic = Topic.BULLETINS if bulletin.status == "issued" else Topic.DRAFTS
            key = event_key(bulletin.event_id, bulletin.test)
            await runtime.bus.publish([await heavy.compute_if_heavy(bulletin.weight, Record.of, topic, key, bulletin)])
            if notice is decision.notices[0] and bulletin.is_warning and len(decision.notices) > 1:
                heavy.let_others_pass()  # another event's warning goes before this one's further bulletins
                await asyncio.sleep(_HEAD_START_SECONDS)
        if faults:
            raise faults[0]

    @router.post("/v1/renderings")
    async def render(notice: Notice, _: Officer) -> Bulletin:
        """Write the texts of a notice from a preview. Nothing is stored or sent."""
        return await write(notice)

    runtime.consume(Topic.DECISIONS, Decision, publish, passes_canary=True)
    runtime.spawn(_warm)
    runtime.serve(router)


async def _warm() -> None:
    await asyncio.sleep(_WARM_AFTER_SECONDS)
    await asyncio.to_thread(placing.warm)


def _checked_formatter(config: Config) -> Formatter:
    """Build the formatter and check its templates. That also compiles them, so that the first warning need not."""
    formatter = formatter_for(config, _fell_back, placing.Placer())
    formatter.check()
    return formatter


def _files(config: Config) -> list[SitePath | None]:
    settings = config.section("formatter", Settings)
    return [catalogue_templates(config), settings.templates, settings.places]


def _fell_back(template: str, fault: Exception) -> None:
    FALLBACKS.inc()
    log.error("a site's template failed; the built-in one is used", template=template, cause=str(fault))
