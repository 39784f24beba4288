"""Logarithmic ticks without math text, which is off so that file names stay text."""

import math

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, NullFormatter


def powers_of_ten(lowest: float, highest: float) -> list[float]:
    first, last = math.ceil(math.log10(lowest)), math.floor(math.log10(highest))
    return [10.0**power for power in range(first, last + 1)]


def plain_log_ticks(axis: Axis) -> None:
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    lowest, highest = axis.get_view_interval()
    axis.set_major_formatter(plain)
    axis.set_minor_formatter(plain if highest < 10 * lowest else NullFormatter())
