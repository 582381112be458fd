"""What every service runs on: configuration, bus, database, HTTP, telemetry and the delivery engine."""

import kentongan_compat  # noqa: F401 - for this package's old names
