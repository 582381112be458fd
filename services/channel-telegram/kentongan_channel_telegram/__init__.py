import kentongan_compat  # noqa: F401 - for this package's old names
