"""The slips that people make between a bow-tie and its measures."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import go_to, settle
from riskcore.study.model import Measure, Study
from tests.browser.actions import choose, press, type_in_cell, type_into
from tests.browser.test_bowtie import click, send
from tests.builders import tree

pytestmark = pytest.mark.browser
STUDY = tree(T="AND A B", A=0.2, B=0.5)
PUMP = Measure(id="M1", description="Spare pump", cost=0, reductions={"A": 0.001})
EDITING = {"try": "Edit measures"}


def test_cells_are_kept_when_the_currency_changes_a_heading(page, visit):
    stored = visit(STUDY.but(measures=[PUMP]), "what_if", **EDITING)
    type_in_cell(page, 590, 0, "Planner")
    type_in_cell(page, 850, 0, "£5k")
    type_in_cell(page, 250, 0, "Second pump")
    type_into(page, "Currency", "EUR")
    type_in_cell(page, 710, 0, "June")
    wanted = PUMP.but(description="Second pump", owner="Planner", cost=5000, due="June")
    assert stored().measures == (wanted,)


def test_a_double_click_adds_one_measure(page, visit):
    stored = visit(STUDY, "what_if", **EDITING)
    press(page, "Add a measure")
    press(page, "Add measure")  # its menu can cover the page's messages, so the refusal is inside
    expect(page.get_by_test_id("stPopoverBody").get_by_text("not complete")).to_be_in_viewport()
    for _ in range(2):  # typed again, as a second click sends it
        page.get_by_label("New measure").fill("Spare pump")
        page.get_by_role("textbox", name="Cost").fill("100")
        choose(page, "Events that it makes rarer", "A")
        page.get_by_label("New measure").click()
        press(page, "Add measure")
    assert len(stored().measures) == 1


def test_a_measure_that_is_tried_and_made_again_stays_one(page, visit):
    stored = visit(STUDY.but(measures=[PUMP]), "what_if", **EDITING)
    press(page, "Try as a what-if")
    press(page, "Make it a measure")
    expect(page.get_by_text("already the measure “Spare pump”")).to_be_visible()
    assert stored().measures == (PUMP,)
    press(page, "Try as a what-if")
    page.get_by_label("Scenario name").fill("Third pump")
    press(page, "Make it a measure")
    assert [measure.name for measure in stored().measures] == ["Spare pump", "Third pump"]


def test_a_drawn_barrier_is_ranked_as_its_failure_and_its_measure_is_named_when_it_goes(
    page, visit
):
    stored = visit(Study(), "bow_tie")
    page.get_by_label("top event").fill("Tank overflows")
    press(page, "Start the bow-tie")
    click(page, "Add a threat")
    send(page, "Add the threat", {"Threat": "Wrong tank", "How often": "twice a year"})
    click(page, "Add a barrier after Wrong tank")
    send(page, "Add the barrier", {"Barrier": "Trip", "fail": "1 in 10"})
    click(page, "Trip")
    send(page, "Save", {"Name": "Level trip"})
    go_to(page, "What-if")
    choose(page, "What if we", "Remove")
    choose(page, "Event or category", "Level trip")
    press(page, "Add this change")
    expect(page.get_by_text("It then never fails")).to_be_visible()
    press(page, "Make it a measure")
    assert stored().measures[0].name == "Cut Level trip fails by 100%"
    go_to(page, "Bow-tie")
    click(page, "Level trip")
    send(page, "Remove it from this line")
    settle(page)
    expect(page.get_by_text("now does less: “Cut Level trip")).to_be_visible()
