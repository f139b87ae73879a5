"""Small chances, each for one use of a thing, read as a manager would say them."""

import pytest

from riskcore.analysis.limit_units import Unit, parse_limit
from riskcore.analysis.result import Analysis
from riskcore.analysis.verdict import verdict
from riskcore.analysis.views import verdicts
from riskcore.analysis.views.what_if import movement
from riskcore.elicitation.questions import question
from riskcore.study.edits import with_settings
from tests.builders import rated, tree


@pytest.mark.parametrize(
    ("period", "said"),
    [
        ("per hire", "one hire"),
        ("Per site pass", "one site pass"),
        ("per one hire", "one hire"),
        ("per six hires", "six hires"),
        ("per 10 years", "10 years"),
        ("commissioning", "commissioning"),
    ],
)
def test_a_period_per_use_is_one_use(period, said):
    assert question("", period) == f"How likely is this over {said}?"


def test_limits_stored_over_a_bare_noun_still_fit():
    assert Unit.read("over hire").fits(Unit("chance", "per hire"))
    assert not Unit.read("over two hires").fits(Unit("chance", "per hire"))


def test_a_limit_may_name_the_use_but_no_other():
    unit = Unit("chance", "per hire")
    assert parse_limit("1 in 200,000 hires", unit) == pytest.approx(5e-6)
    assert parse_limit("0.1% per hire", unit) == pytest.approx(1e-3)
    with pytest.raises(ValueError, match="Write"):
        parse_limit("1 in 200,000 bikes", unit)
    # A rate over a length of time is still turned into a chance: 1 − 1/√e.
    assert parse_limit("1 in 2 years", Unit("chance", "one year")) == pytest.approx(0.393469)


def test_a_fall_to_a_tiny_chance_is_told_in_odds():
    assert movement(2.5e-5, 4e-6) == "falls from 1 in 40,000 to 1 in 250,000 (84% lower)"
    assert movement(0.04, 0.01) == "falls from 4.0% to 1.0% (75% lower)"


def test_a_tiny_low_end_leaves_the_drawn_estimate_a_percentage():
    study = rated(tree(T="AND A B", A=None, B=0.003), [1, 1, 1], A="H VH VL")
    analysis = Analysis(with_settings(study, tolerable=1e-6))
    drawn = verdicts.picture(analysis, verdict(analysis)).svg
    # Onisawa's curve gives 0.877% at the mean score of 0.583.
    assert ">under 0.001%<" in drawn
    assert ">0.0026%<" in drawn
