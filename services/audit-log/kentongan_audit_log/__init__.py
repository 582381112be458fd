"""The audit log: records every message in a hash chain, and serves the history."""

import kentongan_compat  # noqa: F401 - for this package's old names
