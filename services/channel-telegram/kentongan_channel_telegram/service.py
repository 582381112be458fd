"""Wires the Telegram channel."""

from kentongan_channel_telegram.bot import Bot
from kentongan_channel_telegram.chat_migrations import ChatMigrations
from kentongan_channel_telegram.photos import Photos
from kentongan_channel_telegram.provider import Telegram
from kentongan_channel_telegram.rate_limits import RateLimiter
from kentongan_channel_telegram.settings import Settings
from kentongan_maps.pictures import warm
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    bot, limiter = Bot(settings), RateLimiter(settings.per_second)
    photos = Photos(runtime, bot, limiter) if settings.pictures else None
    if photos:
        runtime.spawn(warm)
        runtime.spawn(photos.run)
    runtime.every(600, limiter.forget_idle)
    return Engine(runtime, settings, [Telegram(settings, bot, limiter, ChatMigrations(runtime), photos)])
