"""Rectangular, L and T beams in sagging, shear and torsion, by the Iranian code's formulas.

Equation numbers are those of Jafari, Akbari and Jahanpour (2016). Units are mm, MPa, kN and kN·m.
"""

from dataclasses import dataclass

from scipy.optimize import brentq

from rcnb import checks
from rcnb.chapters.companions import beam_formulas as formulas

__all__ = [
    "Actions",
    "Beam",
    "Factors",
    "Steel",
    "design_strength",
    "required_steel",
    "simple_span",
]


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A web `b` wide and `h` deep, with its tension steel at depth `d`.

    A compression flange makes it an L or a T; the slab is taken to keep an L from bending
    sideways. The closed stirrups lie in the web, their centre line `stirrup_cover` from its faces.
    `alpha1` is the stress block's intensity over fc. All the steel has the same `fy`.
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
    """Sizes of a sagging `moment` (kN·m), a `shear` (kN) and a `torque` (kN·m)."""

    moment: float
    shear: float
    torque: float = 0.0

    def __post_init__(self) -> None:
        checks.number("moment", self.moment, above=0, unit="kN·m")
        checks.number("shear", self.shear, above=0, unit="kN")
        checks.number("torque", self.torque, 0, unit="kN·m")

    def times(self, factor: float) -> "Actions":
        """All three, multiplied by `factor`."""
        return Actions(factor * self.moment, factor * self.shear, factor * self.torque)


@dataclass(frozen=True)
class Steel:
    """Tension bars in mm², and stirrups in mm² per mm of span.

    `shear` is Av/s, all legs together. `torsion` is At/s, one leg, in addition to those for shear.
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
    """Factors on concrete, steel, dead load and live load; by default the paper's code values."""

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
    """Midspan moment and end shear of a uniform `load` (kN/m) on a `span` (mm), with a `torque`."""
    load = checks.number("load", load, above=0, unit="kN/m")
    metres = checks.number("span", span, 300, 100_000, unit="mm") / 1000
    return Actions(load * metres**2 / 8, load * metres / 2, torque)


def design_strength(beam: Beam, steel: Steel, factors: Factors = CODE_FACTORS) -> Actions:
    """The factored resistances (1 to 3). With both φ at 1 they are the nominal ones."""
    materials = {"fc": beam.fc, "fy": beam.fy, "phi_c": factors.phi_c, "phi_s": factors.phi_s}
    strengths = formulas.strengths(**dimensions(beam), **vars(steel), **materials)
    return Actions(*map(float, strengths))


def required_steel(beam: Beam, factored: Actions, factors: Factors = CODE_FACTORS) -> Steel:
    """The steel whose design strength just equals the `factored` actions (1 to 3).

    Shear that the concrete carries alone needs no stirrups. The code's minimum steel, and the
    longitudinal steel that torsion also needs, are not added. A section is refused if its web
    would crush (6), or if its bars would not yield.
    """
    check_web(beam, factored, factors)
    yield_force = factors.phi_s * beam.fy
    concrete = float(formulas.concrete_shear(beam.b, beam.d, beam.fc)) * factors.phi_c
    flow_area = float(formulas.shear_flow_area(beam.b, beam.h, beam.stirrup_cover))
    return Steel(
        flexure=_compression_force(beam, factored.moment, factors.phi_c) / yield_force,
        shear=max(1e3 * factored.shear - concrete, 0.0) / (yield_force * beam.d),
        torsion=1e6 * factored.torque / (2 * flow_area * yield_force),
    )


def section_usage(beam: Beam, factored: Actions, factors: Factors) -> tuple[float, float]:
    """Shares used of the web's crushing stress (6), and of the moment at which bars just yield."""
    stress = formulas.web_stress(
        factored.shear, factored.torque, beam.b, beam.h, beam.d, beam.stirrup_cover
    )
    balanced = _block_moment(beam, _balanced_depth(beam), factors.phi_c)
    return float(stress) / (0.275 * factors.phi_c * beam.fc), factored.moment / balanced


def check_web(beam: Beam, factored: Actions, factors: Factors) -> None:
    """Refuse shear and torsion that would crush the web, however many stirrups it has."""
    if (usage := section_usage(beam, factored, factors)[0]) > 1:
        raise ValueError(
            f"the factored shear ({factored.shear:.4g} kN) and torque ({factored.torque:.4g} kN·m) "
            f"stress the web to {usage:.3g} times its limit of 0.275 φc fc; enlarge the section"
        )


def dimensions(beam: Beam) -> dict[str, float]:
    """The beam as the formulas take it, where a rectangle is a flange with no overhang."""
    overhang, thickness = flange(beam)
    sizes = {name: getattr(beam, name) for name in ("b", "h", "d", "stirrup_cover", "alpha1")}
    return sizes | {"overhang": overhang, "flange_thickness": thickness}


def flange(beam: Beam) -> tuple[float, float]:
    """The flange's width beyond the web, and its thickness."""
    return (beam.flange_width or beam.b) - beam.b, beam.flange_thickness or 0.0


def _balanced_depth(beam: Beam) -> float:
    return float(formulas.crushing_depth(beam.d, beam.fc, beam.fy))


def _block_moment(beam: Beam, depth: float, phi_c: float) -> float:
    first_moment = float(formulas.block_moment(depth, beam.b, beam.d, *flange(beam)))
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
