"""Wear-out: a Weibull life, for a part that has lasted to a given age."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.elicitation.fuzzy import Floats
from riskcore.study.data_models.records import DataModel

_NODES, _REACH = 96, 8


@dataclass(frozen=True)
class Weibull:
    """The scale and the shape are normal, cut off at 0."""

    model: DataModel
    years: float

    def mean(self) -> float:
        scales, scale_weights = _quadrature(self.model.scale or 0, self.model.scale_sd or 0)
        shapes, shape_weights = _quadrature(self.model.shape or 0, self.model.shape_sd or 0)
        return min(
            1.0, float(scale_weights @ self._probability(scales[:, None], shapes) @ shape_weights)
        )

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        scales = _positive(rng, self.model.scale or 0, self.model.scale_sd or 0, size)
        shapes = _positive(rng, self.model.shape or 0, self.model.shape_sd or 0, size)
        return self._probability(scales, shapes)

    def _probability(self, scale_years: Any, shape: Any) -> Floats:
        """1 − exp((x/λ)ᵏ − ((x + T)/λ)ᵏ): Weibull's (1951) life, given survival to the age x. At k
        = 1 age plays no part. It is arranged so that a short mission loses no digits."""
        end = (self.model.age or 0) + self.years
        with np.errstate(over="ignore", divide="ignore"):
            hazard = (end / scale_years) ** shape * -np.expm1(shape * np.log1p(-self.years / end))
        probability: Floats = -np.expm1(-hazard)
        return probability


def _quadrature(mean: float, sd: float) -> tuple[Floats, Floats]:
    if not sd:
        return np.array([mean]), np.ones(1)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    values = np.interp(nodes, [-1, 1], [max(0, mean - _REACH * sd), mean + _REACH * sd])
    weights = weights * np.exp(-(((values - mean) / sd) ** 2) / 2)
    return values, weights / weights.sum()


def _positive(rng: np.random.Generator, mean: float, sd: float, size: int) -> Floats:
    values = rng.normal(mean, sd, size)
    while (rejected := values <= 0).any():
        values[rejected] = rng.normal(mean, sd, int(rejected.sum()))
    return values
