"""The styles in which a card is drawn."""

from typing import Literal

# `screen` is 1280 x 720, and the others 1920 x 1080. `media` lists no zones. `fax` is black and white.
Style = Literal["screen", "television", "media", "fax"]
