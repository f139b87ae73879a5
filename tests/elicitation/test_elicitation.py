"""From words to probabilities, against hand calculations and numerical integration."""

import random

import numpy as np
import pytest

from riskcore.analysis.result import Analysis
from riskcore.elicitation import fuzzy, scales
from riskcore.elicitation.panel import estimates, term_figure
from riskcore.elicitation.weights import USUAL_CRITERIA, expert_weights
from riskcore.study.errors import StudyError
from riskcore.study.model import Expert, Settings, Study, Term
from tests.builders import rated, tree

SIMILARITY = {"aggregation": "similarity"}
EXTREMES = (Term(term="N", corners=(0, 0, 0)), Term(term="Y", corners=(1, 1, 1)))


def estimate_of(terms, weights, **options):
    return estimates(rated(tree(A=None), weights, A=terms, **options))["A"]


def test_max_min_worked_example():
    options = {"scale": scales.SEVEN_TRAPEZOIDS, "settings": {"defuzzification": "max-min"}}
    found = estimate_of("FL FL M M FH", [1] * 5, **options)
    assert list(found.aggregate) == pytest.approx([0.34, 0.44, 0.5, 0.6])
    assert found.score == pytest.approx(0.472727, abs=5e-7)
    assert found.figure == pytest.approx(4.10867e-3, abs=5e-9)


def test_centroid_is_the_centre_of_area():
    rng = random.Random(1)
    x = np.linspace(0, 1, 200_001)
    for _ in range(30):
        corners = sorted(rng.random() for _ in range(4))
        height = np.interp(x, corners, [0, 1, 1, 0])
        assert fuzzy.centroid(corners) == pytest.approx((x * height).sum() / height.sum(), abs=1e-5)
    assert fuzzy.centroid([0.1, 0.2, 0.9]) == pytest.approx(0.4)
    assert fuzzy.centroid([0.3] * 4) == pytest.approx(0.3)


def test_onisawa_limits_and_the_reach_of_five_terms():
    assert list(fuzzy.onisawa([0, 0.5, 1])) == pytest.approx([0, 10**-2.301, 1], abs=1e-15)
    reach = [term_figure(term, "", Study()) for term in scales.FIVE_TRIANGLES]
    assert [f"{reach[0]:.2g}", f"{reach[-1]:.2g}"] == ["1.6e-05", "0.078"]


def test_built_in_scales_are_the_published_ones(landfill, engine_room):
    assert landfill.scale == scales.FIVE_TRIANGLES
    assert engine_room.scale == scales.SEVEN_TRIANGLES


def test_an_abstention_renormalises_the_others():
    found = estimate_of("L - H", [1, 100, 3])
    assert list(found.weights) == [0.25, 0.75]
    assert list(found.aggregate) == pytest.approx([0.475, 0.625, 0.775])


def test_an_event_nobody_rated_is_not_zero():
    with pytest.raises(StudyError, match="B has no probability"):
        Analysis(rated(tree(T="OR A B", A=None, B=None), [1], A="H", B="-"))


def test_similarity_with_one_rater():
    assert list(estimate_of("- H", [5, 1], settings=SIMILARITY).aggregate) == [0.6, 0.75, 0.9]


def test_similarity_with_two_who_disagree_completely():
    found = estimate_of("N Y", [3, 1], scale=EXTREMES, settings=SIMILARITY)
    assert list(found.shares) == [0.625, 0.375]


def test_similarity_counts_four_corners_on_trapezoids():
    found = estimate_of("VL L", [1, 1], scale=scales.SEVEN_TRAPEZOIDS, settings=SIMILARITY)
    assert found.similarity[0, 1] == pytest.approx(1 - (0.1 + 0.2 + 0.1 + 0.1) / 4)


@pytest.mark.parametrize("seed", range(20))
def test_a_unanimous_certain_panel_gives_exactly_one(seed):
    weights = np.random.default_rng(seed).random(7).tolist()
    assert estimate_of("Y " * 7, weights, scale=EXTREMES).figure == 1


def scored(**profile):
    anchor = {"position": "Operator", "education": "secondary SCHOOL", "experience": "0"}
    experts = [Expert(id="A", profile=anchor), Expert(id="B", profile={**anchor, **profile})]
    study = Study(settings=Settings(weighting="criteria"), experts=experts, criteria=USUAL_CRITERIA)
    weights = expert_weights(study)
    return 3 * weights["B"] / weights["A"]


@pytest.mark.parametrize(("years", "points"), [("5", 1), ("5,5", 2), ("20", 4), ("21", 5)])
def test_a_band_must_be_exceeded(years, points):
    assert scored(experience=years) == pytest.approx(2 + points)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ({"position": "Enginer"}, "Did you mean Engineer"),
        ({"experience": "long"}, "plain number"),
        ({"education": ""}, "B has no education"),
    ],
)
def test_an_unscorable_profile_is_named(profile, message):
    with pytest.raises(StudyError, match=message):
        scored(**profile)
