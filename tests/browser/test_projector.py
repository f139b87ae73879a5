"""The projector's page: its keys, its fit, and its words when something is wrong."""

import pytest
from playwright.sync_api import expect

from benchmarks.driver import Dashboard
from riskcore.store.database import Database
from riskcore.store.meetings import READING_SECONDS, Meetings
from riskcore.store.studies import Studies
from riskcore.store.workshops import Workshops
from riskcore.study.model import Answer
from riskcore.workshop import discussion
from tests.browser.axe import serious_faults
from tests.builders import rated, tree
from tests.shapes import shaped

pytestmark = pytest.mark.browser
PANEL = rated(tree(T="OR A B", A=None, B=None), [1, 1, 1])
MARKUP = "<img src=x onerror=alert(1)> **bold** &amp;"
FITS = """() => { const main = document.querySelector("main");
    return main.scrollHeight <= main.clientHeight + 1 && main.scrollWidth <= main.clientWidth + 1
        && parseFloat(getComputedStyle(main).fontSize) * 720 / innerHeight; }"""


@pytest.fixture
def meetings(store):
    return Meetings(Workshops(store))


@pytest.fixture
def project(dashboard, store):
    def open_study(page, study):
        revision = store.create(study, "Created")
        page.goto(f"{dashboard.url}/projector/{revision.study_id}")
        expect_step(page, "Invite")
        return revision

    return open_study


def expect_step(page, name):
    expect(page.locator("[aria-current=step]")).to_have_text(name)


def press(page, key, name):
    page.keyboard.press(key)
    expect_step(page, name)


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 1920)])
def test_every_projector_slide_fits_is_accessible_and_keeps_text_as_text(
    new_page, project, meetings, store, scheme, width
):
    page = new_page(width, width * 9 // 16, color_scheme=scheme)
    study = rated(PANEL, [1] * 30, settings={"title": MARKUP})
    study = study.but(
        events=[e.but(description=f"{e.id} {MARKUP}", note=MARKUP) for e in study.events],
        experts=[expert.but(role=f"<b>{expert.id}</b>") for expert in study.experts],
    )
    revision = project(page, study)

    def check(text, count=1):
        expect(page.locator("main").get_by_text(text)).to_have_count(count)
        assert page.evaluate(FITS) >= 26
        assert serious_faults(page) == []

    check(MARKUP)
    meetings.ask_for_causes(revision, "T")
    meetings.propose(revision, "E1", "T", f"Card {MARKUP}", "1")
    check(f"Card {MARKUP}")
    expect(page.locator(".node.asked")).to_have_attribute("data-id", "T")
    assert "?" not in page.locator("#tree").inner_text()
    press(page, "ArrowRight", "Question")
    check("Next, we rate the causes")
    meetings.workshops.start(revision, is_led=True)
    check(f"Part of: T {MARKUP}")
    answers = [
        Answer(event=event, expert=x.id, term="LH"[n % 2], reason=f"Reason {n:02} {MARKUP}")
        for event in "AB"
        for n, x in enumerate(study.experts)
    ]
    meetings.workshops.answer(revision, 1, answers)
    press(page, "PageDown", "Answers")
    check("<b>E", 30)
    press(page, "Space", "Reveal")
    check(f"Reason 29 {MARKUP}")
    revision = meetings.workshops.close(revision, 1)
    agreed = discussion.with_agreement(revision.study, study.events[1], 1, f"Note {MARKUP}")
    meetings.show(store.save(revision, agreed, "Agreed"), "discussion", "A")
    check(f"Note {MARKUP}")
    press(page, "ArrowDown", "Discuss")
    press(page, "ArrowDown", "Result")
    check("rests on expert judgement")


def test_projector_keys_step_once_each_and_a_warning_is_seen_first(page, project):
    project(page, PANEL)
    for _ in range(4):  # held down, so that all but the first are repeats
        page.keyboard.down("ArrowRight")
    page.keyboard.up("ArrowRight")
    press(page, "ArrowLeft", "Invite")
    for back in ("ArrowUp", "PageUp"):
        page.get_by_role("button", name="Next").click()
        expect_step(page, "Causes")
        press(page, back, "Invite")
    page.evaluate(
        "for (let n = 0; n < 7; n++) document.body.dispatchEvent("
        "new KeyboardEvent('keydown', { key: 'PageDown', bubbles: true }))"
    )
    expect(page.get_by_role("status")).to_contain_text("Still missing: 6 answers")
    with page.expect_response("**/state"):
        pass
    expect_step(page, "Answers")
    page.wait_for_timeout(1000 * READING_SECONDS)
    press(page, "ArrowRight", "Reveal")
    page.keyboard.press("f")
    page.wait_for_function("document.fullscreenElement !== null")


def test_projector_turns_the_pages_of_a_long_list(page, project, meetings):
    page.clock.install()
    revision = project(page, PANEL)
    meetings.ask_for_causes(revision, "T")
    for number in range(14):
        meetings.propose(revision, "E1", "T", f"Cause {number:02}", str(number))
    expect(page.get_by_text("Proposed: 14")).to_be_visible()
    for shown, hidden in (("Cause 13", "Cause 00"), ("Cause 00", "Cause 13")):
        page.clock.fast_forward(10_000)
        expect(page.get_by_text(shown)).to_be_in_viewport(ratio=1)
        expect(page.get_by_text(hidden)).not_to_be_in_viewport()


@pytest.mark.parametrize(("shape", "nodes"), [("bushy", 60), ("deep", 300), ("flat", 400)])
def test_projector_cuts_no_name_in_a_large_tree(page, project, shape, nodes):
    study = shaped(shape, nodes, 1, (30, 110))
    project(page, study)
    press(page, "ArrowRight", "Causes")
    shown = {"".join(text.split()) for text in page.locator(".node .name").all_text_contents()}
    assert len(shown) > 10
    assert shown <= {event.name.replace(" ", "") for event in study.events}
    holder, sheet = (page.locator(part).bounding_box() for part in (".holder", ".sheet"))
    assert sheet["y"] + sheet["height"] <= holder["y"] + holder["height"]


def test_a_branch_that_goes_on_in_the_next_column_is_named_in_full(page, project):
    name = "Milk is tainted by cleaning chemicals or by dirt from the parlour"
    causes = [f"C{number}" for number in range(14)]
    study = tree(T="OR G", G=f"OR {' '.join(causes)}", **dict.fromkeys(causes))
    project(
        page,
        study.but(events=[e.but(description=name) if e.id == "G" else e for e in study.events]),
    )
    press(page, "ArrowRight", "Causes")
    heading = page.locator(".again").first
    expect(heading).to_have_text(f"{name} (OR), continued")
    assert heading.evaluate("row => row.scrollWidth <= row.clientWidth")
    assert heading.evaluate("row => row.scrollHeight <= row.clientHeight + 1")


def test_projector_tells_of_a_refused_step_and_a_missing_study(page, project, dashboard):
    revision = project(page, PANEL.but(experts=[]))
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(page.get_by_role("status")).to_contain_text("The study has no experts. Add them")
    step = f"{dashboard.url}/projector/{revision.study_id}/step/back"
    for origin in ("https://example.org", "http://127.0.0.1:1"):
        assert page.request.post(step, headers={"origin": origin}).status == 403
    page.reload()
    expect_step(page, "Question")
    page.goto(f"{dashboard.url}/projector/absent")
    expect(page.get_by_text("There is no such study.")).to_be_visible()


def test_projector_says_when_the_dashboard_has_gone_and_carries_on(page, tmp_path):
    key = Studies(Database(tmp_path)).create(PANEL, "Created").study_id
    server = Dashboard(tmp_path)
    try:
        page.goto(f"{server.url}/projector/{key}")
        expect_step(page, "Invite")
        server.kill()
        expect(page.get_by_role("status")).to_contain_text("The dashboard does not answer")
        server.start()
        expect(page.get_by_role("status")).to_be_empty()
        press(page, "ArrowRight", "Causes")
    finally:
        server.kill()
