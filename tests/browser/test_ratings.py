"""The grid by kind, a company's own scale, and moving between curves."""

import math

import pytest
from playwright.sync_api import expect

from benchmarks.driver import settle
from riskcore.analysis.result import Analysis
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.study import edits
from tests.browser.actions import eventually, pick, press, type_in_cell, type_into
from tests.browser.test_typing import in_sight, paste
from tests.builders import rated, tree

pytestmark = pytest.mark.browser
TREE = tree(T="AND Leak Trip", Leak=None, Trip=None)
ONISAWA = rated(TREE, [1, 1], Leak="VH VH", Trip="M M")
NO_KINDS = edits.with_settings(
    rated(TREE, [1, 1], SEVEN_STEPS, Leak="O O", Trip="U U"), curve="stated"
)
STATED = edits.fill_kinds(NO_KINDS, {"Leak": "occurs", "Trip": "on-demand"})


@pytest.mark.parametrize(
    ("cell", "text", "saved"),
    [
        ("Leak, rated by E1", "low", lambda study: study.ratings["Leak"]["E1"] == "L"),
        ("Fixed probability of Leak", "0.3", lambda study: study.events[1].probability == 0.3),
    ],
)
def test_an_instant_click_on_another_page_keeps_what_was_typed(page, visit, cell, text, saved):
    stored = visit(ONISAWA, "ratings")
    page.get_by_label(cell).click()
    page.keyboard.type(text)
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="Importance").click(delay=0)
    expect(page.get_by_role("heading", name="Importance", exact=True).first).to_be_visible()
    assert saved(stored())


def test_a_refused_entry_is_named_on_the_next_page(page, visit):
    visit(ONISAWA, "ratings")
    page.get_by_label("Leak, rated by E1").click()
    page.keyboard.type("never")
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="Importance").click(delay=0)
    expect(page.get_by_role("heading", name="Importance", exact=True).first).to_be_visible()
    settle(page)
    in_sight(page, "“never” is not on the scale")


def test_each_kind_has_its_question_meanings_and_unit(page, visit):
    stored = visit(edits.change_event(STATED, "Leak", note="Not a <b>weep</b>."), "ratings")
    leak, trip = (page.locator(".scroll tbody tr").nth(row) for row in range(2))
    expect(leak).to_contain_text("How often?Not a <b>weep</b>.")
    expect(trip).to_contain_text("When it is needed, how often does it fail?")
    expect(page.locator("td.result")).to_have_text(["0.10 a year", "1.0% on demand"])
    for event, meaning in (("Trip", "1 in 10"), ("Leak", "once in 10 years")):
        page.get_by_label(f"{event}, rated by E1").click()
        expect(page.locator(".list")).to_contain_text(f"Occasional: {meaning}")
        page.keyboard.press("Escape")
    type_into(page, "Fixed frequency of Leak", "once in 5 years")
    type_into(page, "Fixed probability of Trip", "1 in 50")
    expect(page.locator("td.result")).to_have_text(["0.20 a year", "2.0% on demand"])
    assert Analysis(stored()).figure == pytest.approx(0.2 / 50)
    type_into(page, "Fixed frequency of Leak", "5%")
    in_sight(page, "Leak, fixed frequency: “5%” cannot be read")


def test_a_rated_cause_without_a_kind_is_named_and_mended(page, visit):
    stored = visit(NO_KINDS, "ratings")
    in_sight(page, "“Leak” and “Trip” are rated, but have no kind")
    expect(page.locator("td.result")).to_have_text(["needs a kind"] * 2)
    press(page, "Use these kinds")
    assert stored() == STATED


def test_from_onisawa_to_stated_meanings_and_back(page, visit):
    stored = visit(ONISAWA, "ratings", part="Scale")
    pick(page, "Seven words with stated meanings")
    # 7.8% and 0.5% are nearest to once in 10 years and 1 in 100.
    expect(page.get_by_text("to 0.00100 a year (about once in 1,000 years)")).to_be_visible()
    pick(page, "The same place on the scale")
    expect(page.get_by_text("to 0.100 a year")).to_be_visible()
    for event, kind in (("Leak", "Fails on demand"), ("Trip", "Occurs")):
        page.get_by_role("radiogroup", name=event).get_by_text(kind).click()
        settle(page)
    expect(page.get_by_text("to 0.00900 a year")).to_be_visible()
    assert stored() == ONISAWA
    press(page, "Use this scale")
    assert stored().settings.curve == "stated"
    assert [event.kind for event in stored().events] == ["", "on-demand", "occurs"]
    pick(page, "Five words (Onisawa, uncalibrated)")
    pick(page, "The same place on the scale")
    expect(page.get_by_text("to a probability of")).to_be_visible()
    press(page, "Use this scale")
    assert stored().but(translated_words=()) == ONISAWA


def test_an_own_scale_is_words_and_numbers_alone(page, visit):
    stored = visit(STATED, "ratings", part="Scale")
    pick(page, "Your own")
    press(page, "Start with an empty table")
    page.get_by_test_id("stDataFrame").first.click(position={"x": 100, "y": 50})
    page.wait_for_timeout(300)
    paste(page, "Rare\tonce in 100 years\t1 in 1,000\nSeldom\tonce in 8 years\t1 in 50")
    type_in_cell(page, 100, 2, "Regular")
    expect(page.get_by_text("“Regular” has no meaning yet")).to_be_visible()
    type_in_cell(page, 400, 2, "twice a year")
    type_in_cell(page, 800, 2, "1 in 5")
    assert stored() == STATED
    press(page, "Use this scale")
    assert [(t.term, t.corners, t.frequency, t.on_demand) for t in stored().scale] == [
        ("R", (0, 0.25, 0.5), 0.01, 0.001),
        ("S", (0.25, 0.5, 0.75), 0.125, 0.02),
        ("RE", (0.5, 0.75, 1), 2, 0.2),
    ]

    type_in_cell(page, 400, 1, "once in 4 years")
    expect(page.get_by_text("would mean once in 4 years. That changes 2 ratings")).to_be_visible()
    assert stored().scale[1].frequency == 0.125
    press(page, "Use this scale")
    assert eventually(lambda: math.isclose(Analysis(stored()).figure, 0.25 * 0.001))


def test_the_last_of_a_dozen_proposed_kinds_is_not_hidden_in_a_box(page, visit):
    causes = dict.fromkeys("ABCDEFGHIJKL")
    study = rated(tree(T=f"OR {' '.join(causes)}", **causes), [1], **dict.fromkeys(causes, "L"))
    visit(study, "ratings", part="Scale")
    pick(page, "Seven words with stated meanings")
    last = page.get_by_role("radiogroup", name="L", exact=True).bounding_box()
    assert last["y"] < page.get_by_role("heading", name="The scale").bounding_box()["y"] - 60


def test_a_finding_does_not_move_the_grid(page, visit):
    visit(ONISAWA, "ratings")
    cell = page.get_by_label("Fixed probability of Leak")
    cell.click()
    before = cell.bounding_box()
    page.keyboard.type("0.3\n")
    expect(page.get_by_role("button", name="Dismiss")).to_be_in_viewport()
    assert cell.bounding_box()["y"] == before["y"]


def test_the_results_are_in_one_notation(page, visit):
    study = edits.change_event(STATED, "Leak", kind="on-demand", probability=8.9e-5)
    visit(study, "ratings")
    expect(page.locator("td.result")).to_have_text(["0.0089% on demand", "1.0% on demand"])
