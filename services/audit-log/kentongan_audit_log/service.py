"""Every topic in, the history out."""

from functools import partial

from kentongan_audit_log.api import alarms, bulletins, duty, events, log
from kentongan_audit_log.metrics import Meter
from kentongan_audit_log.recording import FILERS, record
from kentongan_audit_log.settings import Settings
from kentongan_audit_log.tables import SCHEMA
from kentongan_domain.bulletins import Bulletin
from kentongan_runtime.bus import Record
from kentongan_runtime.consuming import read
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, _: Settings) -> None:
    database = runtime.database(SCHEMA)
    targets = runtime.watch("targets", lambda config: config.section("audit", Settings).target_minutes)
    meter = Meter(targets)

    async def keep(message: Record) -> None:
        decoded = await read(FILERS[message.topic].model, message.value)
        news = await database.write(partial(record, message.topic, message.value, decoded=decoded))
        if isinstance(news, Bulletin) and news.status == "issued" and not news.is_for_duty:
            meter.count(news)

    for topic in FILERS:
        runtime.consume_raw(topic, keep, can_wait=True)
    runtime.every(5, lambda: database.read(meter.measure))
    runtime.serve(events.routes(database, targets))
    for part in (bulletins, duty, log, alarms):
        runtime.serve(part.routes(database))
