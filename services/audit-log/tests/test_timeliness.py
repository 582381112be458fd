"""Each bulletin's delay against its target, in the route and in the metrics."""

from datetime import timedelta

import pytest
from prometheus_client import REGISTRY

from harness.bulletins import bulletin, played
from kentongan_audit_log.metrics import AuditMetrics
from kentongan_audit_log.settings import Targets
from kentongan_audit_log.timeliness import target_of
from kentongan_domain.messages import Topic
from kentongan_runtime.delivery.receipts import single


@pytest.fixture
def config():
    return {"audit": {"target_minutes": {"tsp_forecast": 12}}}


async def test_each_bulletin_is_timed_against_its_target_with_our_share_apart(audit):
    def missed():
        labels = {"target": "tsp_forecast", "mode": "live", "outcome": "missed"}
        return REGISTRY.get_sample_value("kentongan_timeliness_total", labels)

    before, (*earlier, last) = missed(), played("products/tsp-makran", "tsp")
    sends = {"sms": last.received_at + timedelta(seconds=1), "email": last.received_at + timedelta(seconds=4)}
    await audit.site.host.bus.publish([single(name, last, "someone", "accepted", at=at) for name, at in sends.items()])
    await audit.record(Topic.RECEIPTS)
    await audit.record(Topic.BULLETINS, *earlier, last, *earlier)

    rows = (await audit.get("/v1/events/makran/timeliness"))["items"]
    assert [(row["stage"], row["minutes"], row["target_minutes"], row["met"]) for row in rows] == [
        ("earthquake", 13, 10, False),
        ("threat", 13, 12, False),
        ("observations", 45, None, None),
    ]
    assert rows[2]["own_seconds"] == {"issued": 0, "first_sent": 1, "last_sent": 4}
    assert missed() == before + 1

    runtime = audit.site.host.services["audit-log"]
    await runtime.database().read(AuditMetrics(runtime.watch("targets", lambda _: Targets())).measure)
    assert REGISTRY.get_sample_value("kentongan_last_bulletin_seconds", {"mode": "live", "step": "last_sent"}) == 4


def test_a_warning_after_information_has_the_national_target_and_an_update_has_none():
    info = bulletin("info", previous=())
    after = {"number": 2, "previous": (info.reference(),)}
    assert [target_of(each) for each in (info, bulletin("pd1", **after))] == ["national", "national"]
    assert target_of(bulletin("info", **after)) is None
    assert target_of(bulletin("pd1", number=3, previous=())) is None  # after a retraction
