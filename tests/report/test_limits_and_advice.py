"""What a manager reads of frequencies, limits and advice, on studies worked out by hand."""

import math
import re

import pytest

from riskcore.analysis import dimensions
from riskcore.analysis.limit_units import Unit
from riskcore.analysis.ranges import top_draws
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.measures import draws_with
from riskcore.analysis.verdict import limits, verdict
from riskcore.analysis.views import advice_tables, sentences, standing, tables, verdicts
from riskcore.content.wording import Yearly
from riskcore.elicitation.questions import question
from riskcore.report.inputs import input_tables
from riskcore.report.subject import Subject
from riskcore.report.writers.html.chooser import chooser_for
from riskcore.study.edits import with_settings
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Measure
from riskcore.tree.solver import TooLargeError
from riskcore.workshop import slides
from tests.analysis.test_advice import CAUSES, leaks, told
from tests.analysis.test_frequencies import random_study
from tests.analysis.test_verdict import lognormal, opening
from tests.builders import occurs, timed_tree, tree

ONCE_IN_50 = 1 - math.exp(-1 / 50)


@pytest.mark.parametrize("hours", [None, 8])
def test_a_barrier_that_shares_a_cause_has_its_chance_in_the_table_of_gates(hours):
    gates = {"T": "AND I B", "I": "OR P X", "B": "OR C G", "C": "OR P F"}
    analysis = Analysis(timed_tree(**gates, P=occurs(0.1), X=occurs(2, hours), F=0.01, G=0.02))
    rows = {row[1]: row for row in tables.importance_table(analysis, of_gates=True).as_text()}
    shown = {gate: row[4] for gate, row in rows.items()}
    assert shown == {"I": "2.10 a year", "B": "2.98%", "C": "1.00%"}  # 1 − 0.99 × 0.98
    assert rows["B"][6] == ""
    assert not isinstance(standing.figures(analysis)["B"], Yearly)


def forbid_cut_sets(monkeypatch):
    def refuse(*_):
        raise TooLargeError(Problem("Too many."))

    monkeypatch.setattr(dimensions, "_leading", refuse)


def test_causes_that_must_coincide_are_found_with_no_cut_sets(monkeypatch):
    forbid_cut_sets(monkeypatch)
    gates = {"T": "OR L G", "L": "AND B F", "G": "AND B C"}
    study = timed_tree(**gates, B=occurs(2), C=occurs(2), F=0.001)
    analysis = Analysis(with_settings(study, tolerable=0.01))
    assert [[e.id for e in found] for found in dimensions.at_once(analysis.quantified)] == [
        ["B", "C"]
    ]
    assert verdict(analysis) is None


@pytest.mark.parametrize(("barrier", "is_told"), [("OR F", False), ("OR P F", True)])
def test_a_verdict_says_so_if_that_check_is_not_settled(monkeypatch, barrier, is_told):
    forbid_cut_sets(monkeypatch)
    study = timed_tree(T="AND I B", I="OR P X", B=barrier, P=occurs(0.1), X=occurs(2), F=0.01)
    study = with_settings(study, tolerable=1)
    said = [" ".join(opening(study).details), slides.result(Analysis(study), 0)["range"]]
    assert ["too large to check" in text for text in said] == [is_told] * 2


def test_the_check_with_no_cut_sets_never_contradicts_them(monkeypatch):
    known = []
    for seed in range(300):
        try:
            network = Analysis(random_study(seed)).quantified
        except StudyError:
            continue
        if network.occurring:
            with monkeypatch.context() as patch:
                patch.setattr(dimensions, "_can_meet", lambda *_: True)
                known.append((network, dimensions.at_once(network)))
    forbid_cut_sets(monkeypatch)
    settled = [pair for pair in known if not dimensions.is_unchecked(pair[0])]
    assert {bool(sets) for _, sets in settled} == {True, False}
    for network, sets in settled:
        found = dimensions.at_once(network)
        assert bool(found) == bool(sets)
        assert all(own in sets for own in found)


def test_a_limit_is_shown_as_it_was_entered():
    study = tree(T="OR A", A=0.5).but(measures=[Measure(id="M", cost=1, reductions={"A": 0.8})])
    study = with_settings(study, period="one year", tolerable=ONCE_IN_50)
    advice = Subject(study, None, "test").advice
    for text in (
        opening(study).visual.svg,
        told(study).items[0],
        advice_tables.cost_curve(advice).series[-1].name,
        chooser_for(advice).scale.bands[0][2],
        str([table.as_text() for table in input_tables(study)]),
    ):
        assert "once in 50 years" in text
        assert "50.5" not in text
    assert "10% (about once in 9.5 years)" in told(study).items[0]  # −1 / ln 0.9


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (tree(T="OR A", A=ONCE_IN_50), "once in 50 years"),
        (timed_tree(T="OR A", A=occurs(1 / 30)), "once in 30 years"),
        (tree(T="OR A", A=1 / 30), "1 in 30"),
        (tree(T="OR A", A=0.123456789), "0.123456789"),
    ],
)
def test_a_cause_with_endless_digits_is_listed_in_its_words(study, words):
    events = next(table for table in input_tables(study) if table.title == "Input: events")
    assert words in events.as_text()[1]


def test_with_no_budget_the_advice_is_the_cheapest_way_to_the_limit():
    study = leaks({"tolerable": 0.75, "acceptable": 0.55}, **CAUSES)
    point = told(study)
    assert point.finding == (
        "The cheapest way to the tolerable limit is “Stop B” and “Stop C”: for 18,000 GBP, the "
        "risk falls from 1.0 a year to 0.70 a year (30% lower)."
    )
    assert [row[0] for row in point.table.rows] == ["Stop B", "Stop C", "Together"]
    assert point.items[1].startswith("This does not reach the acceptable limit")
    assert "63,000 GBP" in point.items[1]
    assert "63,000" not in " ".join(point.items[2:])
    left_out = advice_tables.left_out_table(Subject(study, None, "test").advice)
    assert left_out.rows[0][-1] == "The limit is reached without it"


def test_a_bargain_beside_the_cheapest_way_is_named():
    costs = {"A": 1000, "B": 50, "C": 9000}
    measures = [Measure(id=f"No {k}", cost=c, reductions={k: 1}) for k, c in costs.items()]
    study = timed_tree(T="OR A B C D", A=occurs(5), B=occurs(1), C=occurs(2), D=occurs(1))
    point = told(with_settings(study.but(measures=measures), tolerable=4.5, currency="GBP"))
    assert point.items[1] == (
        "Just 50 GBP more would take a further 25% off the risk that is left. "
        "For that, add to the advised set: “No B”."
    )


def test_within_a_budget_the_cheapest_set_is_named_by_what_it_holds():
    point = told(leaks({"tolerable": 0.75, "budget": 70000}, **CAUSES))
    assert point.items[0].endswith("costs 18,000 GBP. That set is: “Stop B”; “Stop C”.")


@pytest.mark.parametrize("period", ["year", "Per year", "annual", "over a year", "a year"])
def test_a_period_reads_well_after_over(period):
    analysis = Analysis(with_settings(tree(T="OR A", A=0.5), period=period, tolerable=0.01))
    said = verdicts.said_back(analysis, limits(analysis))
    assert said == "Tolerable: up to 1 in 100 over one year (1%)."
    assert "“T” over a year is" in sentences.likelihood(analysis)
    assert question("", period) == "How likely is this over a year?"
    assert Unit.read(f"over {period}").fits(Unit.of(analysis.quantified))


def test_the_headline_of_the_ranking_has_the_range():
    # The median is 1e-3 / exp(σ²/2) = 3.75e-4, with σ = ln 10 / 1.645.
    said = sentences.headline(Analysis(lognormal(1e-3, 10)[0]))
    assert "0.0040% to 0.3" in said.partition("Its range is")[2]


def chances_left(texts):
    found = re.findall(r"still above the (\w+) limit is ([\d.]+)%", " ".join(texts))
    return {name: float(size) / 100 for name, size in found}


@pytest.mark.parametrize(
    ("effect", "left", "reached"),
    [
        ({"reductions": {"A": 0.1}}, 0.9, []),
        ({"reductions": {"A": 0.6}}, 0.4, ["tolerable"]),
        ({"barrier_on": ["T"], "barrier_fails": 0.1}, 0.1, ["tolerable", "acceptable"]),
    ],
)
def test_a_limit_that_is_reached_comes_with_the_chance_of_still_being_above(effect, left, reached):
    stated = {"tolerable": 0.01, "acceptable": 0.003}
    study, above = lognormal(0.02, 10, **stated)
    measure = Measure(id="M", cost=100, **effect)
    point = told(study.but(measures=[measure]))
    expected = {name: above(stated[name] / left) for name in reached}
    assert chances_left(point.items) == pytest.approx(expected, abs=0.012)
    # Draw for draw, they are those of today's verdict.
    analysis = Analysis(study)
    assert draws_with(analysis, [measure]) == pytest.approx(left * top_draws(analysis))


def test_with_fixed_inputs_no_chance_is_given():
    assert "chance" not in str(told(leaks({"tolerable": 0.75}, **CAUSES)).items)


def test_with_no_measures_halving_is_set_against_the_limits():
    study, above = lognormal(0.016, 10, tolerable=0.01, acceptable=0.001)
    point = told(study)
    assert point.finding == "Look first for ways to lower the risk from “A”."
    reached, missed = point.details[1:]
    assert reached.startswith("At about 1 in 120, that reaches the tolerable limit of 1 in 100.")
    assert chances_left([reached]) == pytest.approx({"tolerable": above(0.02)}, abs=0.012)
    assert missed == "The halving is not enough to reach the acceptable limit of 1 in 1,000."
    assert told(lognormal(0.04, 10, tolerable=0.01)[0]).details[1:] == [
        "At about 1 in 50, that is not enough to reach the tolerable limit of 1 in 100."
    ]
    assert len(told(lognormal(0.004, 10, tolerable=0.01)[0]).details) == 1
