"""Declares the commands and their options. Each imports what it needs when it runs, so a quick one starts quickly."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Coroutine
from pathlib import Path
from typing import Annotated, Any

import typer

from kentongan.config_file import configuration
from kentongan.services import named
from kentongan_domain.errors import Refusal

app = typer.Typer(
    help="Earthquake and tsunami warning dissemination.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

ConfigFile = Annotated[Path | None, typer.Option("--config", metavar="FILE", help="The site's YAML file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Data = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder of the embedded bus and databases.")]
Address = Annotated[str, typer.Option("--host", metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on; 0 picks a free one.")]
Url = Annotated[str, typer.Option("--url", envvar="KENTONGAN_URL", metavar="URL", help="Where Kentongan runs.")]
Secret = Annotated[str, typer.Option("--token", envvar="KENTONGAN_TOKEN", metavar="T", help="A token's secret.")]

_LOOPBACK, _PORT = "127.0.0.1", 8080
_HERE = f"http://{_LOOPBACK}:{_PORT}"


@app.command()
def up(
    config: ConfigFile = None,
    data: Data = None,
    address: Address = _LOOPBACK,
    port: Port = _PORT,
    public_address: Annotated[
        str | None,
        typer.Option("--public-host", metavar="ADDRESS", help="The address of --public-port. Default: that of --host."),
    ] = None,
    public_port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help="A second port, with only the public site, its feeds and CAP."
        ),
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Play the Mindanao example in the sandbox.")] = False,
) -> None:
    """Run every service in one process. Without --config it is a sandbox, and nothing leaves the machine."""
    from kentongan import serve

    if public_address is not None and public_port is None:
        raise Refusal("--public-host: needs --public-port")
    public = None if public_port is None else (public_address or address, public_port)
    if not config:
        serve.up_sandbox(data, address, port, demo, public)
    elif demo:
        raise Refusal("--demo plays a live warning, so it runs only in the sandbox; use `kentongan drill` instead")
    else:
        serve.up(configuration(config), data, address, port, public)


@app.command()
def serve(
    name: str, config: ConfigFile = None, data: Data = None, address: Address = _LOOPBACK, port: Port = _PORT
) -> None:
    """Run one service, named as its folder."""
    from kentongan import serve

    serve.serve(named(name), configuration(config), data, address, port)


@app.command()
def send(
    files: list[Path],
    urls: Annotated[
        list[str] | None,
        typer.Option(
            "--url",
            metavar="URL",
            help=f"Where Kentongan runs; repeat it for several sites. Default: KENTONGAN_URL or {_HERE}, "
            "and KENTONGAN_URL_2 to _9.",
        ),
    ] = None,
    tokens: Annotated[
        list[str] | None,
        typer.Option(
            "--token",
            metavar="T",
            help="A token's secret: one for all sites, or one for each. Default: KENTONGAN_TOKEN, "
            "and KENTONGAN_TOKEN_2 to _9.",
        ),
    ] = None,
    wait: Annotated[
        float | None,
        typer.Option(min=0, max=30, metavar="SECONDS", help="Wait for the decision on every report; 0 for none."),
    ] = None,
) -> None:
    """Post reports, each to its route. For an ending or a retraction, wait for the decision and print it."""
    from kentongan import send

    sites = send.sites(urls or [], tokens or [], os.environ, _HERE)
    _run(send.send_to_all(files, sites, wait) if sites[1:] else send.send(files, *sites[0], wait))


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a commented configuration with fresh secrets, and a sample subscriber list. Nothing is overwritten."""
    from kentongan import init

    init.init(folder)


@app.command()
def schemas(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write JSON Schemas of the reports, with examples, and an AsyncAPI description of the topics."""
    from kentongan import schemas

    schemas.write(folder)


@app.command()
def drill(
    scenario: Annotated[
        str, typer.Argument(help="A file, or ntwc-test, aeic-test, tsp-test, tnt-test, mindanao-2025 or sumatra-2012.")
    ],
    url: Url = _HERE,
    token: Secret = "",
    speed: Annotated[float, typer.Option(metavar="N", help="Play it N times as fast.")] = 1,
    wait: Annotated[int, typer.Option(min=0, metavar="SECONDS", help="How long the last deliveries may take.")] = 60,
) -> None:
    """Play a scenario as a test, and say who was reached on which channel and how fast."""
    from kentongan import drill

    _run(drill.drill(scenario, url, token, speed, wait))


@app.command()
def password() -> None:
    """Print the Argon2 hash of a console user's password, from a prompt or standard input."""
    from kentongan import password

    password.print_hash()


@app.command()
def check(config: ConfigFile = None) -> None:
    """Check the configuration, subscribers, areas, zones, templates and the site's catalogue of wording."""
    from kentongan import check

    _run(check.check(configuration(config)))


@app.command()
def zones(
    names: Annotated[
        list[str],
        typer.Argument(metavar="ZONE...", help="PROVINCE/NAME, a forecast or anomaly file, or a CSV list of zones."),
    ],
    config: ConfigFile = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a list of zones as JSON.")] = False,
) -> None:
    """Show which districts and which coast each zone's name means."""
    from kentongan import zones

    zones.show_zones(names, configuration(config), as_json)


@app.command()
def probe(
    channel: str, address: Annotated[str | None, typer.Argument()] = None, config: ConfigFile = None, data: Data = None
) -> None:
    """Check a channel's providers. With an address, send it one marked test through each."""
    from kentongan import probe

    _run(probe.probe(configuration(config), channel, address, data))


@app.command()
def migrate(config: ConfigFile = None, data: Data = None) -> None:
    """Create the topics and bring the tables up to date. Each service also does so when it starts."""
    from kentongan import migrate

    _run(migrate.migrate(configuration(config), data))


@app.command()
def inspect(file: Path, as_json: AsJson = False) -> None:
    """Show what is read from an origin file."""
    from kentongan import inspect_origins

    inspect_origins.inspect(file, as_json)


@app.command()
def render(
    files: list[Path],
    config: ConfigFile = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="Let timers fire up to this time.")] = None,
    as_json: AsJson = False,
    alarms: Annotated[bool, typer.Option("--alarms", help="Print the alarms instead of the bulletins.")] = False,
) -> None:
    """Print the bulletins that these reports cause, and why any is not due. Nothing is stored or sent."""
    from kentongan import render

    render.render(files, configuration(config), until, as_json, alarms)


@app.command()
def backup(file: Path, config: ConfigFile = None, data: Data = None) -> None:
    """Copy a site's databases into one file, as they stand at one instant. The site may be running."""
    from kentongan.backup import backup

    backup(file, configuration(config), data)


@app.command()
def restore(file: Path, config: ConfigFile = None, data: Data = None) -> None:
    """Put a backup into an empty folder or database."""
    from kentongan.backup import restore

    restore(file, configuration(config), data)


audit_commands = typer.Typer(help="The audit log.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(audit_commands, name="audit")


@audit_commands.command()
def verify(
    config: ConfigFile = None,
    data: Data = None,
    head: Annotated[str | None, typer.Option(metavar="ENTRY:HASH", help="A head that was kept elsewhere.")] = None,
) -> None:
    """Check the hash chain and the tables that are made from it, and print the head."""
    from kentongan import audit

    _run(audit.verify(configuration(config), data, head))


def _run(command: Coroutine[Any, Any, object]) -> None:
    import asyncio

    asyncio.run(command)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a spinning thread for each core
    gc.set_threshold(1_000_000)  # imports make little garbage; `serve` lowers this once it has started
    atexit.register(gc.freeze)  # or Python would walk every object once more as it exits
    # Beside a busy thread, a warning waits this long after each of its many system calls. Python's own is 5 ms.
    sys.setswitchinterval(0.001)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a place name must not crash a terminal that has only ASCII
    try:
        app(prog_name="kentongan")
    except Refusal as refusal:
        sys.exit(f"kentongan: {refusal}")
