"""Bounds the size of a report's outlines, wave series and pictures, once, so that no later service pays for them."""

import io
import time
import warnings
from collections.abc import Sequence
from typing import Any

from PIL import Image

from kentongan_domain import outlines
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import MOST_PIXELS, ForecastMap
from kentongan_domain.zones import Coast, RegionalZone
from kentongan_toast_adapter.packing import points_in, samples_in

MOST_SAMPLES = 20_000  # of all series together, for them to be passed on


class Reducer:
    """Brings one list of zones within its budgets of points and samples. One that is within them stays as it is."""

    def __init__(self, given: Sequence[Any], deadline: float) -> None:
        """Set the budgets from the zones as they were sent.

        After the `deadline`, in `time.thread_time()`, an outline that is too long becomes its rectangle.
        """
        self._points, self._deadline = outlines.allowance(list(map(points_in, given))), deadline
        self._keeps_series = sum(map(samples_in, given)) <= MOST_SAMPLES

    def reduced(self, coast: Coast) -> Coast:
        if coast.polygon and len(coast.polygon) > self._points:
            most = self._points if time.thread_time() < self._deadline else outlines.FEWEST_POINTS
            coast = coast.but(polygon=outlines.simplified(coast.polygon, most))
        return coast.without_series() if isinstance(coast, RegionalZone) and not self._keeps_series else coast


def check_pixels(picture: ForecastMap) -> None:
    """Refuse a picture that is small as a file and huge in memory. Only its header is read."""
    too_large = f"data: is over {MOST_PIXELS:,} pixels; send a smaller picture"
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(io.BytesIO(picture.content), formats=("PNG", "JPEG")) as image,
        ):
            pixels = image.width * image.height
    except Image.DecompressionBombError:
        raise Refusal(too_large) from None
    except (OSError, ValueError):
        return  # no service can unpack it either, so it costs only its bytes
    if pixels > MOST_PIXELS:
        raise Refusal(too_large)
