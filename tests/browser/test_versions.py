import pytest
from playwright.sync_api import expect

from benchmarks.driver import go_to, settle
from riskcore.formats.json_file import write_json
from riskcore.study import edits
from tests.browser.actions import choose, pick, press
from tests.builders import tree

pytestmark = pytest.mark.browser


def test_name_compare_send_and_open_a_version(page, dashboard, store, tmp_path):
    first = store.create(tree(T="AND A B", A=0.1, B=0.2), "Created")
    store.save(first, edits.change_event(first.study, "A", probability=0.3), "Edited")
    page.goto(f"{dashboard.url}/?study={first.study_id}")
    pick(page, "History of this study")
    page.locator(".st-key-name-1 button").click()
    page.get_by_role("textbox", name="Name").fill("Signed")
    page.get_by_role("textbox", name="Author").fill("Safety lead")
    press(page, "Save the name")
    expect(page.get_by_text("Safety lead ·")).to_be_visible()

    press(page, "Download")
    page.get_by_text("With 1 named version").click()
    expect(page.get_by_text("only JSON holds them")).to_have_count(3)
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    download.value.save_as(sent := tmp_path / "sent.json")
    page.keyboard.press("Escape")
    pick(page, "Import")
    page.locator("input[type=file]").set_input_files(sent)
    expect(page.get_by_text("named versions (1)")).to_be_visible()
    press(page, "Import as a new study")
    pick(page, "History of this study")
    expect(page.get_by_text("Came with the study")).to_be_visible()

    press(page, "Compare with now")
    expect(page.get_by_text("the estimate rises from 2.0% to 6.0%")).to_be_visible()
    expect(page.locator("figure")).to_contain_text("“A”: probability from 10% to 30%+4.0 points")
    changes = page.locator(".plain-table").nth(1)
    expect(changes).to_contain_text("+4.0 points")
    choose(page, "After", "A file")
    (other := tmp_path / "other.json").write_bytes(write_json(tree(T="OR A B", A=0.1, B=0.2)))
    page.locator("input[type=file]").set_input_files(other)
    expect(page.locator("figure")).to_contain_text("“T”: gate from AND to OR+26 points")

    go_to(page, "Briefing")
    press(page, "Reports")
    choose(page, "Compare with an earlier version", "Signed")
    expect(page.get_by_text("“Signed”, the estimate rises")).to_be_visible()
    expect(page.get_by_text("+4.0 points", exact=True)).to_be_visible()
    page.keyboard.press("Escape")

    go_to(page, "Studies")
    pick(page, "History of this study")
    press(page, "Open a copy")
    expect(page.get_by_role("heading", name="Untitled study (Signed)")).to_be_visible()
    expect(page.get_by_text("is 2.0%")).to_be_visible()


def test_compare_opens_on_the_version_before_one_named_just_now(page, dashboard, store):
    first = store.create(tree(T="AND A B", A=0.1, B=0.2), "Created")
    store.save(first, edits.change_event(first.study, "A", probability=0.3), "Edited")
    page.goto(f"{dashboard.url}/?study={first.study_id}")
    pick(page, "History of this study")
    for revision, name in enumerate(("Signed", "Review"), 1):
        page.locator(f".st-key-name-{revision} button").click()
        page.get_by_role("textbox", name="Name").fill(name)
        press(page, "Save the name")
    pick(page, "Compare")
    expect(page.get_by_text("“Signed”, the estimate rises from 2.0% to 6.0%")).to_be_visible()


def test_long_details_stay_on_the_screen(page, dashboard, store):
    first = store.create(tree(T="AND A B", A=0.1, B=0.2), "Created")
    note = "<b>Seen</b> in the yard's log. " * 8
    store.save(first, edits.change_event(first.study, "A", probability=0.3, note=note), "Edited")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{dashboard.url}/?study={first.study_id}")
    pick(page, "Compare")
    box = page.get_by_role("cell", name="<b>Seen</b>").bounding_box()
    assert box["x"] + box["width"] <= 1280


def test_name_a_sample_and_mend_the_name(page, dashboard):
    page.goto(f"{dashboard.url}/?study=sample-landfill")
    pick(page, "History of this study")
    press(page, "Name this version")
    press(page, "Save the name")
    expect(page.get_by_text("The version has no name.")).to_be_visible()
    page.get_by_role("textbox", name="Name").fill("*Draft*")
    press(page, "Save the name")
    expect(page.get_by_text("saved, revision 1")).to_be_visible()
    expect(page.get_by_text("*Draft*", exact=True)).to_have_count(2)
    page.get_by_role("button", name="Edit", exact=True).click()
    page.get_by_role("textbox", name="Name").fill("Final")
    press(page, "Save the name")
    press(page, "Compare with now")
    expect(page.get_by_text("the estimate stays at 4.5%. Nothing changed.")).to_be_visible()
    choose(page, "Before", "A file")
    broken = {"name": "old.json", "mimeType": "application/json", "buffer": b"{"}
    page.locator("input[type=file]").set_input_files(broken)
    expect(page.get_by_text("This is not valid JSON")).to_be_visible()
    pick(page, "History of this study")
    page.get_by_role("button", name="Edit", exact=True).click()
    press(page, "Remove the name")
    expect(page.get_by_text("Final", exact=True)).to_have_count(0)
