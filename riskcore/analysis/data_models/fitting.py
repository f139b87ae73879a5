"""Fitting a covariate model to observations, with the candidates compared and checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from riskcore.elicitation.fuzzy import Floats
from riskcore.study.data_models.records import Covariate, OperatingValue
from riskcore.study.errors import StudyError
from riskcore.study.model import Study

MOST_COVARIATES, FEWEST_ROWS, _HELD_OUT = 6, 12, 0.25
Target = Literal["load", "strength", "rate"]
Link = Literal["linear", "log-linear"]


@dataclass(frozen=True)
class Candidate:
    link: Link
    coefficients: dict[str, float]  # "" is the constant term
    spread: float  # of a load or a strength around it: an sd, or a log sd
    aic: float
    held_out_error: float  # root mean square, on a quarter of the rows, fitted without them


def candidates(
    target: Target,
    observed: Floats,
    covariates: Mapping[str, Floats],
    seed: int,
    years: Floats | None = None,
) -> list[Candidate]:
    """Every subset of the covariates under both links, best (lowest AIC) first.

    A load or a strength is normal around a linear model and lognormal around a log-linear one. A
    rate is fitted to Poisson counts, each over its `years`.
    """
    if len(observed) < FEWEST_ROWS or len(covariates) > MOST_COVARIATES:
        raise StudyError.of(
            "These observations cannot be fitted.",
            f"Give at least {FEWEST_ROWS} rows, and at most {MOST_COVARIATES} covariates.",
        )
    years = np.ones(len(observed)) if years is None or target != "rate" else years
    if target == "rate" and (
        observed.min() < 0 or (observed % 1).any() or not observed.any() or years.min() <= 0
    ):
        raise StudyError.of(
            "A rate is fitted to counts of shocks.",
            "Give whole numbers, not all 0, and years above 0.",
        )
    is_held = np.random.default_rng(seed).permutation(len(observed)) < _HELD_OUT * len(observed)
    found = []
    links: Sequence[Link] = ("linear", "log-linear")
    for names in (
        chosen for size in range(len(covariates) + 1) for chosen in combinations(covariates, size)
    ):
        design = np.column_stack([np.ones(len(observed)), *(covariates[name] for name in names)])
        for link in links:
            whole = _fit(target, link, design, observed, years)
            part = _fit(target, link, design[~is_held], observed[~is_held], years[~is_held])
            if whole and part:
                predicted = design[is_held] @ part[0]
                predicted = (
                    predicted
                    if link == "linear"
                    else np.exp(np.minimum(predicted + part[1] ** 2 / 2, 300))
                )
                error = math.sqrt(np.mean((predicted * years[is_held] - observed[is_held]) ** 2))
                aic = 2 * (design.shape[1] + (target != "rate")) - 2 * whole[2]
                found.append(
                    Candidate(
                        link,
                        dict(zip(["", *names], whole[0].tolist(), strict=True)),
                        whole[1],
                        aic,
                        error,
                    )
                )
    if not found:
        raise StudyError.of("No model fits these observations.", "Check that they vary.")
    return sorted(found, key=lambda candidate: candidate.aic)


def _fit(
    target: Target, link: Link, design: Floats, observed: Floats, years: Floats
) -> tuple[Floats, float, float] | None:
    """The coefficients, the spread and the log-likelihood; None where there is no proper fit."""
    sizes = np.maximum(np.abs(design).max(axis=0), 1e-300)
    design = design / sizes
    if np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    if target == "rate":
        found = _poisson(link, design, observed, years)
        return found and (found[0] / sizes, 0.0, found[1])
    if link == "log-linear" and observed.min() <= 0:
        return None
    response = observed if link == "linear" else np.log(observed)
    coefficients = np.linalg.lstsq(design, response)[0]
    spread = math.sqrt(np.mean((response - design @ coefficients) ** 2))
    if spread < 1e-12 * np.abs(response).max() or not spread:
        return None
    # The Jacobian puts both links' likelihoods on the observations' own scale, for the AIC.
    likelihood = -len(observed) * (math.log(spread) + (1 + math.log(2 * math.pi)) / 2)
    return (
        coefficients / sizes,
        spread,
        likelihood - (0 if link == "linear" else float(response.sum())),
    )


def _poisson(
    link: Link, design: Floats, counts: Floats, years: Floats
) -> tuple[Floats, float] | None:
    """Iteratively reweighted least squares."""
    rates = np.full(len(counts), counts.sum() / years.sum())
    for _ in range(200):
        if not 1e-100 < rates.min() <= rates.max() < 1e100:
            return None
        if link == "linear":
            working, root = counts / years, np.sqrt(years / rates)
        else:
            working, root = np.log(rates) + counts / (rates * years) - 1, np.sqrt(rates * years)
        coefficients = np.linalg.lstsq(design * root[:, None], working * root)[0]
        before, rates = (
            rates,
            design @ coefficients
            if link == "linear"
            else np.exp(np.minimum(design @ coefficients, 300)),
        )
        if np.allclose(rates, before, rtol=1e-9, atol=0):
            means = rates * years
            return coefficients, float(
                counts @ np.log(means) - means.sum() - sum(map(math.lgamma, counts + 1))
            )
    return None


def with_fit(
    study: Study, event: str, target: Target, fit: Candidate, typical: Mapping[str, float]
) -> Study:
    """Put a candidate into an event's model. Missing operating values start at `typical`."""
    others = [term for term in study.covariates if (term.event, term.target) != (event, target)]
    terms = [
        Covariate(event=event, target=target, link=fit.link, name=n, coefficient=c)
        for n, c in fit.coefficients.items()
    ]
    known = {"", *(value.name for value in study.operating)}
    values = [
        OperatingValue(name=name, value=typical[name])
        for name in fit.coefficients
        if name not in known
    ]
    shape = (
        {}
        if target == "rate"
        else {target: "normal" if fit.link == "linear" else "lognormal", f"{target}_b": fit.spread}
    )
    data = [model.but(**shape) if model.event == event else model for model in study.data]
    return study.but(data=data, covariates=[*others, *terms], operating=[*study.operating, *values])
