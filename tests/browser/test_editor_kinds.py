"""Causes that occur and that fail on demand, on the Fault tree page."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import settle
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.study import edits
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event
from tests.browser.actions import (
    choose,
    click_node,
    pick,
    press,
    saved,
    type_in_cell,
    type_into,
    type_keys,
)
from tests.builders import occurs, timed_tree, tree

pytestmark = pytest.mark.browser
ON_DEMAND = "When it is needed, how often does it fail?"


def stated(**nodes):
    return edits.with_settings(timed_tree(**nodes), curve="stated").but(scale=SEVEN_STEPS)


def in_sight(page, text):
    expect(page.get_by_text(text).first).to_be_in_viewport(ratio=0.99)


def test_from_proposed_kinds_to_a_frequency(page, visit):
    stored = visit(stated(T="OR"), "fault_tree")
    click_node(page, "T")
    type_keys(page, "Seal leaks\nTrip fails", "<Escape>")
    saved(page)
    click_node(page, "T")
    choose(page, "Type", "AND")
    in_sight(page, "Changed to “Fails on demand”, to suit the tree: “Trip fails”.")
    click_node(page, "BE1")
    type_into(page, "How often?", "1 in 10")
    in_sight(page, "“1 in 10” is a chance, with no time.")
    type_into(page, "How often?", "twice a year")
    type_into(page, "Source of this figure", "Maintenance log")
    page.get_by_label("Note", exact=True).fill("Not a weep.\nOnly **above** 1 l/min.")
    click_node(page, "BE2")
    in_sight(page, "As proposed: under an AND, “Seal leaks” sets things off")
    type_into(page, ON_DEMAND, "10")
    in_sight(page, "Use a number from 0 to 1")
    type_into(page, ON_DEMAND, "1 in 10")
    in_sight(page, "happens about once in 5 years (0.20 a year)")
    assert tuple(event.but(key="") for event in stored().events[1:]) == (
        Event(
            id="BE1",
            description="Seal leaks",
            kind="occurs",
            frequency=2,
            source="Maintenance log",
            note="Not a weep.\nOnly **above** 1 l/min.",
        ),
        Event(id="BE2", description="Trip fails", kind="on-demand", probability=0.1),
    )
    pick(page, "Occurs")
    in_sight(page, "Its typed 10% of demands (1 in 10) does not answer that, and is cleared.")
    press(page, "Undo")
    expect(page.get_by_label(ON_DEMAND, exact=True)).to_have_value("1 in 10")


def test_two_frequencies_under_an_and_are_mended_by_a_duration_or_a_proof_test(page, visit):
    stored = visit(stated(T="OR A B", A=occurs(0.1), B=occurs(1)), "fault_tree")
    click_node(page, "T")
    choose(page, "Type", "AND")
    in_sight(page, "Frequencies cannot be multiplied")
    click_node(page, "B")
    in_sight(page, "Needed here")
    type_into(page, "How long until it is put right?", "1 day")
    in_sight(page, "(0.00027 a year)")  # 0.1 × 24 / (8760 + 24)
    press(page, "Change its kind")
    in_sight(page, "Its duration is cleared.")
    page.get_by_text("Proof testing", exact=True).click()
    type_into(page, "How often does it fail unseen?", "once in 20 years")
    in_sight(page, "Proof testing needs both figures.")
    type_into(page, "Time between tests", "6")
    in_sight(page, "“6” has no unit.")
    type_into(page, "Time between tests", "yearly")
    in_sight(page, "(0.0025 a year)")
    press(page, "Remove them")
    assert stored().events[2] == Event(id="B", kind="on-demand")


def test_an_older_study_takes_all_its_kinds_at_once(page, visit):
    before = tree(T="AND A B", A=0.5, B=0.1)
    stored = visit(before, "fault_tree")
    click_node(page, "A")
    press(page, "Propose kinds")
    in_sight(page, "Then: “T” happens about once in 14 years (0.069 a year)")  # ln 2 × 0.1
    assert stored() == before
    press(page, "Use these kinds")
    in_sight(page, "Typed as 50% over one year: 0.69 a year")
    assert [event.kind for event in stored().events] == ["", "occurs", "on-demand"]


def test_the_table_keeps_the_columns_that_it_does_not_show(page, visit):
    study = stated(T="AND A B", A={"kind": "occurs", "note": "Two\nlines", **occurs(1, 8)}, B=0.1)
    stored = visit(study, "fault_tree", tree="Table")
    settle(page)
    type_in_cell(page, 850, 1, "once in 4 years")
    pick(page, "Notes and sources")
    type_in_cell(page, 900, 2, "Maker")
    events = events_by_id(stored())
    assert events["A"] == study.events[1].but(frequency=0.25)
    assert events["B"] == study.events[2].but(source="Maker")
