"""Each data model against its closed form, or against SciPy's quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from riskcore.analysis.data_models import fitting
from riskcore.analysis.monte_carlo import over_time, sample_top, summarise
from riskcore.analysis.ranges import to_find_out
from riskcore.analysis.result import Analysis
from riskcore.sheets import columns
from riskcore.sheets.ledger import Ledger
from riskcore.study.edits import with_settings
from riskcore.study.errors import StudyError
from tests.builders import rated, tree


def modelled(mission=1, base=None, parts=None, **model):
    study = (base or tree(A=None)).but(data=[{"event": "A", **model}], **(parts or {}))
    return Analysis(with_settings(study, mission_years=mission))


def weibull(scale, shape):
    return 1 - math.exp((20 / scale) ** shape - (21 / scale) ** shape)


STRESS = {"model": "stress-strength"}
NORMALS = {
    **STRESS,
    "load": "normal",
    "load_a": 10,
    "load_b": 2,
    "strength": "normal",
    "strength_a": 15,
    "strength_b": 1.5,
}
GAMMA = stats.gamma(4 + 3, scale=1 / (20 + 10))
CASES = [
    (
        {"model": "poisson", "mean": 0.2, "sd": 0.1, "failures": 3, "years": 10},
        GAMMA.expect(lambda rate: 1 - math.exp(-rate)),
    ),
    ({"model": "poisson", "mean": 0.2, "sd": 0}, 1 - math.exp(-0.2)),
    ({"model": "binomial", "mean": 0.1, "sample_size": 9, "failures": 2, "trials": 5}, 3 / 15),
    ({"model": "weibull", "scale": 19, "shape": 2.7, "age": 20}, 0.149320),
    (
        {"model": "weibull", "scale": 19, "shape": 2.7, "shape_sd": 2, "age": 20},
        stats.truncnorm(-1.35, 12, 2.7, 2).expect(lambda k: weibull(19, k)),
    ),
    (NORMALS, stats.norm.cdf(-2)),
    ({**NORMALS, "strength_a": 60}, stats.norm.cdf(-20)),
    ({**NORMALS, "strength_b": 1e-4}, stats.norm.cdf(-2.5)),
    ({**NORMALS, "rate": 3}, 1 - math.exp(-3 * stats.norm.cdf(-2))),
    (
        {**STRESS, "load_a": 2, "strength": "lognormal", "strength_a": 4, "strength_b": 0.5},
        stats.norm.cdf(math.log(0.5) / 0.5),
    ),
    (
        {
            **STRESS,
            "load": "weibull",
            "load_a": 1,
            "load_b": 2,
            "strength": "weibull",
            "strength_a": 3,
            "strength_b": 2,
        },
        0.1,
    ),
    (
        {**NORMALS, "load": "gumbel"},
        integrate.quad(lambda x: stats.gumbel_r.sf(x, 10, 2) * stats.norm.pdf(x, 15, 1.5), 0, 30)[
            0
        ],
    ),
    ({"model": "samples", "samples": [0.1, 0.2, 0.6]}, 0.3),
]


@pytest.mark.parametrize(("model", "expected"), CASES, ids=range(len(CASES)))
def test_the_point_value_and_the_mean_of_the_draws(model, expected):
    analysis = modelled(**model)
    assert analysis.probability == pytest.approx(expected, rel=4e-6, abs=0)
    found = summarise(sample_top(analysis, 30_000))
    assert found.mean == pytest.approx(expected, rel=1e-5, abs=4 * found.standard_error)


def test_site_records_update_the_panel():
    analysis = modelled(
        base=rated(tree(A=None), [1], A="M"),
        model="binomial",
        sample_size=99,
        failures=1,
        trials=100,
    )
    assert analysis.probability == pytest.approx((100 * 10**-2.301 + 1) / 200)


def test_operating_values_that_change_over_the_mission():
    parts = {
        "operating": [{"name": "flow", "value": 1}, {"name": "flow", "year": 1.5, "value": 3}],
        "covariates": [
            {"event": "A", "target": "load", "coefficient": 7.5},
            {"event": "A", "target": "load", "name": "flow", "coefficient": 2.5},
            {
                "event": "A",
                "target": "rate",
                "link": "log-linear",
                "name": "flow",
                "coefficient": -1,
            },
        ],
    }
    analysis = modelled(2, parts=parts, **NORMALS)
    early = math.exp(-1) * stats.norm.cdf(-2)
    assert analysis.probability == pytest.approx(
        1 - math.exp(-1.5 * early - 0.5 * math.exp(-3) / 2)
    )
    assert over_time(analysis)[4][:2] == pytest.approx((1, 1 - math.exp(-early)))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (
            {"model": "binomial", "mean": 0.1, "sample_size": 5, "failures": 4, "trials": 3},
            "of A: there are 4 failures in 3 trials",
        ),
        ({"model": "poisson", "mean": -1, "sd": 1}, "mean is -1"),
        ({"model": "weibull", "scale": 5}, "shape is missing"),
        ({**NORMALS, "load_b": 0}, "load's standard deviation"),
        ({"model": "samples", "samples": [2]}, "not probabilities"),
    ],
)
def test_impossible_parameters_are_refused_by_name(model, message):
    with pytest.raises(StudyError, match=message):
        modelled(**model)


def test_the_widest_input_drives_the_spread():
    data = [
        {"event": e, "model": "binomial", "mean": 0.3, "sample_size": n}
        for e, n in (("A", 5000), ("B", 5))
    ]
    found = to_find_out(Analysis(tree(T="AND A B C", A=None, B=None, C=0.5).but(data=data)))
    assert [lead.event for lead in found] == ["B", "A"]
    assert (found[0].narrowing > 0.95, abs(found[1].narrowing) < 0.01) == (True, True)


def test_fitting_finds_the_true_model_and_scipys_likelihood():
    rng = np.random.default_rng(5)
    x = {"pressure": rng.uniform(1e5, 3e5, 300), "noise": rng.random(300)}
    loads = np.exp(1 + 1e-5 * x["pressure"] + rng.normal(0, 0.2, 300))
    best, *rest = fitting.candidates("load", loads, x, 1)
    line = stats.linregress(x["pressure"], np.log(loads))
    assert (best.link, best.coefficients) == (
        "log-linear",
        pytest.approx({"": line.intercept, "pressure": line.slope}),
    )
    medians = np.exp(line.intercept + line.slope * x["pressure"])
    assert best.aic == pytest.approx(
        6 - 2 * stats.lognorm.logpdf(loads, best.spread, scale=medians).sum()
    )
    assert best.held_out_error < 0.6 * rest[-1].held_out_error
    study = fitting.with_fit(
        modelled(**STRESS, load_a=1, strength_a=30).study, "A", "load", best, {"pressure": 2e5}
    )
    assert Analysis(study).probability == pytest.approx(
        stats.norm.sf((math.log(30) - line.intercept - 2e5 * line.slope) / best.spread)
    )


@pytest.mark.parametrize(("link", "rate"), [("linear", lambda z: z), ("log-linear", np.exp)])
def test_fitting_a_rate_reaches_the_poisson_maximum(link, rate):
    rng = np.random.default_rng(2)
    x, years = rng.random(200), rng.uniform(1, 3, 200)
    counts = rng.poisson(rate(1 + 2 * x) * years).astype(float)
    found = next(
        c for c in fitting.candidates("rate", counts, {"x": x}, 1, years) if c.link == link
    )
    best = optimize.minimize(
        lambda b: -stats.poisson.logpmf(counts, rate(b[0] + b[1] * x) * years).sum(),
        [1, 2],
        method="Nelder-Mead",
    )
    assert found.aic == pytest.approx(4 + 2 * best.fun, abs=1e-3)


@pytest.mark.parametrize(
    "text", ["p\n0,1\n0,25", "0.1\n0.25", "Run 7\n\nn;p\n1;0,1\n2;25%", "n,p\n1,0.1\n2,2.5E-1"]
)
def test_a_column_of_numbers_as_people_save_it(text):
    sheet = columns.read_sheet(text.encode("utf-16"), "s.csv", Ledger())
    assert columns.numbers(sheet, sheet.columns[-1]) == [0.1, 0.25]
