"""Adaptive importance sampling, for one limit state of which nothing is known.

A pilot sample looks far and wide for failures. If the design points do not explain them, the
cross-entropy method fits the sampling density to them, round by round.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from rcnb.checks import Array
from rcnb.reliability import sampling
from rcnb.reliability.design_points import DesignPoints
from rcnb.reliability.estimates import TARGET_ERROR, UNSETTLED, Estimate, Tally, plane_unevenness
from rcnb.reliability.problem import ONLY_CASE, Problem
from rcnb.reliability.sampling import BLOCK

_ENOUGH = 100  # effective samples, to know a probability within 10 %
_ROUNDS = 8
_COMMON = 0.05  # an event this likely is best sampled as it comes
_NEGLIGIBLE = 1e-3  # of the estimate
_NARROWEST = 0.1  # the least standard deviation of a fitted component
_MOST_FITTED = 48  # components


@dataclass(frozen=True)
class Mixture:
    """A mixture of normal densities to draw from. `centres`, `scales`: (variables, components)."""

    centres: Array
    scales: Array
    proportions: Array

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        which = rng.choice(len(self.proportions), size, p=self.proportions)
        noise = rng.standard_normal((len(self.centres), size))
        return self.centres[:, which] + self.scales[:, which] * noise

    def log_weights(self, u: Array) -> Array:
        """ln of the standard normal density over the mixture's."""
        terms = self._log_terms(u)
        top = terms.max(axis=0)
        return -(u * u).sum(axis=0) / 2 - top - np.log(np.exp(terms - top).sum(axis=0))

    def fitted(self, u: Array, weights: Array) -> "Mixture":
        """One step of expectation-maximisation, which keeps the components that matter most."""
        responsibility = special.softmax(self._log_terms(u), axis=0) * (weights / weights.sum())
        mass = responsibility.sum(axis=1)
        kept = np.argsort(-mass)[: min(_MOST_FITTED, np.count_nonzero(mass > 1e-4))]
        responsibility, mass = responsibility[kept] / mass[kept, None], mass[kept]
        centres, scales = self.centres[:, kept], self.scales[:, kept]
        # A component with few samples for its many variables would only learn their noise.
        damping = 1 / (1 + len(u) * (responsibility * responsibility).sum(axis=1))
        mean = u @ responsibility.T
        variance = scales**2 + damping * ((u * u) @ responsibility.T - mean**2 - scales**2)
        scales = np.sqrt(np.maximum(variance, _NARROWEST**2))
        return Mixture(centres + damping * (mean - centres), scales, mass / mass.sum())

    def _log_terms(self, u: Array) -> Array:
        precision = self.scales**-2
        at_origin = (precision * self.centres**2 / 2 + np.log(self.scales)).sum(axis=0)
        varying = (precision * self.centres).T @ u - precision.T @ (u * u) / 2
        return varying + (np.log(self.proportions) - at_origin)[:, None]


def around(centres: Array, scale: float | Array = 1.0) -> Mixture:
    """An equal component on each column of `centres`; `scale` is one number, or one for each."""
    count = centres.shape[1]
    return Mixture(centres, scale * np.ones(centres.shape), np.full(count, 1 / count))


def blend(*parts: tuple[float, Mixture]) -> Mixture:
    """One mixture from several, each with its proportion."""
    proportions = np.concatenate([proportion * part.proportions for proportion, part in parts])
    centres = np.hstack([part.centres for _, part in parts])
    scales = np.hstack([part.scales for _, part in parts])
    return Mixture(centres, scales, proportions / proportions.sum())


@dataclass(frozen=True)
class PilotSample:
    """Those of `samples` draws from `mixture` that fell on the rare side of the limit state.

    That side is failure if `side` is 1, and survival if it is −1.
    """

    mixture: Mixture
    side: float
    samples: int
    points: Array
    log_weights: Array
    first: "PilotSample | None" = None  # the wide pilot sample from which this one was adapted

    @property
    def log_probability(self) -> float:
        return np.logaddexp.reduce(self.log_weights) - np.log(self.samples)

    @cached_property
    def effective(self) -> float:
        """The effective sample size: how many points of equal weight would tell as much.

        It is cut if the mixture has moved away from failures that the first pilot sample met.
        """
        own = _effective(self.log_weights)
        if self.first is None or not own:
            return own
        lost = self.first.log_square(self.mixture) - 2 * self.log_probability
        return min(own, self.samples * float(np.exp(-max(lost, 0))))

    def log_square(self, mixture: Mixture) -> float:
        """ln of the mean square weight that a sample from `mixture` would have."""
        log_squares = self.log_weights + mixture.log_weights(self.points)
        return np.logaddexp.reduce(log_squares) - np.log(self.samples)

    def estimate(self) -> Estimate:
        tally = Tally.empty(np.array([-max(self.log_probability, -1e6)]))
        tally.add(ONLY_CASE, np.exp(self.log_weights + tally.shift)[None], self.samples)
        return tally.estimate(np.array([self.side]))


@dataclass(frozen=True)
class _Pilots:
    """Draws the pilot samples of one problem, all from one stream of random numbers."""

    problem: Problem
    design: DesignPoints
    rng: np.random.Generator

    def wide(self, effort: int = 1) -> PilotSample:
        """The first pilot sample, which looks everywhere. Its size grows with `effort`."""
        mixture, side = _wide_mixture(self.design), -1.0 if self.design.beta[0] < 0 else 1.0
        size = effort * BLOCK * min(4 + self.problem.dimension // 8, 12)
        pilot = self._draw(mixture, side, size)
        # With many variables the medians can be untypical, and the other side is the rare one.
        return self._draw(mixture, -side, size) if pilot.log_probability > np.log(0.7) else pilot

    def adapted(self, first: PilotSample, enough: float) -> PilotSample:
        """Move towards what each pilot sample finds, until `enough` points count effectively."""
        best = pilot = first
        for _ in range(_ROUNDS):
            if pilot.effective >= enough or not pilot.log_weights.size:
                break
            mixture = _cross_entropy_step(pilot, first.mixture)
            pilot = replace(self._draw(mixture, first.side, first.samples), first=first)
            best = pilot if pilot.effective > best.effective / 2 else best
        return best

    def _draw(self, mixture: Mixture, side: float, samples: int) -> PilotSample:
        nearest, found = self.design.points[:, 0, 0], []
        for _ in range(samples // BLOCK):
            u = mixture.draw(self.rng, BLOCK)
            margin = self.problem.margin(u, ONLY_CASE)
            # Where g is undefined, FORM's tangent plane stands in for it.
            plane = np.sign(self.design.beta[0]) * (nearest @ nearest - nearest @ u)
            found.append(u[:, (np.where(np.isnan(margin), plane, margin) < 0) == (side > 0)])
        log_weights = np.concatenate([mixture.log_weights(u) for u in found])
        return PilotSample(mixture, side, samples, np.hstack(found), log_weights)


def pilot_sample(problem: Problem, design: DesignPoints) -> PilotSample:
    """A pilot sample that tells the probability roughly, from a fixed stream of numbers."""
    pilots = _Pilots(problem, design, np.random.default_rng(0))
    return pilots.adapted(pilots.wide(), _ENOUGH)


def sample_adaptively(
    problem: Problem, design: DesignPoints, samples: int | None, seed: int
) -> Estimate:
    """Importance sampling around the design points if they suffice, or else where failures lie."""
    pilots = _Pilots(problem, design, np.random.default_rng([seed, 1]))  # not the estimate's stream
    pilot = pilots.wide(3 if problem.dimension < 16 else 1)
    if not pilot.log_weights.size or _design_points_suffice(design, pilot):
        return sampling.sample_design_points(problem, design, ONLY_CASE, samples, seed)
    pilot = pilots.adapted(pilot, max(1000, 100 * problem.dimension))
    mixture, rng = _cross_entropy_step(pilot, _wide_mixture(design)), np.random.default_rng(seed)
    tally = Tally.empty(np.array([-pilot.log_probability]))
    for size in sampling.block_sizes(samples):
        u = mixture.draw(rng, size)
        margin = problem.margin(u, ONLY_CASE)
        weights = np.exp(np.minimum(mixture.log_weights(u) + tally.shift, 300))
        # The wide components reach values that the variables all but never take.
        undefined = np.isnan(margin) & (weights > _NEGLIGIBLE * size)
        sampling.refuse_undefined(problem, u[:, None], ONLY_CASE, undefined[None])
        rare = ((margin < 0) == (pilot.side > 0)) & ~np.isnan(margin)
        tally.add(ONLY_CASE, (weights * rare)[None], size)
        if samples is None and tally.settled(TARGET_ERROR)[0]:
            break
    estimate = tally.estimate(np.array([pilot.side]), open_ended=samples is None)
    # Even weights prove nothing if the pilot samples never found where the probability lies.
    lost = pilot.effective < _ENOUGH
    return replace(estimate, status=[UNSETTLED]) if lost else estimate


def _design_mixture(design: DesignPoints) -> Mixture:
    centres, proportions = sampling.sampling_centres(design, ONLY_CASE)
    used = proportions[:, 0] > 0
    return Mixture(centres[:, used, 0], np.ones((len(centres), used.sum())), proportions[used, 0])


def _wide_mixture(design: DesignPoints) -> Mixture:
    """The design points; the origin, at several scales; and each variable's two tails.

    A tail is visited alone and on the way to the design point, since a rare event in one variable
    often needs a little help from the others.
    """
    point = design.points[:, :1, 0]
    count, reach = len(point), max(abs(float(design.beta[0])), 2.0)
    axes = reach * np.hstack([np.eye(count), -np.eye(count)])
    tails = np.hstack([axes / 2, axes, 0.8 * axes + 0.5 * point, 0.5 * axes + 0.8 * point])
    scales = np.sqrt(1 + np.array([0, 0, 0.3, 1, 2]) * reach**2 / count)
    return blend(
        (0.35, _design_mixture(design)),
        (0.3, around(np.zeros((count, len(scales))), scales)),
        (0.1, around(point * [0.5, 0.5, 1], np.array([1, scales[2], scales[2]]))),
        (0.06, around(point * [1, 1, 1.4], np.array([0.7, 0.3, 0.6]))),
        (0.3, around(tails)),
    )


def _cross_entropy_step(pilot: PilotSample, wide: Mixture) -> Mixture:
    """A mixture fitted to the pilot's weighted failures. Part stays wide, for any it missed."""
    count = len(pilot.points)
    # Flatten the weights until enough points count, or the fit would collapse on the heaviest.
    needed = min(10 * count + 50, len(pilot.log_weights) / 2)
    powers = 0.8 ** np.arange(40)
    power = next((p for p in powers if _effective(p * pilot.log_weights) >= needed), 0.0)
    weights = special.softmax(power * pilot.log_weights)
    heaviest = np.argsort(-weights)[: 2 * BLOCK]
    fitted = pilot.mixture
    for _ in range(2):
        fitted = fitted.fitted(pilot.points[:, heaviest], weights[heaviest])
    plain = 2.0 if pilot.log_probability > np.log(_COMMON) else 0.01
    # Alone, a component narrower than the true density would give its outskirts huge weights.
    widened = replace(fitted, scales=np.maximum(fitted.scales, 1))
    return blend((0.5, fitted), (0.3, widened), (0.2, wide), (plain, around(np.zeros((count, 1)))))


def _design_points_suffice(design: DesignPoints, pilot: PilotSample) -> bool:
    """Whether the pilot's failures would have even weights if drawn around the design points."""
    if pilot.side != (-1 if design.beta[0] < 0 else 1):
        return False
    log_square = pilot.log_square(_design_mixture(design))
    flat = 2 * plane_unevenness(design.beta[0])
    even = log_square - 2 * pilot.log_probability < np.log(3 * flat)
    return bool(even and pilot.effective >= _ENOUGH)


def _effective(log_weights: Array) -> float:
    if not log_weights.size:
        return 0.0
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights @ weights))
