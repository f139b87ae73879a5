"""A new study, from words on phones to a frequency with its range. The words are model-labelled."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.driver import Dashboard, free_port, go_to
from tests.browser.actions import click_node, pick, press, saved, type_into, type_keys
from tests.browser.test_workshop import close_round, room_links, tap

pytestmark = pytest.mark.browser
OFTEN, NEEDED = "How often?", "When it is needed, how often does it fail?"
NOTE = "Any leak that the detector would see. <b>Not</b> flanges."
# Each event's question, what "Occasional" means for it, and the three experts' words.
ASKED = {
    "The vessel ruptures": (OFTEN, "once in 10 years", ["Unlikely"] * 3),
    "A seal leaks": (OFTEN, "once in 10 years", ["Occasional", "Frequent", "Very frequent"]),
    "The trip fails": (NEEDED, "1 in 10", ["Occasional", "Occasional", "I can't judge"]),
}


@pytest.fixture
def server(chromium, tmp_path):
    server = Dashboard(tmp_path)
    yield server
    server.kill()


def build(page):
    press(page, "New study")
    type_into(page, "Title", "Machine room")
    expect(page.locator(".editor textarea")).to_be_focused()
    type_keys(page, "Gas escapes\nThe vessel ruptures\nA leak is not stopped", "<Tab>", "/")
    type_keys(page, "A seal leaks\nThe trip fails", "<Escape>")
    saved(page)
    click_node(page, "A seal leaks")
    page.get_by_label("Note", exact=True).fill(NOTE)
    click_node(page, "The vessel ruptures")
    go_to(page, "Experts")
    for role in ("Operator", "Fitter", "Engineer"):
        type_into(page, "Name or role", role)


def test_from_words_on_phones_to_a_frequency_with_its_range(page, new_page, server):
    page.goto(server.url)
    build(page)
    go_to(page, "Workshop")
    links = room_links(page, free_port())
    pick(page, "Round")
    press(page, "Start round 1")
    for number, link in enumerate(links):
        phone = new_page(360, 640, has_touch=True, is_mobile=True)
        phone.goto(link)
        for name, (question, meaning, words) in ASKED.items():
            expect(phone.get_by_role("heading", name=name)).to_be_visible()
            expect(phone.locator("legend:visible")).to_have_text(question)
            occasional = phone.get_by_role("radio", name="Occasional")
            expect(occasional).to_have_accessible_description(meaning)
            expect(phone.get_by_text(NOTE)).to_have_count(int(name == "A seal leaks"))
            # All seven words and "I can't judge" are in sight, with no scrolling.
            last = phone.locator("label").nth(7).bounding_box()
            assert last["y"] + last["height"] <= phone.locator("footer").bounding_box()["y"]
            assert phone.evaluate("document.documentElement.scrollWidth") == 360
            tap(phone, words[number])
        expect(phone.get_by_text("All your answers are saved")).to_be_visible()
    expect(page.get_by_text("9 of 9 answers in")).to_be_visible()
    press(page, "Reveal all")
    expect(page.get_by_text("Together: 0.010 a year, about once in 100 years")).to_be_visible()
    close_round(page)

    # The leak's words mean 0.1, 1 and 10 a year, and pool to the middle one. The trip fails 1 in
    # 10, and the rupture is once in 100 years: 1 × 0.1 + 0.01 = 0.11 a year, once in 9.1 years.
    go_to(page, "Briefing")
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text(re.compile(r"about once in 9\.1 years \(0\.11 a year\)"))
    quoted = re.compile(r"The range to quote is from once in .*?\(([\d.]+) to ([\d.]+) a year\)")
    expect(main).to_contain_text(quoted)
    low, high = map(float, quoted.search(" ".join(main.inner_text().split())).groups())
    # No word reaches beyond its neighbours' meanings: from 0.01 × 0.01 + 0.001 to 100 × 0.3 + 0.1.
    # A third of the panel put the leak ten times lower, and a third ten times higher.
    assert 0.0011 < low < 0.02
    assert 1.01 < high < 30.1
