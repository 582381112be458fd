"""Times one warning to 1,000 endpoints, beside the floor, Alertmanager and Apprise."""

from collections.abc import AsyncIterator
from functools import partial

from benchmarks.arrivals import Audience
from benchmarks.bench import Bench
from benchmarks.peers import alertmanager, apprise, floor
from benchmarks.table import Line, to_last


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience, receivers = Audience("webhook", bench.scaled(1000)), bench.receivers
    await bench.subscribe(audience)
    sample = (await bench.sites[0].warn(audience, delay=0)).sample
    body = sample.partition(b"\r\n\r\n")[2].decode()
    routes = {"hooks": alertmanager.webhooks(audience, receivers.web_url)}
    with alertmanager.Alertmanager(bench.folder / "alertmanager-webhook", receivers, routes) as manager:
        peers = {
            "floor": partial(floor.replay, receivers, audience, sample),
            "Alertmanager": partial(manager.alert, "hooks", audience, body),
            "Apprise": partial(apprise.webhooks, receivers, audience, body),
        }
        ours = {site.name: partial(site.warn, audience) for site in bench.sites}
        runs = await bench.interleave(peers | ours, at_most={"Apprise": 3})
    lines = {name: to_last(f"{audience.count:,} webhooks, {name}", each) for name, each in runs.items()}
    for name in peers:
        yield lines[name]
    for name in ours:
        yield lines[name].beside(lines["floor"], "the floor", 1.5).faster_than(lines["Apprise"], "Apprise", 5)
