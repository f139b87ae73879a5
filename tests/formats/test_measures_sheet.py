"""A sheet of measures as people keep it, and the study that comes of it in a report."""

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import path_story
from riskcore.analysis.views.tables import path_table
from riskcore.formats import files
from riskcore.methods import check_study
from riskcore.report.inputs import input_tables
from riskcore.report.sections.method import method
from riskcore.report.subject import Subject
from riskcore.sheets.cells import Grid
from riskcore.sheets.layout import Choice, Layout
from riskcore.sheets.ledger import Ledger
from riskcore.study.edits import with_settings
from riskcore.study.errors import StudyError
from riskcore.ui.studies.sheet_view import Choices
from tests.builders import occurs, timed_tree, tree

TREE = """Ref,Description,Gate,Feeds into,Figure,Unit
TOP,Explosion,OR,,,
1,Spark,,TOP,2,per year
2,"Fan, hot",,TOP,0.2,per year
"""
HEADER = "No.,Action,Acts on,Reduction,Cost (£)\n"


def read(measures, name="measures.csv"):
    return files.read_files({"tree.csv": TREE.encode(), name: measures.encode()}, "study")


def test_causes_in_their_own_column_by_id_or_name():
    reading = read(f'{HEADER}1,Trip,"fan, hot",0.9,"£6,500"\n2,Hoses,"1, 2",70%,2.4k\n')
    assert [(m.description, m.cost, m.reductions) for m in reading.study.measures] == [
        ("Trip", 6500, {"2": 0.9}),
        ("Hoses", 2400, {"1": 0.7, "2": 0.7}),
    ]
    assert not reading.cautions


@pytest.mark.parametrize(
    ("heading", "cost"),
    [("Cost (£)", "900"), ("Cost", "£900"), ("Cost （£）", "9"), ("Estimated cost in GBP", "9")],
)
def test_the_currency_is_kept(heading, cost):
    study = read(f"id,reductions,{heading}\nM,1=50%,{cost}\n").study
    assert study.settings.currency == "GBP"


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (f"{HEADER}1,Trip,1,x0.2,5", "the share that it takes off"),
        (f"{HEADER}1,Trip,,50%,5", "row 2: This measure names no cause"),
        ("No.,Against what,Reduction,Cost\n1,Spark,50%,5", "a column headed “Acts on”"),
        ("No.,Addresses,Reduction,Cost\n1,Sparkler,50%,5", "Did you mean Spark"),
        (f"{HEADER}1,Trip,Sparkler,50%,5", "Did you mean Spark"),
        (f"{HEADER}1,Trip,1,50%,€5", "counts in GBP, not €"),
        (f"{HEADER}1,Trip,Explosion,50%,5", "That has causes of its own"),
        ("What,Cause,Reduction,Cost\nTrip,1,50%,5", "No column is headed “Measure”. Head the"),
        ("id,reductions,Quote\nM,1=50%,5", "No column is headed “cost”"),
    ],
)
def test_what_is_unclear_is_refused(table, said):
    with pytest.raises(StudyError, match=said):
        read(table)


def test_a_list_with_no_numbers_gets_them():
    head = "Action,Addresses,Reduction,Cost\n"
    reading = read(f"{head}Trip,1,50%,5\nHoses,2,70%,9\n")
    assert [(m.id, m.name) for m in reading.study.measures] == [("M1", "Trip"), ("M2", "Hoses")]
    assert not reading.cautions
    again = {"measures.csv": f"{head}Guard,1,10%,1\nHoses,2,70%,8\n".encode()}
    ids = {m.name: m.id for m in files.read_files(again, "m", None, reading.study).study.measures}
    assert (ids["Guard"], ids["Hoses"]) == ("M3", "M2")


@pytest.mark.parametrize("total", ["3,Total,,,14", "TOTAL:,,,,14", ",,,Grand total,£14", ",,,,14"])
def test_a_total_is_left_out_and_named(total):
    reading = read(f"{HEADER}1,Total enclosure,1,50%,5\n2,Hoses,2,70%,9\n{total}\n")
    assert [m.cost for m in reading.study.measures] == [5, 9]
    assert "Totals were left out: row 4" in str(reading.notes)
    assert not reading.cautions


@pytest.mark.parametrize("row", ["70%,TBC", "70%,awaiting quote", "70%,5-10k", "tbd,9"])
def test_a_measure_with_no_figure_yet_is_left_out_with_a_caution(row):
    reading = read(f"{HEADER}1,Trip,1,50%,5\n2,Hoses,2,{row}\n")
    assert [m.name for m in reading.study.measures] == ["Trip"]
    assert "“Hoses” (row 3)" in reading.cautions[0].message


@pytest.mark.parametrize(
    ("effect", "share"),
    [
        ("Halves it", 0.5),
        ("factor 5", 0.8),
        ("reduces it by a factor of ten", 0.9),
        ("4 times less likely", 0.75),
        ("by a third", 1 / 3),
        ("to a third", 2 / 3),
        ("by three quarters", 0.75),
        ("cuts it by 30%", 0.3),
        ("eliminates it", 1),
    ],
)
def test_an_effect_in_words(effect, share):
    reading = read(f"{HEADER}1,Trip,1,{effect},5")
    assert reading.study.measures[0].reductions == {"1": pytest.approx(share)}
    assert f"“{effect}” takes off" in str(reading.notes)


@pytest.mark.parametrize("effect", ["factor 0.2", "to 30%", "a third", "by 5", "doubles it", "80"])
def test_an_effect_that_reads_two_ways_is_refused_under_its_own_heading(effect):
    with pytest.raises(StudyError, match=f"“Effect” cannot be “{effect}”"):
        read(f"Action,Acts on,Effect,Cost\nTrip,1,{effect},5")


def test_a_heading_in_percent():
    study = read("Action,Acts on,Reduction (%),Cost\nTrip,1,60,5\nHoses,2,5%,9").study
    assert [m.reductions for m in study.measures] == [{"1": 0.6}, {"2": 0.05}]


def test_a_cause_with_no_reduction_is_named():
    (caution,) = read(f"{HEADER}1,Trip,Spark,,5").cautions
    assert "take nothing off their cause: “Trip: Spark”" in caution.message


def test_a_bare_number_under_effect_gets_a_caution():
    (caution,) = read("Action,Acts on,Effect,Cost\nTrip,1,0.2,5").cautions
    assert "“0.2” takes off 20%" in caution.message


@pytest.mark.parametrize("name", ["Actions", "Improvements", "Options", "Proposed controls"])
def test_a_list_under_an_everyday_name(name):
    table = f"{HEADER}1,Trip,Spark,50%,5"
    study = read(table, f"{name}.csv").study
    assert [m.reductions for m in study.measures] == [{"1": 0.5}]
    later = {f"{name}.csv": table.replace("50%", "60%").encode()}
    assert files.read_files(later, "m", None, study).study.measures[0].reductions == {"1": 0.6}


def test_a_guessed_list_that_cannot_be_read_does_not_refuse_the_tree():
    reading = read(f"{HEADER}1,Trip,Sparkler,50%,5\n2,Hoses,2,70%,9", "Actions.csv")
    assert (len(reading.study.events), reading.study.measures) == (3, ())
    assert "none was read" in reading.cautions[0].message
    assert "Did you mean Spark" in reading.cautions[1].mend


def test_a_chosen_column_keeps_its_heading_in_messages():
    ledger = Ledger(choices=[Choice("measures", "C", "reductions")])
    sheets = {"tree.csv": TREE.encode(), "measures.csv": b"Action,Cause,Gain,Cost\nTrip,1,lots,5"}
    with pytest.raises(StudyError, match="“Gain” cannot be “lots”"):
        files.read_files(sheets, "study", ledger=ledger)


def test_a_direct_cause_is_not_passed_off_as_part_of_a_branch():
    for direct, said in ((0.5, "Not in this branch, but under the top event: A"), (0.01, "B")):
        analysis = Analysis(tree(T="OR A G", G="OR B C", A=direct, B=0.2, C=0.1))
        assert path_table(analysis, analysis.critical_paths()).rows[0][3] == said
        story = path_story(analysis, analysis.critical_paths()[0])
        assert ("beside this branch" in story) == (said != "B")


def test_one_upload_tells_of_every_fault():
    with pytest.raises(StudyError) as refusal:
        read(f"{HEADER}1,Trip,Sparkler; Fan,lots,1.2k\n2,Hoses,1,70%,300\n,TOTAL,,,1500")
    for said in ("“lots”", "“Sparkler”", "“Fan”"):
        assert said in str(refusal.value)
    assert "Fill it in" not in str(refusal.value)


@pytest.mark.parametrize("cause", ["Spark", "1"])
def test_a_measure_is_not_blamed_for_a_slip_in_its_causes_row(cause):
    slipped, measures = TREE.replace("TOP,2,", "TOP,2O,"), f"{HEADER}1,Trip,{cause},50%,5"
    with pytest.raises(StudyError, match="2O") as refusal:
        files.read_files({"tree.csv": slipped.encode(), "measures.csv": measures.encode()}, "study")
    assert "measures.csv" not in str(refusal.value)


def test_a_heading_in_another_currency_is_refused():
    base = with_settings(read(f"{HEADER}1,Trip,1,50%,5").study, currency="USD")
    with pytest.raises(StudyError, match="counts in USD, not £"):
        files.read_files({"measures.csv": f"{HEADER}1,Trip,1,50%,5".encode()}, "m", None, base)


def test_thousands_in_a_heading_are_not_dropped_unsaid():
    ledger = Ledger(choices=[Choice("measures", "C", "cost")])
    sheets = {
        "tree.csv": TREE.encode(),
        "measures.csv": "id,reductions,Quote (k £)\nM,1=50%,5".encode(),
    }
    reading = files.read_files(sheets, "study", ledger=ledger)
    assert "no unit from “Quote (k £)”" in reading.cautions[0].message


def test_under_another_name_the_way_is_told():
    (caution,) = read(f"{HEADER}1,Trip,1,50%,5", "quotes.csv").cautions
    assert "name it Measures" in caution.mend


def test_numbered_inputs_are_kept_apart_in_a_report():
    study = read(f"{HEADER}1,Trip,1,50%,5").study
    events = next(table for table in input_tables(study) if table.title == "Input: events")
    assert "1; 2" in events.rows[0]


def test_numbers_among_other_inputs_are_kept_apart_too():
    study = tree(T="OR 1 2 G", G=0.1, **{"1": 0.1, "2": 0.1})
    events = next(table for table in input_tables(study) if table.title == "Input: events")
    assert "1; 2; G" in events.rows[0]


def test_the_method_explains_a_vote():
    study = tree(T="2 A B C", A=0.1, B=0.1, C=0.1)
    assert "a vote of 2/3 needs at least 2 of its 3." in str(method(Subject(study, None, "")))


def test_another_destination_keeps_all_choices_but_a_forms_questions():
    cost, question = Choice("Quotes", "E", "cost"), Choice("Form", "B", "BE1")
    choices = Choices("key", {"Quotes": "measures"}, {"Quotes": {4: cost}, "Form": {1: question}})
    choices.layouts = [Layout("Form", Grid("Form", []), "ratings")]
    choices.forget_questions()
    assert choices.made == (Choice("Quotes", "", "measures"), cost)


@pytest.mark.parametrize("text", ["-70%", "\N{MINUS SIGN}70 %"])
def test_minus_70_per_cent_is_70_off_and_is_named(text):
    tables = {
        "events.csv": b"id,gate,inputs,probability\nT,OR,A,\nA,,,0.1\n",
        "Ideas.csv": f"Measure,Acts on,Effect,Cost\nNew hose,A,{text},100\n".encode(),
    }
    reading = files.read_files(tables, "study")
    assert reading.study.measures[0].reductions == {"A": 0.7}
    assert "takes off 70%" in " ".join([*reading.notes, *map(str, reading.cautions)])


def test_notes_and_owners_are_no_slips():
    (measure,) = read(
        "Measure,Acts on,Effect,Cost,Notes,Owners\nTrip,1,50%,5,Quoted,Site"
    ).study.measures
    assert (measure.note, measure.owner) == ("Quoted", "Site")


def test_an_unsettled_cost_is_told_in_a_managers_words():
    (caution,) = read(f"{HEADER}1,Trip,1,50%,5\n2,Hoses,2,50%,tbc").cautions
    assert caution.message.startswith("The advice leaves out measures whose cost or effect")


def test_a_known_figure_is_as_plain_as_a_figure():
    reading = files.read_files({"tree.csv": TREE.replace("Figure", "Known figure").encode()}, "s")
    assert [event.frequency for event in reading.study.events] == [None, 2, 0.2]
    assert not reading.cautions


@pytest.mark.parametrize(("added", "is_kept"), [("Form", True), ("Quotes", False)])
def test_an_added_file_keeps_the_choices_unless_it_would_take_them(added, is_kept):
    quotes = Layout("Quotes", Grid("Quotes", []), "measures")
    earlier, choices = Choices("one", {"Quotes": "measures"}, layouts=[quotes]), Choices("two")
    choices.take_over(earlier, [quotes, Layout(added, Grid("Other", []), "ratings")])
    assert bool(choices.made) == is_kept


@pytest.mark.parametrize(("gate", "is_low"), [("OR", True), ("AND", False)])
def test_no_kind_is_called_far_too_low_only_where_it_can_be(gate, is_low):
    study = timed_tree(T=f"{gate} A B", A=occurs(2), B={"probability": 0.1})
    (finding,) = (own for own in check_study(study, Analysis(study)).open if own.kind == "no kind")
    assert ("far too low" in finding.mend) == is_low
