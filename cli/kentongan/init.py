"""`init`: writes a new site's configuration and sample subscribers, with fresh secrets."""

import base64
import os
import re
import secrets
import shlex
from pathlib import Path

from kentongan_domain.errors import Refusal

_STARTER = Path(__file__).with_name("starter")
_FILES = ("kentongan.yaml", "subscribers.csv")
_TOKENS = """Give each token in kentongan.yaml only to its own user:
  seiscomp, toast  the senders, which post reports
  duty-officer     the officer, who releases drafts and gives orders
  monitoring       a program that reads the history"""


def init(folder: Path) -> None:
    if there := [name for name in _FILES if os.path.lexists(folder / name)]:
        raise Refusal(f"{folder / there[0]}: is there already, and nothing was written; choose another folder")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for name in _FILES:
            text = re.sub(r"@(SECRET|KEY)@", _fresh, (_STARTER / name).read_text(encoding="utf-8"))
            with open(folder / name, "x", encoding="utf-8", opener=_for_its_owner) as file:
                file.write(text)
    except OSError as error:
        raise Refusal(f"{error.filename or folder}: {error.strerror}") from None
    config = shlex.quote(str(folder / _FILES[0]))
    print(f"Wrote {' and '.join(_FILES)} in {folder}. They hold secrets and addresses, so only you can read them.")
    print(_TOKENS)
    print(f"Edit both, then:\n  kentongan check --config {config}\n  kentongan up --config {config}")


def _fresh(placeholder: re.Match[str]) -> str:
    return secrets.token_hex(24) if placeholder[1] == "SECRET" else base64.b64encode(secrets.token_bytes(32)).decode()


def _for_its_owner(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
