"""The webhook channel: posts each bulletin, signed, to its subscribers' URLs."""

import kentongan_compat  # noqa: F401 - for this package's old names
