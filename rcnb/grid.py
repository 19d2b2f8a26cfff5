"""Every combination of several arguments' values, as arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcnb import checks
from rcnb.checks import Array


def combinations(*values: Sequence[Any] | Array) -> NDArray[np.intp]:
    """For each argument, the place of its value in each row. The last argument varies fastest."""
    return np.indices([len(options) for options in values]).reshape(len(values), -1)


def table(
    first: Sequence[Any], lists: dict[str, Any]
) -> tuple[NDArray[np.intp], dict[str, Any], dict[str, Any]]:
    """`combinations` by name: each row's place in `first`, its places in `lists`, its values."""
    which, *others = combinations(first, *lists.values())
    places = dict(zip(lists, others, strict=True))
    return which, places, {name: lists[name][at] for name, at in places.items()}


def number_list(name: str, value: Any, *limits: float, **more: Any) -> Array:
    """One number or a flat list of them; takes the limits of `checks.numbers`."""
    numbers = checks.numbers(name, checks.listed(name, value), *limits, **more)
    if numbers.ndim != 1:
        raise ValueError(f"{name} must be a number or a flat list of numbers, not {value!r}")
    return numbers


def choice_list(name: str, value: object, options: Sequence[str]) -> list[str]:
    """One of the `options` or a list of them, each in its usual spelling."""
    return [checks.choice(name, one, options) for one in checks.listed(name, value)]


def labels(named: Sequence[Any]) -> NDArray[np.object_]:
    """The names of codes or statistics. A variant that kept its original's name gets a number."""
    namesakes: dict[str, list[Any]] = {}
    names = []
    for one in named:
        seen = namesakes.setdefault(one.name, [])
        if one not in seen:
            seen.append(one)
        place = seen.index(one)
        names.append(f"{one.name} ({place + 1})" if place else one.name)
    return np.array(names, dtype=object)
