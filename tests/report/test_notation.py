"""Figures that a reader compares share one notation: in a column, on an axis, in a tree."""

import io
import re

import pytest
from openpyxl import load_workbook

from riskcore.analysis.result import Analysis
from riskcore.content.blocks import Report, Section
from riskcore.content.charts import Axis, Curves, Picture, Series
from riskcore.content.tables import Table, columns
from riskcore.content.wording import Yearly
from riskcore.drawing import plots
from riskcore.drawing.look import Look
from riskcore.drawing.nodes import page_tree
from riskcore.drawing.outline import unfold
from riskcore.drawing.svg import draw_parts, draw_tree
from riskcore.methods.bowtie import report as bowtie
from riskcore.report.writers import workbook
from riskcore.ui.shared.curves import laid_out
from tests.analysis.test_measures import with_outcomes
from tests.builders import occurs, timed_tree, tree


@pytest.mark.parametrize(
    ("kind", "cells", "expected"),
    [
        ("probability", [0.5, 1.6e-5, 0, None], ["50.0%", "0.00160%", "0", ""]),
        ("probability", [0.02, 1.6e-7, 1], ["2.00%", "0.0000160%", "100%"]),
        ("probability", [0.3, 1.6e-9], ["30.0%", "1.60 × 10⁻⁹"]),
        ("probability", [0.002, 1.6e-7], ["2.00 × 10⁻³", "1.60 × 10⁻⁷"]),
        ("probability", [2e-5, 1.6e-7], ["2.00 × 10⁻⁵", "1.60 × 10⁻⁷"]),
        ("probability", [Yearly(2), Yearly(9.8e-4)], ["2.00 a year", "0.000980 a year"]),
        (
            "probability",
            [Yearly(12), Yearly(0.3), Yearly(2e-8), 0.1],
            ["12.0 a year", "0.300 a year", "2.00 × 10⁻⁸ a year", "10.0%"],
        ),
        ("number", [0.25, -9.8e-4, 1.2e7], ["0.250", "−0.000980", "12,000,000"]),
        ("number", [-0.25, 3e-9, 0.9999], ["−2.50 × 10⁻¹", "3.00 × 10⁻⁹", "1.00"]),
        ("typed", [0.00098, 2.5e-5], ["0.00098", "0.000025"]),
        ("text", [0.125, 2e-7, 3], ["1.25 × 10⁻¹", "2 × 10⁻⁷", "3"]),
        ("text", ["exact", 0.5, 2e-7], ["exact", "0.5", "2 × 10⁻⁷"]),
    ],
)
def test_a_column(kind, cells, expected):
    table = Table("", [("", kind)], [[cell] for cell in cells])
    assert [text for (text,) in table.as_text()] == expected


def test_likelihoods_side_by_side_count_as_one_column():
    named = [*columns("probability", "Low", "High"), ("Name", "text"), ("Other", "probability")]
    table = Table("", named, [[2e-5, 0.1, "A", 3e-9]])
    assert table.as_text() == [["0.00200%", "10.0%", "A", "3.00 × 10⁻⁹"]]


def test_a_column_in_excel():
    rows = [[0.5, "A", 0.5], [2e-5, "B", 0.25]]
    table = Table("T", [("P", "probability"), ("N", "text"), ("Q", "probability")], rows)
    report = Report("R", "", "", [], [Section("S", [table])], "")
    sheet = load_workbook(io.BytesIO(workbook.write(report)))["T"]
    assert [sheet[f"A{row}"].number_format for row in (3, 4)] == ["[=0]0;0.00E+00"] * 2
    assert sheet["C3"].number_format.endswith("%")
    assert sheet["A4"].value == 2e-5


@pytest.mark.parametrize(
    ("lowest", "expected"),
    [
        (1e-5, ["0.00001", "0.0001", "0.001", "0.01", "0.1", "1"]),
        (1e-6, ["10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³", "10⁻²", "10⁻¹", "1"]),
    ],
)
def test_an_axis(lowest, expected):
    up = Axis("", "frequency", is_logarithmic=True)
    chart = Curves(Axis(""), up, [Series("", [0, 1], [lowest, 1], "")])
    assert [label for _, label in laid_out(chart)["y"]["ticks"]] == expected
    drawn = plots.ranges([("A", Yearly(1.5 * lowest), Yearly(0.02), Yearly(0.7))], "")
    assert set(expected) <= set(re.findall(">([^<]+)</text>", drawn.svg))


def test_the_outcomes_of_a_bow_tie():
    study = with_outcomes(timed_tree(T="OR A", A=occurs(0.004)))
    blocks = [block for own in bowtie.sections(study, Analysis(study)) for block in own.blocks]
    drawn = next(block for block in blocks if isinstance(block, Picture))
    assert ">0.0024 a year<" in drawn.svg
    assert ">0.00080 a year<" in drawn.svg


def test_only_a_numbered_triangle_says_that_it_continues():
    causes = {f"A{n}": 0.1 for n in range(30)}
    study = tree(T="OR G A0", G=f"OR {' '.join(causes)}", **causes)
    folded = draw_tree(unfold(study, "T", ["G"]), Look({})).svg
    assert "Causes not shown" in folded
    assert "Continues" not in folded
    assert "Continues elsewhere" in next(draw_parts(unfold(study, "T"), Look({}), 300))[1].svg


def test_a_tree_goes_by_the_events_that_it_shows():
    study = tree(T="OR A B", A=None, B=None, Elsewhere=None)
    look = Look({"T": 0.02, "A": 0.02, "B": 4e-5, "Elsewhere": 1e-9})
    nodes = page_tree(study, "T", look)["nodes"]
    assert [node["figure"] for node in nodes] == ["2.0%", "2.0%", "0.0040%"]
    root = unfold(study, "T")
    for drawn in (draw_tree(root, look), next(draw_parts(root, look, 1000))[1]):
        assert ">0.0040%<" in drawn.svg
        assert "×" not in drawn.svg
