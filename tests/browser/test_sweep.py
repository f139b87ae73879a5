"""Every page, with each sample and an empty study, at 1280×720.

To stay quick, the studies take light and dark in turn. Name a folder in RISKCORE_SCREENSHOTS to
see each in both, and keep the pictures to look at.
"""

import os
import re
from itertools import cycle
from pathlib import Path

import pytest

from benchmarks.driver import settle
from riskcore.store.samples import samples
from riskcore.study.model import Study
from riskcore.ui.navigation import PAGES

pytestmark = pytest.mark.browser
THEMES, FOLDER = ("light", "dark"), os.environ.get("RISKCORE_SCREENSHOTS")
RAW = re.compile(r"\d\.\d{7,}|\de[-+]\d\d|\b(nan|NaN|inf|None)\b|Traceback")
# Labels whose box hides some of their text, and whether the page scrolls sideways.
CLIPPED = """() => [...document.querySelectorAll(
        '[data-testid=stMain], h1, h2, h3, button p, label p, [data-testid=stMetric] p, a p')]
    .filter(e => e.clientWidth > 2 && e.scrollWidth > e.clientWidth + 1)
    .map(e => e.innerText.slice(0, 60))"""
CONTROLS = "button:visible, a:visible, input:visible, table:visible"


@pytest.mark.parametrize(("name", "turn"), list(zip([*samples(), "empty"], cycle(THEMES))))
def test_every_page_is_clean(dashboard, store, new_page, name, turn):
    study_id = name if name in samples() else store.create(Study(), "Created").study_id
    tabs = {theme: new_page(color_scheme=theme) for theme in (THEMES if FOLDER else [turn])}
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
            if FOLDER:
                settle(page)
                page.screenshot(path=Path(FOLDER) / f"{name} {theme} {title}.png")
    assert not faults
