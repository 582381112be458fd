"""Reads bearerbox's `status.xml`, which shows a link that is down before any message is left in its queue."""

import re

from kentongan_runtime.delivery.provider import TemporaryFailure

# Not by an XML parser: Kannel does not escape the names that it writes.
_LINK = re.compile(r"<smsc>.*?<id>(.*?)</id>\s*<status>([a-z-]*)", re.DOTALL)


def offline_links(page: str, smsc_id: str | None) -> str:
    """Return the state of each link if none is online, and else nothing. With `smsc_id`, of the links of that name."""
    if "<smscs>" not in page:
        raise TemporaryFailure("status_url is not Kannel's status.xml, or status_password is wrong", provider=True)
    links = _LINK.findall(page)
    # An id that no link has is one that the links' own routing rules take.
    links = [(name, state) for name, state in links if name == smsc_id] or links
    if any(state == "online" for _, state in links):
        return ""
    return "Kannel has no link online: " + (", ".join(f"{name} is {state}" for name, state in links) or "it has none")
