"""A column that holds both frequencies and chances."""

import io

import openpyxl
import pytest

from riskcore.formats import files
from riskcore.sheets.layout import Choice
from riskcore.sheets.ledger import Ledger
from riskcore.study.errors import StudyError


def read(heading, *figures, role="", is_own=False):
    """A figure of 0.3 is stored as Excel stores 30%."""
    book = openpyxl.Workbook()
    ids = [f"1.{n}" for n, _ in enumerate(figures, 1)]
    book.active.append(["id", "description", "gate", heading, *["inputs"] * is_own])
    book.active.append(["1", "Fire", "AND", None, *[" ".join(ids)] * is_own])
    for row, (key, figure) in enumerate(zip(ids, figures, strict=True), 3):
        book.active.append([key, f"Cause {row}", None, figure])
        book.active.cell(row, 4).number_format = "0%" if figure == 0.3 else "General"
    book.save(content := io.BytesIO())
    ledger = Ledger(choices=[Choice("", "D", role)] * bool(role))
    return files.read_files({"tree.xlsx": content.getvalue()}, "study", ledger=ledger)


@pytest.mark.parametrize(
    ("heading", "is_sure"),
    [("How often / chance", True), ("Freq / prob", True), ("Frequency", False), ("Guess", False)],
)
@pytest.mark.parametrize("chance", [0.3, "30%", "3 in 10"])
def test_each_cell_is_read_by_its_own_unit(heading, is_sure, chance):
    reading = read(heading, "2 a year", chance)
    figures = [(e.frequency, e.probability) for e in reading.study.events[1:]]
    assert figures == [(2, None), (None, 0.3)]
    assert "read by its own unit" in str(reading.notes if is_sure else reading.cautions)


@pytest.mark.parametrize(
    ("heading", "role"), [("Rate (per year)", ""), ("Rate (per hour)", ""), ("Guess", "rate")]
)
def test_a_chance_among_stated_rates_is_refused(heading, role):
    with pytest.raises(StudyError, match="it has chances: “30%” in D4"):
        read(heading, "2 a year", 0.3, role=role)


@pytest.mark.parametrize("is_own", [False, True])
def test_a_percentage_among_bare_rates_gets_a_caution(is_own):
    (caution,) = read("frequency", 2, 0.3, is_own=is_own).cautions
    assert "read as rates: “30%” in D4" in caution.message


def test_a_bare_number_among_both_kinds_is_named_or_refused():
    said = str(read("Likelihood", "2 a year", 0.3, 0.2).cautions)
    assert "such as “2 a year” in D3, was taken as a frequency" in said
    assert "count as chances: “0.2” in D5" in said
    with pytest.raises(StudyError, match="choose Probability"):
        read("Frequency", "2 a year", 0.3, 0.2)


def test_among_times_between_failures():
    events = read("MTBF (years)", "2 a year", 4, "6 months").study.events
    assert [e.frequency for e in events[1:]] == pytest.approx([2, 0.25, 2])
    with pytest.raises(StudyError, match="cannot be “30%”"):
        read("MTBF (years)", 4, 0.3)
