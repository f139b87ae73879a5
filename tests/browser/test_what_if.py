import pytest
from playwright.sync_api import expect

from benchmarks.driver import settle
from riskcore.study.edits import change_event, with_settings
from riskcore.study.model import Measure
from tests.browser.actions import choose, pick, press, type_in_cell, type_into
from tests.builders import tree

pytestmark = pytest.mark.browser
STUDY = tree(T="AND A B", A=0.2, B=0.5)


def test_a_scenario_is_saved_found_after_a_reload_and_applied(page, visit):
    stored = visit(STUDY, "what_if")
    press(page, "Add this change")
    page.get_by_role("slider").press("ArrowLeft")
    expect(page.get_by_text("falls from 10% to 4.0% (60% lower)")).to_be_visible()
    expect(page.locator(".node[data-id=T]")).to_contain_text("10% → 4.0%")
    expect(page.locator(".bars > div").first).to_have_text("1. A100% → 100%")
    choose(page, "What if we", "Make certain")
    choose(page, "Event or category", "B")
    press(page, "Add this change")
    page.reload()
    expect(page.get_by_text("falls from 10% to 8.0%")).to_be_visible()
    page.get_by_text("Every event, as a table").click()
    expect(page.get_by_role("button", name="CSV")).to_be_visible()
    assert stored() == STUDY
    type_into(page, "Scenario name", "New pump")
    press(page, "Clear")
    page.reload()
    settle(page)
    pick(page, "Scenarios")
    expect(page.get_by_text("In “New pump”, the top event falls from 10% to 8.0%")).to_be_visible()
    assert stored().events == STUDY.events
    press(page, "Open to edit or apply")
    press(page, "Apply to the study")
    assert [event.probability for event in stored().events[1:]] == pytest.approx([0.08, 1])


def test_a_measure_is_added_and_weighed_against_a_budget(page, visit):
    stored = visit(STUDY, "what_if", **{"try": "Best for a budget"})
    page.get_by_label("New measure").fill("Spare pump")
    page.get_by_label("Cost").fill("1500000")
    choose(page, "Events that it makes rarer", "A")
    page.keyboard.press("Escape")
    press(page, "Add measure")
    expect(page.get_by_text("For 1,500,000, the risk falls from 10% to 5.0%")).to_be_visible()
    type_into(page, "Budget", "1499999")
    expect(page.get_by_text("No measure within 1,499,999 lowers")).to_be_visible()
    pick(page, "Edit measures")
    type_into(page, "A: rarer by (%)", "12.5")
    choose(page, "Events that this measure makes rarer", "B")
    page.keyboard.press("Escape")
    type_in_cell(page, 250, 0, "Second pump")
    (measure,) = stored().measures
    assert (measure.description, measure.reductions) == ("Second pump", {"A": 0.125, "B": 0.5})


def test_a_what_if_with_a_barrier_becomes_a_measure_and_comes_back(page, visit):
    stored = visit(STUDY, "what_if")
    press(page, "Add this change")
    choose(page, "What if we", "Add a barrier after")
    choose(page, "Event or category", "T")
    press(page, "Add this change")
    expect(page.get_by_text("falls from 10% to 0.50%")).to_be_visible()
    choose(page, "What if we", "Make certain")
    choose(page, "Event or category", "B")
    press(page, "Add this change")
    page.get_by_label("Cost").fill("2k")
    press(page, "Make it a measure")
    expect(page.get_by_text("Not carried over: “B” becomes more likely")).to_be_visible()
    (measure,) = stored().measures
    assert (measure.cost, measure.reductions, measure.barrier_on) == (2000, {"A": 0.5}, ("T",))
    type_into(page, "The barrier fails on demand (%)", "20")
    press(page, "Try as a what-if")
    expect(page.get_by_text("The top event falls from 10% to 1.0%")).to_be_visible()
    pick(page, "Best for a budget")
    expect(page.get_by_text("For 2,000, the risk falls from 10% to 1.0%")).to_be_visible()
    assert stored().events == STUDY.events


def test_a_measure_inherits_nothing_from_the_last(page, visit):
    study = with_settings(change_event(STUDY, "A", description="Hose bursts"), currency="£")
    odd = Measure(id="M1", cost=0.125, reductions={"B": 0.5})  # which money would round
    stored = visit(study.but(measures=[odd]), "what_if", **{"try": "Edit measures"})
    press(page, "Add a measure")
    typed = {"New measure": "New hose", "By (%)": "80", "Which fails": "3", "Cost": "12000"}
    choose(page, "Events that it makes rarer", "Hose")
    page.get_by_label("New measure").click()
    for label, text in typed.items():
        page.get_by_role("textbox", name=label, exact=label == "By (%)").fill(text)
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr").nth(1)).to_contain_text("£12,000")
    for label, text in zip(typed, ("", "50", "10", ""), strict=True):
        expect(page.get_by_role("textbox", name=label, exact=label == "By (%)")).to_have_value(text)
    page.keyboard.press("Escape")
    type_in_cell(page, 250, 1, "Better hose")
    found = [(own.description, own.cost, own.reductions) for own in stored().measures]
    assert found == [("", 0.125, {"B": 0.5}), ("Better hose", 12000, {"A": 0.8})]
