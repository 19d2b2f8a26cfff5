"""Input checks. Each error names the argument, the value and what is allowed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Floats = float | Array  # a number, or an array of them that broadcasts with the other arguments
OneOrMany: TypeAlias = _T | Iterable[_T]  # one value or a list; a result has a row for each

MOST_DRAWN = 5 * 10**9  # samples of one estimate; so many take about an hour
MOST_KEPT = 10**8  # samples that are held in memory at once


def numbers(
    name: str,
    value: object,
    low: float = -np.inf,
    high: float = np.inf,
    *,
    above: float | None = None,
    unit: str = "",
    hint: str = "",
    infinite: bool = False,
) -> Array:
    """`value` as a float array within [low, high], or within (above, high].

    NaN, text and booleans are always refused; infinity is unless `infinite` is set.
    """
    try:
        array = np.asarray(value)
        if array.dtype == object:
            array = np.asarray(array.tolist())
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a number, not {value!r}")
    array = array.astype(float, copy=False)
    good = (array >= low if above is None else array > above) & (array <= high)
    if not infinite:
        good &= np.isfinite(array)
    if not good.all():
        allowed = _range_text(low, high, above) or ("a number" if infinite else "a finite number")
        allowed += f" ({unit})" if unit else ""
        raise ValueError(
            f"{name} must be {allowed}, not {array[~good].flat[0]:g}" + (hint and f"; {hint}")
        )
    return array


def number(
    name: str, value: object, low: float = -np.inf, high: float = np.inf, **more: Any
) -> float:
    """One number; takes the same limits as `numbers`."""
    array = numbers(name, value, low, high, **more)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not {value!r}")
    return float(array)


def whole(name: str, value: object, low: int = 0, high: float = np.inf) -> int:
    """A whole number within [low, high]; `1e6` counts as one."""
    if isinstance(value, int) and not isinstance(value, bool):
        if not low <= value <= high:  # it may be too large for a float
            raise ValueError(f"{name} must be {_range_text(low, high, None)}, not {value}")
        return value
    checked = number(name, value, low, high)
    if not checked.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    return int(checked)


def choice(
    name: str, value: object, allowed: Iterable[str], *, aliases: Mapping[str, str] | None = None
) -> str:
    """The one of the `allowed` names that `value` spells; the error suggests the nearest.

    Case, and the spaces, hyphens and brackets between words, do not matter. A closing + or - does.
    `aliases` maps other names to allowed ones. Use the result, and not `value`.
    """
    names = list(allowed)
    if isinstance(value, str) and value in names:
        return value
    spellings = [*zip(names, names, strict=True), *(aliases or {}).items()]
    known = [(_bare(text), meant) for text, meant in spellings if meant in names]
    wanted = _bare(str(value))
    matches = {meant for text, meant in known if text == wanted}
    if isinstance(value, str) and wanted and len(matches) == 1:
        return matches.pop()
    nearest = get_close_matches(wanted, dict(known), n=1)
    guess = f". Did you mean {dict(known)[nearest[0]]!r}?" if nearest else ""
    raise ValueError(f"{name} must be one of {', '.join(names)}, not {value!r}{guess}")


def listed(name: str, value: Any) -> list[Any]:
    """One value, or several, as a list that is not empty."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value, several = value.item(), False
    values = list(value) if several else [value]
    if not values:
        raise ValueError(f"{name} is empty; give at least one value")
    return values


def _bare(text: str) -> str:
    plain = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text)).strip()
    plain = re.sub(r"\d", lambda digit: str(int(digit[0])), plain)  # Persian digits too
    return re.sub(r"[\s_()\u200c]|-(?!\)?$)", "", plain).casefold()


def _range_text(low: float, high: float, above: float | None) -> str:
    parts = []
    if above is not None:
        parts.append(f"above {above:g}")
    elif low > -np.inf:
        parts.append(f"at least {low:g}")
    if high < np.inf:
        parts.append(f"at most {high:g}")
    return " and ".join(parts)
