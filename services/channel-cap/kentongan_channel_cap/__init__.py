"""The CAP channel, which publishes each bulletin as a CAP 1.2 message in Atom and RSS feeds."""

import kentongan_compat  # noqa: F401 - for this package's old names
