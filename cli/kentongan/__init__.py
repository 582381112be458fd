"""The `kentongan` command, which is the one place that wires services together."""

import kentongan_compat  # noqa: F401 - for this package's old names
