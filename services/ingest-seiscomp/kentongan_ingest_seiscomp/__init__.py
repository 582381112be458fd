"""The service that turns SCML, QuakeML, FDSN text and JSON into origin reports and withdrawals."""

import kentongan_compat  # noqa: F401 - for this package's old names
