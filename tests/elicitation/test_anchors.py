"""Known questions in words: the correction, its interval, and all that rests on it."""

import math

import numpy as np
import pytest
from scipy import stats

from riskcore.analysis import sources
from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import variations, what_if
from riskcore.analysis.sensitivity.alpha_cuts import alpha_cuts
from riskcore.analysis.sensitivity.random_weights import random_weights
from riskcore.analysis.views import anchors as views
from riskcore.analysis.views import calibration, formulas, panel, sentences, spread
from riskcore.elicitation.anchors import corrections
from riskcore.elicitation.panel import corrected_term_figure, estimates, reweighting, term_figure
from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.methods import check_study
from riskcore.study.edits import with_settings
from riskcore.study.model import Answer, Change, DataModel, Item, Round, Term
from riskcore.workshop import agreement
from tests.builders import rated, timed_tree

WORKED = [(0.15, 2e-5), (0.3, 5e-4), (0.5, 2e-3), (0.65, 0.05), (0.85, 0.2)]
FIVE = [("VR", 3e-4), ("R", 2e-3), ("U", 0.03), ("O", 0.08), ("F", 0.9)]


def anchored(known, kind="occurs", weights=(1,), scale=SEVEN_STEPS, curve="stated", **ratings):
    """`known` holds each question's words and truth. The events are of its kind, under an OR."""
    base = timed_tree(T="OR " + " ".join(ratings), **{event: {"kind": kind} for event in ratings})
    items = [Item(id=f"K{n}", kind=kind, truth=truth) for n, (_, truth) in enumerate(known, 1)]
    words = {item.id: said for item, (said, _) in zip(items, known, strict=True)}
    study = rated(base, weights, scale, {"curve": curve}, **ratings, **words)
    return study.but(items=items)


def at_scores(known, **scores):
    """On Onisawa's curve, with a crisp word for each score."""
    every = sorted({*(score for score, _ in known), *scores.values()})
    scale = [Term(term=f"s{score}", corners=[score] * 3) for score in every]
    words = {event: f"s{score}" for event, score in scores.items()}
    return anchored([(f"s{s}", y) for s, y in known], scale=scale, curve="onisawa", **words)


def findings(study):
    return {f.kind: f.message for f in check_study(study, Analysis(study)).open}


def test_the_worked_line():
    study = at_scores(WORKED, A=0.6)
    own = corrections(study)["occurs"]
    assert (*own.curve.line, own.scatter) == pytest.approx((-5.3139, 5.6614, 0.3416), abs=5e-5)
    assert Analysis(study).figure == pytest.approx(0.012105, rel=5e-5)
    assert own.interval(0.6) == pytest.approx((0.0015415, 0.095056), rel=5e-5)
    drawn = result_range(Analysis(study))
    assert (drawn.p5, drawn.p95) == pytest.approx((0.0015415, 0.095056), rel=0.1)


def test_two_anchors_shift_and_five_draw_a_line():
    two = anchored([("U", 0.1), ("R", 0.004)], A="U")
    assert Analysis(two).figure == pytest.approx(0.01 * math.sqrt(40))
    factor = 10 ** (1.645 * 0.6 * math.sqrt(1.5))
    drawn = result_range(Analysis(two))
    assert (drawn.p5, drawn.p95) == pytest.approx((0.063246 / factor, 0.063246 * factor), rel=0.08)
    assert views.how_far_off(two) == "The panel's words were 6 times too low, on 2 known questions."
    assert "from 0.010 a year to 0.063 a year" in views.before_and_after(Analysis(two))
    assert [row[4:] for row in views.anchor_table(two).rows] == [
        ("10 times too low", "2.5 times too low"),
        ("4 times too low", "2.5 times too high"),
    ]
    assert corrections(anchored(FIVE[:4], A="O"))["occurs"].curve.line is None
    assert Analysis(anchored(FIVE, A="O")).figure == pytest.approx(0.119716, rel=1e-5)


@pytest.mark.parametrize("count", [5, 6, 8, 20])
def test_the_line_and_its_leave_outs_agree_with_scipy(count):
    rng = np.random.default_rng(count)
    s = rng.uniform(0.1, 0.9, count)
    y = -6 + 7 * s + rng.normal(0, 0.3, count)
    own = corrections(at_scores(list(zip(s.tolist(), (10**y).tolist(), strict=True)), A=0.5))
    line, own = stats.linregress(s, y), own["occurs"]
    assert own.curve.line == pytest.approx((line.intercept, line.slope))
    # At a score of 0, the fit's own error is the intercept's.
    error = math.hypot(line.intercept_stderr, line.stderr * s.std() * math.sqrt(count))
    assert own.reach(0) == pytest.approx(stats.t.ppf(0.95, count - 2) * error)
    others = [stats.linregress(np.delete(s, n), np.delete(y, n)) for n in range(count)]
    expected = [y[n] - fit.intercept - fit.slope * s[n] for n, fit in enumerate(others)]
    assert own.left_out_misses == pytest.approx(expected)


@pytest.mark.parametrize("count", [1, 4, 5, 8])
def test_the_interval_holds_nine_truths_in_ten(count):
    rng, held, trials = np.random.default_rng(count), 0, 600
    words = SEVEN_STEPS[:7]
    for _ in range(trials):
        steps = [
            *rng.permutation(np.arange(count) % 7 if count > 5 else 7)[:count],
            rng.integers(7),
        ]
        truths = [10 ** (step - 4.3 + rng.normal(0, 0.6)) for step in steps]
        known = [(words[n].term, y) for n, y in zip(steps[:-1], truths, strict=False)]
        low, high = corrections(anchored(known, A="U"))["occurs"].interval((steps[-1] + 1) / 8)
        held += low <= truths[-1] <= high
    assert held / trials == pytest.approx(0.9, abs=0.035)


def test_events_share_the_fits_error_and_the_tails_are_cut():
    study = anchored([("U", 0.1), ("R", 0.004)], A="U", B="R")
    drawn = dict(sources.sample(study, sources.resolve(study), np.random.default_rng(1), 50_000))
    a, b = np.log10(drawn["A"]), np.log10(drawn["B"])
    assert np.corrcoef(a, b)[0, 1] == pytest.approx(1 / 3, abs=0.02)  # (1/n)/(1 + 1/n)
    assert np.ptp(a) == pytest.approx(2 * 3.0902 * 0.6 * math.sqrt(1.5), rel=1e-4)


@pytest.mark.parametrize(
    ("known", "shift", "said"),
    [
        (list(zip(["VR", "R", "U", "O", "F"], [1, 0.1, 0.01, 1e-3, 1e-4], strict=True)), 0, "rise"),
        ([(word, 0.1) for word, _ in FIVE], 1, "rise"),
        ([("U", truth) for truth in (0.01, 0.1, 0.1, 0.1, 1)], 1, "same score"),
    ],
)
def test_a_line_that_does_not_rise_gives_way_to_a_shift(known, shift, said):
    study = anchored(known, A="O")
    assert Analysis(study).figure == pytest.approx(0.1 * 10**shift)
    assert said in findings(study)["anchors do not rise"]


def test_a_probability_stops_at_one_and_other_kinds_stay():
    study = anchored([("R", 0.1)], "on-demand", A="O", B="U", C="R")
    study = study.but(events=[e.but(kind="occurs") if e.id == "B" else e for e in study.events])
    study = study.but(events=[study.events[0].but(gate="AND"), *study.events[1:]])
    figures = {event: own.figure for event, own in estimates(study).items()}
    assert figures == pytest.approx({"A": 1, "B": 0.01, "C": 0.1})
    assert "stops at" in formulas.corrected(estimates(study)["A"])
    drawn = dict(sources.sample(study, sources.resolve(study), np.random.default_rng(1), 999))
    assert drawn["C"].max() == 1
    assert "1 cause that occurs stay uncalibrated" in sentences.basis(Analysis(study))
    assert "Any other judged event" in spread.correlation_note(Analysis(study))


@pytest.mark.parametrize("period", ["1 year", "20 years"])
def test_on_onisawas_curve_the_truth_is_for_a_year_whatever_the_period(period):
    study = anchored([("M", 0.3)], scale=FIVE_TRIANGLES, curve="onisawa", A="M")
    study = with_settings(study, period=period)
    assert Analysis(study).figure == pytest.approx(0.3)
    said = -math.log1p(-(10**-2.301)) / int(period.split()[0])
    assert estimates(study)["A"].stated_figure == pytest.approx(said)
    assert "uncalibrated" not in sentences.basis(Analysis(study))


@pytest.mark.parametrize("end", [0, 1])
def test_the_ends_of_onisawas_curve_cannot_be_shifted_from(end):
    study = at_scores([(end, 0.01), (0.5, 0.3)], A=0.5, B=0)
    assert Analysis(study).figure == pytest.approx(0.3)
    assert "“K1”" in findings(study)["anchor not used"]
    assert corrections(at_scores([(end, 0.01)], A=0.5)) == {}
    line = at_scores([(end, 10.0 ** (6 * end - 5)), *WORKED[1:]], A=0)
    assert len(corrections(line)["occurs"].anchors) == 5
    assert Analysis(line).figure > 0
    assert views.anchor_table(line).rows[0][4] == "Cannot be told"
    assert views.blocks(line, Analysis(line))


def test_the_anchors_follow_a_change_of_weights_or_of_panel():
    # E1 says all ten times too low, and E2 is right: corrected, either gives the same.
    study = anchored([("R U", 0.01)], weights=(1, 1), A="U O")
    analysis = Analysis(study)
    changes = [Change(kind="weight", expert="E1", value=0.9)]
    found = [own.result.figure for own in variations.without_each_expert(analysis)]
    found += [analysis.figure, what_if.outcome(analysis, changes).figure]
    found += random_weights(analysis, 200).percentiles
    assert found == pytest.approx([0.1] * 7)
    changes = [Change(kind="rating", event="A", expert="E2", term="U")]
    assert what_if.outcome(analysis, changes).figure == pytest.approx(0.1 / math.sqrt(10))
    cuts = alpha_cuts(analysis)
    assert (cuts[0].low, cuts[-1].low, cuts[0].high) == pytest.approx((0.01, 0.1, 1))


@pytest.mark.parametrize("aggregation", ["linear-pool", "similarity", "weighted-similarity"])
@pytest.mark.parametrize("count", [2, 5])
def test_a_batch_of_weights_gives_what_each_would_alone(aggregation, count):
    words = ["N VF R", "R O -", "U U U", "O R O", "VF N F"]  # by E2 alone, the line falls
    known = [(said, truth) for said, (_, truth) in zip(words, FIVE, strict=True)][:count]
    drawn = np.random.default_rng(2).dirichlet([0.6] * 3, 12)

    def study(weights):
        own = anchored(known, weights=weights, A="R O U", B="- F O")
        return with_settings(own, aggregation=aggregation)

    batch = reweighting(study([1] * 3), "AB")(dict(zip(["E1", "E2", "E3"], drawn.T, strict=True)))
    for event, figures in batch.items():
        assert figures == pytest.approx([estimates(study(w))[event].figure for w in drawn.tolist()])


def test_records_update_the_corrected_figure():
    model = DataModel(event="A", model="binomial", sample_size=10, failures=0, trials=10)
    study = anchored([("R", 0.01)], "on-demand", A="U").but(data=[model])
    typed = study.but(data=[model.but(mean=0.1)])
    assert Analysis(study).figure == pytest.approx(Analysis(typed).figure)
    assert calibration.corrected_events(Analysis(study)) == ["A"]


def test_the_words_keep_their_stated_meanings():
    study, word = anchored([("U", 0.1)], A="U"), SEVEN_STEPS[3]
    assert term_figure(word, "occurs", study) == pytest.approx(0.01)
    assert corrected_term_figure(word, "occurs", study) == pytest.approx(0.1)
    assert panel.scale_table(study) == panel.scale_table(anchored([], A="U"))
    assert "exactly" not in panel.scale_limits(study)
    assert "= 0.01" in formulas.stated(estimates(study)["A"])


def test_disagreement_and_past_rounds_are_corrected():
    study = anchored([("U U", 0.1)], weights=(1, 1), A="R O")
    analysis, event = Analysis(study), study.events[1]
    assert agreement.disagreement(study, analysis, event).top_range == pytest.approx((0.01, 1))
    answers = [Answer(event="A", expert=expert, term="R") for expert in ("E1", "E2")]
    held = Round(number=1, opened_at="a", closed_at="b", scale=study.scale, answers=answers)
    held = held.but(kinds={"A": "occurs"})
    first, last = agreement.standings(study, [held], analysis)
    assert (first.figure, last.figure) == pytest.approx((0.01, 0.1))
    on_another_scale = agreement.spread(study, held.but(scale=study.scale[1:]), event)
    assert (on_another_scale.figure, on_another_scale.is_comparable) == (None, False)


def test_many_unanswered_questions_are_counted_in_bold_and_named_after_it():
    study = anchored([*FIVE, *[("-", 2)] * 9], A="O")
    (found,) = check_study(study, Analysis(study)).open
    assert found.message == "The correction leaves out 9 known questions: nobody has answered."
    assert all(f"“K{number}”" in found.mend for number in range(6, 15))


def test_findings():
    assert findings(anchored(FIVE, A="O")) == {}
    assert "“B”" in findings(anchored(FIVE, A="O", B="VF"))["extrapolated"]
    assert "nobody has" in findings(anchored([*FIVE, ("-", 2)], A="O"))["anchor not used"]
    exact = [(term.term, term.frequency) for term in SEVEN_STEPS]
    assert "anchors too close" in findings(anchored(exact, A="O"))
    alike = [(0.50, 1e-4), (0.505, 3e-3), (0.51, 1e-3), (0.515, 0.1), (0.52, 0.05)]
    assert "anchors too steep" in findings(at_scores(alike, A=0.51))
    assert "anchors too steep" not in findings(at_scores(WORKED, A=0.51))
    slip = anchored([("R", 1000), ("U", 0.01), ("O", 0.1)], A="U")
    assert "“K1”" in findings(slip)["anchors disagree"]


@pytest.mark.parametrize(
    ("ratings", "side"),
    [
        ({"A": "N"}, "rarer"),
        ({"A": "VF"}, "likelier"),
        ({"A": "VF", "B": "N"}, "rarer or likelier"),
    ],
)
def test_an_extrapolation_says_on_which_side(ratings, side):
    assert f"rated {side} than" in findings(anchored(FIVE, **ratings))["extrapolated"]


def test_an_expert_who_is_corrected_but_was_not_tested_is_flagged():
    def found(said, rating):
        study = anchored([(said, 0.1), ("R -", 0.004)], weights=(1, 1), A=rating)
        return findings(study).get("anchors not answered", "")

    assert found("U -", "U O").startswith("1 expert answered no known question in words")
    assert not found("U U", "U O")
    assert not found("U -", "U -")


def test_misses_that_cancel_do_not_pass_for_a_good_panel():
    study = anchored([("U", 1), ("O", 0.001)], A="U")
    assert "on average (from 100 times too low to 100 times too high)" in views.how_far_off(study)
    assert "do not show that the correction helps" in views.left_out_sentence(study)
    assert views.blocks(anchored([], A="U")) == []
