"""`audit verify`: checks the audit log against its own hash chain. It only reads, so the site may be running."""

import re
from functools import partial
from pathlib import Path

from kentongan_audit_log.verifying import verify as verify_history
from kentongan_domain.errors import Refusal
from kentongan_domain.history import Head
from kentongan_runtime.config import Config
from kentongan_runtime.database import Database
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.host import Host

_SERVICE = "audit-log"


async def verify(config: Config, data: Path | None, kept: str | None) -> None:
    earlier = None if kept is None else _head(kept)
    storage = Host(config, data=data).storage
    if isinstance(storage, Path) and not (storage / f"{_SERVICE}.db").is_file():
        raise Refusal(f"{storage}: there is no audit log here; give the site's --config or --data")
    database = Database(_SERVICE, storage)
    in_part: list[int] = []
    try:
        head = await database.read(partial(verify_history, earlier, filed_in_part=in_part.append))
    except Unavailable as fault:
        raise Refusal(str(fault)) from None
    except Refusal as fault:
        raise Refusal(f"the audit log is not intact: {fault}") from None
    finally:
        await database.close()
    print(f"The {head.entry} entries are intact, and the tables match them.")
    if in_part:
        print(
            f"An older release recorded {len(in_part)} of them, between entries {in_part[0]} and {in_part[-1]}, from a"
            " newer one. Their rows lack the newer fields, which the chain has."
        )
    if not earlier:
        print("Only a head that was kept elsewhere shows a cut-off or rewritten chain. Keep this one for --head.")
    print(f"head {head}")


def _head(text: str) -> Head:
    if match := re.fullmatch(r"(\d{1,18}):([0-9a-f]{64})", text.strip().lower()):
        return Head(entry=int(match[1]), hash=match[2])
    raise Refusal(f"--head: must be ENTRY:HASH, as this command prints it (got {text[:80]!r})")
