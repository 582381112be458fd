"""The public site, BMKG's feeds, and WRS, the full-screen warning display."""

import kentongan_compat  # noqa: F401 - for this package's old names
