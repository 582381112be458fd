"""Measure Kentongan against its targets, and print the table. benchmarks/README.md gives each row's method."""

import argparse
import contextlib
import gc
import os
import resource
import shutil
import sys
import tempfile
import time
from pathlib import Path

import uvloop

from benchmarks.arrivals import Invalid
from benchmarks.bench import MODES, Bench, Options
from benchmarks.machine import hardware
from benchmarks.rows import ROWS, WITHOUT_USUAL_SITES
from benchmarks.table import Line, markdown
from harness.heavy import DOCUMENTS
from harness.processes import Missing


async def run(rows: list[str], options: Options, folder: Path, lines: list[Line]) -> None:
    async with contextlib.AsyncExitStack() as exits:
        print(f"Starting the servers in {folder}.", flush=True)
        bench = Bench(options, folder, exits)
        await bench.start(usual_sites=not set(rows) <= WITHOUT_USUAL_SITES)
        gc.freeze()  # this process holds the clock
        for name in rows:
            started = time.monotonic()
            print(name, flush=True)
            async for line in ROWS[name](bench):
                lines.append(line)
                print(f"  {line.work}: {line.figure}", flush=True)
            print(f"  ({time.monotonic() - started:.0f} s)", flush=True)


def parse() -> tuple[list[str], Options]:
    parser = argparse.ArgumentParser("make bench ARGS=", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"by default all: {' '.join(ROWS)}")
    parser.add_argument("--mode", choices=MODES, help="by default both")
    parser.add_argument("--document", choices=DOCUMENTS, action="append", help="of the row heavy; by default all")
    parser.add_argument("--one-site", action="store_true", help="the row heavy posts all its documents to one site")
    parser.add_argument("--rounds", type=int, default=5, help="by default 5; long work has fewer")
    parser.add_argument("--scale", type=float, default=1, help="shrink the work, to try a row: 0.05")
    parser.add_argument("--keep", action="store_true", help="print the pids, and keep the logs and the data")
    given = parser.parse_args()
    if unknown := set(given.rows) - ROWS.keys():
        parser.error(f"there is no row {', '.join(sorted(unknown))}; choose from {' '.join(ROWS)}")
    if given.rounds < 1 or not 0 < given.scale <= 1:
        parser.error("--rounds must be at least 1, and --scale over 0 and at most 1")
    rows = [name for name in ROWS if name in (given.rows or ROWS)]
    modes, documents = [given.mode] if given.mode else MODES, given.document or list(DOCUMENTS)
    return rows, Options(modes, given.rounds, given.scale, given.keep, documents, given.one_site)


def main() -> None:
    rows, options = parse()
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))  # the displays need thousands
    tempfile.tempdir = os.environ.get("TMPDIR", "/var/tmp")  # /tmp may be in memory, where a sync costs nothing
    folder = Path(tempfile.mkdtemp(prefix="kentongan-bench-"))
    started, load = time.monotonic(), os.getloadavg()[0]
    lines: list[Line] = []
    try:
        uvloop.run(run(rows, options, folder, lines))
    except (Invalid, Missing) as failure:
        sys.exit(f"FAILED: {failure}. The logs are in {folder}.")
    finally:
        print(f"\n{markdown(lines)}\n\n{hardware()}.")
        print(f"The run took {(time.monotonic() - started) / 60:.1f} minutes. The load before it was {load:.1f}.")
        if options.scale < 1:
            print(f"The work was scaled by {options.scale:g}, so the results say nothing of the targets.")
    if not options.keep:
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
