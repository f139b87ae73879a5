"""A frequency keeps its unit in every sentence, table and chart of a report."""

import re
from dataclasses import replace

import pptx
import pytest
from openpyxl import load_workbook

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import what_if
from riskcore.analysis.views import spread, tables
from riskcore.analysis.views import what_if as views
from riskcore.content.blocks import Bullets, Heading, Point
from riskcore.content.charts import Bars, Curves, Picture
from riskcore.content.tables import Table
from riskcore.content.wording import Yearly
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.report.briefing import briefing
from riskcore.report.document import FORMATS, build_report
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.model import Change, Event, Measure, Scenario, Study
from tests.builders import rated, tree
from tests.report.test_reports import text_of, written


def demands(times=1.0):
    """(A seal leaks 2 a year AND its trip fails 0.1) OR a rupture at 0.001: 0.201 a year."""
    changes = [Change(kind="frequency", event="S", value=6 * times)]
    return Study(
        events=[
            Event(id="T", description="Release", gate="OR", inputs=["G", "R"]),
            Event(id="G", description="Leak is not stopped", gate="AND", inputs=["S", "X"]),
            Event(id="S", description="Seal leaks", kind="occurs", frequency=2 * times),
            Event(id="X", description="Trip fails", kind="on-demand", probability=0.1),
            Event(id="R", description="Pipe ruptures", kind="occurs", frequency=0.001 * times),
        ],
        measures=[Measure(id="M", cost=10, reductions={"S": 0.5})],
        scenarios=[Scenario(name="Worn", changes=changes)],
    )


def unmeasured(times=1.0):
    return demands(times).but(measures=())


def judged(times=1.0):
    """The seal and the trip are rated, so the report has a panel, checks and a range."""
    study = edits.change_event(demands(times), "S", frequency=None)
    study = edits.change_event(study, "X", probability=None)
    scale = [term.but(frequency=term.frequency * times) for term in SEVEN_STEPS]
    _, _, _, low, middle, high, _ = (term.term for term in scale)
    ratings = {"S": f"{middle} {high} {high}", "X": f"{low} {middle} {middle}"}
    return rated(study, [3, 2, 1], scale, {"curve": "stated"}, **ratings)


def proof_tested():
    """A demand at 0.1, against a trip that fails 0.05 a year and is tested yearly: 0.0024588."""
    study = edits.change_event(
        tree(T="AND D X", D=None, X=None), "D", frequency=0.1, duration_hours=3, note="Any surge"
    )
    return edits.change_event(
        study, "X", frequency=0.05, test_interval_hours=8760, source="Maker's sheet 12"
    )


def parts(study):
    """Every text, table and chart, but for the inputs, which are printed as they were typed."""
    report = build_report(Subject(study, None, "revision 1"))
    sections = [section for section in report.sections if section.title != "Inputs"]
    for part in [*report.briefing, *(p for s in sections for p in (*s.blocks, *s.slides))]:
        if isinstance(part, Point):
            yield from filter(None, [part.finding, *part.details, part.visual])
        elif isinstance(part, Bullets):
            yield from part.items
        elif not isinstance(part, Heading):
            yield part


def percentages(part):
    """All that a reader takes for a share or a probability."""
    if isinstance(part, Table):
        kinds = [kind for _, kind in part.columns]
        cells = [pair for row in part.rows for pair in zip(row, kinds, strict=True)]
        bare = [c for c, kind in cells if kind == "probability" and type(c) in (float, int)]
        return bare + percentages(" ".join(text for row in part.as_text() for text in row))
    if isinstance(part, Bars):
        values = [bar.value for bar in part.bars if part.axis.kind == "probability"]
        return values + percentages(" ".join(bar.text for bar in part.bars))
    if isinstance(part, Curves):
        if part.y.title == "Chance of at least one by then":
            return []
        sides = [side for side in "xy" if getattr(part, side).kind == "probability"]
        values = [x for side in sides for series in part.series for x in getattr(series, side)]
        return values + percentages(" ".join(t for s in part.series for t in (*s.hints, *s.labels)))
    text = " ".join(re.findall(">([^<]+)<", part.svg)) if isinstance(part, Picture) else part
    text = re.sub("The chance that it happens at least once.*", "", text)
    return [float(number.replace(",", "")) for number in re.findall(r"(\d[\d.,]*)%", text)]


@pytest.mark.parametrize("build", [demands, unmeasured, judged])
def test_no_percentage_moves_when_every_frequency_is_multiplied(build):
    """Shares and probabilities on demand stay the same, so one that moves is a frequency."""
    for before, after in zip(parts(build()), parts(build(16)), strict=True):
        assert percentages(after) == pytest.approx(percentages(before), rel=1e-6), after


def test_the_walk_catches_a_frequency_that_lost_its_unit():
    tagged = Table("", [("Top event", "probability")], [[Yearly(0.201)]])
    assert percentages(tagged) == []
    assert percentages(replace(tagged, rows=[[tagged.rows[0][0] * 1]])) == [0.201, 20.1]


@pytest.mark.parametrize("study", [demands(), demands(16), judged(), proof_tested()])
def test_no_frequency_stands_under_the_word_probability(study):
    for part in parts(study):
        if isinstance(part, Table):
            for name, *cells in zip(part.header, *part.rows, strict=True):
                if any(isinstance(cell, Yearly) for cell in cells):
                    assert "probab" not in name.lower() or "frequency" in name.lower(), part.title
        elif isinstance(part, Bars | Curves):
            for axis in [part.axis] if isinstance(part, Bars) else [part.x, part.y]:
                assert (axis.kind == "frequency") == ("a year" in axis.title), axis
        elif isinstance(part, str):
            assert not re.search(r"probability (of|from|is) [\d.]+ a year", part)


@pytest.mark.parametrize(
    ("times", "finding", "action"),
    [
        (1, "about once in 5 years (0.20 a year).", "from 0.20 a year to 0.10 a year"),
        (12, "about 2.4 times a year.", "from 2.4 a year to 1.2 a year"),
    ],
)
def test_the_briefing_tells_a_frequency_and_that_its_inputs_are_fixed(times, finding, action):
    first, *_, last = briefing(Subject(demands(times), None, ""))
    assert (first.finding, first.details) == (f"“Release” happens {finding}", [spread.FIXED])
    assert first.visual is None
    assert action in last.finding


def test_the_briefing_tells_one_range_in_words_and_what_to_find_out():
    first, _, _, trust, _ = briefing(Subject(judged(), None, ""))
    assert re.match(r"The range to quote is from once in [\d,]+ years to ", first.details[0])
    assert first.details[1].endswith("any doubt about the one cause that has a fixed figure.")
    assert "Times a year" in first.visual.svg
    assert trust.details[-1].startswith("Find out about “")
    assert "a year" not in " ".join(trust.details)


def test_ends_that_read_the_same_are_no_range():
    formula = "uniform-deviate(0.10001, 0.10002)"
    study = edits.change_event(tree(T="OR A", A=None), "A", expression=formula)
    text = " ".join(part for part in parts(study) if isinstance(part, str))
    assert "too narrow to quote" in text
    assert "10% to 10%" not in text


def test_importance_by_hand():
    table = tables.importance_table(Analysis(demands()))
    assert table.header[4] == "Frequency or probability"
    assert {row[2]: row[4:8] for row in table.as_text()} == {
        "S": ["2.00 a year", "99.5%", "0.100", ""],
        "X": ["10.0%", "99.5%", "2.00 a year", "9.96"],  # 2.001 / 0.201
        "R": ["0.00100 a year", "0.5%", "1.00", ""],
    }
    assert [row[4:6] for row in table.with_units().rows[:2]] == [
        [2, "a year"],
        [0.1, "probability"],
    ]


def test_a_proof_tested_event_shows_its_probability_on_demand():
    rows = tables.importance_table(Analysis(proof_tested())).as_text()
    assert {row[2]: row[4] for row in rows} == {"D": "0.100 a year", "X": "2.46%"}


def test_a_top_that_fails_on_demand_has_no_period():
    study = edits.change_event(tree(T="OR A", A=0.5), "A", kind="on-demand")
    first = briefing(Subject(edits.with_settings(study, period="one year"), None, ""))[0]
    assert first.finding == "“T” has a probability of 50% on demand."


def test_a_frequency_is_not_compared_with_a_probability():
    earlier = ("revision 2", tree(T="OR A", A=0.2))
    last = briefing(Subject(demands(), None, "", earlier=earlier))[-1]
    assert "probability of 20% to a frequency of 0.20 a year" in last.finding
    assert "These two cannot be compared" in last.details[0]
    assert last.visual is None


def test_what_ifs_by_hand():
    analysis = Analysis(demands())
    (row,) = views.scenario_table(analysis, what_if.scenario_outcomes(analysis)).as_text()
    assert (row[1], row[4]) == ("0.601 a year", "Seal leaks: set to 6.0 a year")


def test_an_applied_what_if_keeps_the_unit_and_drops_the_old_source():
    changes = [Change(kind="remove", event="D"), Change(kind="scale", event="X", value=2)]
    _, demand, trip = what_if.changed(proof_tested(), changes).events
    assert (demand.frequency, demand.probability) == (0, None)
    assert (trip.frequency, trip.test_interval_hours, trip.source) == (0.1, 8760, "")


def test_the_chance_over_time_follows_the_frequency():
    """A chance of a half in the year is 1 − 0.5^t by the time t."""
    study = edits.change_event(tree(T="OR A", A=0.5), "A", kind="occurs")
    for own in (study, edits.with_settings(study, period="one year")):
        line = spread.time_chart(Analysis(own)).series[0]
        assert line.y == pytest.approx([1 - 0.5**years for years in line.x])


def test_the_workbook_and_the_slides_keep_numbers_with_their_unit():
    workbook = load_workbook(written(demands(), "xlsx"))
    ranking = workbook["Basic events by importance"]
    cells = [workbook["The top event"]["B3"], ranking["E3"], ranking["E4"]]
    assert [cell.value for cell in cells] == pytest.approx([0.201, 2, 0.1])
    formats = [("a year" in cell.number_format, "%" in cell.number_format) for cell in cells]
    assert formats == [(True, False), (True, False), (False, True)]
    # With nothing to advise, its slide has the cost curve in place of the action table.
    unfunded = demands().but(settings=demands().settings.but(budget=0))
    for study in (unfunded, unmeasured()):
        slides = pptx.Presentation(written(study, "pptx")).slides
        (shapes,) = (
            slide.shapes
            for slide in slides
            if any(own.has_text_frame and own.text == "What should we do?" for own in slide.shapes)
        )
        (chart,) = (shape.chart for shape in shapes if shape.has_chart)
        assert chart.plots[0].series[0].values[0] == pytest.approx(0.201)
        assert "times a year" in chart.value_axis.axis_title.text_frame.text
        assert "%" not in chart.value_axis.tick_labels.number_format


@pytest.mark.parametrize("suffix", [suffix for suffix in FORMATS if suffix not in ("pptx", "html")])
def test_notes_sources_and_kinds_are_under_the_inputs(suffix):
    text = text_of(written(proof_tested(), suffix), suffix).split("Input: events")[1]
    for part in ("Any surge", "Maker's sheet 12", "Fails on demand", "Duration", "Test interval"):
        assert part in text
