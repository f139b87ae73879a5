"""Trees as people keep them open with the right figure, and every doubt is said."""

import io
import math
import re

import pytest
from openpyxl import Workbook

import riskcore
from riskcore.formats.files import read_files
from riskcore.sheets.layout import Choice
from riskcore.sheets.ledger import Ledger
from riskcore.study.errors import StudyError
from tests.formats.tree_layouts import LAYOUTS, Writer

# 0.01 or (0.1 and 0.2)
CELLAR = 1 - 0.99 * 0.98
GATES = "Gate,Type,Inputs\nG1,OR,A G2\nG2,AND,B C\n"


def read(text, *choices, name="tree.csv", **more):
    files = {name: text, **{f"{stem}.csv": table for stem, table in more.items()}}
    ledger = Ledger(choices=[Choice(*choice) for choice in choices])
    return read_files({n: t.encode() for n, t in files.items()}, "study", ledger=ledger)


def top(reading, key="probability"):
    return riskcore.analyze(reading.study)["top"][key]


def cautions(reading):
    return "\n".join(map(str, reading.cautions))


def workbook(rows, *merged):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(buffer := io.BytesIO())
    return read_files({"ours.xlsx": buffer.getvalue()}, "study")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_tree_gives_its_truth_table(layout):
    for seed in range(18):
        writer = Writer(seed)
        reading = read_files(writer.files(layout), "study")
        assert top(reading) == pytest.approx(writer.top.truth()), seed
        assert len(reading.study.events) == len(writer.top.items), seed


KINDS = {
    "one table below another": f"Gates\n{GATES}\nBasic events\n"
    "Event,Probability\nA,0.01\nB,0.1\nC,0.2",
    "side by side": "Gate,Type,Inputs,,Event,P\nG1,OR,A G2,,C,0.2\nG2,AND,B C,,A,0.01\n,,,,B,0.1",
    "pairs named once": "Gate,Logic,Input,P\nG1,OR,A,0.01\n,,G2,\nG2,AND,B,0.1\n,,C,0.2",
    "parent and child": "Parent,Child,Gate,P\nT,A,OR,0.01\nT,G,OR,\nG,B,AND,0.1\nG,C,AND,0.2",
    "kind beside logic": "Node,Node type,Logic,Parent,Q\nT,Top,OR,,\nA,Basic,,T,0.01\n"
    "G,Intermediate,AND,T,\nB,Undeveloped,,G,0.1\nC,Conditioning event,,G,0.2",
    "spanish letters": "Código;Puerta;Padre;Probabilidad\n"
    "T;O;;\nA;;T;0,01\nG;Y;T;\nB;;G;0,1\nC;;G;0,2",
    "units in a second row": "id,gate,inputs,probability\n,,,(%)\n"
    "T,OR,A G\nG,AND,B C\nA,,,1\nB,,,10\nC,,,20",
    "gates among levels": "Top event,Gate,Cause,Gate,Sub-cause,P\nFlood,OR,Pipe,,,0.01\n"
    ",,Pumps,AND,One,0.1\n,,,,Two,0.2",
    "gate on its own row": "Event,Gate,P\nFlood,,\n,OR,\n  Pipe,,0.01\n  Pumps,,\n,AND,\n"
    "    One,,0.1\n    Two,,0.2",
    "transfer": "Event,Type,P\nFlood,OR,\n  Pipe,,0.01\n  Pumps,Transfer,\nPumps,INHIBIT,\n"
    "  One,,0.1\n  Two,,0.2",
    "house events": "id,gate,inputs,probability\nT,OR,A G N\nG,AND,B C Y\nA,,,0.01\nB,,,0.1\n"
    "C,,,0.2\nY,House,,TRUE\nN,house event,,0",
    "votes in a column": "Tag,Gate,k,Children,P\nT,OR,,A G,\nG,atleast,2,B C,\nA,,,,0.01\n"
    "B,,,,0.1\nC,,,,0.2",
    "links by name": "id,name,gate,parent,probability\n1,Flood,OR,,\n2,Pipe,,Flood,0.01\n"
    "3,Both pumps,AND,Flood,\n4,One,,Both pumps,0.1\n5,Two,,Both pumps,0.2",
    "top without a number": "No,Event,Gate,P\n,Flood,OR,\n1,Pipe,,0.01\n2,Pumps,AND,\n"
    "2.1,One,,0.1\n2.2,Two,,0.2",
    "value and unit": "Event,Gate,Value,Unit\nFlood,OR,,\n  Pipe,,1,%\n  Pumps,AND,,\n"
    "    One,,0.1,per demand\n    Two,,0.2,probability",
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_of_table_opens_with_no_caution(kind):
    reading = read(KINDS[kind])
    assert (top(reading), cautions(reading)) == (pytest.approx(CELLAR), "")


def test_in_a_table_of_links_a_unit_beside_no_figure_gives_a_cause_its_kind():
    header = "Ref,Event,Gate,Feeds into,Value,Unit\n"
    reading = read(
        f"{header}T,Fire,AND,,,/yr\nG,Starts,,T,,/yr\nC,Door,,T,,per demand",
        branch=f"{header}G,Starts,OR,,,\nA,Lint,,G,,per year\nB,Bearing,,G,0.02,/yr",
    )
    kinds = {event.id: event.kind for event in reading.study.events if event.kind}
    assert kinds == {"A": "occurs", "C": "on-demand"}


def test_beside_a_rate_each_rows_unit_gives_its_kind():
    reading = read(
        "Ref,Event,Gate,Value,Units\n1,Gas,AND,,/yr\n1.1,Pump stops,,4,/yr\n"
        "1.2,Trip,,0.05,PFD\n1.3,Door,,,per demand\n1.4,Leak,,,/yr\n1.5,Fan,,0.1,probability"
    )
    kinds = [event.kind or "" for event in reading.study.events]
    assert kinds == ["", "", "on-demand", "on-demand", "occurs", ""]
    assert "“per demand”" not in cautions(reading)


@pytest.mark.parametrize("kind", KINDS)
def test_a_stray_column_or_title_is_named(kind):
    lines = KINDS[kind].split("\n")
    separator = ";" if ";" in lines[0] else ","
    lines[-1] += f"{separator * 3}zebra"
    with pytest.raises(StudyError, match=f"row {len(lines)}: “zebra” is under no heading"):
        read("\n".join(lines))
    assert "All in %" in cautions(read(f"All in %\n{KINDS[kind]}"))


def test_merged_levels_under_a_header_of_two_rows():
    rows = [["Tree", None, None, "Probability"], ["Level 1", "Level 2", "Level 3", "%"]]
    rows += [["Flood (OR)", "Pipe", None, 1], [None, "Pumps (AND)", "One", 10]]
    reading = workbook([*rows, [None, None, "Two", 20]], "A1:C1", "A3:A5", "B3:C3", "B4:B5")
    assert (top(reading), reading.cautions) == (pytest.approx(CELLAR), [])


def test_the_tenth_cause_is_not_the_first():
    causes = [[float(f"1.{n}"), f"Cause {chr(64 + n)}", None, 0.01] for n in range(1, 21)]
    reading = workbook([["No.", "Event", "Gate", "P"], [1, "Flood", "OR"], *causes])
    assert top(reading) == pytest.approx(1 - 0.99**20)
    assert {"1.1", "1.10", "1.2", "1.20"} < {event.id for event in reading.study.events}


def test_markdown_as_a_list_and_as_a_table():
    listed = "# Cellar\n\n- Flood (OR)\n  - Pipe (p = 0.01)\n  - Pumps [UND]\n    - One: 1 in 10\n"
    assert top(read(f"{listed}    - Two – 20%", name="a.md")) == pytest.approx(CELLAR)
    table = "| Tag | Gate | Parent | P |\n|---|---|---|---|\n| T | OR | | |\n| A | | T | 0.3 |"
    assert top(read(table, name="a.md")) == pytest.approx(0.3)


def with_figure(heading, cell):
    return f'Tag,Gate,Parent,"{heading}"\nT,OR,,\nA,,T,{cell}'


@pytest.mark.parametrize(
    ("heading", "cell", "yearly"),
    [
        ("Failure rate (per year)", "0.2", 0.2),
        ("Frequency [1/a]", "0.2", 0.2),
        ("λ (/h)", "1e-6", 0.00876),
        ("Rate (h⁻¹)", "1e-6", 0.00876),
        ("Ausfallrate pro Stunde", "1e-6", 0.00876),
        ("Failures per 10^6 h", "2", 0.01752),
        ("Failure rate (per 10⁶ hours)", "2", 0.01752),
        ("Failure rate per million hours", "2", 0.01752),
        ("λ (×10⁻⁶/h)", "2", 0.01752),
        ("Rate (1E-6/h)", "2", 0.01752),
        ("Rate (E-6/hr)", "2", 0.01752),
        ("Frequency per 1,000 years", "2", 0.002),
        ("Rate (% per year)", "2", 0.02),
        ("Rate (FIT)", "100", 0.000876),
        ("MTBF (years)", "20", 0.05),
        ("MTTF [h]", "87600", 0.1),
        ("MTBF", "5 years", 0.2),
        ("Frequency per month", "2", 24),
        ("Rate (per hour)", "2 a year", 2),
    ],
)
def test_a_rate_takes_the_unit_of_its_heading(heading, cell, yearly):
    assert top(read(with_figure(heading, cell)), "frequency") == pytest.approx(yearly)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Probability (%)", "0.5"), ("Probability (%)", "0.5%"), ("Probability (×10^-3)", "5")],
)
def test_a_probability_takes_the_scale_of_its_heading_once(heading, cell):
    assert top(read(with_figure(heading, cell))) == pytest.approx(0.005)


@pytest.mark.parametrize(
    "heading",
    ["Failure rate", "λ", "MTBF", "Rate per 5 years", "Rate ×10^6 /h", "Probability per hour"],
)
def test_a_unit_is_never_guessed(heading):
    with pytest.raises(StudyError, match=r"unit of .* is not clear.*--column"):
        read(with_figure(heading, "0.001"))
    reading = read(with_figure(heading, "0.001"), ("", heading, "rate-per-hour"))
    assert top(reading, "frequency") == pytest.approx(8.76)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "Event,Gate,P\nT,OR,\n  G,,\n    A,,0.1\n    B,,0.1",
            "row 3: “G” has causes, but no gate",
        ),
        ("Event,Gate,P\nT,OR,\n    A,,0.1\n  B,,0.1", "row 4: The indent of “B” does not fit"),
        ("Event,Gate,P\nT,AND,\n  A,,0.1\n  A,,0.1", "the cause “A” twice"),
        ("No,Event,Gate\n1,T,OR\n1.1,A,\n1.1,B,", "row 4: “B” has the number of “A” in row 3"),
        ("Tag,Gate,Parent,P\nT,OR,,\nA,,X,0.1\nB,,T,0.1", "row 3: The parent “X” of “A”"),
        ("Tag,Gate,Parent,P\nT,PAND,,\nA,,T,0.1\nB,,T,0.1", "row 2: “Gate” cannot be “PAND”"),
        ("Tag,Gate,Parent,P\nT,INHIBIT,,0.5\nA,,T,0.1", "needs its condition"),
        ("Tag,Gate,Parent,Old probability,New probability\nT,OR,,,\nA,,T,0.1,0.2", "which counts"),
        ("Tag,Gate,Parent,Value,Unit\nT,OR,,,\nA,,T,0.1,per km", "row 3: .*“per km” is not known"),
        ("Level 1,Level 2,Gate\n,,OR\n,A,\nT,B,", "row 2: This row has no name"),
        ("Level 2,Level 1,Gate\n,T,OR\nA,,\nB,,", "levels are not in order"),
        ("Hazard,Owner\nFire,Ann\nFlood,Bo", "No fault tree.*“Hazard” and “Owner”.*--column"),
    ],
)
def test_what_the_file_does_not_decide_is_refused(text, said):
    with pytest.raises(StudyError, match=said):
        read(text)


def test_a_list_with_no_gates_is_not_taken_for_or():
    with pytest.raises(StudyError, match="line 1: “Flood” has causes, but no gate"):
        read("Flood\n  - Pipe: 1%\n  - Pump: 2%", name="list.txt")


def test_a_repeated_name_is_said_to_be_shared_or_separate():
    tree = "Event,Gate,P\nT,AND,\n  G,OR,\n    Power,,0.1\n  H,OR,\n    Power,,{}"
    shared, apart = read(tree.format("")), read(tree.format("0.2"))
    assert (top(shared), top(apart)) == pytest.approx((0.1, 0.02))
    assert re.search("row 6: .*one shared cause: “Power”", cautions(shared))
    assert re.search("row 6: .*separate events: “Power”", cautions(apart))


@pytest.mark.parametrize(
    ("shown", "differs"), [("0.03", 0), ("2.98%", 0), ("0.0300001", 1), ("0.04", 1)]
)
def test_a_gates_own_result_is_compared_but_not_used(shown, differs):
    reading = read(f"Event,Gate,P\nFlood,OR,{shown}\n  A,,0.01\n  B,,0.02")
    assert top(reading) == pytest.approx(CELLAR)
    assert (f"“Flood” shows {shown}" in cautions(reading)) == differs


@pytest.mark.parametrize("heading", ["Effectiveness", "Detection probability", "Cost share"])
def test_other_numbers_below_one_are_not_taken_for_failures(heading):
    reading = read(with_figure(heading, 0.9))
    assert not any(event.is_typed for event in reading.study.events)
    assert f"“{heading}” was not read" in cautions(reading)


def test_a_guess_adds_no_figures_to_our_own_table():
    reading = read("id,gate,inputs\nT,OR,A B\nA\nB", name="events.csv", more="event,x\nA,0.6")
    assert not any(event.is_typed for event in reading.study.events)


def test_a_total_is_no_event_and_a_parent_of_zero_is_none():
    reading = read("id,type,prob,parent\n1,or,,0\n2,basic,0.01,1\n3,basic,0.02,1\nTotal,,0.03,")
    assert (len(reading.study.events), top(reading)) == (3, pytest.approx(CELLAR))
    assert "“Total” in A5" in cautions(reading)
    assert top(read(KINDS["pairs named once"] + "\n,,Total,0.31")) == pytest.approx(CELLAR)


def test_a_lone_number_after_a_name_is_doubted():
    listed = read("Spill (OR)\n- Level high: 95%\n- Hose\n- Valve", name="list.txt")
    assert "95% for “Level high”" in cautions(listed)
    in_table = read("Event,Gate,P\nSpill,OR,\n  Level high: 95%,,\n  Hose,,0.1").study.events[1]
    assert (in_table.name, in_table.probability) == ("Level high: 95%", None)


def test_a_tree_with_no_numbers_is_ready_to_be_rated():
    study = read(GATES).study
    assert [(e.id, e.is_typed) for e in study.events if not e.gate] == [(n, False) for n in "ABC"]


def test_figures_are_joined_by_name_and_spare_ones_are_named():
    data = "Component,Failure probability\nPipe,0.01\npump,0.02\nFan,0.5"
    reading = read("Event,Gate\nFlood,OR\n  Pipe,\n  Pump,", reliability=data)
    assert top(reading) == pytest.approx(CELLAR)
    assert re.search("reliability.csv, row 4: .*not used: “Fan”", cautions(reading))


def test_an_old_copy_is_refused_until_it_is_left_out():
    new, old = (with_figure("P", figure) for figure in (0.1, 0.2))
    with pytest.raises(StudyError, match="old copy"):
        read(new, old=old)
    assert top(read(new, ("old", "", "ignore"), old=old)) == pytest.approx(0.1)


def test_a_guessed_column_is_unsure_until_it_is_chosen():
    text = with_figure("Arvo", 0.1).encode()
    for choices, is_sure in (([], False), ([Choice("tree", "D", "percent")], True)):
        reading = read_files({"tree.csv": text}, "s", ledger=(ledger := Ledger(choices=choices)))
        (layout,) = ledger.layouts
        assert (layout.is_sure, not reading.cautions) == (is_sure, is_sure)
        assert math.isclose(top(reading), 0.001 if choices else 0.1)


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        (("Blatt", "", "events"), "no sheet “Blatt”. Name one of “tree”"),
        (("tree", "", "trees"), "no table “trees”"),
        (("", "Wert", "rate"), "no column “Wert”. Name one of “Tag”"),
        (("", "P", "chance"), "cannot be “chance”. Use one of id"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(choice, said):
    with pytest.raises(StudyError, match=said):
        read(with_figure("P", 0.1), choice)


def test_a_shared_cause_keeps_the_notes_and_sources_of_each_row():
    reading = read(
        "No,Event,Gate,P,Source,Note\n1,Escape,OR,,,\n1.1,Collapse,AND,,,\n"
        "1.1.1,Storm,,0.1,Log,Winter\n1.1.2,Wear,,0.2,,\n1.2,Storm,,0.1,Log,From the west"
    )
    (storm,) = (event for event in reading.study.events if event.id == "1.1.1")
    assert (storm.note, storm.source) == ("Winter; From the west", "Log")


@pytest.mark.parametrize("footnote", [",Note: rate the blanks,,", "NB: rate the blanks,,,"])
def test_a_footnote_under_numbered_rows_is_named_and_not_read(footnote):
    reading = read(
        f"No,Event,Gate,P\n1,T,OR,\n1.1,A,,0.1\n1.2,B,,0.2\n1.3,C,,0.5\n1.4,D,,0\n,,,\n{footnote}"
    )
    assert top(reading) == pytest.approx(1 - 0.9 * 0.8 * 0.5)
    assert "rate the blanks" in cautions(reading)
