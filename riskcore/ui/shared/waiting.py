"""Progress and a way out, for work that takes more than a moment."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from riskcore.study.errors import Problem, StudyError
from riskcore.tree.progress import listening
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current

_PATIENCE_SECONDS, _REFRESH_SECONDS = 0.7, 0.2


class CancelledError(StudyError):
    def __init__(self) -> None:
        super().__init__(
            Problem("The work was cancelled.", "Choose “Carry on” to start it again.", "events")
        )


@contextmanager
def cancellable(page: str) -> Iterator[None]:
    """Streamlit ends a run at its next update of the screen once the user clicks anything. So
    Cancel has only to keep the following runs from starting the same work again."""
    tab = current()
    here = (page, tab.revision.study_id)
    is_cancelled = tab.memory.get("cancelled") == here
    area, began = st.empty(), time.monotonic()
    bar: Any = None
    shown_at = 0.0

    def listen(doing: str, fraction: float) -> None:
        nonlocal bar, shown_at
        if (
            now := time.monotonic()
        ) - began < _PATIENCE_SECONDS or now - shown_at < _REFRESH_SECONDS:
            return
        if is_cancelled:
            raise CancelledError
        if bar is None:
            with area.container(horizontal=True, vertical_alignment="center"):
                bar = st.progress(0)
                widgets.button(
                    "Cancel", lambda: tab.memory.update(cancelled=here), key="cancel-work"
                )
        bar.progress(fraction, f"{doing}…")
        shown_at = now

    if is_cancelled:
        with area:
            widgets.button(
                "Carry on", lambda: tab.memory.pop("cancelled", None), icon=":material/play_arrow:"
            )
    try:
        with listening(listen):
            yield
    finally:
        if bar is not None:
            area.empty()
