"""The facilitator's main job, in a real browser."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.driver import Dashboard, go_to, settle
from riskcore.formats.json_file import read_json
from riskcore.study.edits import with_settings
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event
from tests.awkward import AWKWARD
from tests.browser.actions import (
    choose,
    click_node,
    eventually,
    node,
    pick,
    press,
    saved,
    type_in_cell,
    type_into,
    type_keys,
)
from tests.builders import rated, tree

pytestmark = pytest.mark.browser
SMALL = rated(tree(T="AND G C", G="OR A B", A=None, B=None, C=0.5), [1, 1], A="H L", B="M M")


def command(page, name, label):
    node(page, name).click(button="right")
    page.get_by_role("menuitem", name=label).click()
    saved(page)


def test_build_a_study_from_nothing_and_lose_none_of_it(new_page, tmp_path):
    page, server = new_page(), Dashboard(tmp_path)
    try:
        page.goto(server.url)
        expect(page.get_by_text("4.5%, about 1 in 22")).to_be_visible()
        press(page, "New study")
        expect(page.get_by_role("textbox", name="Title")).to_be_focused()
        type_into(page, "Title", "Pump house")
        expect(page.locator(".editor textarea")).to_be_focused()
        type_keys(page, "Flooding\nPump fails\nPipe bursts", "<Escape>")
        saved(page)
        go_to(page, "Importance")
        expect(page.get_by_text("Pump fails (BE1) has no frequency")).to_be_visible()
        go_to(page, "Experts")
        type_into(page, "Name or role", "Operator")
        type_into(page, "Name or role", "Fitter")
        pick(page, "Typed directly")
        type_in_cell(page, 900, 0, "3")
        type_in_cell(page, 900, 1, "1")
        go_to(page, "Ratings")
        for event, terms in {"Pump fails": ("O", "VR"), "Pipe bursts": ("U", "")}.items():
            for expert, term in zip(("Operator", "Fitter"), terms, strict=True):
                page.get_by_label(f"{event}, rated by {expert}").select_option(term)
        pump = 10 ** (0.75 * -1 + 0.25 * -4)  # the words mean 10⁻¹ and 10⁻⁴ a year
        result = page.get_by_text(f"once in {1 / (pump + 0.01):.0f} years (0.028 a year)").first
        expect(result).to_be_visible()
        go_to(page, "Importance")
        expect(result).to_be_visible()
        page.reload()
        expect(result).to_be_visible()
        address = page.url
        page.goto("about:blank")
        server.kill()
        server.start()
        page.goto(address)
        expect(result).to_be_visible()
        expect(page.get_by_role("dialog")).to_have_count(0)
    finally:
        server.kill()


def test_editing_in_a_nodes_details(page, visit):
    stored = visit(SMALL, "fault_tree")
    click_node(page, "A")
    # Leaving a field by clicking elsewhere saves it too.
    page.get_by_label("Name", exact=True).fill("Valve sticks")
    click_node(page, "B")
    assert events_by_id(stored())["A"].description == "Valve sticks"
    type_into(page, "Fixed probability", "2")
    expect(page.get_by_text("Use a number from 0 to 1")).to_be_visible()
    type_into(page, "Fixed probability", "1e-6")
    assert events_by_id(stored())["B"].probability == 1e-6
    type_into(page, "Fixed probability", "")
    choose(page, "Category", "Weather")
    assert events_by_id(stored())["B"] == Event(id="B", category="Weather")
    choose(page, "Category", "No category")
    pick(page, "Does not apply")
    assert events_by_id(stored())["B"] == Event(id="B", applies="no")

    command(page, "C", "Remove")
    assert "C" not in events_by_id(stored())
    press(page, "Undo")
    assert "C" in events_by_id(stored())


def test_a_repeated_cause_is_removed_in_one_place_or_deleted_everywhere(page, visit):
    stored = visit(tree(T="AND G A", G="OR A B", A=0.1, B=0.1), "fault_tree")
    expect(page.locator(".node[data-id=A] .repeated")).to_have_count(2)
    command(page, "A", "Remove here")
    assert [event.inputs for event in stored().events] == [("G", "A"), ("B",), (), ()]
    press(page, "Undo")
    command(page, "A", "Delete everywhere")
    assert [event.inputs for event in stored().events] == [("G",), ("B",), ()]


def test_a_wide_drawing_opens_at_its_top_and_is_dragged_along(page, visit):
    causes = {f"B{number}": 0.1 for number in range(20)}
    visit(tree(T=f"OR {' '.join(causes)}", **causes), "fault_tree")
    press(page, "View")
    pick(page, "Classic boxes")
    page.keyboard.press("Escape")
    expect(page.locator(".sheet.classic")).to_be_visible()
    expect(node(page, "T")).to_be_in_viewport()
    before = node(page, "T").bounding_box()
    page.mouse.move(before["x"] - 100, before["y"] + 10)
    page.mouse.down()
    page.mouse.move(before["x"] - 60, before["y"] + 10, steps=4)
    page.mouse.up()
    assert node(page, "T").bounding_box()["x"] == pytest.approx(before["x"] + 40, abs=1)


def test_folding_finding_focusing_and_downloads(page, visit):
    visit(SMALL, "fault_tree")
    nodes, fold = page.locator(".node"), page.locator(".node[data-id=G] .fold")
    for count in (3, 5, 3):
        fold.click()
        expect(nodes).to_have_count(count)
    choose(page, "Find an event", "B")
    expect(nodes).to_have_count(5)
    expect(node(page, "B")).to_have_attribute("aria-selected", "true")
    command(page, "G", "Focus on this branch")
    expect(nodes).to_have_count(3)
    press(page, "Whole tree")
    expect(nodes).to_have_count(5)
    press(page, "Download")
    for label, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG"), ("DOT", b"digraph")):
        with page.expect_download() as download:
            page.get_by_role("button", name=label).click()
        assert Path(download.value.path()).read_bytes().startswith(start)


def test_a_refused_table_edit_is_kept_through_a_reload_and_mended(page, visit):
    stored = visit(SMALL, "fault_tree", tree="Table")
    settle(page)
    type_in_cell(page, 1000, 2, ".01")
    type_in_cell(page, 1000, 3, "1e-6")
    assert [event.probability for event in stored().events[2:4]] == [0.01, 1e-6]
    type_in_cell(page, 620, 1, "A B T")
    expect(page.get_by_text("These events form a cycle: T → G → T")).to_be_visible()
    type_in_cell(page, 250, 0, "Typed meanwhile")
    page.reload()
    expect(page.get_by_text("These events form a cycle")).to_be_visible()
    assert stored().events[1].inputs == ("A", "B")
    settle(page)
    type_in_cell(page, 620, 1, "A B C")
    expect(page.get_by_text("These events form a cycle")).to_have_count(0)
    assert (stored().events[0].description, stored().events[1].inputs) == (
        "Typed meanwhile",
        ("A", "B", "C"),
    )
    type_in_cell(page, 60, 2, "Z")
    assert (stored().events[1].inputs, stored().ratings["Z"]) == (
        ("Z", "B", "C"),
        SMALL.ratings["A"],
    )


def test_two_tabs_never_overwrite_each_other_silently(page, new_page, visit):
    stored = visit(SMALL, "ratings")
    other = new_page()
    other.goto(page.url)
    settle(page)
    settle(other)
    page.get_by_label("A, rated by E1").select_option("VH")
    assert eventually(lambda: stored().ratings["A"]["E1"] == "VH")
    other.get_by_label("B, rated by E2").select_option("VL")
    expect(other.get_by_text("Another tab changed this study")).to_be_visible()
    assert stored().ratings["B"]["E2"] == "M"
    other.reload()
    press(other, "Apply my edit on top")
    assert stored().ratings == {"A": {"E1": "VH", "E2": "L"}, "B": {"E1": "M", "E2": "VL"}}


def test_quick_ratings_on_a_sample_all_land_in_one_copy(page, dashboard, store):
    before = len(store.listing())
    page.goto(f"{dashboard.url}/ratings?study=sample-landfill")
    page.get_by_label("Arson, rated by Fire chief").focus()
    for _ in range(32):
        for key in ("v", "l", "Enter"):
            page.keyboard.press(key, delay=10)  # slow enough for updates to arrive meanwhile

    def first_experts_terms():
        ratings = store.get(store.listing()[0].study_id).study.ratings if store.listing() else {}
        return [row.get("E1") for row in ratings.values()]

    assert eventually(lambda: first_experts_terms() == ["VL"] * 32, 60), first_experts_terms()
    assert len(store.listing()) == before + 1


def test_a_new_scale_says_beforehand_that_its_result_lacks_durations(page, visit):
    study = rated(tree(T="OR G D", G="2 A B C", A=None, B=None, C=None, D=None), [1])
    visit(study.but(ratings={key: {"E1": "H"} for key in "ABCD"}), "ratings", part="Scale")
    pick(page, "Seven words with stated meanings")
    expect(page.get_by_text("The top event would go from")).to_contain_text("no duration yet")


def test_the_words_to_translate_are_in_one_notation(page, visit):
    visit(rated(tree(T="OR A B", A=None, B=None), [1], A="VL", B="H"), "ratings", part="Scale")
    pick(page, "Seven words with stated meanings")
    expect(page.get_by_text("Very low (0.0016%) becomes")).to_be_visible()


def test_a_new_scale_waits_for_the_users_word(page, visit):
    study = SMALL.but(settings=SMALL.settings.but(period="one year"))
    stored = visit(study, "ratings", part="Scale")
    pick(page, "Seven words (Onisawa, uncalibrated)")
    expect(page.get_by_text("The top event would go from")).to_contain_text("% over one year to")
    assert stored() == study
    choose(page, "High (2.5%) becomes", "Medium high")
    press(page, "Use this scale")
    assert (len(stored().scale), stored().ratings["A"]["E1"]) == (7, "MH")
    pick(page, "Your own")
    page.get_by_text("Codes and corners").click()
    settle(page)
    type_in_cell(page, 720, 3, "0.2")
    expect(page.get_by_text("This scale is not in use yet")).to_be_visible()
    assert stored().scale[3].corners == (0.35, 0.5, 0.65)
    press(page, "Use this scale")
    assert stored().scale[3].corners == (0.2, 0.5, 0.65)


def test_rename_restore_download_open_duplicate_and_delete(page, visit, store, tmp_path):
    stored = visit(SMALL)
    press(page, "Rename")
    type_into(page, "Title", "Renamed")
    assert stored().settings.title == "Renamed"
    press(page, "Download")
    with page.expect_download() as download:
        press(page, "JSON")
    page.keyboard.press("Escape")
    content = Path(download.value.path()).read_bytes()
    assert (json.loads(content)["format_version"], read_json(content, "").study) == (1, stored())
    pick(page, "History of this study")
    press(page, "Restore")
    assert stored() == SMALL

    pick(page, "All studies")
    press(page, "Import a file")
    upload = {"name": "study.json", "mimeType": "application/json", "buffer": content}
    page.locator("input[type=file]").set_input_files(upload)
    press(page, "Import as a new study")
    expect(page.get_by_role("heading", name="Renamed")).to_be_visible()
    settle(page)
    press(page, "Duplicate")
    press(page, "Delete")
    assert store.listing()[0].title == "Renamed (copy)"
    press(page, "Move to the bin")
    assert store.listing()[0].title == "Renamed"
    pick(page, "All studies")
    page.get_by_text("Bin (").click()
    press(page, "Restore")
    assert store.listing()[0].title == "Renamed (copy)"


def test_users_text_stays_text(page, visit):
    visit(AWKWARD["markup"])
    for title in ("Studies", "Ratings", "Aggregation steps", "Importance", "Critical paths"):
        go_to(page, title)
        shown = page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
        assert "<script>alert(1)</script> **bold** $x$ #let :smile: [a](b) -> =SUM(A1)" in shown
    expect(page.locator(".node script")).to_have_count(0)


def test_pasting_into_the_ratings_grid(page, visit):
    stored = visit(SMALL, "ratings")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label("A, rated by E1").focus()
    page.evaluate("navigator.clipboard.writeText('very low\\tvh\\r\\n\\tHihg\\r\\n')")
    page.keyboard.press("Control+V")
    expect(page.get_by_text("B, E2: “Hihg” is not on the scale")).to_be_visible()
    assert stored() == SMALL
    go_to(page, "Importance")
    expect(page.get_by_text("Not saved: B, E2: “Hihg”")).to_be_visible()


def test_a_table_sorted_and_pasted_back_keeps_each_experts_ratings(page, visit):
    study = SMALL.but(
        experts=[x.but(role="Lecturer", weight=n) for n, x in enumerate(SMALL.experts, 1)]
    )
    stored = visit(with_settings(study, weighting="equal"), "experts")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    settle(page)
    page.get_by_test_id("stDataFrame").first.click(position={"x": 100, "y": 50})
    page.evaluate("navigator.clipboard.writeText('E2\\tLecturer\\nE1\\tLecturer')")
    page.wait_for_timeout(300)
    page.keyboard.press("Control+V")
    assert eventually(lambda: stored().experts == study.experts[::-1])
    assert stored().ratings == SMALL.ratings


def test_a_pasted_table_is_previewed_and_a_bad_one_changes_nothing(page, visit):
    stored = visit(SMALL, view="Import")
    box = page.get_by_label("Or paste one table")
    box.fill("Expert\tA\tB\nE1\tvery hihg\tL\nE9\tM\tM")
    box.blur()
    expect(page.get_by_text("unknown expert E9")).to_be_visible()
    expect(page.get_by_text("row 2: E1 rated A as “very hihg”")).to_be_visible()
    box.fill("Expert\tA\tB\nE1\tvery high\tM")
    box.blur()
    expect(page.get_by_text("Ratings: 1 row changed (A).")).to_be_visible()
    assert stored() == SMALL
    press(page, "Make these changes")
    assert stored().ratings == {"A": {"E1": "VH", "E2": "L"}, "B": SMALL.ratings["B"]}
