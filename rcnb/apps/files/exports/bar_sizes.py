"""The sizes of bars that are named after a standard, for exports without their table of bars."""

import math
import re

# ASTM A615: nominal diameter (in) and area (in²).
_ASTM = {
    "#3": (0.375, 0.11),
    "#4": (0.500, 0.20),
    "#5": (0.625, 0.31),
    "#6": (0.750, 0.44),
    "#7": (0.875, 0.60),
    "#8": (1.000, 0.79),
    "#9": (1.128, 1.00),
    "#10": (1.270, 1.27),
    "#11": (1.410, 1.56),
    "#14": (1.693, 2.25),
    "#18": (2.257, 4.00),
}
# CSA G30.18: nominal diameter (mm) and area (mm²).
_CSA = {
    "10M": (11.3, 100.0),
    "15M": (16.0, 200.0),
    "20M": (19.5, 300.0),
    "25M": (25.2, 500.0),
    "30M": (29.9, 700.0),
    "35M": (35.7, 1000.0),
    "45M": (43.7, 1500.0),
    "55M": (56.4, 2500.0),
}
_METRIC = range(6, 51)


def standard_bar(name: str) -> tuple[float, float] | None:
    """Diameter (mm) and area (mm²) of `#8`, `25M`, or a diameter in mm such as `20` or `20d`."""
    if name in _ASTM:
        return _ASTM[name][0] * 25.4, _ASTM[name][1] * 25.4**2
    if (metric := re.fullmatch(r"(\d+)d?", name)) and int(metric[1]) in _METRIC:
        return float(metric[1]), math.pi * int(metric[1]) ** 2 / 4
    return _CSA.get(name)
