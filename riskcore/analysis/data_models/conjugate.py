"""Failure counts updating a prior."""

import math
from dataclasses import dataclass

import numpy as np

from riskcore.elicitation.fuzzy import Floats
from riskcore.study.data_models.records import DataModel


@dataclass(frozen=True)
class Beta:
    """A probability. With either parameter 0, it is surely 0 or surely 1."""

    alpha: float
    beta: float

    def mean(self) -> float:
        return self.alpha / (self.alpha + self.beta) if self.alpha else 0.0

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return (
            rng.beta(self.alpha, self.beta, size)
            if self.alpha and self.beta
            else np.full(size, self.mean())
        )


@dataclass(frozen=True)
class Poisson:
    """A failure within `years`, at a gamma-distributed rate. A sure rate has infinite exposure."""

    rate_per_year: float
    exposure_years: float
    years: float

    def mean(self) -> float:
        """Of the probability, which is less than the probability at the mean rate."""
        if math.isinf(self.exposure_years):
            return -math.expm1(-self.rate_per_year * self.years)
        return -math.expm1(
            -self.rate_per_year * self.exposure_years * math.log1p(self.years / self.exposure_years)
        )

    def draw_rates(self, rng: np.random.Generator, size: int) -> Floats:
        if math.isinf(self.exposure_years):
            return np.full(size, self.rate_per_year)
        return rng.gamma(self.rate_per_year * self.exposure_years, 1 / self.exposure_years, size)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return -np.expm1(-self.years * self.draw_rates(rng, size))


def binomial(model: DataModel, prior_mean: float) -> Beta:
    """α = θ(Λ + 1) + failures, and β = (1 − θ)(Λ + 1) + successes, as in Garcia-Aristizabal and
    others (2018). The mean is θ with no trials, and tends to the observed share with many."""
    weight, failures = (model.sample_size or 0) + 1, model.failures or 0
    return Beta(
        prior_mean * weight + failures, (1 - prior_mean) * weight + (model.trials or 0) - failures
    )


def poisson(model: DataModel, years: float) -> Poisson:
    """The gamma prior's update: α = (mean/sd)² + failures, and β = mean/sd² + the years observed.
    With an sd of 0 the rate is sure, and the probability is 1 − exp(−rate × years)."""
    mean = model.mean or 0
    prior_years = mean / model.sd / model.sd if model.sd else math.inf
    if math.isinf(prior_years):
        return Poisson(mean, math.inf, years)
    exposure = max(prior_years + (model.years or 0), 1e-300)
    return Poisson((mean * prior_years + (model.failures or 0)) / exposure, exposure, years)
