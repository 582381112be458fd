"""Wires the email channel."""

from kentongan_channel_email.settings import Settings
from kentongan_channel_email.smtp import Smtp
from kentongan_maps.pictures import warm
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.delivery.mail.message import Sender
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    agency = runtime.site.agency
    sender = Sender(settings.sender, settings.sender_name or f"{agency.system} {agency.short_name}")
    runtime.spawn(warm)
    return Engine(runtime, settings, [Smtp(relay, sender, agency, settings.headers) for relay in settings.providers])
