"""A bulletin's map and warning card, drawn offline. Channels use `pictures`; `cards.draw_card` does the drawing."""

import kentongan_compat  # noqa: F401 - for this package's old names
