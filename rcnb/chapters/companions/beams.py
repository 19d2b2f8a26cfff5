"""Rectangular, L and T beams in sagging, shear and torsion, by the Iranian code's formulas.

Equation numbers are those of Jafari, Akbari and Jahanpour (2016). Units are mm, MPa, kN and kN·m.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rcnb import checks
from rcnb.checks import Array, Floats
from rcnb.concrete.blocks import REAL_BLOCK
from rcnb.concrete.forces import STEEL_MODULUS

_STRESS_AT_CRUSHING_STRAIN = STEEL_MODULUS * REAL_BLOCK.ultimate_strain
_TINY = 1e-6  # keeps an extreme sample's strength at zero instead of NaN


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A rectangular beam, or with a flange an L or a T.

    Parameters
    ----------
    b, h : float
        The web's width and the whole depth (mm), from 100 to 5000.
    d : float
        The depth of the tension bars (mm), from h/2 to the stirrup.
    fc, fy : float
        Nominal strengths (MPa): fc from 10 to 70, and fy, of bars and stirrups, from 200 to 600.
    flange_width, flange_thickness : float, optional
        Of a compression flange (mm). The slab is taken to keep an L from bending sideways.
    stirrup_cover : float
        From the web's faces to the centre line of the closed stirrups (mm).
    alpha1 : float
        The stress block's intensity over fc.

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beams.Beam(b=300, h=560, d=500, fc=21, fy=420).stirrup_cover
    45.0
    """

    b: float
    h: float
    d: float
    fc: float
    fy: float
    flange_width: float | None = None
    flange_thickness: float | None = None
    stirrup_cover: float = 45.0
    alpha1: float = 0.85

    def __post_init__(self) -> None:
        b = checks.number("b", self.b, 100, 5000, unit="mm")
        h = checks.number("h", self.h, 100, 5000, unit="mm")
        cover = checks.number("stirrup_cover", self.stirrup_cover, 10, min(b, h) / 3, unit="mm")
        checks.number("d", self.d, h / 2, h - cover, unit="mm", hint="the bars lie in the stirrups")
        checks.number("fc", self.fc, 10, 70, unit="MPa")
        checks.number("fy", self.fy, 200, 600, unit="MPa")
        checks.number("alpha1", self.alpha1, 0.6, 1)
        if self.flange_width is not None or self.flange_thickness is not None:
            checks.number("flange_width", self.flange_width, b, 20_000, unit="mm")
            checks.number("flange_thickness", self.flange_thickness, 30, h, unit="mm")


@dataclass(frozen=True)
class Actions:
    """The sizes of the actions on a beam, or of its resistances to them.

    Parameters
    ----------
    moment, shear : float
        A sagging moment (kN·m) and a shear (kN), both above 0.
    torque : float
        In kN·m, and not below 0.

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beams.Actions(moment=90, shear=60).times(2)
    Actions(moment=180, shear=120, torque=0.0)
    """

    moment: float
    shear: float
    torque: float = 0.0

    def __post_init__(self) -> None:
        checks.number("moment", self.moment, above=0, unit="kN·m")
        checks.number("shear", self.shear, above=0, unit="kN")
        checks.number("torque", self.torque, 0, unit="kN·m")

    def times(self, factor: float) -> Actions:
        """All three, multiplied by `factor`."""
        return Actions(factor * self.moment, factor * self.shear, factor * self.torque)


@dataclass(frozen=True)
class Steel:
    """A beam's tension bars and stirrups.

    Parameters
    ----------
    flexure : float
        The area of the tension bars (mm²).
    shear : float
        Av/s, all the legs together (mm² per mm of span).
    torsion : float
        At/s, one leg, in addition to the stirrups for shear (mm² per mm).

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beams.Steel(flexure=1500, shear=2 * 78.5 / 200)
    Steel(flexure=1500, shear=0.785, torsion=0.0)
    """

    flexure: float
    shear: float = 0.0
    torsion: float = 0.0

    def __post_init__(self) -> None:
        checks.number("flexure", self.flexure, above=0, unit="mm²")
        checks.number("shear", self.shear, 0, 50, unit="mm² per mm")
        checks.number("torsion", self.torsion, 0, 50, unit="mm² per mm")


@dataclass(frozen=True)
class Factors:
    """A code's four factors; by default those that the paper gives for the Iranian code.

    Parameters
    ----------
    phi_c, phi_s : float
        On the concrete and on the steel; at most 1.
    dead, live : float
        On the loads.

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beams.Factors().on_dead(dead_share=0.5)
    2.75
    """

    phi_c: float = 0.65
    phi_s: float = 0.85
    dead: float = 1.25
    live: float = 1.5

    def __post_init__(self) -> None:
        checks.number("phi_c", self.phi_c, above=0, high=1)
        checks.number("phi_s", self.phi_s, above=0, high=1)
        checks.number("dead", self.dead, above=0, high=10)
        checks.number("live", self.live, above=0, high=10)

    def on_dead(self, dead_share: float) -> float:
        """Factored load over dead load, where `dead_share` is D / (D + L)."""
        return self.dead + self.live * (1 / dead_share - 1)


CODE_FACTORS = Factors()


def simple_span(*, load: float, span: float, torque: float = 0.0) -> Actions:
    """The moment at midspan and the shear at the ends of a simply supported beam.

    Parameters
    ----------
    load : float
        Uniform, in kN/m.
    span : float
        In mm.
    torque : float
        In kN·m. It is passed on as it is.

    Returns
    -------
    Actions

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beams.simple_span(load=20, span=6000)
    Actions(moment=90.0, shear=60.0, torque=0.0)
    """
    load = checks.number("load", load, above=0, unit="kN/m")
    metres = checks.number("span", span, 300, 100_000, unit="mm") / 1000
    return Actions(load * metres**2 / 8, load * metres / 2, torque)


def design_strength(beam: Beam, steel: Steel, factors: Factors = CODE_FACTORS) -> Actions:
    """The factored resistances (1 to 3). With both φ at 1 they are the nominal ones.

    Parameters
    ----------
    beam : Beam
    steel : Steel
    factors : Factors
        Only its two φ count.

    Returns
    -------
    Actions
        The web is not checked for crushing.

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beam = beams.Beam(b=300, h=560, d=500, fc=21, fy=420)
    >>> round(beams.design_strength(beam, beams.Steel(flexure=1500)).moment)
    227
    """
    materials = {"fc": beam.fc, "fy": beam.fy, "phi_c": factors.phi_c, "phi_s": factors.phi_s}
    return Actions(*map(float, strengths(**dimensions(beam), **vars(steel), **materials)))


def required_steel(beam: Beam, factored: Actions, factors: Factors = CODE_FACTORS) -> Steel:
    """The steel whose design strength just equals the `factored` actions (1 to 3).

    Shear that the concrete carries alone needs no stirrups. The code's minimum steel, and the
    longitudinal steel that torsion also needs, are not added. A section is refused if its web
    would crush (6), or if its bars would not yield.

    Parameters
    ----------
    beam : Beam
    factored : Actions
    factors : Factors
        Only its two φ count.

    Returns
    -------
    Steel

    Examples
    --------
    >>> from rcnb.chapters.companions import beams
    >>> beam = beams.Beam(b=300, h=560, d=500, fc=21, fy=420)
    >>> round(beams.required_steel(beam, beams.Actions(moment=170, shear=115)).flexure)
    1070
    """
    check_web(beam, factored, factors)
    yield_force = factors.phi_s * beam.fy
    concrete = float(concrete_shear(beam.b, beam.d, beam.fc)) * factors.phi_c
    flow_area = float(shear_flow_area(beam.b, beam.h, beam.stirrup_cover))
    return Steel(
        flexure=_compression_force(beam, factored.moment, factors.phi_c) / yield_force,
        shear=max(1e3 * factored.shear - concrete, 0.0) / (yield_force * beam.d),
        torsion=1e6 * factored.torque / (2 * flow_area * yield_force),
    )


def section_usage(beam: Beam, factored: Actions, factors: Factors) -> tuple[float, float]:
    """The utilisation of the web's crushing stress (6), and of the balanced moment."""
    stress = web_stress(factored.shear, factored.torque, beam.b, beam.h, beam.d, beam.stirrup_cover)
    balanced = _block_moment(beam, _balanced_depth(beam), factors.phi_c)
    return float(stress) / (0.275 * factors.phi_c * beam.fc), factored.moment / balanced


def check_web(beam: Beam, factored: Actions, factors: Factors) -> None:
    """Refuse shear and torsion that would crush the web, however many stirrups it has."""
    if (usage := section_usage(beam, factored, factors)[0]) > 1:
        raise ValueError(
            f"the factored shear ({factored.shear:.4g} kN) and torque ({factored.torque:.4g} kN·m) "
            f"stress the web to {usage:.3g} times its limit of 0.275 φc fc; enlarge the section"
        )


def dimensions(beam: Beam) -> dict[str, Floats]:
    """The beam as the formulas take it, where a rectangle is a flange with no overhang."""
    overhang, thickness = flange(beam)
    sizes = {name: getattr(beam, name) for name in ("b", "h", "d", "stirrup_cover", "alpha1")}
    return sizes | {"overhang": overhang, "flange_thickness": thickness}


def flange(beam: Beam) -> tuple[float, float]:
    """The flange's width beyond the web, and its thickness."""
    return (beam.flange_width or beam.b) - beam.b, beam.flange_thickness or 0.0


def _balanced_depth(beam: Beam) -> float:
    return float(crushing_depth(beam.d, beam.fc, beam.fy))


def _block_moment(beam: Beam, depth: float, phi_c: float) -> float:
    first_moment = float(block_moment(depth, beam.b, beam.d, *flange(beam)))
    return beam.alpha1 * phi_c * beam.fc * first_moment / 1e6


def _compression_force(beam: Beam, moment: float, phi_c: float) -> float:
    """The force (N) in a stress block whose moment about the bars is `moment`."""
    deepest = _balanced_depth(beam)
    if moment > (greatest := _block_moment(beam, deepest, phi_c)):
        raise ValueError(
            f"the factored moment must be at most {greatest:.4g} kN·m, not {moment:.4g}: "
            "beyond that the bars do not yield; enlarge the section"
        )
    depth = brentq(lambda depth: _block_moment(beam, depth, phi_c) - moment, 0, deepest)
    overhang, thickness = flange(beam)
    return beam.alpha1 * phi_c * beam.fc * (beam.b * depth + overhang * min(depth, thickness))


# The formulas below take arrays and check nothing, so that they serve designs and samples alike.
# `overhang` is the width of the flange beyond the web.


def strengths(
    *,
    b: Floats,
    h: Floats,
    d: Floats,
    overhang: Floats,
    flange_thickness: Floats,
    stirrup_cover: Floats,
    alpha1: Floats,
    fc: Floats,
    fy: Floats,
    flexure: Floats,
    shear: Floats,
    torsion: Floats,
    phi_c: Floats = 1.0,
    phi_s: Floats = 1.0,
) -> tuple[Array, Array, Array]:
    """Resisting moment, shear and torque (1 to 3), for steel amounts as in `Steel`."""
    b, d, fc, fy, flexure = (np.maximum(value, _TINY) for value in (b, d, fc, fy, flexure))
    stress = alpha1 * phi_c * fc
    unstrained = crushing_depth(d, fc)
    depth = _block_depth(phi_s * flexure / stress, fy, unstrained, b, overhang, flange_thickness)
    return (
        stress * block_moment(depth, b, d, overhang, flange_thickness) / 1e6,
        (phi_c * concrete_shear(b, d, fc) + phi_s * fy * shear * d) / 1e3,
        2 * phi_s * shear_flow_area(b, h, stirrup_cover) * torsion * fy / 1e6,
    )


def crushing_depth(d: Floats, fc: Floats, steel_stress: float = 0.0) -> Array:
    """Depth of the stress block when the concrete crushes with the bars at `steel_stress`."""
    axis = d * _STRESS_AT_CRUSHING_STRAIN / (_STRESS_AT_CRUSHING_STRAIN + steel_stress)
    return np.multiply(REAL_BLOCK.at(fc, "rectangle").depth_ratio, axis)


def block_moment(depth: Floats, b: Floats, d: Floats, overhang: Floats, thickness: Floats) -> Array:
    """First moment (mm³) about the bars of the concrete within `depth` of the top."""
    in_flange = np.minimum(depth, thickness)
    return b * depth * (d - depth / 2) + overhang * in_flange * (d - in_flange / 2)


def concrete_shear(b: Floats, d: Floats, fc: Floats) -> Array:
    """The concrete's share of the shear strength, unfactored, in N (2)."""
    return 0.2 * b * d * np.sqrt(fc)


def shear_flow_area(b: Floats, h: Floats, stirrup_cover: Floats) -> Array:
    """A0 of equation 3. The paper does not define it; 0.85 of the stirrup's area is assumed."""
    return 0.85 * np.maximum(b - 2 * stirrup_cover, 0) * np.maximum(h - 2 * stirrup_cover, 0)


def web_stress(
    shear: Floats, torque: Floats, b: float, h: float, d: float, stirrup_cover: float
) -> Array:
    """The combined stress of shear and torsion (6)."""
    width, depth = b - 2 * stirrup_cover, h - 2 * stirrup_cover
    twisting = 1e6 * torque * 2 * (width + depth) / (1.7 * (width * depth) ** 2)
    return np.hypot(1e3 * shear / (b * d), twisting)


def section_modulus(b: float, h: float, overhang: float, thickness: float) -> float:
    """I / c (mm³) of the uncracked concrete, to its tension face."""
    area = b * h + overhang * thickness
    centroid = (b * h**2 + overhang * thickness**2) / (2 * area)
    inertia = (b * h**3 + overhang * thickness**3) / 3 - area * centroid**2
    return inertia / (h - centroid)


def _block_depth(
    steel: Array, fy: Floats, unstrained: Array, b: Floats, overhang: Floats, thickness: Floats
) -> Array:
    """Depth of the block that balances the bars; `steel` is their area over the block's stress.

    Equation 1 takes the bars as yielding. In very weak concrete they do not, and their stress is
    then found from their strain, which is zero when the block is `unstrained` deep.
    """
    stiffness = _STRESS_AT_CRUSHING_STRAIN * steel

    def depth(width: Floats, fixed_area: Floats) -> Array:
        linear = fixed_area + stiffness
        root = np.sqrt(linear**2 + 4 * width * stiffness * unstrained)
        elastic = 2 * stiffness * unstrained / (linear + root)
        return np.minimum((steel * fy - fixed_area) / width, elastic)

    # The block lies either in the flange or partly in the web. The wrong case is the shallower.
    return np.maximum(depth(b + overhang, 0.0), depth(b, overhang * thickness))
