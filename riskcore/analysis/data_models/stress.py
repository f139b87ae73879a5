"""Load against strength, with operating values that may change over the mission."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from riskcore.study.data_models.records import DataModel
from riskcore.study.errors import StudyError
from riskcore.study.model import Study

Side = tuple[str, float, float]  # a shape and its two numbers


def distribution(side: Side) -> Any:
    from scipy import stats  # slow to import, and seldom needed

    shape, first, second = side
    if shape in ("normal", "gumbel"):
        return (stats.norm if shape == "normal" else stats.gumbel_r)(first, second)
    return (stats.lognorm if shape == "lognormal" else stats.weibull_min)(second, scale=first)


@lru_cache(maxsize=1024)
def overload(load: Side, strength: Side) -> float:
    """P(load > strength), the interference integral. For two normals it is Φ((μl − μs)/√(σl² +
    σs²)), and for two constants 0 or 1."""
    with np.errstate(all="ignore"):
        if strength[0] == "constant":
            return float(
                load[1] > strength[1]
                if load[0] == "constant"
                else distribution(load).sf(strength[1])
            )
        if load[0] == "constant":
            return float(distribution(strength).cdf(load[1]))
        from scipy.special import ndtr

        # Over the normal scores of each side in turn, so that tails as far as 1e-280 are reached.
        # The side that is the narrower where it matters gives the smoother integrand.
        scores = np.linspace(-36, 36, 14_401)
        density, tail, is_low = (
            np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi),
            ndtr(-np.abs(scores)),
            scores < 0,
        )
        loads, strengths = distribution(load), distribution(strength)
        integrands = [
            strengths.cdf(np.where(is_low, loads.ppf(tail), loads.isf(tail))) * density,
            loads.sf(np.where(is_low, strengths.ppf(tail), strengths.isf(tail))) * density,
        ]
    smoother = min(integrands, key=lambda values: float(np.abs(np.diff(values, 2)).max()))
    return min(1.0, float(smoother.sum() * (scores[1] - scores[0])))


def state_at(study: Study, model: DataModel, year: float) -> tuple[Side, Side, float | None]:
    """The load, the strength and the yearly rate of shocks."""
    operating = {
        v.name: v.value for v in sorted(study.operating, key=lambda v: v.year) if v.year <= year
    } | {"": 1.0}

    def value(target: str, typed: float | None, *, is_signed: bool = False) -> float | None:
        if not (
            terms := [t for t in study.covariates if (t.event, t.target) == (model.event, target)]
        ):
            return typed
        total = sum(term.coefficient * operating[term.name] for term in terms)
        found = math.exp(min(total, 700)) if terms[0].link == "log-linear" else total
        if not is_signed and (found < 0 or (found == 0 and target != "rate")):
            message = (
                f"The covariates of {model.event} give a {target} of {found:g} at year {year:g}."
            )
            raise StudyError.of(
                message,
                "It must be above 0: check them, or use a log-linear link.",
                "covariates",
                model.event,
            )
        return found

    def side(name: str) -> Side:
        shape, first, second = (getattr(model, name + end) for end in ("", "_a", "_b"))
        return (
            shape,
            value(name, first, is_signed=shape not in ("lognormal", "weibull")) or 0.0,
            second or 0.0,
        )

    return side("load"), side("strength"), value("rate", model.rate)


def stress_strength(study: Study, model: DataModel, years: float) -> float:
    """With shocks, 1 − exp(−∫ rate · P dt). Without, one demand at the mission's worst moment."""
    times = sorted({0, years, *(v.year for v in study.operating if v.year < years)})
    stretches = [(state_at(study, model, start), stop - start) for start, stop in pairwise(times)]
    if stretches[0][0][2] is None:
        return max(overload(load, strength) for (load, strength, _), _ in stretches)
    return -math.expm1(
        -sum(
            (rate or 0) * overload(load, strength) * length
            for (load, strength, rate), length in stretches
        )
    )
