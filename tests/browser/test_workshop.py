"""A facilitator and three phones, all on loopback."""

import io
import re
import socket
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from benchmarks.driver import Dashboard, free_port, go_to, settle
from riskcore.store.database import Database
from riskcore.store.studies import Studies
from riskcore.store.workshops import Workshops
from riskcore.study.edits import change_event, with_settings
from riskcore.study.model import Answer
from tests.browser.actions import choose, eventually, pick, press, type_into
from tests.builders import rated, tree

pytestmark = pytest.mark.browser
STUDY = with_settings(rated(tree(T="OR A B", A=None, B=None), [2, 1, 1]), period="one year")
STUDY = change_event(
    change_event(STUDY, "A", description="Pump <b>fails</b>"), "B", description="Pipe bursts"
)


def onisawa(score):
    return 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))


@pytest.fixture
def server(chromium, tmp_path):
    server = Dashboard(tmp_path)
    server.key = Studies(Database(tmp_path)).create(STUDY, "Created").study_id
    server.room_port = free_port()
    yield server
    server.kill()


def open_room(page, server):
    page.goto(f"{server.url}/workshop?study={server.key}")
    return room_links(page, server.room_port)


def room_links(page, port):
    choose(page, "Network", "This computer only")
    type_into(page, "Port", str(port))
    press(page, "Open the room")
    with page.expect_download() as download:
        press(page, "Sheet to print")
    sheet = Path(download.value.path()).read_text(encoding="utf-8")
    assert sheet.count("<img") == 3
    return re.findall("<code>(.*?)</code>", sheet)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def tap(phone, term, reason=None):
    if reason:
        phone.get_by_label("Reason").fill(reason)
    phone.get_by_role("radio", name=term, exact=True).click()
    expect(phone.get_by_text("✓ Saved")).to_be_visible()


def close_round(page):
    press(page, "Close the round")
    press(page, "Close and use the answers")


def test_a_workshop_of_two_rounds(page, new_page, server):
    phones = [new_page(390, 844, has_touch=True, is_mobile=True) for _ in range(3)]
    for phone, link in zip(phones, open_room(page, server), strict=True):
        phone.goto(link)
        expect(phone.get_by_text("No round is open")).to_be_visible()
    pick(page, "Round")
    press(page, "Start round 1")
    pick(page, "Discuss")
    press(page, "Go to Round")
    press(page, "Reveal all")
    expect(page.get_by_text("Missing: 6 answers")).to_be_visible()
    page.keyboard.press("Escape")
    for phone, first, second in zip(
        phones, ("High", "Low", "Very high"), ("Medium", "Medium", "I can't judge"), strict=True
    ):
        expect(phone.get_by_role("heading", name="Pump <b>fails</b>")).to_be_visible()
        expect(phone.get_by_text("How likely is this over one year?")).to_be_visible()
        assert phone.evaluate("document.documentElement.scrollWidth") == 390
        tap(phone, first, "It is new" if first == "Low" else None)
        expect(phone.get_by_role("heading", name="Pipe bursts")).to_be_visible()
        tap(phone, second)
    expect(phones[1].get_by_text("Thank you")).to_be_visible()
    phones[1].reload()
    phones[1].get_by_role("button", name="Pump <b>fails</b>").click()
    expect(phones[1].get_by_label("Reason")).to_have_value("It is new")
    expect(page.get_by_text("6 of 6 answers in")).to_be_visible()
    assert not re.search("High|Low|It is new", page.get_by_test_id("stMain").inner_text())
    press(page, "Reveal")
    expect(page.get_by_text("It is new")).to_be_visible()
    expect(page.get_by_text(f"Together: {onisawa(0.6625):.1%}")).to_be_visible()
    assert "E2" not in page.get_by_test_id("stMain").inner_text()
    close_round(page)

    expect(page.get_by_text("Discuss “Pump <b>fails</b>” next")).to_be_visible()
    pick(page, "Event by event")
    press(page, "Reopen for another round")
    expect(phones[1].locator("label", has_text="Only you chose this last time")).to_contain_text(
        "Low"
    )
    expect(phones[1].locator("label", has_text="chose this last time")).to_have_count(3)
    tap(phones[1], "High")
    expect(page.get_by_text("1 of 3 answers in")).to_be_visible()
    # A phone that was out of reach answers after the round has closed.
    expect(phones[2].get_by_text("Round 2, event 1 of 1")).to_be_visible()
    phones[2].context.set_offline(True)
    phones[2].get_by_role("radio", name="Very low").check()
    expect(phones[2].get_by_text("Not saved yet", exact=True)).to_be_visible()
    pick(page, "Discuss")
    close_round(page)
    phones[2].context.set_offline(False)
    expect(phones[2].get_by_text("was not saved. Round 2 is closed")).to_be_visible()

    pick(page, "Past rounds")
    expect(
        page.get_by_text("In 2 rounds, the panel's agreement went from 73% to 94%")
    ).to_be_visible()
    pick(page, "Invite")
    press(page, "Revoke")
    expect(phones[0].get_by_text("This link does not work")).to_be_visible()
    assert "Untitled" not in phones[0].content()
    press(page, "Close the room")
    assert not is_listening(server.room_port)
    go_to(page, "Importance")
    pick(page, "Cut sets")
    final = 1 - (1 - onisawa(0.75 * 0.75 + 0.25 * 0.9)) * (1 - onisawa(0.5))
    expect(page.get_by_text(f"{final:.2%}", exact=True).first).to_be_visible()


def test_a_led_workshop_outlives_a_killed_dashboard(page, new_page, server):
    phone = new_page(390, 844)
    phone.goto(open_room(page, server)[0])
    pick(page, "Round")
    pick(page, "Event by event")
    press(page, "Start round 1")
    tap(phone, "High")
    expect(phone.get_by_role("button", name="Next")).to_be_disabled()
    press(page, "Next event")
    expect(phone.get_by_role("heading", name="Pipe bursts")).to_be_visible()

    page.goto("about:blank")
    server.kill()
    assert eventually(lambda: not is_listening(server.room_port))
    phone.get_by_role("radio", name="Low", exact=True).check()
    expect(phone.get_by_text("Cannot reach the facilitator's computer")).to_be_visible()
    server.start()
    page.goto(f"{server.url}/workshop?study={server.key}")
    press(page, "Open the room")
    expect(phone.get_by_text("✓ Saved")).to_be_visible()
    pick(page, "Round")
    close_round(page)
    ratings = Studies(Database(server.folder)).get(server.key).study.ratings
    assert ratings == {"A": {"E1": "H"}, "B": {"E1": "L"}}


def test_a_long_role_is_read_whole_on_the_board_and_the_result_has_no_ids(page, visit):
    expert = STUDY.experts[0].but(role="Environmental health officer of the district")
    study = STUDY.but(experts=(expert, *STUDY.experts[1:]), ratings={})
    visit(study, "workshop", step="Round")
    press(page, "Start round 1")
    name = page.locator(".tiles b").first
    expect(name).to_contain_text("Environmental health officer")
    assert name.evaluate("name => name.scrollWidth <= name.clientWidth")
    visit(study.but(ratings={"A": {"E1": "H"}, "B": {"E1": "L"}}), "workshop", step="Result")
    expect(page.get_by_role("figure").get_by_text("Pipe bursts", exact=True)).to_be_visible()


def test_a_workshop_with_no_network(page, visit):
    stored = visit(STUDY, "workshop", step="Round")
    press(page, "Start round 1")
    page.get_by_text("Enter an answer for someone").click()
    settle(page)
    choose(page, "Expert", "E3")
    choose(page, "Rating", "Medium")
    press(page, "Save answer")
    choose(page, "Rating", "High")  # now on the second event, and cleared again
    press(page, "Save answer")
    page.get_by_text("Ask an event again").click()
    choose(page, "Event to ask again", "Pipe bursts")
    press(page, "Clear its answers")
    page.get_by_text("Excel forms, for use").click()
    with page.expect_download() as download:
        press(page, "Download a form for each expert")
    forms = zipfile.ZipFile(download.value.path())
    workbook = load_workbook(io.BytesIO(forms.read(forms.namelist()[0])))
    workbook.worksheets[0]["B7"] = "Low"
    workbook.save(buffer := io.BytesIO())
    page.locator("input[type=file][multiple]").set_input_files(
        {"name": "back.xlsx", "mimeType": "", "buffer": buffer.getvalue()}
    )
    settle(page)
    press(page, "Import these answers")
    close_round(page)
    assert stored().ratings == {"A": {"E3": "M"}, "B": {"E1": "L"}}


def test_the_last_round_is_closed_under_result(page, dashboard, store):
    revision, shop = store.create(STUDY, "Created"), Workshops(store)
    shop.start(revision)
    shop.answer(revision, 1, [Answer(event=key, expert="E1", term="L") for key in "AB"])
    page.goto(f"{dashboard.url}/workshop?study={revision.study_id}&step=Result")
    close_round(page)
    expect(page.get_by_text("Go to Briefing")).to_be_visible()
    expect(page.get_by_text("Showing the result")).to_be_visible()


def test_a_question_to_the_facilitator_outlasts_news_from_a_phone(page, new_page, server):
    links = open_room(page, server)
    pick(page, "Round")
    press(page, "Start round 1")
    question = page.get_by_role("dialog")
    for button, absent in (("Close the round", 2), ("Reveal all", 1)):
        press(page, button)
        expect(question).to_be_visible()
        new_page(390, 844).goto(links[absent])
        expect(page.get_by_text("Not joined")).to_have_count(absent)
        page.wait_for_timeout(1200)  # the page looks for news once a second
        settle(page)
        expect(question).to_be_visible()
        page.keyboard.press("Escape")
        settle(page)
        expect(question).to_have_count(0)
