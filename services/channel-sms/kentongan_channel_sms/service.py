"""Wires the SMS channel. A site imports only the client that it uses, Kannel's or SMPP's."""

from typing import Any

from kentongan_channel_sms import kannel_reports, tables
from kentongan_channel_sms.gateway import Gateway
from kentongan_channel_sms.settings import KannelSettings, Settings
from kentongan_channel_sms.smpp_matching import ReceiptMatcher
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    providers: list[Gateway[Any]] = []
    signers: list[kannel_reports.ReportLinks] = []
    matcher = ReceiptMatcher(runtime.database(tables.SCHEMA))
    # Registered before the engine, so that it runs after the last send.
    runtime.on_stop(matcher.write)

    for each in settings.providers:
        if isinstance(each, KannelSettings):
            from kentongan_channel_sms.kannel import Kannel

            signers.append(kannel_reports.ReportLinks(settings.report_url or runtime.host.url, each.password))
            providers.append(Kannel(each, signers[-1]))
        else:
            from kentongan_channel_sms.smpp import Smpp

            providers.append(smpp := Smpp(each, matcher))
            runtime.spawn(smpp.session.keep_bound)

    def drop_priority(name: str | None) -> None:
        for provider in providers:
            provider.asks_priority &= provider.name != name

    engine = Engine(runtime, settings, providers, short=True, extras=False)
    runtime.serve(kannel_reports.routes(signers, engine.confirm, drop_priority))
    if any(each.type == "smpp" for each in settings.providers):
        runtime.spawn(lambda: matcher.run(engine.confirm))
        runtime.every(300, matcher.prune)
    return engine
