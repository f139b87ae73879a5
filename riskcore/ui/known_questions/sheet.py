"""A table of one expert's answers, saved row by row as it is typed.

A row that is no answer yet, such as one number of three, waits in the store's draft. All tabs
share that, so each saves only the cells that were typed in it, on top of the latest answers.
"""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from riskcore.content.wording import shortened
from riskcore.sheets.cells import clean
from riskcore.store.studies import Cells, Draft
from riskcore.study.errors import StudyError
from riskcore.study.model import Event, Expert, Item, Study
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import Watch, current
from riskcore.ui.shared.table_editor import watch_pastes
from riskcore.ui.shared.tables import ROW_PX

_DRAFT, _MOST_ROWS = "answers", 11
_FIXED = ("Question", "Kind")


def waiting() -> list[Cells]:
    """Each row's typed cells, with its `sheet`, `expert` and `asked`, and `why` it waits."""
    draft = current().store.draft(current().revision.study_id, _DRAFT)
    return draft.rows if draft else []


def _keep(rows: list[Cells]) -> None:
    tab = current()
    if rows:
        tab.store.keep_draft(tab.revision.study_id, _DRAFT, Draft(tab.revision.number, rows))
    else:
        tab.store.drop_draft(tab.revision.study_id, _DRAFT)


def _questions(study: Study) -> object:
    events = [event.but(in_numbers=False) for event in study.events]
    return events, study.items, study.experts, study.scale, study.levels, study.settings


def _catch_up() -> None:
    """With another tab's answers. If it changed what is asked, the edit is held as a conflict."""
    tab = current()
    latest = tab.store.get(tab.revision.study_id, unless=tab.revision)
    if latest and latest is not tab.revision and _questions(latest.study) == _questions(tab.study):
        tab.refresh()


@dataclass(frozen=True)
class Sheet:
    name: str
    expert: Expert
    asked: Sequence[Item | Event]
    stored: list[Cells]
    config: Mapping[str, Any]
    enter: Callable[[Study, Any, Cells], Study]

    def is_own(self, row: Cells) -> bool:
        return (row["sheet"], row["expert"]) == (self.name, self.expert.identity)

    def rows(self) -> dict[str, Cells]:
        """By identity, with those that wait in place of the study's."""
        kept = {row["asked"]: row for row in waiting() if self.is_own(row)}
        return {
            own.identity: {key: kept.get(own.identity, {}).get(key, cells[key]) for key in cells}
            for own, cells in zip(self.asked, self.stored, strict=True)
        }

    def save(self, changed: Mapping[str, Cells]) -> None:
        tab, faults = current(), dict[str, StudyError]()
        study, asked = tab.study, {own.identity: own for own in self.asked}
        for identity in (identity for identity in changed if identity in asked):
            try:
                study = self.enter(study, asked[identity], changed[identity])
            except StudyError as error:
                faults[identity] = error
        try:
            if study != tab.study:
                tab.commit(study, f"Entered answers by {self.expert.label}")
        except StudyError as error:
            faults = dict.fromkeys(changed, error) | faults
        kept = [row for row in waiting() if not (self.is_own(row) and row["asked"] in changed)]
        stored = dict(zip(asked, self.stored, strict=True))
        for identity, fault in faults.items():
            cells, was = changed[identity], stored.get(identity, {})
            why = f"{self.expert.label} on “{shortened(cells['Question'], 60)}”: {fault}"
            kept.append(
                {key: text for key, text in cells.items() if text != was.get(key)}
                | {"sheet": self.name, "expert": self.expert.identity}
                | {"asked": identity, "why": why}
            )
        _keep(kept)


@dataclass
class _Editor:
    """Streamlit reports edits against the rows that it first got, by position. It is kept for
    as long as it can show the answers, so that the cursor stays where it is."""

    build: Callable[[], Sheet]
    expert: str
    first: dict[str, Cells]
    on_screen: dict[str, Cells]
    expected: dict[str, Cells]  # the sheet's rows, unless something else has changed them
    key: str = field(default_factory=lambda: f"answers-{secrets.token_hex(4)}")
    typed_in: set[tuple[str, str]] = field(default_factory=set)

    def follow(self, rows: dict[str, Cells]) -> bool:
        """Shows what was changed elsewhere; False if it cannot. Typed text would lie over it."""
        if _shape(rows) != _shape(self.expected):
            return False
        moved = _differences(self.expected, rows)
        if any(cell in self.typed_in or cell[1] in _FIXED for cell in moved):
            return False
        self.first, self.on_screen = _with(self.first, moved), _with(self.on_screen, moved)
        self.expected = rows
        return True

    def take(self, changes: Mapping[str, Any]) -> None:
        tab, order = current(), list(self.first)
        edited = {
            (order[int(place)], column): clean(text or "")
            for place, cells in changes["edited_rows"].items()
            for column, text in cells.items()
        }
        self.typed_in |= set(edited)
        if not (typed := _differences(self.on_screen, _with(self.first, edited))):
            return
        _catch_up()
        sheet, visit = self.build(), tab.visit
        latest = self.on_screen | sheet.rows()
        for (identity, column), text in typed.items():
            seen = self.expected.get(identity, self.on_screen[identity])[column]
            if (theirs := latest[identity][column]) not in ("", seen, text):
                tab.notes.append(
                    f"{sheet.expert.label} on “{shortened(latest[identity]['Question'], 60)}”: "
                    f"your entry under “{column}” replaces “{theirs}”, typed in another tab."
                )
        is_in_step = self.follow(sheet.rows())
        merged = _with(latest, typed)
        sheet.save({identity: merged[identity] for identity, _ in typed})
        self.on_screen = _with(self.on_screen, typed)
        # After a conflict, the editor starts again from what is stored.
        self.expected = self.build().rows() if is_in_step and tab.visit == visit else {}


def _shape(rows: dict[str, Cells]) -> list[tuple[str, ...]]:
    return [(identity, *cells) for identity, cells in rows.items()]


def _differences(old: dict[str, Cells], new: dict[str, Cells]) -> dict[tuple[str, str], str]:
    return {
        (identity, column): text
        for identity, cells in new.items()
        for column, text in cells.items()
        if text != old[identity][column]
    }


def _with(rows: dict[str, Cells], texts: Mapping[tuple[str, str], str]) -> dict[str, Cells]:
    return {
        identity: {column: texts.get((identity, column), text) for column, text in cells.items()}
        for identity, cells in rows.items()
    }


def draw(build: Callable[[], Sheet], advice: str) -> bool:
    """Whether there was anything to show."""
    tab, sheet = current(), build()
    rows, shown = sheet.rows(), [row for row in waiting() if row["sheet"] == sheet.name]
    if rows:
        st.subheader(f"In {sheet.name}", anchor=False)
        widgets.note(advice)
        editor = tab.memory.get(name := f"answers in {sheet.name}")
        if not (
            editor
            and editor.key in st.session_state
            and editor.expert == sheet.expert.identity
            and editor.follow(rows)
        ):
            editor = tab.memory[name] = _Editor(build, sheet.expert.identity, rows, rows, rows)
            tab.watches[editor.key] = Watch(None, editor.take)
        editor.build = build
        st.data_editor(
            pd.DataFrame(list(editor.first.values()), dtype="string").replace("", None),
            key=editor.key,
            column_config=dict(sheet.config),
            hide_index=True,
            row_height=ROW_PX,
            height=36 + ROW_PX * min(len(rows), _MOST_ROWS),
            placeholder="",
            alt=f"Answers in {sheet.name}",
        )
        watch_pastes(sheet.name, editor.key, sheet.config)
    # Always there, and below the table, which would otherwise move at each entry.
    with st.container():
        if shown:
            with widgets.row("center", wrap=False):
                lead = "**Kept for mending, but not yet in the study.**"
                st.warning(f"{lead}\n\n{widgets.bullets([row['why'] for row in shown])}")
                widgets.button(
                    "Discard",
                    lambda: _keep([row for row in waiting() if row not in shown]),
                    key=f"discard-{sheet.name}",
                )
    return bool(rows)
