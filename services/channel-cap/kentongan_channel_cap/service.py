"""Wires the CAP channel: it consumes bulletins, and serves their messages and feeds."""

import time
from functools import partial

from kentongan_channel_cap import api, archive, coasts
from kentongan_channel_cap.composing import Composer
from kentongan_channel_cap.feed_cache import FeedCache
from kentongan_channel_cap.feeds import Feeds
from kentongan_channel_cap.message_pictures import MessagePictures
from kentongan_channel_cap.publisher import Publisher
from kentongan_channel_cap.settings import Settings
from kentongan_channel_cap.signer import AlertSigner
from kentongan_channel_cap.tables import SCHEMA
from kentongan_channel_cap.urls import Urls
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.messages import Topic
from kentongan_publishing.omissions import Omissions
from kentongan_publishing.picture_cache import PictureCache
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.outbox import Outbox
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine | None:
    database, agency, url = runtime.database(SCHEMA), runtime.site.agency, runtime.host.public_url
    database.locks.add(archive.LOCK)
    live, tests = (Feeds(Urls(url, test), agency.short_name, settings.language) for test in (False, True))
    phrases = runtime.phrases
    cache, pictures = (
        FeedCache(database, live, tests, phrases),
        MessagePictures(database, agency, PictureCache(phrases)),
    )
    engine = None
    if settings.wis2:
        from kentongan_channel_cap import wis2

        engine = wis2.engine(runtime, settings.wis2, cache)
    outbox = Outbox(runtime, can_wait=True)
    composer, omissions = Composer(settings, agency, url), Omissions(runtime, "cap")
    publisher = Publisher(database, outbox, composer, AlertSigner(runtime), cache, engine, omissions, phrases)

    async def prune() -> None:
        await database.write(partial(archive.prune, expired_before=time.time() - settings.keep_days * 86400))

    runtime.consume(Topic.BULLETINS, Bulletin, publisher.publish, passes_canary=True)
    runtime.spawn(cache.follow)
    runtime.spawn(cache.prefetch_large)
    runtime.spawn(partial(coasts.prepare, runtime.host.priority))
    runtime.every(3600, prune)
    runtime.report(cache.checks)
    for test in (False, True):
        runtime.serve_to_the_public(api.routes(cache, pictures, test))
    return engine
