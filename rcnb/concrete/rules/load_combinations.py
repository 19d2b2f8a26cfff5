"""Every way in which a code combines a member's loads, as a table of factors and signs."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from rcnb import checks
from rcnb.checks import Floats, Mask
from rcnb.concrete.loads import Load
from rcnb.concrete.rules.code_rules import Code, Combination

Spectra = Mapping[str, Mask]  # for each case that has no signs, the members of which that is so

# Signs on the parts of a Load. Both ends' axial forces share one.
_ALL_SIGNS: list[tuple[int, ...]] = [(*signs, signs[0]) for signs in product((1, -1), repeat=5)]
_PLUS, _MINUS = _ALL_SIGNS[0], _ALL_SIGNS[-1]


class LoadCombination(NamedTuple):
    """A code's combination, with one wind or earthquake `case` acting one way.

    The end sections are checked only where `at_ends`, since other sets of signs repeat their loads.
    """

    label: str
    dead: float
    live: float
    case: str = ""
    lateral: Floats = 0.0  # a factor for each part of the case's Load
    tried: Mask | bool = True  # on which members
    at_ends: bool = True


def gravity_and_wind(
    code: Code, wind: Mapping[str, Load], spectra: Spectra
) -> list[LoadCombination]:
    """Live load and wind are also left off, in case they help. Those with no wind come first."""
    every = _with_and_without("live", _with_and_without("wind", code.combinations))
    calm = [LoadCombination(str(one), one.dead, one.live) for one in every if not one.wind]
    windy = {one: one.wind * code.wind_conversion for one in every if one.wind}
    return calm + _lateral(code, "wind", windy, wind, spectra)


def earthquake(code: Code, quake: Mapping[str, Load], spectra: Spectra) -> list[LoadCombination]:
    """The same for the code's earthquake combinations."""
    shaken = {one: one.quake for one in _with_and_without("live", code.quake_combinations)}
    return _lateral(code, "earthquake", shaken, quake, spectra)


def checked_spectra(spectra: Collection[str], cases: Collection[str]) -> Spectra:
    """`spectra`, given as one of the `cases`, as several, or as a dict of masks."""
    if not isinstance(spectra, Mapping):
        spectra = dict.fromkeys([spectra] if isinstance(spectra, str) else spectra, True)
    return {
        checks.choice("each of spectra", name, cases): np.asarray(rows, bool)
        for name, rows in spectra.items()
    }


def _with_and_without(load: str, combinations: Collection[Combination]) -> list[Combination]:
    return list(dict.fromkeys([*combinations, *(replace(c, **{load: 0.0}) for c in combinations)]))


def _lateral(
    code: Code,
    kind: str,
    factors: Mapping[Combination, float],
    cases: Mapping[str, Load],
    spectra: Spectra,
) -> list[LoadCombination]:
    """Each case both ways in each combination; a spectrum with every set of signs."""
    found = []
    for case, load in cases.items():
        acts, unsigned = load.acts, spectra.get(case, np.False_)
        if acts.any() and not factors:
            raise ValueError(
                f"code {code.name} has no confirmed {kind} combination; leave the {kind} loads "
                "out, or choose another code"
            )
        ways = [(" + ", _PLUS, acts & ~unsigned), (" - ", _MINUS, acts & ~unsigned)]
        ways += [(" ± ", signs, acts & unsigned) for signs in _ALL_SIGNS if unsigned.any()]
        for (sign, signs, tried), (one, factor) in product(ways, factors.items()):
            if tried.any():
                gravity = sign.join(str(one).rsplit(" + ", 1)), one.dead, one.live
                lateral, at_ends = np.multiply(signs, factor), signs[1:3] == signs[3:5]
                found.append(LoadCombination(*gravity, case, lateral, tried, at_ends))
    return found
