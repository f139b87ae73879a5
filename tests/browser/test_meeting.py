"""A whole meeting: five phones, a projector and the facilitator, from a bare top event."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.driver import Dashboard, free_port, settle
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.store.database import Database
from riskcore.store.studies import Studies
from riskcore.study.model import Event, Expert, Settings, Study
from tests.browser.actions import choose, pick, press, type_into

pytestmark = pytest.mark.browser
BARE = Study(
    settings=Settings(title="The dairy", curve="stated"),
    scale=SEVEN_STEPS,
    events=[Event(id="TE", description="Milk is contaminated", gate="OR")],
    experts=[Expert(id="E1", role="Fitter")],
)
NAMES = ["fitter", "Chemist", "Driver", "Operator", "<i>Manager</i>"]
CAUSES = ["Seal leaks", "seal leak", "<b>Lye</b> left in *the* line", "A meteor", "Dirty tankr"]


@pytest.fixture
def server(chromium, tmp_path):
    store = Studies(Database(tmp_path))
    store.database.prefer("room address", "127.0.0.1")
    store.database.prefer("room port", str(free_port()))
    server = Dashboard(tmp_path)
    server.store, server.key = store, store.create(BARE, "Created").study_id
    yield server
    server.kill()


def shows(page, text):
    expect(page.get_by_text(text).filter(visible=True).first).to_be_visible()


def card(page, text):
    return page.locator("[class*=st-key-card-]", has=page.get_by_text(text, exact=True))


def tap(phone, event, word, reason=None):
    expect(phone.get_by_role("heading", name=event)).to_be_visible()
    if reason:
        phone.get_by_label("Reason").fill(reason)
    phone.get_by_role("radio", name=word, exact=True).click()


def test_five_phones_join_propose_and_rate_with_the_projector(page, new_page, server):
    page.goto(f"{server.url}/workshop?study={server.key}")
    press(page, "Open the room")
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Projector").click()
    wall = popup.value
    address = wall.locator(".address").inner_text()
    phones = [new_page(390, 844) for _ in NAMES]
    for phone, name in zip(phones, NAMES, strict=True):
        phone.goto(address if address.startswith("http") else f"http://{address}")
        phone.get_by_label("Your name or role").fill(name)
        phone.get_by_role("button", name="Ask to join").click()
        shows(page, f"{name} asks to join")
        assert not re.search("dairy|Milk", phone.content())
    assert "Chemist" not in wall.content()
    press(page, "Admit all 5")
    shows(wall, "<i>Manager</i>")

    wall.keyboard.press("PageDown")  # the dashboard follows the clicker
    press(page, "What could cause this?")
    with page.expect_event("load"):  # as Streamlit leaves the page when its drawing fails
        page.evaluate("document.getElementById('root').replaceChildren()")
    shows(page, "Phones are sending causes of")
    for phone, cause in zip(phones, CAUSES, strict=True):
        phone.get_by_label("A cause").fill(cause)
        phone.get_by_role("button", name="Send").click()
        shows(wall, cause)
    for text, action in zip(CAUSES, ("Accept", "Merge", "Accept", "Set aside"), strict=False):
        card(page, text).get_by_role("button", name=action).click()
        settle(page)
    type_into(page, "Why? The report lists it with this reason.", "Not credible")
    card(page, CAUSES[4]).get_by_role("button", name="Change").click()
    type_into(page, "Wording", "Dirty tanker")
    expect(wall.locator(".node")).to_have_count(4)

    pick(page, "Round")  # and the projector follows the dashboard
    press(page, "Next")
    seal = ["Remote", "Unlikely", "Unlikely", "Unlikely", "Occasional"]
    for phone, word in zip(phones, seal, strict=True):
        tap(phone, "Seal leaks", word, "They are old" if word == "Occasional" else None)
    for event in (CAUSES[2], "Dirty tanker"):
        for phone in phones:
            tap(phone, event, "Remote")
    shows(wall, "15 of 15")
    assert "They are old" not in wall.content()
    for key, text in [("ArrowRight", "Chemist"), ("ArrowRight", "They are old")]:
        wall.keyboard.press(key)
        shows(wall, text)
    for event in (CAUSES[2], "Dirty tanker"):
        wall.keyboard.press("ArrowRight")
        expect(wall.get_by_role("heading", name=event)).to_be_visible()
    wall.keyboard.press("ArrowRight")
    for screen in (page, wall):  # 0.01 + 2 × 0.001, and with the seal at 0.001 or 0.1
        shows(screen, "now 0.012 a year. If “Remote” is right it is 0.0030 a year")
        shows(screen, "They are old")

    page.get_by_label("What was agreed").fill("Seals were renewed in May")
    page.keyboard.press("PageUp")  # a clicker, with the note typed but not entered
    shows(page, "Showing the causes")
    wall.keyboard.press("PageDown")
    shows(wall, "Seals were renewed in May")
    shows(page, "Showing what to discuss")
    settle(page)
    page.get_by_role("button", name="Rate it again").dblclick(delay=60)
    expect(page.get_by_role("button", name="Close the round")).to_be_visible()
    expect(page.get_by_text("is still open")).to_have_count(0)
    for phone in phones:
        shows(phone, "Seals were renewed in May")
        tap(phone, "Seal leaks", "Remote")
    shows(phones[0], "They are old")
    shows(wall, "5 of 5")
    page.get_by_role("heading", name="Workshop").click()
    for shown in ("who has answered", "the ratings", "what to discuss", "the result"):
        page.keyboard.press("ArrowRight")
        shows(page, f"Showing {shown}")
        settle(page)
        if shown == "what to discuss":
            shows(page, "Before it was rated again: 0.0")
    for screen in (page, wall):
        shows(screen, "(0.0030 a year)")

    study = server.store.whole(server.store.get(server.key))
    assert [expert.role for expert in study.experts] == ["Fitter", *NAMES[1:]]
    assert [(c.text, c.outcome, c.became or c.reason) for c in study.cards] == [
        (CAUSES[0], "accepted", CAUSES[0]),
        (CAUSES[1], "merged", CAUSES[0]),
        (CAUSES[2], "accepted", CAUSES[2]),
        (CAUSES[3], "set-aside", "Not credible"),
        (CAUSES[4], "accepted", "Dirty tanker"),
    ]


def test_a_second_phone_may_join_as_the_same_expert_only_with_a_warning(page, new_page, server):
    page.goto(f"{server.url}/workshop?study={server.key}")
    press(page, "Open the room")
    press(page, "Show the code")
    address = page.get_by_text(re.compile("/j/")).inner_text()
    page.keyboard.press("Escape")
    first, second = new_page(390, 844), new_page(390, 844)
    for phone in (first, second):
        phone.goto(address)
        phone.get_by_label("Your name or role").fill("Fitter")
        phone.get_by_role("button", name="Ask to join").click()
        if phone is first:
            press(page, "Admit")
            shows(first, "The dairy")
    shows(page, "Fitter asks to join")
    choose(page, "Admit Fitter as", "Fitter (E1)")
    shows(page, "That expert is in already")
    press(page, "Refuse")
    expect(page.get_by_text("asks to join")).to_have_count(0)
    assert "dairy" not in second.content()
