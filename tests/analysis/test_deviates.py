"""Random draws of formulas, against SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import stats

from riskcore.analysis.monte_carlo import sampled_inputs
from riskcore.analysis.result import Analysis
from riskcore.study.formulas.values import draws_of
from riskcore.study.model import Event, Parameter, Study


def lognormal(mean, error_factor, level):
    sigma = math.log(error_factor) / stats.norm.ppf(level)
    return stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))


# Like formulas stand side by side, so that they are drawn together.
DEVIATES = [
    ("lognormal-deviate(1e-3, 3, 0.95)", lognormal(1e-3, 3, 0.95)),
    ("lognormal-deviate(1e-3, 3, 0.95)", lognormal(1e-3, 3, 0.95)),
    ("lognormal-deviate(1e-5, 10, 0.95)", lognormal(1e-5, 10, 0.95)),
    ("lognormal-deviate(1e-5, 10, 0.8)", lognormal(1e-5, 10, 0.8)),
    ("lognormal-deviate(-9, 0.5)", stats.lognorm(0.5, scale=math.exp(-9))),
    ("lognormal-deviate(-90, 11)", stats.lognorm(11, scale=math.exp(-90))),
    ("uniform-deviate(0.1, 0.2)", stats.uniform(0.1, 0.1)),
    ("uniform-deviate(0.1, 0.9)", stats.uniform(0.1, 0.8)),
    ("mul(2, beta-deviate(2, 50))", stats.beta(2, 50, scale=2)),
    ("mul(0.5, beta-deviate(3, 50))", stats.beta(3, 50, scale=0.5)),
    ("gamma-deviate(2, 0.001)", stats.gamma(2, scale=0.001)),
    ("normal-deviate(0.5, 0.01)", stats.norm(0.5, 0.01)),
    ("histogram(0, 0.1, 1, 0.3, 2)", stats.uniform(0, 0.3)),
    ("histogram(0, 0.1, 1, 0.4, 3)", stats.uniform(0, 0.4)),
]


def cases(formulas, size, **parts):
    events = [Event(id=f"E{n}", expression=formula) for n, formula in enumerate(formulas)]
    top = Event(id="T", gate="OR", inputs=[event.id for event in events])
    return next(sampled_inputs(Analysis(Study(events=[top, *events], **parts)).quantified, size))


def test_each_event_has_its_own_distribution_and_its_own_draws():
    rows = cases([formula for formula, _ in DEVIATES], 9999)
    for row, (formula, expected) in zip(rows, DEVIATES, strict=True):
        assert stats.kstest(row, expected.cdf).pvalue > 0.001, formula
    correlations = stats.spearmanr(rows, axis=1).statistic - np.eye(len(rows))
    assert np.abs(correlations).max() < 0.04  # four standard errors


def test_events_that_share_a_parameter_move_together():
    rate = Parameter(id="rate", expression="uniform-deviate(0.1, 0.2)")
    one, two, fixed = cases(["mul(1, rate)", "mul(2, rate)", "mul(2, 0.1)"], 50, parameters=[rate])
    assert np.ptp(one) > 0.05
    assert (two, fixed) == (pytest.approx(2 * one), pytest.approx(0.2))


def test_a_lognormals_tails_are_whole():
    event = Event(id="A", expression="lognormal-deviate(0, 1)")
    ((_, draws),) = draws_of(Study(), [event], np.random.default_rng(1), 4_000_000)
    for tail in (np.log(draws), -np.log(draws)):
        for z in (1, 2, 3, 4):
            expected = len(tail) * stats.norm.sf(z)
            assert (tail > z).sum() == pytest.approx(expected, abs=4 * math.sqrt(expected))
