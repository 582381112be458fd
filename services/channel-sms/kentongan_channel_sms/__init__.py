"""The SMS channel: sends each bulletin's short text through Kannel or by SMPP."""

import kentongan_compat  # noqa: F401 - for this package's old names
