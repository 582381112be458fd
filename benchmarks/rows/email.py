"""Times one warning with its map to 1,000 mailboxes, beside the floor, Alertmanager and Apprise."""

from collections.abc import AsyncIterator
from functools import partial

from benchmarks.arrivals import Audience
from benchmarks.bench import Bench
from benchmarks.peers import alertmanager, apprise, floor
from benchmarks.peers.mail import BATCH, Mail
from benchmarks.table import Line, to_last

_BATCHED = f"{BATCH} a transaction"
_ALERTMANAGER, _APPRISE = "Alertmanager, one each", "Apprise, one each on one connection"


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience, receivers = Audience("email", bench.scaled(1000)), bench.receivers
    await bench.subscribe(audience)
    mail = await Mail.of_pd1(bench.folder)
    routes = {"each": alertmanager.mails(audience, 1), "batched": alertmanager.mails(audience, BATCH)}
    with alertmanager.Alertmanager(bench.folder / "alertmanager-email", receivers, routes) as manager:
        alert = partial(manager.alert, audience=audience, subject=mail.subject)
        peers = {
            f"floor, {_BATCHED}": partial(floor.send_mail, receivers, audience, mail),
            _ALERTMANAGER: partial(alert, "each", body=mail.as_html(with_map=True)),
            f"{_ALERTMANAGER}, text only": partial(alert, "each", body=mail.as_html(with_map=False)),
            f"Alertmanager, {_BATCHED}": partial(alert, "batched", body=mail.as_html(with_map=True)),
            _APPRISE: partial(apprise.mail_each, receivers, audience, mail),
            f"Apprise, {_BATCHED}": partial(apprise.mail_batches, receivers, audience, mail),
        }
        ours = {f"{site.name}, {_BATCHED}": partial(site.warn, audience) for site in bench.sites}
        runs = await bench.interleave(peers | ours, at_most={_ALERTMANAGER: 3, _APPRISE: 1})

    lines = {name: to_last(f"{audience.count:,} emails, {name}", each) for name, each in runs.items()}
    for name in ours:
        lines[name] = lines[name].faster_than(lines[_ALERTMANAGER], "Alertmanager")
        lines[name] = lines[name].faster_than(lines[_APPRISE], "Apprise", 10)
    for name, line in lines.items():
        # Kentongan sends the text alone rather than wait long for a map, and that is not this row's work.
        lacking = sum(audience.count - run.with_picture for run in runs[name])
        if lacking and not name.endswith("text only"):
            yield line.noting(f"{lacking:,} without the map").against("each with the map", False)
        else:
            yield line
