"""The duty console: the pages on which an officer watches, steps in and corrects."""

import kentongan_compat  # noqa: F401 - for this package's old names
