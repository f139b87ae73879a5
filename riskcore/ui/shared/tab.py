"""What one browser tab has open, and the one way in which it changes a study.

The store is the truth. A tab remembers the revision it last showed, and saves only on top of that.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from riskcore.analysis import sources
from riskcore.analysis.limit_units import keeping_unit
from riskcore.content.headings import table_name
from riskcore.content.wording import counted, shortened
from riskcore.formats.json_file import parse_json, write_json
from riskcore.store.folders import data_folder
from riskcore.store.keeper import keeper
from riskcore.store.meetings import Meetings
from riskcore.store.samples import FIRST_SAMPLE
from riskcore.store.studies import ConflictError, Draft, Revision, Studies
from riskcore.store.workshops import Workshops
from riskcore.study.errors import Problem, StudyError
from riskcore.study.graph import top_events
from riskcore.study.merge import Clash, overrule
from riskcore.study.model import Study
from riskcore.study.validation import checked

# The draft that keeps a held-back edit through a reload. Drafts that are no table start with a dot.
_HELD = ".conflict"
_COPIED = "Samples stay as they are, so you now have your own copy."


@dataclass
class Watch:
    """A widget whose changes are saved. Streamlit may cut a callback short when the next click
    arrives, and never calls it again; comparing values at the start of each run loses nothing."""

    seen: Any
    on_change: Callable[[Any], object]
    stored: Any = None
    # What it edits, if its refusals go above the page. Otherwise it shows them itself.
    label: str = ""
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
    # Shown until the user next acts: how typed text was understood, and what went wrong.
    notes: list[str] = field(default_factory=list)
    shown_notes: list[str] = field(default_factory=list)
    problems: tuple[Problem, ...] = ()
    is_refusal: bool = False  # whether those problems stopped something that the user did
    # The container above the page, which stays in sight however far the page is scrolled.
    messages: Any = None
    conflict: Conflict | None = None
    # What has been undone, and the revision on top of which it can be redone.
    undone: list[Revision] = field(default_factory=list)
    undone_at: int = 0

    @property
    def study(self) -> Study:
        return self.revision.study

    @property
    def held(self) -> Conflict | None:
        """The edit of this study that another tab's work holds back."""
        is_own = self.conflict and self.conflict.base.study_id == self.revision.study_id
        return self.conflict if is_own else None

    @property
    def edited(self) -> Study:
        """The study as this tab's user has made it, saved or not."""
        return self.held.mine if self.held else self.study

    @property
    def can_redo(self) -> bool:
        return bool(self.undone) and self.undone_at == self.revision.number

    @property
    def top(self) -> str:
        tops = top_events(self.study)
        return self.chosen_top if self.chosen_top in tops else next(iter(tops), "")

    @property
    def workshops(self) -> Workshops:
        return Workshops(self.store)

    @property
    def meetings(self) -> Meetings:
        return Meetings(self.workshops)

    def own(self) -> Revision:
        """The open study, or a copy of it if it is a sample."""
        if self.revision.is_sample:
            self.revision = self.store.duplicate(self.revision)
            self.toasts.append(_COPIED)
        return self.revision

    def key(self, name: str) -> str:
        return f"{name}-{self.visit}"

    def open(self, revision: Revision | None) -> None:
        """Show another study. With None, the one last edited, or else the first sample."""
        self.revision = revision or _fallback(self.store)
        self.visit += 1
        self.chosen_top, self.conflict = "", None
        self.watches, self.memory, self.undone = {}, {}, []
        draft = self.store.draft(self.revision.study_id, _HELD)
        if draft and (base := self.store.get(self.revision.study_id, draft.base)):
            (held,) = draft.rows
            self.conflict = Conflict(base, parse_json(held["study"], _HELD), held["summary"])

    def commit(self, study: Study, summary: str) -> bool:
        """Save an edit, or hold it as a conflict (False). An invalid one raises StudyError."""
        base = self.revision
        sources.resolve(checked(study))  # a model that gives no probability is refused too
        study = keeping_unit(base.study, study)
        try:
            self.revision = self.store.save(base, study, summary)
        except ConflictError:
            self._hold(Conflict(base, study, summary))
            return False
        lost = _rating_count(base.study) - _rating_count(study)
        if lost > 0 and _asking(study) != _asking(base.study):
            self.toasts.append(f"That also removed {counted(lost, 'rating')}. You can undo it.")
        lost = len(base.study.estimates) - len(study.estimates)
        if lost > 0 and _asking(study) != _asking(base.study):
            self.toasts.append(
                f"That also removed {counted(lost, 'answer')} in numbers, since the question or "
                "the panel has changed. You can undo it."
            )
        if self.revision.study_id != base.study_id:
            self.toasts.append(_COPIED)
            self.memory["copied from"] = base.study_id
        return True

    def commit_on_held(self, study: Study, summary: str) -> bool:
        """Save an edit of `edited`. While one is held back, those that build on it join it."""
        if not (held := self.held):
            return self.commit(study, summary)
        sources.resolve(checked(study))
        self.conflict = None
        self._hold(Conflict(held.base, study, shortened(f"{held.summary}; {summary}", 200)))
        return False

    def save_state(self) -> tuple[str, bool]:
        """The header's words, and whether they are a warning."""
        if tables := self.refused_tables():
            return f"not saved: your edit of the {table_name(tables[0])} table", True
        if self.conflict or self.refused_inputs():
            return "an edit is not saved", True
        if self.problems and self.is_refusal:
            return "your last change was not made", True
        if self.revision.is_sample:
            return "sample: editing makes a copy", False
        return f"saved, revision {self.revision.number}", False

    def refused_inputs(self) -> dict[str, Watch]:
        return {key: watch for key, watch in self.watches.items() if watch.label and watch.problems}

    def drop_refused_inputs(self) -> None:
        """Each then shows its stored value again."""
        for key in self.refused_inputs():
            del self.watches[key]

    def clashes(self) -> list[Clash]:
        """What applying the held edit would replace of the other tab's work."""
        if held := self.held:
            with suppress(StudyError):  # applying it says why it cannot be done
                return overrule(held.base.study, held.mine, self.study)[1]
        return []

    def apply_conflict(self) -> None:
        if held := self.conflict:
            if self.revision.study_id != held.base.study_id:
                self.open(self.store.create(held.mine, held.summary))
            else:
                merged, _ = overrule(held.base.study, held.mine, self.study)  # see `clashes`
                if self.commit(merged, held.summary):
                    self.drop_conflict()

    def drop_conflict(self) -> None:
        if self.conflict:
            self.store.drop_draft(self.conflict.base.study_id, _HELD)
        self.conflict = None

    def refused_tables(self) -> list[str]:
        return [name for name in self.store.draft_names(self.revision.study_id) if name[0] != "."]

    def undo(self) -> None:
        """A refused edit is the last thing the user did, so it goes first."""
        if self.refused_inputs():
            self.drop_refused_inputs()
            self.toasts.append("Discarded what was not saved.")
            return
        if refused := self.refused_tables():
            self.store.drop_draft(self.revision.study_id, refused[0])
            self.memory.pop(refused[0], None)
            self.toasts.append(f"Discarded the unsaved edit of the {table_name(refused[0])} table.")
            return
        earlier, before = self.undone if self.can_redo else [], self.revision
        self.revision = self.store.undo(before)
        edit = replace(before, summary=self.revision.summary.removeprefix("Undid: "))
        self.undone, self.undone_at = [*earlier, edit], self.revision.number
        self.toasts.append(self.revision.summary)

    def redo(self) -> None:
        if not self.can_redo:
            self.toasts.append("There is nothing to redo.")
            return
        edit = self.undone[-1]
        self.revision = self.store.restore(self.revision, edit.number, edit.summary)
        self.undone, self.undone_at = self.undone[:-1], self.revision.number
        self.toasts.append(f"Redid: {edit.summary}")

    def act(self, action: Callable[[], object]) -> None:
        """A button's callback. What was typed just before the click is saved first."""
        self.settle()
        try:
            action()
        except StudyError as error:
            self.problems, self.is_refusal = error.problems, True

    def settle(self) -> None:
        for key, watch in list(self.watches.items()):
            if key not in st.session_state:
                # The widget is gone, and the explanation beside it too.
                self.problems += tuple(Problem(str(p), place="Not saved") for p in watch.problems)
                self.is_refusal |= bool(watch.problems)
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
            both, _ = overrule(conflict.base.study, conflict.mine, earlier.mine)  # both are ours
            conflict = Conflict(earlier.base, both, f"{earlier.summary}; {conflict.summary}")
        self.conflict = conflict
        if self.store.get(conflict.base.study_id):
            held = {"summary": conflict.summary, "study": write_json(conflict.mine).decode()}
            self.store.keep_draft(
                conflict.base.study_id, _HELD, Draft(conflict.base.number, [held])
            )
        # Widgets must show what is stored, not the edit that was held back.
        self.visit += 1


def _asking(study: Study) -> object:
    return study.events, study.experts, study.items, study.settings.period


def _rating_count(study: Study) -> int:
    return sum(map(len, study.ratings.values()))


def _plain(value: Any) -> Any:
    return deepcopy(dict(value)) if hasattr(value, "keys") else deepcopy(value)


def _fallback(store: Studies) -> Revision:
    candidates = [*(listing.study_id for listing in store.listing()), FIRST_SAMPLE]
    return next(filter(None, map(store.get, candidates)))


def current() -> Tab:
    if "tab" not in st.session_state:
        store, wanted = Studies(keeper(data_folder()).database), st.query_params.get("study", "")
        found = store.get(wanted)
        tab = Tab(store, found or _fallback(store))
        tab.open(tab.revision)
        tab.chosen_top = st.query_params.get("top", "")
        if wanted and not found:
            tab.problems = (Problem("The study in this address is not here.", "Another is open."),)
        st.session_state["tab"] = tab
    found_tab: Tab = st.session_state["tab"]
    return found_tab
