"""Typed figures and scales, and the steps' formulas, against figures worked by hand."""

import pytest

from riskcore.analysis.views import calibration, formulas, panel
from riskcore.elicitation import rescaling
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.questions import meaning_text
from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.sheets.cells import Row
from riskcore.sheets.records import meaning_cells
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Event, Term
from riskcore.ui.ratings.grid import fixed_text, with_fixed
from riskcore.ui.ratings.own_scale import read_scale
from tests.builders import rated, tree
from tests.tested_panel import dairy
from tests.ui.test_pages import opened, views

TREE = edits.fill_kinds(tree(T="AND A B", A=None, B=None), {"A": "occurs", "B": "on-demand"})
STATED = edits.with_settings(rated(TREE, [1, 1], SEVEN_STEPS, A="U O", B="O F"), curve="stated")
ONISAWA = edits.with_settings(rated(TREE, [1, 1], A="M M", B="M M"), period="2 years")


def rows(*lines):
    names = ("label", "frequency", "on_demand")
    return [Row(dict(zip(names, line.split("|"), strict=False)), "Row") for line in lines]


def test_a_word_means_what_its_kind_asks():
    texts = [meaning_text(SEVEN_STEPS[4], kind, STATED) for kind in ("occurs", "on-demand", "")]
    assert texts == ["once in 10 years", "1 in 10", ""]
    assert meaning_text(FIVE_TRIANGLES[2], "", ONISAWA) == "0.50%, about 1 in 200"


@pytest.mark.parametrize(
    ("fields", "text", "frequency", "probability"),
    [
        ({"kind": "occurs"}, "2", 2, None),
        ({"kind": "occurs", "probability": 0.05}, "once in 4 years", 0.25, None),
        ({"kind": "on-demand"}, "1 in 200", None, 0.005),
        ({"test_interval_hours": 8760}, "1e-7 a year", 1e-7, None),
        ({"frequency": 0.02, "test_interval_hours": 8760}, "0.01", None, 0.01),
        ({"frequency": 0.02, "test_interval_hours": 8760}, "1 in 100", None, 0.01),
        ({}, "5%", None, 0.05),
        ({"frequency": 3}, "", None, None),
    ],
)
def test_a_figure_is_typed_in_the_unit_of_its_kind(fields, text, frequency, probability):
    event = Event(id="A", **fields)
    typed = with_fixed(event, text)
    assert (typed.frequency, typed.probability) == (frequency, probability)
    assert typed.implied_kind == event.implied_kind
    assert with_fixed(typed.but(frequency=None, probability=None), fixed_text(typed)) == typed


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"probability": 1 / 52}, "1 in 52"),
        ({"probability": 3 / 52}, "0.0577"),
        ({"frequency": 1 / 12}, "0.0833 a year"),
    ],
)
def test_a_quotient_is_shown_short_and_kept_whole(fields, text):
    event = Event(id="A", **fields)
    assert fixed_text(event) == text
    assert with_fixed(event, text) == event


@pytest.mark.parametrize(("kind", "text"), [("occurs", "1 in 100"), ("on-demand", "2 a year")])
def test_a_figure_in_the_other_unit_is_refused(kind, text):
    with pytest.raises(StudyError, match="cannot be read"):
        with_fixed(Event(id="A", kind=kind), text)


def test_a_scale_reads_back_from_its_words_and_meanings():
    odd = Term(term="X", label="Odd", corners=(0, 0, 0), frequency=0.0123, on_demand=0.0123)
    assert meaning_cells(odd) == {"frequency": "0.0123 a year", "on_demand": "0.0123"}
    assert meaning_cells(SEVEN_STEPS[0])["frequency"] == "once in 100,000 years"
    typed = [Row({"label": term.label, **meaning_cells(term)}, "") for term in SEVEN_STEPS]
    assert read_scale(typed[::-1], SEVEN_STEPS) == read_scale(typed, ()) == SEVEN_STEPS


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["Rare|0.1|0.5", "Often|2|0.1"], "happens more often than “Rare”, but fails less"),
        (["Rare|0.1|0.1", "Often|2"], "does not say how often it fails for “Often”"),
        (["Rare|0.1", "rare|2"], "is there twice"),
        (["Rare|0.1"], "has one word"),
        (["Rare|0.1|0.1", "Often|2|100"], "at most 1"),
        (["Rare|0", "Often|2"], "above 0"),
    ],
)
def test_a_scale_that_cannot_be_is_refused(lines, fault):
    with pytest.raises(StudyError, match=fault):
        read_scale(rows(*lines), ())


def test_between_stated_scales_a_word_goes_to_the_nearest_meaning():
    own = rescaling.on_scale(STATED, read_scale(rows("Rare|0.1", "Often|1", "Daily|365"), ()))
    assert rescaling.counterpart(SEVEN_STEPS[6], STATED, own, by_figure=True).name == "Often"
    assert rescaling.counterpart(SEVEN_STEPS[6], STATED, own, by_figure=False).name == "Daily"


def test_the_stated_curve_is_worked_through():
    found = estimates(STATED)
    assert formulas.stated(found["A"]).count("0.5000") == 4  # s₁ twice, and half way along
    assert r"= 0.03162\ \text{a year}" in formulas.stated(found["A"])  # √(0.01 × 0.1)
    assert r"= 0.1732\ \text{on demand}" in formulas.stated(found["B"])  # √(0.1 × 0.3)
    first, second = panel.estimate_table(STATED, found).as_text()
    assert first[-4:-1] == ["0.0316 a year", "", "once in 32 years"]
    assert second[-4:-1] == ["", "17.3%", "17 in 100 demands"]


def test_onisawas_probability_is_shown_before_its_frequency():
    estimate = estimates(ONISAWA)["A"]
    assert formulas.onisawa(estimate).endswith(r"5.000 \times 10^{-3}")
    assert r"{-\ln(1 - 0.005)}{2} = 0.002506\ \text{a year}" in formulas.frequency(estimate)


def test_the_variants_formulas():
    study = rated(tree(T="OR A", A=None), [1, 2, 1], A="M M H")
    study = edits.with_settings(study, aggregation="weighted-similarity")
    # M and H are 0.25 apart, so AA = (0.5 × 1 + 0.25 × 0.75) / 0.75.
    expected = r"\frac{0.5000 \times 1.0000 + 0.2500 \times 0.7500}{0.7500} = 0.9167"
    assert expected in formulas.consensus(estimates(study)["A"], study.settings, 0)
    lopsided = [Term(term="X", corners=(0, 0.2, 0.8))]
    study = rated(tree(T="OR A", A=None), [1], lopsided, A="X")
    study = edits.with_settings(study, defuzzification="corner-mean")
    expected = r"\frac{0.0000 + 2 \times 0.2000 + 0.8000}{4} = 0.3000"
    assert formulas.score(estimates(study)["A"], study.settings).endswith(expected)


@pytest.mark.parametrize(
    "study",
    [
        STATED,
        ONISAWA,
        rescaling.without_kinds(STATED),
        edits.with_settings(STATED, curve="onisawa"),
        edits.with_settings(ONISAWA, curve="stated"),
        STATED.but(scale=[term.but(on_demand=None) for term in SEVEN_STEPS]),
        edits.with_settings(
            STATED, aggregation="weighted-similarity", defuzzification="corner-mean"
        ),
    ],
)
def test_the_pages_run_on_any_mix_of_curve_scale_and_kinds(store, study):
    app = opened(store.create(study, "Created").study_id)
    for script in ("pages/results/aggregation_steps.py", "pages/study/ratings.py"):
        app.switch_page(script).run()
        assert not app.exception
        for group in views(app):
            assert not group.set_value(group.options[1]).run().exception
    for option in app.radio[0].options:
        assert not app.radio[0].set_value(option).run().exception
        assert not app.error


def test_the_grid_says_when_its_results_are_corrected():
    assert "by 2 known questions about failures on demand" in calibration.corrected_note(dairy())
    assert calibration.corrected_note(STATED) == ""
