"""`send`: posts report files to one site or several, each to its route, and prints what the router made of them."""

import asyncio
import re
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from kentongan.client import Remote
from kentongan.report_files import report_type
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import Carried
from kentongan_domain.reports import ROUTES
from kentongan_runtime.config import reading

_USUAL_WAIT_SECONDS = 10
_ALWAYS_AWAITED = ("ending", "retraction")  # one that does nothing leaves a warning in force
_FURTHER_SITES = range(2, 10)  # as in the hooks' configuration
# For each of several sites. The caller may have its next report for the others.
_ANSWER_TIMEOUT_SECONDS = 15


class Site(NamedTuple):
    """Pairs a site's address with its token."""

    url: str
    token: str

    @property
    def name(self) -> str:
        """The address, without a password that it may hold."""
        return re.sub(r"^(\w+://)?.*@", r"\1", self.url).rstrip("/")


class _Accepted(BaseModel):
    events: list[str]
    refused: list[str]
    submissions: list[str] = []


def sites(urls: Sequence[str], tokens: Sequence[str], environment: Mapping[str, str], default_url: str) -> list[Site]:
    """Pair each address with its token. The environment gives whichever of the two the options leave out."""
    numbered = dict(enumerate(urls, 1)) or {
        1: environment.get("KENTONGAN_URL") or default_url,
        **{number: url for number in _FURTHER_SITES if (url := environment.get(f"KENTONGAN_URL_{number}"))},
    }
    if not tokens:
        common = environment.get("KENTONGAN_TOKEN", "")
        tokens = [(number > 1 and environment.get(f"KENTONGAN_TOKEN_{number}")) or common for number in numbered]
    elif 1 in (len(tokens), len(numbered)):
        tokens = [tokens[-1]] * len(numbered)  # for one site, a later option overrides an earlier one
    elif len(tokens) != len(numbered):
        raise Refusal(f"--token: give one for all sites, or one for each --url (got {len(tokens)} for {len(numbered)})")
    return [Site(*pair) for pair in zip(numbered.values(), tokens, strict=True)]


async def send(paths: Sequence[Path], url: str, token: str, wait: float | None = None) -> None:
    """Post to one site. A file that is refused costs no other, and the exit status says whether all was taken."""
    if faults := await _Sender(Site(url, token), _read).send(paths, wait):
        raise Refusal("\n".join(faults))


async def send_to_all(paths: Sequence[Path], sites: Sequence[Site], wait: float | None = None) -> None:
    """Post to several sites at once. None waits for another, or is affected by another's faults."""
    read = cache(_read)  # every site gets the same bytes, also from a pipe
    senders = [_Sender(site, read, f"{site.name}: ", _ANSWER_TIMEOUT_SECONDS) for site in sites]
    faults = await asyncio.gather(*(sender.send(paths, wait) for sender in senders))
    if any(faults):
        complete = ", ".join(site.name for site, own in zip(sites, faults, strict=True) if not own)
        others = ", ".join(site.name for site, own in zip(sites, faults, strict=True) if own)
        summary = f"everything was taken by {complete}, but not by {others}" if complete else "no site took everything"
        raise Refusal("\n".join([*(fault for own in faults for fault in own), summary]))


def _read(path: Path) -> tuple[str, bytes] | Refusal:
    """Return a file's type of report and its content, or why it has none."""
    try:
        with reading(path) as body:
            return report_type(body), body
    except Refusal as refusal:
        return refusal


class _Sender:
    """Posts files to one site in their order, and prints each result after `prefix`."""

    def __init__(
        self,
        site: Site,
        read: Callable[[Path], tuple[str, bytes] | Refusal],
        prefix: str = "",
        timeout: float | None = None,
    ) -> None:
        self._site, self._read, self._prefix, self._timeout = site, read, prefix, timeout
        self._faults: list[str] = []

    async def send(self, paths: Sequence[Path], wait: float | None) -> list[str]:
        """Post the files and return the faults, which are none if the site took everything."""
        try:
            async with Remote(*self._site) as remote:
                awaited = await self._post_all(remote, paths, wait)
                # Only once all are posted: no report waits for another's decision.
                deadline = time.monotonic() + (wait or _USUAL_WAIT_SECONDS)
                for path, submission_id in awaited:
                    await self._show_decision(remote, path, submission_id, max(deadline - time.monotonic(), 0))
        except Refusal as refusal:
            self._faults.append(str(refusal))
        return [self._prefix + fault for fault in self._faults]

    async def _post_all(self, remote: Remote, paths: Sequence[Path], wait: float | None) -> list[tuple[Path, str]]:
        """Post the files in order, and return the submissions whose decisions are to be shown."""
        awaited: list[tuple[Path, str]] = []
        for done, path in enumerate(paths, 1):
            if isinstance(report := self._read(path), Refusal):
                self._faults.append(str(report))
                continue
            kind, body = report
            try:
                async with asyncio.timeout(self._timeout):
                    submissions = await self._post(remote, path, kind, body)
            except TimeoutError:
                # The site may yet take this one, and a later file must not overtake it.
                self._faults.append(f"{path}: no answer in {self._timeout} s, so it may or may not have arrived")
                self._faults += [f"{later}: not sent" for later in paths[done:]]
                break
            if wait or (wait is None and kind in _ALWAYS_AWAITED):
                awaited += ((path, each) for each in submissions)
        return awaited

    async def _post(self, remote: Remote, path: Path, kind: str, body: bytes) -> list[str]:
        """Post one file, and return the ids of the submissions that the site made of it."""
        try:
            answer = _Accepted.model_validate_json((await remote.request("POST", ROUTES[kind], content=body)).content)
        except Refusal as refusal:
            self._faults.append(f"{path}: {refusal}")
            return []
        except ValidationError:
            self._faults.append(f"{path}: the answer is not Kentongan's; check --url")
            return []
        events = answer.events
        self._print(f"{path}: accepted {', '.join(events) if 0 < len(events) < 6 else f'{len(events)} events'}")
        self._faults += [f"{path}: left out: {cause}" for cause in answer.refused]
        return answer.submissions

    async def _show_decision(self, remote: Remote, path: Path, submission_id: str, seconds: float) -> None:
        """Print the decision, or note it as a fault if it is a refusal. The report is durable whatever happens here."""
        route = f"/v1/decisions/{submission_id}"
        try:
            async with asyncio.timeout(self._timeout and self._timeout + seconds):
                answer = await remote.request("GET", route, params={"wait": f"{seconds:.1f}"}, missing_ok=True)
            result = Carried.model_validate_json(answer.content, extra="ignore") if answer.is_success else None
        except (Refusal, TimeoutError, ValidationError) as fault:
            cause = fault if isinstance(fault, Refusal) else "no usable answer"
            self._print(f"{path}: the decision could not be read from {route}: {cause}")
            return
        if not result:
            self._print(f"{path}: no decision yet; the router gives it at {route}")
        elif result.outcome == "refused":
            self._faults.append(f"{path}: the router refused it: {result.reason}")
        else:
            self._print(f"{path}: {result.event_id}: {result.reason}")
            acted = [ruling for ruling in result.rulings if ruling.outcome != "not_due"]
            for ruling in acted or result.rulings:
                self._print(f"    {ruling.product:5}{ruling.outcome.replace('_', ' '):8} {ruling.reason}")

    def _print(self, line: str) -> None:
        print(self._prefix + line, flush=True)
