"""The axial force and moment that a section resists at a given neutral axis.

Plane sections, a rectangular stress block and elastic-plastic steel. Compression is positive.
Forces are in kN. Moments are about mid-depth and divided by h, so they are in kN too.
The neutral axis is given as x = c/(c + h): 0 is pure tension and 1 is uniform compression.
"""

from typing import NamedTuple

import numpy as np

from rcnb.checks import Array, Floats, Mask
from rcnb.concrete.blocks import REAL_BLOCK, Block
from rcnb.concrete.sections import Sections, SizeErrors

STEEL_MODULUS = 200_000.0  # MPa
PURE_TENSION = 1e-12  # x


class Layer(NamedTuple):
    """The bars at one depth."""

    depth: Floats  # over h
    area: Floats  # in 1000 mm², so that MPa give kN
    diameter: Floats  # over h


class Cage(NamedTuple):
    """What a rectangle's layers do not say of its `bars`: how they lie across b."""

    bars: tuple[int, int]
    cover: bool | Mask  # over b
    diameter: Floats  # over b
    width_ratio: Floats  # the built b over the nominal one


class Resisting(NamedTuple):
    """Sections with the stresses (MPa) that their materials reach. The arrays broadcast."""

    shape: str
    symmetric: bool
    layers: tuple[Layer, ...]
    block_force: Floats  # of a block over the whole section
    block_stress: Floats
    depth_ratio: Floats  # β1: the block's depth over the neutral axis's
    elastic_stress: Floats  # of steel at the concrete's ultimate strain, if it did not yield
    yield_stress: Floats
    squash_ratio: Floats | None  # strain limit under uniform compression, over the ultimate strain
    ultimate_strain: Floats
    height_ratio: Floats | None  # the built h over the nominal one, if they differ
    cage: Cage | None

    def turned(self, over: bool | Mask) -> "Resisting":
        """Upside down wherever `over` is true: the sections as a negative moment meets them."""
        if self.symmetric:
            return self
        layers = (
            layer._replace(depth=np.where(over, 1 - layer.depth, layer.depth))
            for layer in self.layers
        )
        return self._replace(layers=tuple(layers))

    def tension_depth(self) -> Array:
        """The depth of the bars farthest from the compressed face, over h."""
        return np.maximum(self.layers[0].depth, self.layers[-1].depth)


def resisting(
    sections: Sections,
    block: Block = REAL_BLOCK,
    *,
    fc: Floats | None = None,
    fy: Floats | None = None,
    area_factor: Floats = 1.0,
    concrete_factor: float = 1.0,
    steel_factor: float = 1.0,
    yield_factor: float = 1.0,
    errors: SizeErrors | None = None,
) -> Resisting:
    """Give sections their materials: nominal unless `fc` and `fy` are samples.

    `steel_factor` scales the whole stress-strain curve, and `yield_factor` only its plateau.
    A sample below zero has no strength. With size `errors`, moments are still about the centre
    and over the nominal sizes, as the loads are.
    """
    drawn = sections
    sections = drawn if errors is None else drawn.built(errors)
    cage = None
    if sections.bars:
        over_b = sections.h / sections.b
        places = sections.depths[0] * over_b, sections.diameters[0] * over_b
        cage = Cage(sections.bars, *places, 1.0 if errors is None else sections.b / drawn.b)
    fc = sections.fc if fc is None else np.maximum(fc, 0)
    # A trace of steel remains, so that every direction still meets the curve.
    fy = sections.fy if fy is None else np.maximum(fy, 1e-3)
    scale = np.maximum(area_factor, 1e-6) / 1000
    values = block.at(fc, sections.shape)
    stress = concrete_factor * values.stress_ratio * fc
    layers = zip(sections.depths, sections.areas, sections.diameters, strict=True)
    return Resisting(
        sections.shape,
        sections.symmetric,
        tuple(Layer(depth, area * scale, diameter) for depth, area, diameter in layers),
        stress * (sections.gross_area / 1000),
        stress,
        values.depth_ratio,
        steel_factor * STEEL_MODULUS * values.ultimate_strain,
        steel_factor * yield_factor * fy,
        None if values.squash_strain is None else values.squash_strain / values.ultimate_strain,
        values.ultimate_strain,
        None if errors is None else sections.h / drawn.h,
        cage,
    )


def forces(section: Resisting, x: Floats) -> tuple[Array, Array]:
    """P and M/h, in kN, with the top face crushing and the neutral axis at x = c/(c + h).

    They are the sums over the block and the layers of bars: the thesis's equations 4-13 to 4-21,
    for any number of layers. At a depth d the strain is εcu (c − d)/c.
    """
    curvature = 1 / x - 1  # h/c
    block_depth = section.depth_ratio / np.maximum(curvature, section.depth_ratio)  # a/h, up to 1
    axial, moment = _block_forces(section, block_depth)
    top_stress = crushing_stress(section, curvature)
    gradient, fy, minus_fy = top_stress * curvature, section.yield_stress, -section.yield_stress
    for layer in section.layers:
        stress = np.maximum(np.minimum(top_stress - gradient * layer.depth, fy), minus_fy)
        if section.shape != "thesis":
            stress = stress - _displaced_stress(section, layer, block_depth)
        force = stress * layer.area
        axial = axial + force
        moment = moment + force * (0.5 - layer.depth)
    return axial, moment if section.height_ratio is None else moment * section.height_ratio


def crushing_stress(section: Resisting, curvature: Floats) -> Floats:
    """The stress of steel that did not yield, at the most compressed point; `curvature` is h/c."""
    if (ratio := section.squash_ratio) is None:
        return section.elastic_stress
    # Once all is in compression, strains pivot about point C of EN 1992-1-1, Figure 6.1.
    return section.elastic_stress / np.maximum(1, (1 - (1 - ratio) * curvature) / ratio)


def balanced_axis(section: Resisting) -> Array:
    """x at which the farthest bars yield just as the concrete crushes."""
    stress = section.elastic_stress
    c = section.tension_depth() * stress / (stress + section.yield_stress)
    return c / (1 + c)


def _block_forces(section: Resisting, block_depth: Array) -> tuple[Array, Array]:
    """P and M/h of the concrete, with the block reaching down to `block_depth` × h."""
    if section.shape == "circle":
        cosine, sine = 1 - 2 * block_depth, 2 * np.sqrt(block_depth * (1 - block_depth))
        scale = section.block_force / np.pi
        return scale * (np.arccos(cosine) - sine * cosine), scale * sine * sine * sine / 3
    axial = section.block_force * block_depth
    if section.shape == "thesis":  # equation 4-16: 0.85 fc (ab − A's), all at a/2
        top = section.layers[0]
        axial = axial - top.area * _displaced_stress(section, top, block_depth)
    return axial, axial * (0.5 - 0.5 * block_depth)


def _displaced_stress(section: Resisting, layer: Layer, block_depth: Array) -> Array:
    """The stress of the concrete that the bars replace, phased in as the block passes them.

    A jump here would trap FORM.
    """
    inside = (block_depth - (layer.depth - layer.diameter / 2)) * (1 / layer.diameter)
    return section.block_stress * inside.clip(0.0, 1.0)
