"""The limit cases that the formulas' docstrings state."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from riskcore.analysis.data_models import ageing, conjugate, stress
from riskcore.analysis.sources.reliability import Stage, ditlevsen, series
from riskcore.elicitation import fuzzy
from riskcore.study.formulas.expressions import evaluate, parse
from riskcore.study.model import DataModel

RECORDS = DataModel(event="A", model="binomial", sample_size=9)
AGED = DataModel(event="A", model="weibull", scale=10, shape=1, age=30)
PAIR = Stage("", ("A", "B"), *np.array([[10.0, 10], [8, 9], [0.1, 0.1], [0, 0]]), 0)
EITHER = 1 - norm.cdf(2) * norm.cdf(1)


def formula(text):
    return evaluate(parse(text), {}, 0)


CASES = {
    "opposite terms": (lambda: fuzzy.similarity_matrix(np.array([[0.0] * 3, [1] * 3]))[0, 1], 0),
    "max-min of a crisp number": (lambda: fuzzy.max_min([0.3] * 3), 0.3),
    "max-min of a symmetric shape": (lambda: fuzzy.max_min([0.1, 0.4, 0.6, 0.9]), 0.5),
    "no trials": (lambda: conjugate.binomial(RECORDS, 0.2).mean(), 0.2),
    "many trials": (
        lambda: conjugate.binomial(RECORDS.but(failures=1e8, trials=1e9), 0.2).mean(),
        0.1,
    ),
    "no wear-out": (lambda: ageing.Weibull(AGED, 2).mean(), 1 - math.exp(-0.2)),
    "two normals": (lambda: stress.overload(("normal", 5, 3), ("normal", 15, 4)), norm.cdf(-2)),
    "independent margins": (lambda: series(PAIR.betas()).probability, EITHER),
    "margins that move together": (lambda: series(PAIR.betas(), 0.99).probability, norm.cdf(-1)),
    "Ditlevsen's bounds on a pair": (lambda: ditlevsen([PAIR]), (EITHER, EITHER)),
    "a repairable part at first": (lambda: formula("GLM(0.03, 1, 9, 0)"), 0.03),
    "a repairable part at last": (lambda: formula("GLM(0.03, 1, 9, 1e6)"), 0.1),
    "before a Weibull's start": (lambda: formula("Weibull(10, 2, 5, 4)"), 0),
}


@pytest.mark.parametrize("name", CASES)
def test_a_limit_case(name):
    found, expected = CASES[name]
    assert found() == pytest.approx(expected, rel=1e-4)
