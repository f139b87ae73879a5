"""The advice, against enumeration and cases worked out by hand."""

import itertools
import random

import numpy as np
import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.advice import advise, shared_out
from riskcore.analysis.views.advice_tables import left_out_table
from riskcore.methods import measure_options
from riskcore.report.advice import action
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.model import Measure
from tests.analysis.test_measures import (
    IMPROVED,
    LEAK,
    enumerated,
    random_measures,
    subsets,
    with_outcomes,
)
from tests.builders import occurs, random_tree, timed_tree, tree


def leaks(settings, **causes):
    """Frequencies that add up, each with a measure that removes it: A=(frequency, cost)."""
    nodes = {key: occurs(frequency) for key, (frequency, _) in causes.items()}
    study = timed_tree(T=f"OR {' '.join(causes)}", **nodes)
    measures = [
        Measure(id=f"Stop {key}", cost=cost, reductions={key: 1})
        for key, (_, cost) in causes.items()
        if cost is not None
    ]
    return edits.with_settings(study.but(measures=measures), currency="GBP", **settings)


def told(study):
    return action(Subject(study, None, "test"))


def ids(package):
    return [measure.id for measure in package.measures]


CAUSES = {
    "A": (0.2, 45000),
    "B": (0.2, 6000),
    "C": (0.1, 12000),
    "D": (1e-5, 8000),
    "R": (0.5, None),
}


def test_a_gain_does_not_inherit_the_rounding_of_those_above_it():
    # Of one a year, so these are the gains. Rounded, they make 68.
    causes = {"A": (0.276, 1), "B": (0.207, 1), "C": (0.122, 1), "D": (0.0684, 1)}
    rows = told(leaks({}, **causes, R=(0.3266, None))).table.as_text()
    assert [row[-1] for row in rows] == ["28", "21", "12", "7", "67"]
    assert rows[-1][0] == "Together (parts are rounded)"


def test_a_useless_detector_is_left_out_and_a_little_more_money_is_mentioned():
    study = leaks({"budget": 60000}, **CAUSES)
    study = study.but(
        measures=[study.measures[0].but(owner="Engineer", due="2027-03-01"), *study.measures[1:]]
    )
    point = told(study)
    assert (
        point.finding
        == "For 51,000 GBP, the risk falls from 1.0 a year to 0.60 a year (40% lower)."
    )
    assert point.table.header == [
        "What",
        "Owner",
        "By when",
        "Cost (GBP)",
        "Gain (% off today's risk)",
    ]
    assert "affect each other" not in " ".join(point.details)
    assert sorted(point.table.as_text()) == [
        ["Stop A", "Engineer", "1 Mar 2027", "45,000", "20"],
        ["Stop B", "Not set", "Not set", "6,000", "20"],
        ["Together", "", "", "51,000", "40"],
    ]
    assert point.items == [
        "63,000 GBP, 5% over the budget, would take a further 17% off the risk that is left. "
        "For that, add to the advised set: “Stop C”.",
        "Left out, as making almost no further difference: “Stop D” (8,000 GBP).",
    ]


def test_a_slight_measure_stays_if_the_limit_needs_it():
    point = told(leaks({"budget": 60000, "tolerable": 0.6, "acceptable": 0.1}, **CAUSES))
    assert point.finding.startswith("For 59,000 GBP")
    assert (
        point.items[0]
        == "This is the cheapest set that reaches the tolerable limit of once in 1.67 years."
    )
    assert point.items[1].startswith("No set of these measures reaches the acceptable limit")
    assert point.items[-1] == "Gaining little, but needed to reach the limit: “Stop D”."


def test_the_price_of_a_limit_beyond_the_budget_is_given():
    point = told(leaks({"budget": 20000, "tolerable": 0.61}, **CAUSES))
    assert point.items[0] == (
        "This does not reach the tolerable limit of once in 1.64 years. "
        "The cheapest set that does costs "
        "51,000 GBP. For that, add to the advised set: “Stop A”. And drop: “Stop C”."
    )


def test_a_little_more_money_for_other_measures_is_not_worded_as_an_addition():
    point = told(leaks({"tolerable": 0.85}, A=(0.2, 1000), B=(0.6, 1100), R=(0.2, None)))
    assert point.items[1] == (  # 0.8 a year without A, and 0.4 without B
        "Just 100 GBP more would take a further 50% off the risk that is left. "
        "In place of the advised set, that takes: “Stop B”."
    )


def test_a_pair_that_only_works_together_is_kept_and_shares_its_gain():
    pair = [Measure(id=key, cost=5, reductions={key: 0.9}) for key in "AB"]
    study = tree(T="OR A B", A=1.0, B=1.0).but(measures=pair)
    actions = advise(measure_options(Analysis(study))).actions
    assert [own.gain for own in actions] == pytest.approx([0.405, 0.405])
    short = advise(measure_options(Analysis(edits.with_settings(study, budget=7))))
    assert (short.actions, [left.reason for left in short.left_out]) == ([], ["partners"] * 2)


def test_many_slight_measures_are_not_all_given_up():
    study = leaks({}, R=(1.0, None), **{f"A{n}": (0.008, 1) for n in range(14)})
    advice = advise(measure_options(Analysis(study)))
    assert 1 < advice.choice.figure <= 1 / 0.95
    assert len(advice.actions) == 8


def test_a_measure_that_only_mitigates_is_advised_for_the_loss_it_avoids():
    rarer = Measure(id="R", cost=1, reductions={"A": 0.1})
    study = edits.with_settings(with_outcomes(LEAK, "k£"), budget=1).but(measures=[rarer, IMPROVED])
    point = told(study)
    assert point.finding == "For 1 GBP, the expected loss falls by 190,000 GBP a year (43%)."
    assert point.details[0] == "The top event stays at 2.0 a year."
    assert point.table.header[-1] == "Loss avoided (GBP a year)"
    assert point.table.rows[0][-2:] == pytest.approx(
        [round(100 * (1 - 129.25 / 226)), 193_500], rel=5e-3
    )
    assert ids(advise(measure_options(Analysis(study))).choice) == ["I"]
    assert ids(
        advise(measure_options(Analysis(edits.with_settings(study, tolerable=1.9)))).choice
    ) == ["R"]
    assert told(edits.with_settings(study, tolerable=1.9)).items[-1] == (
        "The limit comes first. Without it, 1 GBP would avoid 190,000 GBP a year. "
        "In place of the advised set, that takes: “I”."
    )
    *parts, total = (row[-1] for row in told(edits.with_settings(study, budget=2)).table.rows)
    assert total == 219_000  # 2 × 226,000 − 1.8 × 129,250
    assert sum(parts) == pytest.approx(219_350, abs=550)  # each has three figures


@pytest.mark.parametrize("unit", ["fatalities", "million"])
def test_without_money_a_mitigation_is_left_to_judge_and_not_dismissed(unit):
    point = told(with_outcomes(LEAK, unit).but(measures=[IMPROVED]))
    assert point.items == ["To judge separately: “I” (1 GBP). It makes “Ofails” 50% less likely."]
    assert point.finding == "No measure lowers the top event by 1% or more."
    assert ("“million” names no currency" in " ".join(point.details)) == (unit == "million")


def test_a_loss_is_yearly_only_with_a_frequency_and_names_what_it_lacks():
    study = edits.with_settings(with_outcomes(tree(T="OR A", A=0.5)), period="ten years")
    outcomes = [study.outcomes[0].but(unit="injuries"), *study.outcomes[1:]]
    point = told(
        study.but(outcomes=outcomes, measures=[Measure(id="R", cost=1, reductions={"A": 0.5})])
    )
    assert point.details[0] == "The expected loss falls by 55 GBP over ten years (50%)."
    assert "leaves out 1 outcome with no amount in GBP (in “injuries”)" in point.details[-1]


@pytest.mark.parametrize("seed", range(16))
def test_the_advice_against_enumeration(seed):
    rng = random.Random(seed)
    study = random_measures(random_tree(seed + 100, coherent=seed % 4), rng)
    every = [(sum(m.cost for m in own), enumerated(study, own)) for own in subsets(study)]
    today, limit = every[0][1], every[0][1] * rng.random()
    for budget in (3, 8, 14, 40):
        own = edits.with_settings(study, budget=budget, tolerable=limit or None)
        advice = advise(measure_options(Analysis(own)))
        choice, lowest = advice.choice, min(figure for cost, figure in every if cost <= budget)
        assert choice.cost <= budget
        assert choice.figure == pytest.approx(enumerated(study, choice.measures), rel=1e-9, abs=0)
        assert choice.figure * 0.95 <= lowest
        assert (choice.figure <= limit) == (lowest <= limit)
        assert sum(a.gain for a in advice.actions) * today == pytest.approx(today - choice.figure)
        assert len(advice.actions) + len(advice.left_out) == len(study.measures)
        for reach in advice.reaches:
            cheapest = min((cost for cost, figure in every if figure <= limit), default=None)
            assert (reach.cheapest and reach.cheapest.cost) == cheapest
        is_near = any(budget < c <= 1.2 * budget and f <= 0.9 * choice.figure for c, f in every)
        assert bool(advice.stretch) == (is_near and choice.figure > 0)


def test_gains_are_the_mean_over_every_order_and_add_up_when_sampled():
    left = np.random.default_rng(1).uniform(0.5, 1, 16)

    def worth(sets):
        return 1 - np.where(sets, left, 1).prod(axis=1)

    steps = np.zeros(16)
    for order in itertools.permutations([0, 2, 3, 7]):
        for place, own in enumerate(order):
            steps[own] += left[list(order[:place])].prod() * (1 - left[own]) / 24
    assert shared_out(steps > 0, worth) == pytest.approx(steps[steps > 0])
    gains = shared_out(np.ones(16, dtype=bool), worth)
    assert gains.sum() == pytest.approx(1 - left.prod())
    assert np.corrcoef(gains, -np.log(left))[0, 1] > 0.9


def test_a_set_just_over_the_budget_that_reaches_the_limit_is_told_once():
    first, *others = told(leaks({"budget": 60000, "tolerable": 0.51}, **CAUSES)).items
    assert first.endswith(
        "63,000 GBP. For that, add to the advised set: “Stop C”. "
        "It is 5% over the budget, and would take a further "
        "17% off the risk that is left."
    )
    assert not any("over the budget" in item for item in others)


def test_saving_a_life_is_not_shown_as_a_loss_of_goods():
    study = with_outcomes(LEAK).but(measures=[IMPROVED])
    outcomes = [o.but(unit="fatalities") if o.id == "Ofails" else o for o in study.outcomes]
    advice = advise(measure_options(Analysis(study.but(outcomes=outcomes))))
    why = "It makes “Ofails” 50% less likely: judge it separately"
    assert left_out_table(advice).as_text() == [["I", "1", "", "", why]]
