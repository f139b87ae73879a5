"""Opening a sheet that was not made for Riskcore."""

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

import riskcore
from benchmarks.driver import settle
from tests.browser.actions import choose, node, press
from tests.builders import tree

pytestmark = pytest.mark.browser

OPEN = tree(T="OR A", A=0.1)
GERMAN = """Nr;Ereignis;Gehört zu;Gatter;Schätzung alt;Schätzung neu;Bemerkung
T;Keller läuft voll;;OR;;;<b>fett</b> **x**
R;Rohr bricht;T;;0,01;0,2;
G;Beide Pumpen stehen;T;AND;;;
P1;Pumpe eins steht;G;;0,1;0,5;
P2;Pumpe zwei steht;G;;0,1;0,25;
"""


def upload(page, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("Show the sheet")).to_be_visible()
    settle(page)


def column(page, letter):
    return page.locator(f'select[data-letter="{letter}"]')


def test_a_german_sheet_is_mapped_and_a_guess_corrected(page, visit, store):
    stored, before = visit(OPEN, view="Import"), len(store.listing())
    upload(page, "Fehlerbaum.csv", GERMAN)
    expect(column(page, "C")).to_have_value("parent")
    expect(column(page, "F")).not_to_have_value("probability")
    expect(page.get_by_role("cell", name="<b>fett</b> **x**")).to_be_visible()

    column(page, "E").select_option("ignore")
    column(page, "F").select_option("probability")
    expect(page.get_by_text("“Keller läuft voll” is 30%")).to_be_in_viewport()
    expect(node(page, "P2")).to_be_in_viewport()
    assert len(store.listing()) == before

    press(page, "Import as a new study")
    imported = store.get(store.listing()[0].study_id).study
    assert riskcore.analyze(imported)["top"]["probability"] == pytest.approx(1 - 0.8 * 0.875)
    assert stored() == OPEN


def test_a_mended_file_keeps_the_choices_unless_its_headings_moved(page, visit):
    visit(OPEN, view="Import")
    upload(page, "Fehlerbaum.csv", GERMAN)
    column(page, "E").select_option("ignore")
    column(page, "F").select_option("probability")
    expect(page.get_by_text("“Keller läuft voll” is 30%")).to_be_visible()
    upload(page, "Fehlerbaum.csv", GERMAN.replace("0,01;0,2;", "0,01;0,6;"))
    expect(page.get_by_text("“Keller läuft voll” is 65%")).to_be_visible()  # 1 - 0.4 * 0.875
    upload(page, "Fehlerbaum.csv", GERMAN.replace("alt;Schätzung neu", "neu;Schätzung alt"))
    expect(page.get_by_role("button", name="Undo my choices")).to_have_count(0)


def test_a_choice_that_is_refused_can_be_taken_back(page, visit):
    visit(OPEN, view="Import")
    upload(page, "Fehlerbaum.csv", GERMAN)
    choose(page, "This sheet is", "Not to be read")
    expect(page.get_by_text("Nothing was imported.")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Import as a new study")).to_have_count(0)
    press(page, "Undo my choices")
    expect(column(page, "C")).to_have_value("parent")


def test_a_guess_in_doubt_is_marked_until_it_is_confirmed(page, visit, store):
    visit(OPEN, view="Import")
    upload(page, "Baum.csv", "Nr,Oben,Gatter,Schätzung\nT,,OR,\nX1,T,,0.1\nX2,T,,0.2\n")
    expect(page.get_by_text("D · check this")).to_be_in_viewport()
    press(page, "The guess is right")
    expect(page.get_by_text("D · your choice")).to_be_visible()
    press(page, "Import as a new study")
    imported = store.get(store.listing()[0].study_id).study
    assert riskcore.analyze(imported)["top"]["probability"] == pytest.approx(0.28)
    assert not imported.import_notes


def test_a_forms_answers_go_into_the_open_study(page, visit):
    study = tree(T="OR A B", A=None, B=None)
    names = {"T": "Spill", "A": "Hose bursts", "B": "Valve left open"}
    study = study.but(events=[event.but(description=names[event.id]) for event in study.events])
    stored = visit(study, view="Import")
    answers = (
        "Timestamp,Name,How likely? [Hose bursts],Someone forgets the tap\n"
        "2026/01/05 9:00:01,Operator,Low,Very high\n"
    )
    upload(page, "Spill (Responses).csv", answers)
    expect(page.get_by_role("radio", name="Into the open study")).to_be_checked()
    column(page, "D").select_option("rates B")
    expect(page.get_by_text("Then: The probability of “Spill”")).to_be_visible()
    assert stored() == study
    press(page, "Make these changes")
    given = {event: list(terms.values()) for event, terms in stored().ratings.items()}
    assert given == {"A": ["L"], "B": ["VH"]}


def test_a_tree_beside_faulty_measures_is_still_a_new_study(page, visit, tmp_path):
    book = Workbook()
    for row in [("Ref", "Event", "Gate", "Parent"), ("T", "Fire", "OR"), ("A", "Spark", "", "T")]:
        book.active.append(row)
    measures = book.create_sheet("Measures")
    measures.append(["No.", "Acts on", "Reduction", "Cost"])
    measures.append([1, "Nowhere", "50%", 5])
    book.save(tmp_path / "own.xlsx")
    visit(OPEN, view="Import")
    page.locator("input[type=file]").set_input_files(tmp_path / "own.xlsx")
    expect(page.get_by_text("Nothing was imported.")).to_be_visible()
    expect(page.get_by_role("radio", name="As a new study")).to_be_checked()


def test_missing_gates_are_chosen_once(page, visit, store):
    visit(OPEN, view="Import")
    upload(page, "Tree.csv", "Ref,Event,Parent,P\n1,Flood,,\n2,Pipe,1,0.1\n3,Pump,1,0.2\n")
    expect(page.get_by_text("Nothing was imported.")).to_be_in_viewport()
    choose(page, "Where the file gives no gate, an event happens if", "all of its causes do (AND)")
    expect(page.get_by_text("The file gives no gate for “Flood”")).to_be_visible()
    press(page, "Import as a new study")
    imported = store.get(store.listing()[0].study_id).study
    assert riskcore.analyze(imported)["top"]["probability"] == pytest.approx(0.02)
    assert "AND was taken" in imported.import_notes[0].message


def test_a_guess_in_doubt_is_shown_whole(page, visit):
    visit(OPEN, view="Import")
    upload(page, "Tree.csv", "id,name,parent,gate\nT,Top,,OR\nA,Tagged bike put back in rack,T,\n")
    upload(page, "Form.csv", "Timestamp,Name,Tagged bike put back in the rack\n1,E1,Low\n")
    guess = page.locator(".unsure select")
    expect(guess).to_have_attribute("title", "Ratings of Tagged bike put back in rack (A)")
    assert guess.bounding_box()["width"] > 200
