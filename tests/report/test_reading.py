"""The pack as its reader meets it: what comes first, and whether its parts agree."""

import io
import math
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image, ImageOps
from pypdf import PdfReader

import riskcore
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import advice_tables, panel, standing
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.tables import Table
from riskcore.content.wording import Yearly
from riskcore.drawing import svg
from riskcore.drawing.png import as_png
from riskcore.drawing.text import width_px
from riskcore.elicitation.panel import estimates
from riskcore.methods.bowtie.barriers import barriers
from riskcore.methods.bowtie.diagram import Diagram
from riskcore.methods.bowtie.figures import Figures
from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.bowtie.views import outcome_summary
from riskcore.report.briefing import briefing, decision_first, trust
from riskcore.report.inputs import input_tables
from riskcore.report.sections.results import rankings
from riskcore.report.subject import Subject
from riskcore.report.writers import paper
from riskcore.report.writers.still_charts import still
from riskcore.study import edits
from riskcore.study.model import Event
from tests.analysis.test_advice import leaks, told
from tests.builders import rated, tree
from tests.report.test_reports import written


@pytest.fixture(scope="module")
def cold_store():
    study = riskcore.load(Path(__file__).parents[2] / "sample_data" / "cold-store")
    return edits.with_settings(study, tolerable=0.1, acceptable=0.01)


def test_the_verdict_and_the_actions_share_the_first_page_of_the_summary(cold_store):
    page = " ".join(PdfReader(written(cold_store, "pdf")).pages[2].extract_text().split())
    assert "the estimate is tolerable" in page
    assert "Together (parts are rounded) 54,000" in page
    assert page.count("acceptable limit of once in 100 years") == 2  # the verdict and the advice


def test_putting_the_decision_first_loses_no_sentence(cold_store):
    subject = Subject(cold_store, None, "test")
    text = " ".join(" ".join([p.finding, *p.details]) for p in decision_first(subject))
    assert all(part in text for p in briefing(subject) for part in (p.finding, *p.details))


def test_with_fixed_inputs_no_answer_is_a_title_alone():
    study = edits.with_settings(tree(T="OR A B", A=0.1, B=0.2), tolerable=0.5)
    points = decision_first(Subject(study, None, "test"))
    assert all(point.visual for point in points)
    assert (
        "halved it would be 19%, and with that doubled 46%" in points[-2].details[-1]
    )  # 1 - 0.9 × 0.9, and 1 - 0.9 × 0.6


def test_the_cost_curve_plots_the_loss_where_the_advice_goes_by_it(cold_store):
    steps, advised, *_ = advice_tables.cost_curve(Subject(cold_store, None, "test").advice).series
    # A release costs 0.02 × 5,000,000 + 0.08 × 400,000 + 0.9 × 20,000.
    assert steps.y[0] == pytest.approx(Analysis(cold_store).figure * 150_000)
    assert advised.y[0] == pytest.approx(steps.y[steps.x.index(advised.x[0])])


def test_a_gate_that_is_a_barrier_is_drawn_with_its_chance(cold_store):
    hidden, cut = 1 - (1 - math.exp(-0.05)) / 0.05, 1 / (1 + 8760 / (0.5 * 4))
    expected = 1 - (1 - hidden) * (1 - 0.1) * (1 - cut)
    assert standing.chances(Analysis(cold_store)) == {"IE6": pytest.approx(expected, rel=1e-5)}
    routes = next(p for p in briefing(Subject(cold_store, None, "test")) if "come" in p.question)
    assert ">12%<" in routes.visual.svg
    assert "0.44 a year" not in routes.visual.svg


def test_columns_that_nobody_filled_are_said_and_not_shown():
    point = told(leaks({}, A=(0.2, 100)))
    assert point.table.header == ["What", "Cost (GBP)", "Gain (% off today's risk)"]
    assert "No owners or dates have been set." in point.details


def test_the_inputs_hold_no_file_syntax(cold_store):
    cells = {cell for table in input_tables(cold_store) for row in table.as_text() for cell in row}
    assert {"fails 10%; works 90%", "5,000,000", "60,000 GBP", "30 Sep 2027"} <= cells
    assert "Emergency isolation: fails; Evacuation: works" in cells
    assert any(cell.startswith("A new barrier that fails 10% of demands") for cell in cells)
    assert not any("=" in cell for cell in cells)


def test_frequencies_and_probabilities_share_a_column_only_if_none_is_lost():
    named = [("Frequency (a year)", "number"), ("Probability", "probability")]
    either = Table("", named, [[Yearly(0.5), None], [None, 0.25]])
    both = replace(either, rows=[[Yearly(0.5), 0.25]])
    assert [part.rows for part in paper.printed([either, both])] == [
        [["0.500 a year"], ["25.0%"]],
        [["0.500 a year", "25.0%"]],
    ]


def test_the_panels_estimates_print_in_one_column(cold_store):
    (part,) = paper.printed([panel.estimate_table(cold_store, estimates(cold_store))])
    assert {"0.0178 a year", "10.0%"} <= {row[part.header.index("Estimate")] for row in part.rows}


def test_a_long_name_on_a_bar_takes_two_lines():
    name = "Undocumented culvert or soft backfill lies beneath an outrigger pad"
    drawn = still(Bars(Axis("Share"), [Bar(name, 0.5, "50%", "#0072b2")])).svg
    assert "outrigger pad" in drawn
    assert "…" not in drawn


def test_a_power_of_ten_is_not_cut_off_by_the_edge():
    def drawn(power):
        series = Series(f"Individual risk on the road, 1 × 10{power}", [0, 1], [0, 1], "#0072b2")
        return as_png(still(Curves(Axis("x"), Axis("y"), [series])))

    assert drawn("⁻⁶") != drawn("⁻⁹")


def test_a_power_of_ten_keeps_to_the_length_that_it_was_given():
    words = "1.5 × 10⁻⁵ a year"
    font = 'font-family="Source Sans Pro"'
    drawn = f'<svg xmlns="http://www.w3.org/2000/svg" width="400" height="20" {font}>{{}}</svg>'
    picture = Picture(drawn.format(svg.text(words, 0, 10, 14)), 400, 20)
    image = Image.open(io.BytesIO(as_png(picture))).convert("L")
    right_px = ImageOps.invert(image).getbbox()[2] * 400 / image.width
    assert right_px == pytest.approx(width_px(words, 14), abs=6)


def test_the_parts_of_a_bow_tie_print_at_one_scale(cold_store):
    causes = [Event(id=f"X{n}", frequency=0.001, kind="occurs") for n in range(14)]
    top, *rest = cold_store.events
    top = top.but(inputs=[*top.inputs, *(cause.id for cause in causes)])
    study = cold_store.but(events=[top, *rest, *causes])
    figures = Figures(study, top.id, BowTie(study))
    parts = Diagram(figures, barriers(figures)).on_paper()
    assert len(parts) > 1
    assert len({paper.width_pt(part) / part.width_px for part in parts}) == 1


def test_the_advice_names_a_sets_measures_and_two_of_those_left_out():
    causes = {"A": (1, 1), **dict.fromkeys("BCDE", (0.1, 10)), **dict.fromkeys("FGHI", (1e-6, 5))}
    study = leaks({"tolerable": 0.5, "budget": 100}, **causes, R=(0.05, None))
    reach, slight = told(study).items
    assert reach.endswith("costs 1 GBP. That set is: “Stop A”.")
    assert slight.endswith("“Stop F” (5 GBP); “Stop G” (5 GBP); and 2 more.")
    study = leaks({"tolerable": 0.46, "budget": 1}, **causes, R=(0.45, None))
    assert told(study).items[0].endswith("advised set: “Stop B”; “Stop C”; “Stop D”; “Stop E”.")
    table = advice_tables.choice_table(Subject(study, None, "test").advice)
    assert table.title == "Other choices"
    assert all(f"Stop {key}" in table.rows[-1][-1] for key in "BCDE")


def test_an_unnamed_outcome_is_not_quoted_as_if_it_had_a_name(cold_store):
    assert "is “Small leak isolated” (0.086 a year)" in outcome_summary(BowTie(cold_store), "TE")
    study = cold_store.but(outcomes=cold_store.outcomes[:2])
    assert "is a path with no name yet (0.086 a year)" in outcome_summary(BowTie(study), "TE")


@pytest.mark.parametrize(("gate", "is_said"), [("AND", True), ("OR", False)])
def test_categories_that_add_up_to_more_than_the_whole_are_explained(gate, is_said):
    study = tree(T=f"{gate} A B", A=0.1, B=0.2)
    study = study.but(events=[e if e.gate else e.but(category=e.id) for e in study.events])
    blocks = rankings(Subject(study, None, "test")).blocks
    assert any("more than 100%" in block for block in blocks if isinstance(block, str)) == is_said


def test_the_costs_that_were_entered_have_their_currency(cold_store):
    (measures,) = (t for t in input_tables(cold_store) if t.title == "Input: measures")
    assert "Cost (GBP)" in measures.header


def test_one_measure_is_not_called_a_set():
    for settings, start in [
        ({"tolerable": 0.2}, "This measure reaches the tolerable limit"),
        ({"tolerable": 0.05}, "The one measure does not reach"),
        ({"tolerable": 0.2, "budget": 1}, "Reaching the tolerable limit"),
    ]:
        point = told(leaks(settings, A=(0.2, 100), R=(0.1, None)))
        assert point.items[0].startswith(start)
        text = " ".join([*point.details, *point.items])
        assert not any(words in text for words in ("No budget", "That set", "cheapest", "No set"))


def test_the_cost_curve_has_the_limits_and_no_label_for_a_line_to_strike():
    study = leaks({"tolerable": 0.2, "acceptable": 0.01}, A=(0.2, 100), R=(0.1, None))
    series = advice_tables.cost_curve(Subject(study, None, "test").advice).series
    assert [(s.name, s.x, s.y) for s in series[1:]] == [
        ("Advised: 0.10 a year", [100], [pytest.approx(0.1)]),
        ("Tolerable limit: once in 5 years", [0, 100], [0.2, 0.2]),
        ("Acceptable limit: once in 100 years", [0, 100], [0.01, 0.01]),
    ]
    assert not any(s.labels for s in series)


def test_a_curve_of_loss_marks_the_cost_of_a_limit_and_not_its_likelihood(cold_store):
    study = edits.with_settings(cold_store, tolerable=0.99 * Analysis(cold_store).figure)
    advice = Subject(study, None, "test").advice
    steps, _, line, *_ = advice_tables.cost_curve(advice).series
    assert (line.x, line.y) == ([advice.reaches[0].cheapest.cost] * 2, [0, steps.y[0]])


@pytest.mark.parametrize(
    ("gate", "second", "finding", "detail"),
    [
        ("OR", "H H", "The 2 tied main causes stay first", "“A” and “B” stayed joint first when"),
        ("OR", "L L", "The main cause stays first", "“A” stayed first when"),
    ],
)
def test_the_causes_that_hold_are_named(gate, second, finding, detail):
    study = rated(tree(T=f"{gate} A B", A=None, B=None), [1, 1], A="H H", B=second)
    point = trust(Subject(study, None, "test"))
    assert point.finding.startswith(finding)
    assert point.details[0].startswith(detail)


def test_a_lead_that_no_rating_could_change_is_no_ground_for_trust():
    study = rated(tree(T="AND A B", A=None, B=None), [1, 1], A="H H", B="L L")
    point = trust(Subject(study, None, "test"))
    assert point.finding == "The estimate is rough: it rests on 2 experts' judgement."
    assert "first" not in " ".join(point.details)


def test_a_barrier_on_every_route_is_not_called_the_main_cause():
    study = tree(T="AND G C", G="OR A B", A=None, B=None, C=1e-6)
    study = edits.change_event(study, "C", kind="on-demand")
    for event, frequency in (("A", 3.0), ("B", 1.0)):
        study = edits.change_event(study, event, kind="occurs", frequency=frequency)
    point = next(p for p in briefing(Subject(study, None, "test")) if "causes" in p.question)
    assert point.finding == "Apart from the barrier on every route, “A” matters most."
    assert point.details[0] == (
        "With that ruled out, the risk would be 75% lower. "
        "“C” is on every route, so it has 100% however rare it is."
    )


def test_the_main_causes_cut_no_tie_without_a_word():
    study = tree(T="OR A B C D E F G", **dict.fromkeys("ABCDE", 0.2), F=0.1, G=0.1)
    point = next(p for p in briefing(Subject(study, None, "test")) if "causes" in p.question)
    assert point.details[-1] == "“G” is not shown, but matters as much as “F”."
