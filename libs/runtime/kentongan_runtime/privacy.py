"""Who may see subscribers' addresses, and what the others are shown of a service's health."""

from kentongan_runtime.config import Token
from kentongan_runtime.service import Check, Status

WITHHELD = "The details may name subscribers, so they are for the roles read and officer."

# Their parameters are counts, times and event ids. Other words may be a provider's, or quote the subscriber list.
_PLAIN_REASONS = {
    "canary_age",
    "caught_up",
    "checked_against_database",
    "closing_waits",
    "last_report",
    "main_site_well",
    "queue_empty",
    "queue_waiting",
    "threats_decided",
    "threats_undecided",
}


def sees_addresses(token: Token) -> bool:
    """Return whether subscribers' addresses are for this caller's eyes. A centre is another agency, so they are not."""
    return bool(token.roles & {"read", "officer"})


def without_addresses(status: Status) -> Status:
    """Return which checks pass, with only those details that cannot hold an address."""
    return Status(service=status.service, ok=status.ok, checks=tuple(map(_check, status.checks)))


def _check(check: Check) -> Check:
    if check.reason and check.reason.code in _PLAIN_REASONS:
        return Check.of(check.name, check.ok, check.reason)
    return Check(name=check.name, ok=check.ok, detail=check.detail and WITHHELD)
