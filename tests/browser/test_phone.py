"""An expert's phone: joining, naming causes and rating."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import riskcore.room
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.store.joining import MOST_WAITING
from riskcore.study.edits import change_event
from tests.browser.axe import serious_faults
from tests.browser.phones import MARKUP, STUDY, button, is_on, sees, study_of, tap

pytestmark = pytest.mark.browser


def ask_to_join(phone, name):
    phone.get_by_label("Your name or role").fill(name)
    button(phone, "Ask to join").tap()


def test_a_phone_asks_to_join_waits_and_is_admitted(meeting):
    meeting.shop.start(meeting.revision)
    phone = meeting.phone(meeting.door)
    ask_to_join(phone, MARKUP)
    sees(phone, "Wait for the facilitator to let you in")
    phone.reload()
    (asked,) = meeting.joining.waiting(meeting.key)
    assert asked.name == MARKUP
    expect(phone.locator("#number")).to_have_text(str(asked.number))
    assert not re.search("Machine room|seal", phone.content())
    meeting.joining.close(meeting.key)
    meeting.joining.admit(meeting.revision, asked.ticket, "E1")
    is_on(phone, "A seal leaks")
    phone.goto(meeting.door)
    expect(phone).to_have_url(meeting.link)
    meeting.shop.revoke(meeting.key, "E1")
    sees(phone, "This link does not work")
    assert not re.search("Machine room|seal", phone.content())
    phone.goto(meeting.door)
    ask_to_join(phone, "Fitter")
    sees(phone, "This code is closed")


def test_a_phone_that_cannot_join_is_told_why(meeting):
    phone = meeting.phone(meeting.door)
    ask_to_join(phone, " ")
    sees(phone, "A name needs 1 to 60 characters")
    ask_to_join(phone, "Fitter")
    sees(phone, "Your number")
    meeting.joining.refuse(meeting.joining.waiting(meeting.key)[0].ticket)
    sees(phone, "The facilitator did not let you in")
    for _ in range(MOST_WAITING):
        meeting.joining.ask(meeting.key, "Visitor")
    ask_to_join(phone, "Fitter")
    sees(phone, "Too many are waiting")
    phone.get_by_label("Language").select_option("de")
    sees(phone, "Zu viele warten")


def test_a_phone_can_join_behind_a_proxy_that_adds_a_path(meeting, new_page):
    phone, strays = new_page(390, 844), []

    def forward(route):
        if "/risk/" not in route.request.url:
            strays.append(route.request.url)
        route.continue_(url=route.request.url.replace("/risk/", "/"))

    phone.route("**/*", forward)
    phone.goto(meeting.door.replace("/j/", "/risk/j/"))
    phone.get_by_label("Your name or role").fill("Fitter")
    phone.keyboard.press("Enter")
    sees(phone, "Your number")
    meeting.joining.admit(meeting.revision, meeting.joining.waiting(meeting.key)[0].ticket, "E1")
    sees(phone, "No round is open")
    assert not strays


def test_a_proposed_cause_stays_text_and_counts_once(meeting):
    meeting.hold(change_event(STUDY, "C", description=MARKUP))
    meeting.meetings.ask_for_causes(meeting.revision, "T")
    phone = meeting.phone()
    sees(phone, "Any release that reaches the yard.")
    expect(phone.locator("#causes li").nth(2)).to_have_text(MARKUP)
    # The cause arrives, and its confirmation is lost.
    phone.route("**/propose", lambda route: (route.fetch(), route.abort()))
    phone.get_by_label("A cause").fill(MARKUP)
    button(phone, "Send").tap()
    expect(phone.locator("#sent li")).to_have_text([f"{MARKUP}Not saved yet"])
    phone.reload()
    sees(phone, "Cannot reach the facilitator's computer")
    phone.unroute_all(behavior="wait")
    expect(phone.locator("#sent li")).to_have_text([f"{MARKUP}✓ Saved"])
    assert meeting.cards() == [("T", MARKUP)]


def test_a_half_proposed_cause_stays_with_its_event(meeting):
    meeting.meetings.ask_for_causes(meeting.revision, "T")
    phone = meeting.phone()
    phone.get_by_label("A cause").fill("A hose bur")
    meeting.meetings.ask_for_causes(meeting.revision, "A")
    sees(phone, "The facilitator has moved on")
    phone.reload()
    is_on(phone, "Gas escapes")
    expect(phone.get_by_label("A cause")).to_have_value("A hose bur")
    button(phone, "Send").tap()
    is_on(phone, "A seal leaks")
    phone.get_by_label("A cause").fill("Wear")
    meeting.shop.start(meeting.revision)
    button(phone, "Discard").tap()
    expect(phone.get_by_role("radio")).to_have_count(8)
    assert meeting.cards() == [("T", "A hose bur")]


def test_twenty_events_take_twenty_taps(meeting):
    meeting.hold(study_of(**{f"Leak{n}": "occurs" for n in range(20)}))
    meeting.shop.start(meeting.revision)
    phone = meeting.phone()
    for n in range(20):
        is_on(phone, f"Leak{n}")
        tap(phone, SEVEN_STEPS[n % 7].label)
    sees(phone, "All your answers are saved")
    assert meeting.answers() == {f"Leak{n}": (SEVEN_STEPS[n % 7].term, "") for n in range(20)}


def test_a_double_tap_or_an_arrow_key_answers_one_event(meeting):
    meeting.shop.start(meeting.revision)
    phone = meeting.phone()
    is_on(phone, "A seal leaks")
    phone.get_by_label("Reason").fill("It is old")
    remote = phone.get_by_role("radio", name="Remote", exact=True)
    remote.tap(trial=True)
    box = remote.bounding_box()
    phone.clock.install(time=0)
    phone.clock.pause_at(60)
    for _ in range(2):  # the second lands just after the screen has changed
        phone.touchscreen.tap(box["x"] + 100, box["y"] + 10)
        phone.clock.run_for(500)
    is_on(phone, "The trip fails")
    expect(phone.locator("#status")).to_have_text("A seal leaks Remote ✓ Saved")
    expect(phone.get_by_role("radio", checked=True)).to_have_count(0)
    phone.get_by_role("radio").first.focus()
    for _ in range(3):
        phone.keyboard.press("ArrowDown")
    expect(phone.locator("#status")).to_have_text("✓ Saved")
    phone.clock.run_for(1000)
    is_on(phone, "The trip fails")
    phone.keyboard.press("Enter")
    is_on(phone, "C")
    assert meeting.answers() == {"A": ("R", "It is old"), "B": ("U", "")}


def test_the_last_screen_lists_answers_by_likelihood_to_change(meeting):
    meeting.shop.start(meeting.revision)
    phone = meeting.phone()
    is_on(phone, "A seal leaks")
    phone.context.set_offline(True)
    for word, then in (("Remote", "The trip fails"), ("Frequent", "C"), ("Occasional", "D")):
        tap(phone, word)
        is_on(phone, then)
    tap(phone, "I can't judge")
    button(phone, "Finish").tap()
    sees(phone, "Your last answers are not saved yet")
    expect(phone.get_by_text("✓ Saved")).to_have_count(0)
    phone.context.set_offline(False)
    sees(phone, "You have answered 4 of 5")
    listed = phone.locator("#lists h2, #lists span")
    needed = "When it is needed, how often does it fail?"
    rest = [needed, "The trip fails", "I can't judge", "D"]
    expect(listed).to_have_text(["Not answered", "E", "How often?", "C", "A seal leaks", *rest])
    button(phone, "A seal leaks Remote: once in 1,000 years").tap()
    tap(phone, "Frequent")
    expect(listed).to_have_text(["Not answered", "E", "How often?", "A seal leaks", "C", *rest])
    sees(phone, "✓ Saved")
    assert meeting.answers()["A"] == ("F", "")


def test_only_the_question_on_demand_speaks_of_conditions(meeting):
    meeting.shop.start(meeting.revision)
    phone = meeting.phone()
    is_on(phone, "A seal leaks")
    line = phone.get_by_text("For a condition: how often is it so").filter(visible=True)
    expect(line).to_have_count(0)
    tap(phone, "Remote")
    expect(line).to_have_count(1)


def test_a_led_follow_up_shows_reasons_and_stays_put(meeting):
    meeting.shop.start(meeting.revision)
    meeting.follow_up(MARKUP, f"Count {MARKUP}")
    phone = meeting.phone()
    expect(phone.locator("#reasons li")).to_have_text([f"Frequent{MARKUP}"])
    expect(phone.locator("#agreed")).to_have_text(f"Count {MARKUP}")
    assert "E2" not in phone.inner_text("body")
    tap(phone, "Remote")
    phone.wait_for_event("response", lambda reply: reply.url.endswith("state"))
    phone.wait_for_event("response", lambda reply: reply.url.endswith("state"))
    is_on(phone, "A seal leaks")
    phone.get_by_label("Reason").fill("New seals")
    sees(phone, "✓ Saved")
    assert meeting.answers() == {"A": ("R", "New seals")}


def test_words_that_long_reasons_push_out_of_sight_are_named(meeting):
    meeting.shop.start(meeting.revision)
    meeting.follow_up("The log shows nine leaks last year. " * 8, "Count every leak. " * 8)
    phone = meeting.phone()
    phone.set_viewport_size({"width": 390, "height": 844})
    expect(phone.locator("#below")).to_contain_text("Frequent · Very frequent · I can't judge")
    phone.set_viewport_size({"width": 320, "height": 640})
    expect(phone.locator("#below")).to_contain_text("Unlikely")
    assert phone.locator("#below").evaluate("strip => strip.scrollWidth <= strip.clientWidth")
    phone.locator("#below").tap()
    expect(phone.locator("#below")).to_be_hidden()
    expect(phone.get_by_role("radio", name="I can't judge")).to_be_in_viewport()
    assert not meeting.answers()


def test_a_second_practice_starts_clean(meeting):
    meeting.meetings.start_practice(meeting.revision)
    phone = meeting.phone()
    sees(phone, "Practice: this answer is not kept.")
    tap(phone, "Frequent")
    sees(phone, "✓ Saved")
    # The phone sleeps through the end of one practice and the start of the next.
    phone.context.set_offline(True)
    phone.get_by_label("Reason").fill("Toast")
    tap(phone, "Remote")
    meeting.meetings.start_practice(meeting.revision)
    phone.context.set_offline(False)
    sees(phone, "The practice question is over")
    expect(phone.get_by_role("radio", checked=True)).to_have_count(0)
    expect(phone.get_by_label("Reason")).to_have_value("")
    assert not meeting.meetings.place(meeting.revision).held.answers
    assert not meeting.shop.rounds(meeting.key)


def test_nothing_is_written_in_syntax_newer_than_safari_13():
    newer = {
        ".js": r"\?\.\D|\?\?|\|\|=|&&=|\(\?<[=!]|(?m:^(\w.* = )?await )|\bclass \w|\d_\d",
        ".css": r":has\(|:is\(|:where\(|\binset\b|[ {]gap:|-(block|inline):|\bd?[sdl]vh|clamp\(",
    }
    files = [
        f for f in (Path(riskcore.room.__file__).parent / "web").iterdir() if f.suffix in newer
    ]
    assert files
    assert not [f.name for f in files if re.search(newer[f.suffix], f.read_text(encoding="utf-8"))]


def test_a_script_fault_is_not_called_a_network_error(meeting, chromium):
    meeting.shop.start(meeting.revision)
    with chromium.new_context() as context:  # `new_page` would fail the test on the fault
        phone = context.new_page()
        phone.goto(meeting.link)
        is_on(phone, "A seal leaks")
        phone.evaluate("() => { JSON.parse = () => ({ round: 1, items: null }); }")
        sees(phone, "This page has a fault")
        expect(phone.get_by_text("Cannot reach")).to_have_count(0)


def screens(meeting, phone):
    """Takes a phone from the door through every screen, in any language."""

    def reached(selector):
        expect(phone.locator(selector).first).to_be_visible()
        return selector

    yield reached("#who")
    phone.fill("#who", "Fitter")
    phone.tap("#ask")
    yield reached("#number")
    meeting.joining.admit(meeting.revision, meeting.joining.waiting(meeting.key)[0].ticket, "E1")
    reached("#expert")
    yield reached("#notice")
    meeting.meetings.ask_for_causes(meeting.revision, "T")
    phone.fill("#cause", "A forklift hits the pipe " + "w" * 60)
    phone.keyboard.press("Enter")
    phone.fill("#cause", "Frost")
    reached("#sent .saved")
    meeting.meetings.start_practice(meeting.revision)
    yield reached("#discard")
    phone.tap("#discard")
    yield reached("#practice")
    meeting.shop.start(meeting.revision)
    reached("#place")
    phone.tap("input[value=N]")
    yield reached("#last-word")
    phone.tap("input[value=F]")
    is_on(phone, "C")
    for _ in "CDE":
        phone.tap("#next")
    yield reached("#lists")
    meeting.follow_up("We changed two last winter.", "Count only leaks that need a repair.")
    phone.tap("input[value=VF]")
    yield reached("#reasons")


@pytest.mark.parametrize(("locale", "scheme"), [("de", "light"), ("fa", "dark")])
def test_every_screen_is_accessible_and_fits_a_narrow_phone(meeting, locale, scheme):
    # axe itself needs a newer browser.
    phone = meeting.phone(meeting.door, (320, 568), "", locale=locale, color_scheme=scheme)
    for screen in screens(meeting, phone):
        assert not serious_faults(phone), screen
        assert phone.evaluate("document.documentElement.scrollWidth") == 320, screen
