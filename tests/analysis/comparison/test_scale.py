"""A new scale, panel or weights, told apart from what else changed."""

import math

import pytest

from riskcore.analysis.comparison import compare
from riskcore.analysis.comparison.move import INFERRED
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import comparison as views
from riskcore.elicitation.scales import SEVEN_STEPS, SEVEN_TRIANGLES
from riskcore.study import edits
from riskcore.study.model import (
    Expert,
    Item,
    Quantiles,
)
from tests.analysis.comparison.told import NAMES, told
from tests.builders import occurs, rated, timed_tree, tree

SCALE = "New scale of words for the ratings"


def test_a_new_panel_and_a_new_scale():
    old = rated(tree(T="OR A B", A=None, B=None), [1], A="H", B="L")
    new = old.but(experts=[Expert(id="X", role="Diver", weight=1)], ratings={})
    new = edits.rate(new, [("A", "X", "M"), ("B", "X", "M")])
    both = rated(old, [1, 1], A="H M", B="L M")
    levels = [Analysis(study).figure for study in (old, both, new)]
    assert told(old, new) == pytest.approx(
        {
            "“Diver” joined the panel, with 2 ratings": levels[1] - levels[0],
            "“E1” left the panel, with 2 ratings": levels[2] - levels[1],
        }
    )
    assert "Diver" not in str(compare(old, new, is_anonymous=True).steps)
    words = [term.term for term in SEVEN_STEPS]
    rescaled = edits.change_scale(old, SEVEN_STEPS, {"H": words[5], "L": words[1]})
    ((what, effect),) = told(old, rescaled).items()
    assert what.startswith(SCALE)
    assert effect == pytest.approx(Analysis(rescaled).figure - levels[0])


@pytest.mark.parametrize(
    ("setting", "way"),
    [({"weighting": "equal"}, "experts' weights"), ({"method": "rare-event"}, "method")],
)
def test_other_weights_do_not_pass_for_a_change_on_the_ground(setting, way):
    old = rated(tree(T="OR A B", A=None, B=None), [3, 1], A="L H", B="H L")
    (caution,) = views.cautions(compare(old, edits.with_settings(old, **setting)), NAMES)
    assert caution.startswith(
        f"All of the difference comes from the new way of estimating (the {way})."
    )


def test_a_move_to_stated_meanings_is_told_apart_from_what_else_changed():
    old = rated(tree(T="OR A B", A=None, B=None), [1, 1], A="L L", B="L L")
    old = edits.with_settings(old, period="2 years")
    new = edits.with_settings(old, curve="stated").but(
        scale=SEVEN_STEPS,
        events=[e if e.gate else e.but(kind="occurs") for e in old.events],
        ratings={"A": {"E1": "R", "E2": "R"}, "B": {"E1": "R", "E2": "O"}},
    )
    start = -2 * math.log(1 - 10 ** (-2.301 * 3 ** (1 / 3))) / 2
    assert told(old, new) == pytest.approx(
        {
            SCALE: 0.002 - start,
            "“B”: 1 rating changed": 0.009,
        }
    )
    found = compare(old, new)
    assert "rises from 0.00048 to 0.011 a year (23 times as often), but" in views.headline(
        found, NAMES
    )
    assert views.effect_text(found, found.steps[1].effect) == "+0.0090 a year"
    assert views.cautions(found, NAMES) == [
        "By itself, the new way of estimating (the scale of words) takes the result from 0.00048 "
        "to 0.0020 a year (4.2 times as often). That need not be a change in the real risk. "
        + INFERRED,
        "Changes to the causes and the tree then take it from 0.0020 to 0.011 a year (5.5 times "
        "as often).",
        "The earlier result was a probability of 0.096% over 2 years. As a frequency, that is "
        "0.00048 a year.",
    ]
    assert [row[1] for row in views.detail_table(found).rows[1:]] == [
        "“Low” became “Remote” (3 of 4 ratings)",
        INFERRED,
        "Kind of “A”: occurs",
        "Kind of “B”: occurs",
        "E2: from “Remote” (translated from “Low”) to “Occasional”",
    ]


def test_kinds_and_durations_go_with_the_scale_and_a_new_figure_does_not():
    old = rated(tree(T="OR G C", G="AND A B", A=None, B=None, C=0.02), [1], A="H", B="H")
    old = edits.with_settings(old, period="one year")
    lasts = {"kind": "occurs", "duration_hours": 504}
    fields = {"A": lasts, "B": lasts, "C": {"kind": "occurs", "probability": 0.01}}
    new = edits.with_settings(old, curve="stated").but(
        scale=SEVEN_STEPS,
        events=[e.but(**fields.get(e.id, {})) for e in old.events],
        ratings={"A": {"E1": "O"}, "B": {"E1": "O"}},
    )
    high, down = 10 ** (-2.301 / 3 ** (1 / 3)), 50.4 / (8760 + 50.4)
    start = -math.log((1 - high**2) * 0.98)
    scaled = 0.2 * down * (1 - down) - math.log(0.98) * (1 - down**2)
    assert told(old, new) == pytest.approx(
        {
            SCALE: scaled - start,
            "“C”: probability from 2.0% to 1.0%": math.log(0.98 / 0.99) * (1 - down**2),
        }
    )
    found = compare(old, new)
    assert "Kind of “A”: occurs, and lasts 21 days" in found.steps[0].change.details
    assert views.effect_text(found, found.steps[0].effect) == "+0.00049 a year"


def moved_to_stated_meanings():
    old = rated(tree(T="OR A B", A=None, B=None), [3, 1], A="L H", B="L H")
    old = edits.with_settings(old, period="one year")
    return old, edits.with_settings(old, curve="stated").but(
        scale=SEVEN_STEPS,
        events=[e if e.gate else e.but(kind="occurs") for e in old.events],
        ratings={key: {"E1": "R", "E2": "O"} for key in "AB"},
    )


@pytest.mark.parametrize("keeps_ratings", [True, False])
def test_a_figure_typed_over_ratings_is_not_put_down_to_the_new_scale(keeps_ratings):
    old, new = moved_to_stated_meanings()
    new = new.but(
        events=[e.but(frequency=0.5) if e.id == "B" else e for e in new.events],
        ratings=new.ratings if keeps_ratings else {"A": new.ratings["A"]},
    )
    found = compare(old, new)
    assert [step.figure for step in found.steps] == pytest.approx([2 * 10**-2.5, 0.5 + 10**-2.5])
    assert found.steps[1].change.what == (
        "“B” now rests on a fixed figure of 0.50 a year, not on the panel"
    )
    assert views.cautions(found, NAMES)[1].endswith(
        "from 0.0063 to 0.50 a year (80 times as often)."
    )


@pytest.mark.parametrize("weighting", ["equal", "performance"])
def test_a_rating_is_valued_with_the_new_weights_after_a_move_of_scale(weighting):
    old, new = moved_to_stated_meanings()
    old = old.but(ratings=old.ratings | {"B": {"E1": "L", "E2": "L"}})
    new = edits.with_settings(new, weighting=weighting).but(
        ratings=new.ratings | {"B": {"E1": "R", "E2": "O"}},
        items=[Item(id="K", kind="quantity", truth=5)],
        estimates=[Quantiles(item="K", expert=x, values=(1, 4, 9)) for x in ("E1", "E2")],
    )
    *_, before, last = compare(old, new).steps
    assert before.change.what.startswith("Experts") == (weighting == "performance")
    assert (last.change.what, last.effect) == ("“B”: 1 rating changed", pytest.approx(0.009))


def test_a_short_waterfall_keeps_the_way_of_estimating_out_of_the_other_changes():
    old, new = moved_to_stated_meanings()
    new = edits.with_settings(new, weighting="equal")
    new = edits.change_event(edits.change_event(new, "A", frequency=0.5), "B", frequency=2)
    _, *bars, _ = views.waterfall(compare(old, new), NAMES, 2).bars
    assert [bar.label for bar in bars] == ["The new way of estimating", "2 other changes"]
    assert [bar.value for bar in bars] == pytest.approx([0.02, 2.5])


def test_no_effect_comes_of_leaving_out_a_cause_that_has_no_kind_yet():
    old = edits.with_settings(tree(T="OR A B", A=0.01, B=0.2), period="one year")
    new = old.but(events=[e if e.gate else e.but(kind="occurs") for e in old.events])
    assert list(told(old, new).values()) == [0]


def test_a_retyped_figure_stays_apart_from_the_first_kinds_on_onisawas_curve_too():
    old = edits.with_settings(tree(T="AND A B", A=0.1, B=0.2), period="one year")
    new = old.but(events=timed_tree(T="AND A B", A=occurs(2), B=0.2).events)
    assert told(old, new) == pytest.approx(
        {
            "Causes were given kinds": 0.2 * -math.log(0.9) + math.log(0.98),
            "“A”: from 10% to 2.0 a year": 0.2 * (2 + math.log(0.9)),
        }
    )


def test_a_change_of_mind_does_not_pass_for_the_translation_that_was_chosen():
    old = rated(tree(T="OR A B", A=None, B=None), [1], A="L", B="VH")
    old = edits.with_settings(old, period="one year")
    new = edits.change_scale(old, SEVEN_STEPS, {"L": "R", "VH": "F"})
    new = edits.fill_kinds(edits.with_settings(new, curve="stated"), dict.fromkeys("AB", "occurs"))
    new = edits.rate(new, [("B", "E1", "O")])
    # Saving the scale with its words unchanged is no second move.
    new = edits.change_scale(new, SEVEN_STEPS, {"R": "R", "O": "O"})
    scale, mind = compare(old, new).steps
    assert (scale.figure, mind.figure) == pytest.approx((1.001, 0.101))
    assert "“Very high” became “Frequent” (1 rating)" in scale.change.details
    assert mind.change.what == "“B”: 1 rating changed"
    assert INFERRED not in scale.change.details
    unrecorded = compare(old, edits.change_event(new.but(translated_words=()), "A", frequency=2))
    assert INFERRED in " ".join(views.cautions(unrecorded, NAMES))


def test_a_translation_from_another_scale_is_not_used():
    old = rated(tree(T="OR A B", A=None, B=None), [1], A="L", B="M")
    between = edits.change_scale(old, SEVEN_TRIANGLES, {"L": "VL", "M": "L"})
    new = edits.change_scale(between, SEVEN_STEPS, {"VL": "VR", "L": "U"})
    assert list(told(old, new)) == [SCALE]


def test_a_translation_may_use_a_word_that_both_scales_have():
    old = rated(tree(T="OR A B", A=None, B=None), [1, 1], A="L M", B="M H")
    new = edits.change_scale(old, SEVEN_TRIANGLES, {"L": "VL", "M": "L", "H": "M"})
    assert list(told(old, new)) == [SCALE]


@pytest.mark.parametrize(
    ("then", "ratings", "beside"),
    [
        ("L H", {"E1": "R", "E2": "F"}, "2 fresh answers"),  # “High” became two words
        ("L VH", {"E1": "R", "E2": "N"}, "1 fresh answer"),  # “Very high” is now the least
        ("VL H", {"E2": "O"}, "1 fresh answer"),  # withdrawn
    ],
)
def test_ratings_that_are_no_translation_leave_the_scale_without_a_figure(then, ratings, beside):
    old, new = moved_to_stated_meanings()
    old = old.but(ratings=old.ratings | rated(old, [3, 1], B=then).ratings)
    found = compare(old, new.but(ratings=new.ratings | {"B": ratings}))
    assert [step.change.what for step in found.steps] == [f"{SCALE} (together with {beside})"]
    assert "That part has no figure" in views.cautions(found, NAMES)[0]


def test_an_expert_whose_word_has_no_translation_is_not_passed_off_as_the_scale():
    old, new = moved_to_stated_meanings()
    (step,) = compare(old, edits.without_experts(new, "E2")).steps
    assert step.change.what == f"{SCALE} (together with 1 other change)"
    assert "“E2” left the panel, with 2 ratings" in step.change.details


@pytest.mark.parametrize(("hours", "count"), [(None, 2), (504, 1)])
def test_no_kind_is_assumed_for_a_cause_that_may_have_lasted(hours, count):
    old = edits.with_settings(tree(T="AND A B", A=0.1, B=0.2), period="one year")
    new = old.but(events=tree(T="AND A", A=0.1).events)
    found = compare(old, edits.change_event(new, "A", kind="occurs", duration_hours=hours))
    assert len(found.steps) == count
    assert ("assumed" in str(found.steps[0].change.details)) == (hours is None)


def test_a_cause_that_applies_again_comes_back_with_its_new_figure():
    old, new = moved_to_stated_meanings()
    old = edits.change_event(old, "B", applies="no")
    *_, figure, back = compare(old, edits.change_event(new, "B", frequency=0.5)).steps
    assert (figure.effect, back.effect) == (0, pytest.approx(0.5))


def test_causes_that_a_frequency_leaves_out_do_not_pass_for_a_gain():
    old = edits.with_settings(tree(T="OR G C", G="AND A B", A=0.5, B=0.5, C=0.01), period="1 year")
    found = compare(old, edits.fill_kinds(old, dict.fromkeys("ABC", "occurs")))
    assert not found.has_effects
    assert views.cautions(found, NAMES)[0].startswith("The later result is too low: it leaves out")
