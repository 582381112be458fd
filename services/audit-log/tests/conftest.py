"""Starts an audit log, and verifies its chain after each test."""

from dataclasses import dataclass
from datetime import UTC, datetime

import pytest

from harness.site import Site, bearer, running
from harness.waiting import eventually
from kentongan_audit_log.verifying import verify
from kentongan_runtime.bus import Record


@dataclass
class Audit:
    """Publishes messages to a running audit log, and asks its routes."""

    site: Site

    async def ask(self, path, role="read", **params):
        return await self.site.client.get(path, params=params, headers=bearer(role))

    async def get(self, path, role="read", **params):
        answer = await self.ask(path, role, **params)
        assert answer.status_code == 200, answer.text
        return answer.json()

    async def items(self, path, role="read", **params):
        """Return the items of every page."""
        page = await self.get(path, role, **params)
        rest = await self.items(path, role, **params | {"cursor": page["next"]}) if page["next"] else []
        return page["items"] + rest

    async def record(self, topic, *messages):
        """Publish, and wait until a bad message that follows them is among the rejects."""
        since = datetime.now(UTC).isoformat()
        records = [Record.of(topic, "key", each) for each in messages]
        await self.site.host.bus.publish([*records, Record(topic, "key", b"not a message")])
        await eventually(lambda: self.items("/v1/rejects", since=since))

    async def event(self, event_id, bulletins, **params):
        """Return the event once it has this many bulletins and drafts, and every report has its decision."""

        async def settled():
            event = (await self.ask(f"/v1/events/{event_id}", **params)).json()
            decided = {each["submission_id"] for each in event.get("decisions", ())} - {None}
            whole = decided and decided == {each["id"] for each in event["reports"]}
            made = whole and sum(len(each["notices"]) for each in event["decisions"])
            return whole and made == len(event["bulletins"] + event["drafts"]) >= bulletins and event

        return await eventually(settled)


@pytest.fixture
def services():
    return ["audit-log"]


@pytest.fixture
def config():
    return {}


@pytest.fixture
async def audit(tmp_path, services, config):
    """Run the audit log, and afterwards verify whatever the test has recorded."""
    async with running(tmp_path, services, config) as site:
        yield Audit(site)
        await site.host.services["audit-log"].database().read(lambda connection: verify(None, connection))


@pytest.fixture
def audit_of():
    return Audit
