"""The GTS channel: sends each bulletin's long text to WMO message switches."""

import warnings

import kentongan_compat  # noqa: F401 - for this package's old names

# Importing asyncssh would put five of these into the log, and into the output of `check` and `probe`.
warnings.filterwarnings("ignore", "DSA is deprecated", module="asyncssh")
