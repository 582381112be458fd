"""Wires the webhook channel."""

from kentongan_channel_webhook import api
from kentongan_channel_webhook.disabled import Disabled
from kentongan_channel_webhook.keys import Keys, UnmatchedSecrets
from kentongan_channel_webhook.provider import Webhooks
from kentongan_channel_webhook.resolver import Resolver
from kentongan_channel_webhook.settings import Settings
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.delivery.subscribers.listing import subscribers_of
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    subscribers = subscribers_of(runtime.host)

    def is_listed(address: str) -> bool:
        return bool(subscribers.value.interests("webhook", address))

    disabled, resolver = Disabled(runtime, is_listed), Resolver()
    keys = runtime.watch("webhook secrets", Keys)
    unmatched = UnmatchedSecrets(keys, is_listed)
    runtime.every(5, disabled.refresh)
    runtime.every(5, unmatched.log_changes)
    runtime.every(3600, resolver.forget_unused)
    runtime.report(disabled.checks)
    runtime.report(unmatched.checks)
    runtime.serve(api.routes(disabled))
    return Engine(runtime, settings, [Webhooks(settings, keys, disabled, resolver)], pictures=False)
