"""Which tests are left to `make test-slow`, and which files go first so that no worker is left with a long one."""

import pytest

# These start many processes, or wait out real timers. The longest are first.
SLOW = (
    "tests/recovery/",
    "services/console/tests/test_outage.py",
    "services/console/tests/test_browser.py",
    "tests/deploy/test_cluster.py",
    "tests/deploy/test_alerts.py",
    "tests/gateways/",
    "libs/runtime/tests/test_kafka_",
    "services/console/tests/test_replicas.py",
    "tests/upgrade/",
    "tests/deploy/test_paging.py",
    "tests/deploy/test_compose.py",
    "tests/deploy/test_image.py",
    "tests/e2e/test_router_outage.py",
    "tests/e2e/test_heavy_forecasts.py",
    "services/router/tests/test_heavy_decisions.py",
    "tests/chaos/test_embedded.py",
    "tests/chaos/test_failover.py",
    "tests/chaos/test_soak.py",
    "tests/test_harness.py",
)
LONG = (
    "tests/e2e/",
    "tests/test_",
    "services/channel-telegram/",
    "services/console/",
    "services/router/tests/test_properties.py",
    "tests/sequences/",
)


def is_slow(test: pytest.Function) -> bool:
    """Return whether it is in a slow suite, or needs Kafka."""
    parameters = test.callspec.params.values() if hasattr(test, "callspec") else ()
    is_on_kafka = "kafka" in test.fixturenames or any(isinstance(each, str) and each == "kafka" for each in parameters)
    return is_on_kafka or test.nodeid.startswith(SLOW)


def place(test: pytest.Function) -> int:
    """Rank a test by its file, the long ones first."""
    first = (LONG[0], *SLOW, *LONG)
    return next((rank for rank, start in enumerate(first) if test.nodeid.startswith(start)), len(first))
