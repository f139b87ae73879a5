"""Listing known questions and entering answers to them, by pasting from a spreadsheet."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import go_to, settle
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.study.model import Expert, Item, Settings, Study
from tests.browser.actions import eventually, pick, type_in_cell

pytestmark = pytest.mark.browser


def paste(page, x, text, editor=0):
    """Into the first row. Streamlit's editor can miss a click that comes from another one."""
    table = page.get_by_test_id("stDataFrame").nth(editor)
    page.evaluate("text => navigator.clipboard.writeText(text)", text)

    def is_ready():
        table.click(position={"x": x, "y": 50})
        focus = page.locator("#portal textarea:focus").or_(table.locator("td:focus"))
        return eventually(focus.count, 1.5)

    assert is_ready() or is_ready() or is_ready()
    page.wait_for_timeout(300)
    page.keyboard.press("Control+V")
    page.wait_for_timeout(300)
    settle(page)


def test_questions_and_answers_are_pasted_and_the_truths_hide_again(page, visit):
    study = Study(settings=Settings(curve="stated"), scale=SEVEN_STEPS, experts=[Expert(id="E1")])
    stored = visit(study, "known_questions")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_test_id("stDataFrame").wait_for()
    settle(page)
    paste(page, 100, "A hose bursts\tonce in 4 years\tYard log\nSalt used\t731\t\t\tt\n")
    assert eventually(lambda: [item.truth for item in stored().items] == [0.25, 731])
    settle(page)
    type_in_cell(page, 100, 1, "Salt spread")
    assert eventually(lambda: [(i.id, i.name) for i in stored().items][1] == ("K2", "Salt spread"))

    pick(page, "Enter answers")
    paste(page, 900, "frequent")
    assert eventually(lambda: stored().ratings)
    paste(page, 620, "900\t500\t600", editor=1)
    expect(page.get_by_text("E1 on “Salt spread”: The numbers are out of order")).to_be_visible()
    page.reload()  # the refused row outlasts it, so its best guess need not be typed again
    unsaved = page.get_by_text("not saved: your edit of the answers table")
    expect(unsaved).to_be_visible()
    expect(page.get_by_text("The numbers are out of order")).to_be_visible()
    settle(page)
    paste(page, 620, "500\t900", editor=1)
    assert eventually(lambda: [row.values for row in stored().estimates] == [(500, 600, 900)])
    assert stored().ratings == {"K1": {"E1": SEVEN_STEPS[5].term}}
    expect(unsaved).to_have_count(0)

    pick(page, "In words")
    expect(page.get_by_text("words were 4 times too high")).to_be_visible()
    go_to(page, "Experts")
    go_to(page, "Known questions")
    pick(page, "Questions")
    expect(page.get_by_text("To add or change questions, show")).to_be_visible()
    assert "Yard log" not in page.content()


def test_a_refused_paste_is_shown_whole_and_can_be_mended(page, visit):
    stored = visit(Study(scale=SEVEN_STEPS, experts=[Expert(id="E1")]), "known_questions")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    table = page.get_by_test_id("stDataFrame")
    table.wait_for()
    settle(page)
    short = table.bounding_box()["height"]
    paste(page, 100, "\n".join(f"Trip {n} fails\t{'1 in ' * bool(n)}50" for n in range(7)))
    expect(page.get_by_text("not saved: your edit of the known questions table")).to_be_visible()
    expect(page.get_by_text("Row 1 (“Trip 0 fails”)")).to_be_visible()
    assert table.bounding_box()["height"] > 1.5 * short
    paste(page, 380, "1 in 50")
    assert eventually(lambda: [item.truth for item in stored().items] == [0.02] * 7)


LOWEST, HIGHEST, BEST = 620, 780, 950
QUANTITIES = Study(
    scale=SEVEN_STEPS,
    experts=[Expert(id="E1")],
    items=[Item(id=key, kind="quantity", unit="t") for key in ("K1", "K2")],
)


def open_answers(page, visit):
    stored = visit(QUANTITIES, "known_questions", part="Enter answers")
    page.get_by_test_id("stDataFrame").wait_for()
    settle(page)
    return stored


def test_two_tabs_lose_nothing_of_each_other(page, new_page, visit):
    stored, other = open_answers(page, visit), new_page()
    other.goto(page.url)
    table = other.get_by_test_id("stDataFrame").element_handle()

    def given():
        return [row.values for row in stored().estimates]

    type_in_cell(page, LOWEST, 0, "1")
    type_in_cell(page, HIGHEST, 0, "9")
    type_in_cell(other, BEST, 0, "5")
    assert eventually(lambda: given() == [(1, 5, 9)], 5)
    expect(other.locator("tbody tr").first).to_contain_text("195")
    assert table.evaluate("table => table.isConnected")  # or the next keys would go nowhere
    type_in_cell(page, BEST, 0, "4")
    expect(page.get_by_text("replaces “5”, typed in another tab")).to_be_visible()
    assert given() == [(1, 4, 9)]


def test_a_link_that_is_clicked_while_typing_saves_and_leaves(page, visit):
    open_answers(page, visit)
    page.get_by_test_id("stDataFrame").click(position={"x": LOWEST, "y": 50})
    settle(page)
    page.keyboard.press("Enter")
    page.locator("#portal textarea").fill("1")
    # A busy server: the page is still the old one when the table sends its entry.
    page.evaluate(
        """() => { const send = WebSocket.prototype.send;
        WebSocket.prototype.send = function (data) {
            const copy = data.slice();
            setTimeout(() => send.call(this, copy), 400);
        }; }"""
    )
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="Experts").click()
    expect(page.get_by_text("answers table is not in the study yet")).to_be_visible()
    settle(page)
    expect(page.locator("h1")).to_have_text("Experts")
