"""The only service that decides which bulletin is due."""

import kentongan_compat  # noqa: F401 - for this package's old names
