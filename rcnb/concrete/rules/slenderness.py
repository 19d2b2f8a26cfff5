"""The codes' rules for a braced column's length, in one plane: mm, MPa, kN and kN·m.

Each clause is a function of arrays. A rule joins them into the moment that the section must take.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcnb import checks
from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.forces import STEEL_MODULUS
from rcnb.concrete.loads import end_ratio as ratio_of_ends


class Plane(NamedTuple):
    """Members as one plane of bending sees them. `length` is the effective length."""

    length: Array
    h: Array
    round: bool
    gross_area: Array
    steel_area: Array
    steel_inertia: Array  # about mid-depth, mm⁴
    fc: Array
    fcd: Array
    fyd: Array

    @property
    def gross_inertia(self) -> Array:
        return self.gross_area * self.h**2 / (16 if self.round else 12)


class Bending(NamedTuple):
    """A factored compression above zero, and the size of its larger end moment.

    `end_ratio` is positive in single curvature. `p_sustained` and `m_sustained` are what the rule
    takes as the sustained load, and `creep` is the final creep coefficient.
    """

    p: Array
    m: Array
    end_ratio: Array
    p_sustained: Array
    m_sustained: Array
    creep: Array

    def times(self, factor: Floats) -> "Bending":
        """The whole load scaled, so that the same fraction of it is sustained."""
        names = "p", "m", "p_sustained", "m_sustained"
        return self._replace(**{name: getattr(self, name) * factor for name in names})


def aci_slenderness(length: Floats, h: Floats, is_round: bool) -> Array:
    """kl/r, with r = 0.3 h, or a quarter of a diameter: ACI 318-19, 6.2.5.2."""
    return length / (np.where(is_round, 0.25, 0.3) * h)


def aci_short_limit(end_ratio: Floats) -> Array:
    """The kl/r up to which a braced column's length is ignored: 6.2.5.1."""
    return np.minimum(34 - 12 * end_ratio, 40)


def aci_stiffness(
    fc: Floats, gross_inertia: Floats, steel_inertia: Floats, beta_dns: Floats
) -> Array:
    """EI in N·mm²: 6.6.4.4.4b, with Ec = 4700 √fc."""
    concrete = 0.2 * 4700 * np.sqrt(fc) * gross_inertia
    return (concrete + STEEL_MODULUS * steel_inertia) / (1 + beta_dns)


def aci_moment_factor(end_ratio: Floats, least: float = 0.0) -> Array:
    """Cm: 6.6.4.5.3a."""
    return np.maximum(0.6 + 0.4 * end_ratio, least)


def aci_magnifier(moment_factor: Floats, load_ratio: Floats) -> Array:
    """δ from Cm and Pu/(0.75 Pc): 6.6.4.5.2. It is infinite once the column buckles."""
    with np.errstate(divide="ignore"):
        return np.maximum(moment_factor / np.maximum(1 - load_ratio, 0), 1)


def aci_least_eccentricity(h: Array) -> Array:
    """M2,min over Pu, in mm: 6.6.4.5.4."""
    return 15 + 0.03 * h


@dataclass(frozen=True)
class MomentMagnifier:
    """ACI 318's method. The defaults are those of 318-14 and -19.

    δ may not pass `most_magnifier`, Cm is at least `least_moment_factor`, and the method holds up
    to a kl/r of `most_slenderness`. The factored dead load is the sustained load.
    """

    most_magnifier: float = 1.4
    least_moment_factor: float = 0.0
    most_slenderness: float = np.inf

    def __post_init__(self) -> None:
        checks.number("most_magnifier", self.most_magnifier, 1, infinite=True)
        checks.number("least_moment_factor", self.least_moment_factor, 0, 1)
        checks.number("most_slenderness", self.most_slenderness, above=0, infinite=True)

    def sustained_factors(self, dead_factor: Floats) -> tuple[Floats, float]:
        """The factors on D and L of the sustained load, in a combination with this one on D."""
        return dead_factor, 0.0

    def end_ratio(self, first: Array, other: Array, p_times_h: Array) -> Array:
        """M1/M2 of the computed end moments, or 1 where they are negligible.

        Where the least moment governs, 6.6.4.5.4 allows Cm from either.
        """
        return ratio_of_ends(first, other, p_times_h)

    def applies(self, plane: Plane, bending: Bending) -> Mask:
        """Where the length counts."""
        slenderness = aci_slenderness(plane.length, plane.h, plane.round)
        return slenderness > aci_short_limit(bending.end_ratio) + 1e-9

    def least_moment(self, plane: Plane, bending: Bending) -> Array:
        return bending.p * aci_least_eccentricity(plane.h) / 1000 * self.applies(plane, bending)

    def design_moment(self, plane: Plane, bending: Bending, leads: Mask) -> tuple[Array, Array]:
        """The moment to be magnified, and δ. The least moment acts only where the plane `leads`."""
        moment = np.maximum(bending.m, leads * self.least_moment(plane, bending))
        return moment, aci_magnifier(*self._terms(plane, bending))

    def most_factor(self, plane: Plane, bending: Bending) -> Array:
        """The factor on the load at which δ reaches its limit, or the column all but buckles."""
        moment_factor, load_ratio = self._terms(plane, bending)
        with np.errstate(divide="ignore"):
            return (1 - moment_factor / min(self.most_magnifier, 1e9)) / load_ratio

    def beyond_scope(self, plane: Plane) -> Array:
        """kl/r over the most for which the method holds."""
        return aci_slenderness(plane.length, plane.h, plane.round) / self.most_slenderness

    def _terms(self, plane: Plane, bending: Bending) -> tuple[Array, Array]:
        """Cm, and Pu/(0.75 Pc) with Pc = π² EI/(kl)² of 6.6.4.4.2; 0 in a short column."""
        beta_dns = np.clip(bending.p_sustained / bending.p, 0, 1)
        stiffness = aci_stiffness(plane.fc, plane.gross_inertia, plane.steel_inertia, beta_dns)
        load_ratio = 1000 * bending.p * plane.length**2 / (0.75 * np.pi**2 * stiffness)
        moment_factor = aci_moment_factor(bending.end_ratio, self.least_moment_factor)
        return moment_factor, load_ratio * self.applies(plane, bending)


def eurocode_imperfection(length: Floats) -> Array:
    """ei in mm of an isolated column as long as its effective length: EN 1992-1-1, 5.2(5), (7)."""
    height_factor = np.clip(2 / np.sqrt(np.maximum(length, 1) / 1000), 2 / 3, 1)
    return height_factor / 200 * length / 2


def eurocode_short_limit(n: Floats, omega: Floats, creep: Floats, end_ratio: Floats) -> Array:
    """λlim from n = NEd/(Ac fcd), ω = As fyd/(Ac fcd) and φef: expression 5.13N."""
    return 20 * np.sqrt(1 + 2 * omega) * (1.7 - end_ratio) / (1 + 0.2 * creep) / np.sqrt(n)


def eurocode_equivalent_moment(larger: Floats, smaller: Floats) -> Array:
    """M0e, the constant moment that stands for two end moments: expression 5.32."""
    return np.maximum(0.6 * larger + 0.4 * smaller, 0.4 * larger)


def eurocode_curvature(
    n: Floats,
    omega: Floats,
    creep: Floats,
    slenderness: Floats,
    fck: Floats,
    fyd: Floats,
    depth: Floats,
) -> Array:
    """1/r in 1/mm, with `depth` the effective depth: expressions 5.34, 5.36 and 5.37."""
    axial_factor = np.clip((1 + omega - n) / (0.6 + omega), 0, 1)
    creep_factor = np.maximum(1 + (0.35 + fck / 200 - slenderness / 150) * creep, 1)
    return axial_factor * creep_factor * fyd / STEEL_MODULUS / (0.45 * depth)


@dataclass(frozen=True)
class NominalCurvature:
    """Eurocode 2's method of 5.8.8, with its imperfection, which acts at any length.

    `lasting_live` is ψ2, the part of the live load that is quasi-permanent, and `shape_factor` is
    the c of e2 = (1/r) l0²/c.
    """

    lasting_live: float = 0.3
    shape_factor: float = 10.0

    def __post_init__(self) -> None:
        checks.number("lasting_live", self.lasting_live, 0, 1)
        checks.number("shape_factor", self.shape_factor, 8, 12)

    def sustained_factors(self, dead_factor: Floats) -> tuple[Floats, float]:
        """The quasi-permanent load is D + ψ2 L in every combination."""
        return np.ones_like(dead_factor), self.lasting_live

    lasting_factors = sustained_factors  # its earlier name

    def end_ratio(self, first: Array, other: Array, p_times_h: Array) -> Array:
        """M1/M2 as computed: the imperfection at both ends outweighs any negligible moment."""
        return ratio_of_ends(first, other)

    def applies(self, plane: Plane, bending: Bending) -> Mask:
        return plane.length > 0

    def least_moment(self, plane: Plane, bending: Bending) -> Array:
        return bending.p * eurocode_imperfection(plane.length) / 1000

    def design_moment(self, plane: Plane, bending: Bending, leads: Mask) -> tuple[Array, Array]:
        """MEd as a moment and a magnifier on it. The imperfection acts where the plane `leads`.

        The magnifier is always MEd over M02 with the imperfection, and at least 1.
        """
        imperfect = self.least_moment(plane, bending)
        larger, smaller = bending.m + imperfect, bending.end_ratio * bending.m + imperfect
        some = np.where(larger > 0, larger, 1)
        sustained = bending.m_sustained + imperfect * np.maximum(bending.p_sustained, 0) / bending.p
        creep = bending.creep * np.minimum(sustained / some, 1)  # expression 5.19
        concrete = plane.gross_area * plane.fcd
        n, omega = 1000 * bending.p / concrete, plane.steel_area * plane.fyd / concrete
        slenderness = plane.length / np.sqrt(plane.gross_inertia / plane.gross_area)
        slender = slenderness > eurocode_short_limit(n, omega, creep, smaller / some)
        depth = plane.h / 2 + np.sqrt(plane.steel_inertia / plane.steel_area)  # expression 5.35
        curvature = eurocode_curvature(n, omega, creep, slenderness, plane.fc, plane.fyd, depth)
        second_order = slender * bending.p * curvature * plane.length**2 / self.shape_factor / 1000

        absent = np.where(leads, 0, imperfect)
        first_order = larger - absent
        span = eurocode_equivalent_moment(first_order, smaller - absent) + second_order
        moment = np.maximum(first_order, span)  # expression 5.31, or else the end
        magnifier = np.maximum(moment / some, 1)
        return moment / magnifier, magnifier

    def most_factor(self, plane: Plane, bending: Bending) -> Array:
        return np.full_like(bending.p, np.inf)

    def beyond_scope(self, plane: Plane) -> Array:
        return np.zeros_like(plane.length)


# A new rule is a third class with the same methods.
Slenderness = MomentMagnifier | NominalCurvature
