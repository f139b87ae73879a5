"""Figures that were once wrong without a word, and views of one result that must agree."""

import math
import random
from fractions import Fraction

import pytest

import riskcore
from riskcore.analysis.monte_carlo import has_spread
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import measures, what_if
from riskcore.analysis.sensitivity.robustness import Robustness
from riskcore.analysis.views import sentences
from riskcore.analysis.views.panel import weight_table
from riskcore.methods.bowtie.model import BowTie
from riskcore.report.briefing import briefing
from riskcore.report.subject import Subject
from riskcore.store.workshops import Workshops
from riskcore.study import edits
from riskcore.study.model import (
    Answer,
    Change,
    CommonCause,
    DataModel,
    Expert,
    Initiator,
    Measure,
    Outcome,
    Question,
)
from riskcore.workshop import agreement, rounds, views
from tests.builders import TruthTable, random_tree, rated, tree

PUMPS = tree(T="OR G X", G="AND A B", A=0.2, B=0.2, X=0.005).but(
    common_causes=[CommonCause(id="CC", description="Shared supply", members=("A", "B"), beta=0.1)]
)
PANEL = rated(tree(T="OR A B", A=None, B=None), [3, 1], A="L H", B="M VH")


def test_an_initiator_keeps_its_probability_in_other_bow_ties():
    study = tree(T="AND POWER B", POWER=0.01, B=0.1).but(
        initiators=[Initiator(top="POWER", frequency=0.01)],
        questions=[
            Question(id="Q", top="T", branches={"yes": 0.1, "no": 0.9}),
            Question(id="R", top="POWER", branches={"long": 0.2, "short": 0.8}),
        ],
        outcomes=[
            Outcome(id="Spill", top="T", when={"Q": "yes"}),
            Outcome(id="Long", top="POWER", when={"R": "long"}),
        ],
    )
    bowtie = BowTie(study)
    found = {result.outcome.id: result.likelihood for result in bowtie.results()}
    assert (found["Spill"], found["Long"]) == pytest.approx((0.01 * 0.1 * 0.1, 0.01 * 0.2))
    assert bowtie.given({"B": True})["T"] == pytest.approx(0.01)


def test_the_headline_gives_both_readings_of_a_common_cause():
    before = 1 - 0.995 * 0.98 * (1 - 0.18**2)
    own, whole = 1 - (1 - 0.995 * 0.98) / before, 1 - 0.005 / before
    analysis = Analysis(PUMPS)
    assert (f"{own:.0%}", f"{whole:.0%}") == ("56%", "91%")
    for text in (sentences.headline(analysis), briefing(Subject(PUMPS, None, ""))[1].details[0]):
        assert "56% lower, or 91% if its share in “Shared supply” went too" in text


@pytest.mark.parametrize("seed", range(25))
def test_a_measure_a_what_if_and_a_set_probability_agree(seed):
    """With members of the common cause both inside the tree and outside it."""
    rng, study = random.Random(seed), random_tree(seed)
    study = study.but(events=[*study.events, *tree(OUT=rng.random() / 10).events])
    basic = [e for e in study.events if not e.gate and e.applies == "yes"]
    members = [e.id for e in basic[-3:]]
    groups = [CommonCause(id="CC", members=members, beta=0.3)] * (len(members) > 1)
    for event in basic:
        measure = Measure(id="M", cost=1, reductions={event.id: 0.75})
        own = study.but(common_causes=groups, measures=[measure])
        analysis, quarter = Analysis(own), event.probability / 4
        expected = Analysis(edits.change_event(own, event.id, probability=quarter)).probability
        found = [
            measures.alone(analysis)[0].figure,
            what_if.outcome(analysis, [Change(kind="scale", event=event.id, value=0.25)]).figure,
            *analysis.figures_with([{event.id: quarter}]),
        ]
        assert found == pytest.approx([expected] * 3, rel=1e-12, abs=0)


def test_a_member_outside_the_tree_is_drawn_too():
    study = tree(T="OR A", A=0.5, B=None).but(
        common_causes=[CommonCause(id="CC", members=("A", "B"), beta=0.5)],
        data=[DataModel(event="B", model="binomial", mean=0.1, sample_size=5)],
    )
    assert has_spread(Analysis(study))


def test_a_probability_below_the_smallest_float_is_not_called_impossible():
    analysis = Analysis(tree(T="AND A B", A=1e-300, B=1e-300))
    assert "is below 10⁻³⁰⁰" in sentences.headline(analysis)
    assert not Analysis(tree(T="AND A N", N="NOT A", A=1e-300)).is_too_small


def test_only_a_needed_cause_is_said_to_be_needed():
    assert "over 99.9% lower" in sentences.headline(Analysis(tree(T="OR A B", A=0.5, B=1e-15)))
    assert "could not happen" in sentences.headline(Analysis(tree(T="AND A B", A=0.5, B=1e-15)))


@pytest.mark.parametrize("seed", range(40))
def test_tiny_importances_keep_their_digits(seed):
    rng, study = random.Random(seed), random_tree(seed)
    sizes = (0.5, 0.3, 1e-15, 1e-40)
    study = study.but(
        events=[
            e.but(probability=rng.choice(sizes)) if e.probability is not None else e
            for e in study.events
        ]
    )
    table = TruthTable(study)

    def exactly(**forced):
        return sum(
            math.prod(Fraction(p) if e in state else 1 - Fraction(p) for e, p in table.p.items())
            for state in table.states
            if table.holds(table.top, state, forced)
        )

    result, top = riskcore.analyze(study), exactly()
    for event, found in result["events"].items() if top else ():
        if table.events[event].applies == "yes" and "probability" in found:
            without, certain = exactly(**{event: False}), exactly(**{event: True})
            expected = (float(1 - without / top), float(certain - without))
            assert (found["fussell_vesely"], found["birnbaum"]) == pytest.approx(
                expected, rel=1e-5, abs=1e-300
            ), event
    for name, share in result["categories"].items() if top else ():
        gone = {event: False for event in table.p if table.events[event].category == name}
        assert share == pytest.approx(float(1 - exactly(**gone) / top), rel=1e-5, abs=1e-300)


@pytest.mark.parametrize("weight", [5, None])
def test_an_expert_who_rated_nothing_plays_no_part(weight):
    study = PANEL.but(experts=[Expert(id="E9", group="Insurers", weight=weight), *PANEL.experts])
    with_them, without = Robustness(Analysis(study)), Robustness(Analysis(PANEL))
    assert [v.name for v in with_them.people] == ["Without E1", "Without E2"]
    assert with_them.extremes == without.extremes
    assert [row[-2] for row in weight_table(study).rows] == [0, 0.75, 0.25]


def test_an_expert_with_no_weight_does_not_blank_a_reveal():
    study = PANEL.but(experts=[*PANEL.experts, Expert(id="E3")])
    answers = [Answer(event="A", expert=x, term="M") for x in ("E1", "E2")]
    held, event = rounds.begin(study, 1, "").but(answers=answers), study.events[1]
    assert agreement.spread(study, held, event).figure == pytest.approx(10**-2.301)
    held = held.but(answers=[*answers, Answer(event="A", expert="E3", term="VH")])
    text = views.spread_summary(agreement.spread(study, held, event))
    assert "0.50%, about 1 in 200, without 1 expert whose weight is missing" in text


def test_past_rounds_end_with_the_current_result(store):
    shops, revision = Workshops(store), store.create(PANEL.but(ratings={}), "Created")

    def hold(revision, number, reopened, **terms):
        shops.start(revision, reopened)
        answers = [Answer(event=e, expert="E1", term=term) for e, term in terms.items()]
        shops.answer(revision, number, answers)
        return shops.close(revision, number)

    revision = hold(revision, 1, (), A="L", B="M")
    pasted = edits.rate(revision.study, [("A", "E2", "VH"), ("B", "E2", "VH")])
    revision = hold(store.save(revision, pasted, "Pasted"), 2, ["A"], A="M")
    analysis = Analysis(revision.study)
    found = agreement.standings(revision.study, shops.rounds(revision.study_id), analysis)
    assert found[-1].figure == analysis.probability
    assert [row[0] for row in views.rounds_table(found).as_text()] == ["1", "2", "Now"]
    assert found[1].figure < found[2].figure  # without the pasted “very high”
    assert "Outside the rounds, 1 rating was added or changed" in views.trend_summary(found)


def test_a_consequence_in_a_currency_is_read_as_money():
    study = tree(T="OR A", A=0.1).but(
        outcomes=[Outcome(id="O", top="T", consequence="£20,000..60k", unit="GBP")]
    )
    assert riskcore.analyze(study)["outcomes"]["O"]["consequence"] == 40_000


def test_swapping_a_barriers_branches_is_saved(store):
    barrier = Question(id="Q", top="T", branches={"works": None, "fails": None}, event="A")
    revision = store.create(PUMPS.but(questions=[barrier]), "Created")
    swapped = PUMPS.but(questions=[barrier.but(branches={"fails": None, "works": None})])
    assert list(store.save(revision, swapped, "").study.questions[0].branches) == ["fails", "works"]
