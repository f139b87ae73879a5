"""What one browser tab has open, and the one way in which it changes a study.

The store is the truth. A tab remembers the revision it last showed, and saves only on top of that.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from riskcore.locations import data_folder
from riskcore.store.database import Database
from riskcore.store.samples import FIRST_SAMPLE
from riskcore.store.studies import ConflictError, Revision, Studies
from riskcore.study.errors import Problem, StudyError
from riskcore.study.graph import top_events
from riskcore.study.merge import merge
from riskcore.study.model import Study


@dataclass
class Watch:
    """A widget whose changes are saved. Streamlit may cut a callback short when the next click
    arrives, and never calls it again; comparing values at the start of each run loses nothing."""

    seen: Any
    on_change: Callable[[Any], None]
    stored: Any = None
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Conflict:
    base: Revision
    mine: Study
    summary: str


@dataclass
class Tab:
    store: Studies
    revision: Revision
    # Counts the studies opened here. Widget keys hold it, so none outlives its study.
    visit: int = 0
    chosen_top: str = ""
    watches: dict[str, Watch] = field(default_factory=dict)
    # What pages remember between runs, about this study.
    memory: dict[str, Any] = field(default_factory=dict)
    toasts: list[str] = field(default_factory=list)
    problems: tuple[Problem, ...] = ()
    conflict: Conflict | None = None

    @property
    def study(self) -> Study:
        return self.revision.study

    @property
    def top(self) -> str:
        tops = top_events(self.study)
        return self.chosen_top if self.chosen_top in tops else next(iter(tops), "")

    def key(self, name: str) -> str:
        return f"{name}-{self.visit}"

    def open(self, revision: Revision | None) -> None:
        """Show another study. With None, the one last edited, or else the first sample."""
        self.revision = revision or _fallback(self.store)
        self.visit += 1
        self.chosen_top, self.conflict = "", None
        self.watches, self.memory = {}, {}

    def commit(self, study: Study, summary: str) -> bool:
        """Save an edit, or hold it as a conflict (False). An invalid one raises StudyError."""
        base = self.revision
        try:
            self.revision = self.store.save(base, study, summary)
        except ConflictError:
            self._hold(Conflict(base, study, summary))
            return False
        if self.revision.study_id != base.study_id:
            self.toasts.append("Samples stay as they are, so you now have your own copy.")
        return True

    def apply_conflict(self) -> None:
        if held := self.conflict:
            if self.revision.study_id != held.base.study_id:
                self.open(self.store.create(held.mine, held.summary))
            else:
                merged = merge(held.base.study, held.mine, self.study)
                if self.commit(merged, held.summary):
                    self.conflict = None

    def undo(self) -> None:
        self.revision = self.store.undo(self.revision)
        self.toasts.append(self.revision.summary)

    def act(self, action: Callable[[], object]) -> None:
        """A button's callback. What was typed just before the click is saved first."""
        self.settle()
        try:
            action()
        except StudyError as error:
            self.problems = error.problems

    def settle(self) -> None:
        for key, watch in list(self.watches.items()):
            if key not in st.session_state:
                self.watches.pop(key, None)
            elif (value := _plain(st.session_state[key])) != watch.seen:
                watch.seen, watch.problems = value, ()
                try:
                    watch.on_change(value)
                except StudyError as error:
                    watch.problems = error.problems

    def refresh(self) -> None:
        latest = self.store.get(self.revision.study_id, unless=self.revision)
        if latest is None:
            held = self.conflict
            self.toasts.append(f"“{self.study.settings.title}” was deleted in another tab.")
            self.open(None)
            self.conflict = held
        elif latest.number != self.revision.number:
            self.revision = latest
            if not self.conflict:
                self.toasts.append(f"Updated from another tab. {latest.summary}.")

    def _hold(self, conflict: Conflict) -> None:
        if (earlier := self.conflict) and earlier.base.study_id == conflict.base.study_id:
            both = merge(conflict.base.study, conflict.mine, earlier.mine)
            conflict = Conflict(earlier.base, both, f"{earlier.summary}; {conflict.summary}")
        self.conflict = conflict
        # Widgets must show what is stored, not the edit that was held back.
        self.visit += 1


def _plain(value: Any) -> Any:
    return deepcopy(dict(value)) if hasattr(value, "keys") else deepcopy(value)


@cache
def _store(folder: Path) -> Studies:
    return Studies(Database(folder))


def _fallback(store: Studies) -> Revision:
    candidates = [*(listing.study_id for listing in store.listing()), FIRST_SAMPLE]
    return next(filter(None, map(store.get, candidates)))


def current() -> Tab:
    if "tab" not in st.session_state:
        store, wanted = _store(data_folder()), st.query_params.get("study", "")
        found = store.get(wanted)
        tab = Tab(store, found or _fallback(store), chosen_top=st.query_params.get("top", ""))
        if wanted and not found:
            tab.problems = (Problem("The study in this address is not here.", "Another is open."),)
        st.session_state["tab"] = tab
    found_tab: Tab = st.session_state["tab"]
    return found_tab
