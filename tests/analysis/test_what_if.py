"""What-ifs, measures and robustness."""

import itertools
import math
import random

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import measures, what_if
from riskcore.analysis.sensitivity.alpha_cuts import alpha_cuts
from riskcore.analysis.sensitivity.random_weights import draw_weights, random_weights
from riskcore.analysis.sensitivity.robustness import Robustness
from riskcore.analysis.views.robustness import leader_sentence, verdict_sentences
from riskcore.analysis.views.what_if import movement
from riskcore.content.wording import Yearly
from riskcore.elicitation.scales import SEVEN_TRIANGLES
from riskcore.elicitation.weights import expert_weights
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Change, Measure, Scenario
from riskcore.study.validation import checked
from tests.builders import TruthTable, random_tree, rated, tree


def test_removing_the_landfills_two_leading_causes(landfill):
    changes = [Change(kind="remove", event="BE23"), Change(kind="scale", event="BE4", value=0)]
    steps = what_if.waterfall(Analysis(landfill), changes)
    assert steps == pytest.approx([0.0452706, 0.0452706 / 1.27559, 0.0287307], abs=2e-7)
    human = what_if.outcome(Analysis(landfill), [Change(kind="remove", category="Human")])
    assert human.probability == pytest.approx(0.0452706 * (1 - 0.36978), rel=2e-5)


def test_a_factor_stops_at_certainty_and_scales_the_changed_rating():
    study = rated(tree(T="AND A B", A=None, B=0.6), [1], A="H")
    changes = [
        Change(kind="scale", event="B", value=2),
        Change(kind="scale", event="A", value=3),
        Change(kind="rating", event="A", expert="E1", term="M"),
    ]
    assert what_if.outcome(Analysis(study), changes).probability == pytest.approx(3 * 10**-2.301)


def test_a_changed_weight_is_a_share_of_the_panel(landfill):
    changed = what_if.changed(landfill, [Change(kind="weight", expert="E6", value=0.37)])
    assert list(expert_weights(changed).values()) == pytest.approx(
        [0.14, 0.11, 0.14, 0.12, 0.12, 0.37]
    )


def test_several_changed_weights_all_hold(landfill):
    shares = {"E1": 0.3, "E2": 0.4, "E3": 0}
    changes = [Change(kind="weight", expert=x, value=value) for x, value in shares.items()]
    weights = expert_weights(what_if.changed(landfill, changes))
    assert weights == pytest.approx({"E1": 0.3, "E2": 0.4, "E4": 0.1125, "E5": 0.1125, "E6": 0.075})
    with pytest.raises(StudyError, match="add up"):
        what_if.changed(landfill, [*changes, Change(kind="weight", expert="E4", value=0.5)])


def test_the_tornado_is_right_near_zero_and_one():
    found = {s.event: s for s in what_if.tornado(Analysis(tree(T="AND A B", A=0.9, B=1e-20)), 2)}
    assert (found["A"].top_at_low, found["A"].top_at_high) == pytest.approx(
        (0.45e-20, 1e-20), abs=0
    )
    assert list(found) == ["B", "A"]
    swing = what_if.tornado(Analysis(tree(T="OR A B", A=0.5, B=1e-20)), None)[0]
    assert (swing.event, swing.top_at_low, swing.top_at_high) == ("A", 1e-20, 1)


def test_scenarios_and_measures_follow_renames_deletions_and_a_new_scale():
    changes = [
        Change(kind="rating", event="A", expert="E1", term="VH"),
        Change(kind="remove", event="B"),
    ]
    study = rated(tree(T="OR A B", A=None, B=0.1), [1], A="H").but(
        scenarios=[Scenario(name="S", changes=changes)],
        measures=[Measure(id="M", cost=1, reductions={"A": 0.5, "B": 0.5})],
    )
    study = edits.with_events(
        study, [e.but(id=e.id.replace("A", "Z")) for e in study.events], {"A": "Z"}
    )
    study = edits.change_scale(
        edits.delete_event(study, "B"), SEVEN_TRIANGLES, {"H": "MH", "VH": "H"}
    )
    assert checked(study).scenarios[0].changes == (changes[0].but(event="Z", term="H"),)
    assert study.measures[0].reductions == {"Z": 0.5}


def with_measures(study, count, rng):
    events = [event.id for event in study.events if not event.gate]
    return study.but(
        measures=[
            Measure(
                id=f"M{n}",
                cost=rng.randint(0, 9) / 10,
                reductions={e: rng.choice([1, rng.random()]) for e in rng.sample(events, 2)},
            )
            for n in range(count)
        ]
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_best_set_matches_enumeration_on_a_truth_table(seed):
    study = with_measures(random_tree(seed, coherent=seed % 2), 5, random.Random(seed))
    table, options = TruthTable(study), []
    original = dict(table.p)
    for size in range(6):
        for chosen in itertools.combinations(study.measures, size):
            table.p = {
                e: p * math.prod(1 - m.reductions.get(e, 0) for m in chosen)
                for e, p in original.items()
            }
            options.append((sum(round(m.cost * 10) for m in chosen), table.probability()))
    frontier = measures.frontier(Analysis(study))
    assert frontier.is_proven
    for tenths in range(0, 46, 3):
        best = frontier.best(tenths / 10)
        assert round(best.cost * 10) <= tenths
        assert best.figure == pytest.approx(
            min(p for cost, p in options if cost <= tenths), rel=1e-9, abs=0
        )


def test_twenty_measures_are_exact_and_the_search_beyond_says_it_is_not(landfill, monkeypatch):
    analysis = Analysis(with_measures(landfill, 20, random.Random(1)))
    exact = measures.frontier(analysis)
    monkeypatch.setattr(measures, "MOST_EXACT", 19)
    searched = measures.frontier(analysis)
    assert (exact.is_proven, searched.is_proven) == (True, False)
    for budget in (0, 0.5, 1, 2, 4, None):
        assert 1 - 1e-9 <= searched.best(budget).figure / exact.best(budget).figure < 1.01


def test_the_landfill_without_each_expert_and_as_a_fuzzy_number(landfill):
    checks = Robustness(Analysis(edits.with_settings(landfill, method="mcub")))
    found = [variation.result.figure for variation in checks.people[:6]]
    assert found == pytest.approx(
        [0.040685, 0.040034, 0.057240, 0.052347, 0.047007, 0.044028], abs=5e-7
    )
    groups = [edits.without_experts(landfill, f"E{n}", f"E{n + 1}") for n in (1, 3, 5)]
    assert [v.result.figure for v in checks.people[6:]] == pytest.approx(
        [Analysis(rest).figure for rest in groups]
    )
    assert len({round(v.result.figure, 9) for v in checks.methods}) == 10
    ends = [checks.cuts[0].low, checks.cuts[0].high, checks.cuts[-1].low, checks.cuts[-1].high]
    assert ends == pytest.approx([0.0081354, 0.301178, 0.0452706, 0.0452706], rel=6e-6)


def test_there_is_no_fuzzy_range_under_negation():
    assert alpha_cuts(Analysis(rated(tree(T="NOT A", A=None), [1], A="H"))) == []


def test_random_weights_are_seeded_and_centred_on_the_real_ones(landfill):
    drawn = draw_weights(Analysis(landfill), 20_000, 5)
    assert drawn.mean(axis=0) == pytest.approx([n / 71 for n in (14, 11, 14, 12, 12, 8)], abs=2e-3)
    assert drawn[:, 0].var() == pytest.approx(14 * 57 / 71**2 / 31, rel=0.04)
    assert (draw_weights(Analysis(landfill), 20_000, 5) == drawn).all()
    assert (draw_weights(Analysis(edits.with_settings(landfill, seed=2)), 20_000, 5) != drawn).any()


def test_each_random_draw_equals_the_study_with_those_weights(engine_room):
    study = edits.rate(engine_room, [("BE12", "E3", None), ("BE13", "E1", None)])
    found, ranks = random_weights(Analysis(study), 9), []
    for weights, top in zip(draw_weights(Analysis(study), 9, 5), found.figures, strict=True):
        one = Analysis(
            study.but(
                experts=[x.but(weight=w) for x, w in zip(study.experts, weights, strict=True)]
            )
        )
        assert top == pytest.approx(one.probability)
        ranks.append(one.ranks)
    for event, spread in found.ranks.items():
        own = sorted(draw[event] for draw in ranks)
        assert (spread.best, spread.median, spread.worst) == (own[0], own[4], own[8])
        assert spread.in_top_five == sum(rank <= 5 for rank in own) / 9


@pytest.mark.parametrize(("sixth", "is_tied"), [(0.1, True), (0.05, False)])
def test_six_causes_in_the_top_five_are_explained(sixth, is_tied):
    study = tree(T="OR A B C D E F G", A=0.4, B=0.3, C=0.2, D=0.15, E=0.1, F=sixth, G=None)
    said = " ".join(verdict_sentences(Robustness(Analysis(rated(study, [1, 1], G="L M")))))
    assert ("more than five because some tie" in said) == is_tied


def test_the_paragraph_names_the_person_a_lead_depends_on():
    pair = tree(T="OR A B", A=None, B=None)
    firm = Robustness(Analysis(rated(pair, [1, 1, 1], A="VH H VH", B="L L M")))
    assert leader_sentence(firm) == (
        "“A” stays first with any one choice changed, and in 100% of random weightings."
    )
    loose = Robustness(Analysis(rated(pair, [1, 1, 1], A="VH M M", B="L H M")))
    assert leader_sentence(loose).startswith(
        "The lead of “A” is not firm. It is overtaken without E1"
    )
    alone = Robustness(Analysis(rated(pair, [1, 1], A="VH H", B="L -")))
    assert "“B” rests on one expert" in " ".join(verdict_sentences(alone))


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [
        (0.04, 0.03, "falls from 4.0% to 3.0% (25% lower)"),
        (0.04, 0.2, "rises from 4.0% to 20% (5.0 times as likely)"),
        (0.04, 0.0401, "is 0.2% higher, at about 4.0%"),
        (
            Yearly(2e-3),
            Yearly(5e-4),
            "falls from once in 500 years to once in 2,000 years (75% lower)",
        ),
        (
            Yearly(5e-4),
            Yearly(2.5e-5),
            "falls from once in 2,000 years to once in 40,000 years (95% lower)",
        ),
        (Yearly(2e-3), Yearly(0), "falls from 0.0020 a year to 0 a year"),
        (0, 0.1, "rises from 0 to 10%"),
        (0.1, 0.1, "stays at 10%"),
    ],
)
def test_movements_in_words(before, after, text):
    assert movement(before, after) == text


def test_a_change_that_another_one_undoes_is_known(landfill):
    rating = Change(kind="rating", event="BE1", expert="E1", term="VL")
    halved = Change(kind="scale", event="BE1", value=0.5)
    removed = Change(kind="remove", category="Managerial")
    for changes in ([removed, rating], [halved, removed], [removed, halved], [rating, halved]):
        whole = what_if.changed(landfill, changes)
        for change in (c for c in changes if what_if.is_overridden(landfill, c, changes)):
            rest = what_if.changed(landfill, [c for c in changes if c != change])
            assert Analysis(rest).probability == Analysis(whole).probability
    assert what_if.is_overridden(landfill, rating, [removed, rating])
    assert what_if.is_overridden(landfill, halved, [halved, removed])
    assert not what_if.is_overridden(landfill, rating, [rating, halved])
