import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.driver import settle
from tests.browser.actions import pick

pytestmark = pytest.mark.browser


def test_bars_and_curves_are_saved_as_pictures(page, visit, landfill):
    visit(landfill, "importance")
    save = page.get_by_role("button", name="Save as a picture")
    for view, drawn, name in (
        ("Basic events", ".bars", "the-leading-basic-events.png"),
        ("Probability against importance", ".js-plotly-plot", "probability-against-importance.png"),
    ):
        settle(page)
        pick(page, view)
        expect(page.locator(drawn)).to_be_visible()
        chart, button = page.locator(drawn).bounding_box(), save.bounding_box()
        assert abs(button["y"] - chart["y"]) < 10  # in its corner, where it takes no height
        assert button["width"] < 30
        save.focus()
        page.keyboard.press("Shift+Tab")
        page.keyboard.press("Tab")
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        assert download.value.suggested_filename == name
        with Image.open(download.value.path()) as picture:
            assert (picture.format, picture.width) == ("PNG", 1750)
