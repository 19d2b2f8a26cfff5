"""A mixture of normal densities to sample from, and its cross-entropy fit to weighted samples."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from rcnb.checks import Array

_NARROWEST = 0.1
_MOST_FITTED = 48


@dataclass(frozen=True)
class Mixture:
    """Components in standard normal space: `centres` and `scales` are (variables, components)."""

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
