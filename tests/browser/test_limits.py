import pytest
from playwright.sync_api import expect

from benchmarks.driver import settle
from riskcore.study.edits import with_settings
from tests.browser.actions import press, type_into
from tests.builders import occurs, timed_tree

pytestmark = pytest.mark.browser


def state(page, tolerable, acceptable):
    page.get_by_label("Tolerable up to").fill(tolerable)
    page.get_by_label("Acceptable up to").fill(acceptable)
    press(page, "Save the limits")


def test_stating_limits_gives_a_verdict(page, visit):
    latest = visit(timed_tree(T="AND A B", A=occurs(0.5), B=0.1), "briefing")
    press(page, "State your limits")
    state(page, "once in 1000 years", "once in 100 years")
    expect(page.get_by_text("is above the tolerable")).to_be_visible()
    assert latest().settings.tolerable is None
    state(page, "once in 100 years", "1e-4")
    expect(page.get_by_text("The risk is intolerable.", exact=True)).to_be_visible()
    expect(page.get_by_label("Tolerable up to")).to_be_hidden()  # it would cover the verdict
    settle(page)
    press(page, "Limits")
    expect(page.get_by_text("Tolerable: up to once in 100 years (0.01 a year).")).to_be_visible()
    assert (latest().settings.tolerable, latest().settings.limits_unit) == (0.01, "a year")
    state(page, "", "")
    expect(page.get_by_text("Is the risk tolerable?")).to_have_count(0)
    assert latest().settings.limits_unit == ""


def test_another_period_takes_the_verdict_away(page, visit, landfill):
    latest = visit(with_settings(landfill, tolerable=0.01, period="one year"), "ratings")
    type_into(page, "Period", "10 years")
    page.get_by_role("link", name="Briefing").first.click()
    settle(page)
    expect(page.get_by_text("How likely is it?")).to_be_visible()
    expect(page.get_by_text("Is the risk tolerable?")).to_have_count(0)
    press(page, "State your limits")
    expect(page.get_by_text("tolerable 0.01 over one year")).to_be_visible()
    state(page, "1 in 1000", "")
    expect(page.get_by_text("The risk is intolerable.", exact=True)).to_be_visible()
    assert latest().settings.limits_unit == "over 10 years"


def test_a_bare_number_of_years_is_not_taken_as_times_a_year(page, visit):
    latest = visit(timed_tree(T="OR A", A=occurs(0.64)), "briefing")
    press(page, "State your limits")
    state(page, "3", "")
    menu = page.get_by_test_id("stPopoverBody")  # it can cover the page's own messages
    expect(menu.get_by_text("“once in 3 years” or “3 a year”")).to_be_in_viewport(ratio=1)
    assert latest().settings.tolerable is None
    state(page, "2.34567 a year", "")
    press(page, "Limits")
    expect(page.get_by_label("Tolerable up to")).to_have_value("2.34567 a year")
