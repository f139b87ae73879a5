"""Ledger stand beside every result until they are mended or dismissed."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import go_to, settle
from riskcore.study import edits
from tests.browser.actions import eventually, press, type_into
from tests.builders import tree

pytestmark = pytest.mark.browser

RESULT_PAGES = (
    "Critical paths",
    "Sensitivity",
    "What-if",
    "Briefing",
    "Bow-tie",
)


def test_a_loose_branch_is_shown_everywhere_until_it_is_dismissed(page, visit):
    stored = visit(tree(T="OR A", A=0.001, Level="OR B C", B=0.1, C=0.1), "importance")
    finding = page.get_by_text("“Level” is under no gate")
    expect(finding).to_be_in_viewport()
    for title in RESULT_PAGES:
        go_to(page, title)
        expect(finding).to_be_in_viewport()
    press(page, "Dismiss")
    type_into(page, "Why is it intended? Reports show your reason.", "A study of its own")
    expect(finding).to_have_count(0)
    assert {row.reason for row in stored().dismissed} == {"A study of its own"}

    go_to(page, "Studies")
    page.get_by_text("1 finding dismissed as intended").click()
    press(page, "Show again")
    assert eventually(lambda: not stored().dismissed)


def test_what_an_import_left_out_stays_beside_the_result(page, visit):
    visit(tree(T="OR A", A=0.1), view="Import")
    table = b"id,gate,inputs,probability,Exposure\nT,OR,A,,\nA,,,0.25,12\n"
    page.locator("input[type=file]").set_input_files(
        {"name": "events.csv", "mimeType": "text/csv", "buffer": table}
    )
    settle(page)
    press(page, "Make these changes")
    go_to(page, "Briefing")
    expect(page.get_by_text("has a probability of 25%")).to_be_visible()
    expect(page.get_by_text("“Exposure”")).to_be_in_viewport()


def test_an_export_that_another_tool_would_refuse_says_so(page, visit):
    study = tree(T="OR A", A=None)
    visit(edits.change_event(study, "A", expression="lognormal-deviate(0.05, 10, 0.95)"))
    press(page, "Download")
    expect(page.get_by_text("SCRAM")).to_be_visible()
