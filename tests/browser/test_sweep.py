"""Every page, with each sample and an empty study, at 1280×720 in light and dark.

Name a folder in RISKCORE_SCREENSHOTS to keep a picture of each, and look at them.
"""

import os
import re
from pathlib import Path

import pytest

from benchmarks.driver import settle
from riskcore.store.samples import samples
from riskcore.study.model import Study
from riskcore.ui.navigation import PAGES

pytestmark = pytest.mark.browser
RAW = re.compile(r"\d\.\d{7,}|\de[-+]\d\d|\b(nan|NaN|inf|None)\b|Traceback")
# Labels whose box hides some of their text, and whether the page scrolls sideways.
CLIPPED = """() => [...document.querySelectorAll(
        '[data-testid=stMain], h1, h2, h3, button p, label p, [data-testid=stMetric] p, a p')]
    .filter(e => e.clientWidth > 2 && e.scrollWidth > e.clientWidth + 1)
    .map(e => e.innerText.slice(0, 60))"""
CONTROLS = "button:visible, a:visible, input:visible, table:visible"


@pytest.mark.parametrize("name", [*samples(), "empty"])
def test_every_page_is_clean(dashboard, store, new_page, name):
    study_id = name if name in samples() else store.create(Study(), "Created").study_id
    tabs = {theme: new_page(color_scheme=theme) for theme in ("light", "dark")}
    for page in tabs.values():
        page.goto(f"{dashboard.url}/?study={study_id}")
    faults = []
    for title in (title for group in PAGES.values() for title in group):
        for page in tabs.values():
            page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        for theme, page in tabs.items():
            page.get_by_role("heading", name=title, level=1, exact=True).wait_for()
            settle(page, times=1)
            main = page.get_by_test_id("stMain")
            found = [
                *page.get_by_test_id("stException").all_inner_texts(),
                *(match.group() for match in RAW.finditer(main.inner_text())),
                *page.evaluate(CLIPPED),
                *([] if main.locator(CONTROLS).count() else ["a dead end"]),
            ]
            faults += [(title, theme, fault) for fault in found]
            if folder := os.environ.get("RISKCORE_SCREENSHOTS"):
                settle(page)
                page.screenshot(path=Path(folder) / f"{name} {theme} {title}.png")
    assert not faults
