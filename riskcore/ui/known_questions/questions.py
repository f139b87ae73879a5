"""The list of known questions."""

from typing import Any

import streamlit as st

from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import counted
from riskcore.sheets.cells import Row
from riskcore.study.model import Study
from riskcore.ui.known_questions import typed
from riskcore.ui.shared import navigation, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import table_editor
from riskcore.ui.shared.tables import show_table

ADVICE = """
- **In words,** they correct the scale. Ask **eight** of a kind, from very rare to common.
- **In numbers,** they score each expert, and can set the weights. Ask **ten** or more.
- Take them from records in the study's own field, which the experts cannot know by heart.
"""


def show(has_truths: bool) -> None:
    tab, study = current(), current().study
    known = sum(item.truth is not None for item in study.items)
    others = len(study.items) - known
    widgets.answer(
        f"The study has {counted(known, 'question')} with a known answer"
        + f", and {others:,} without" * bool(others)
        + "."
        if study.items
        else "Optional: test the panel on questions whose answers you know from records."
    )
    st.markdown(ADVICE)
    if has_truths:
        _editor()
    else:
        if "items" in tab.refused_tables():
            st.warning("An edit of this list is not in the study yet. Show the answers to mend it.")
        st.caption("To add or change questions, show the known answers.")
        if study.items:
            show_table(_without_truths(study))
    if study.items:
        navigation.link("Workshop", "Next: ask them in a workshop, among the other questions")


def _without_truths(study: Study) -> Table:
    rows: list[list[Cell]] = [
        [
            item.name,
            "None: it is estimated" if item.truth is None else "Hidden",
            *(typed.question_row(item)[key] for key in ("kind", "unit", "asked")),
            len({*study.ratings.get(item.id, ()), *_estimators(study, item.id)}),
        ]
        for item in study.items
    ]
    named = columns("text", "Question", "Known answer", "Kind", "Unit", "Asked in")
    return Table("The questions", named + columns("count", "Answers"), rows)


def _estimators(study: Study, item_id: str) -> list[str]:
    return [row.expert for row in study.estimates if row.item == item_id]


def _editor() -> None:
    tab = current()
    text, choice = st.column_config.TextColumn, st.column_config.SelectboxColumn
    config: dict[str, Any] = {
        "id": None,
        "description": text("Question", width=270),
        "truth": text(
            "Known answer",
            width=125,
            help="Such as “once in 20 years”, “1 in 50” or 340. With none, it is simply estimated.",
        ),
        "source": text("Its source", width=130),
        "kind": choice(
            "Kind",
            width=120,
            options=list(typed.KINDS.values()),
            help="Left blank, it is told from the known answer and the unit.",
        ),
        "unit": text("Unit", width=65, help="Of a quantity, such as kg."),
        "asked": choice("Asked in", width=80, options=[typed.WORDS, typed.NUMBERS]),
        "spread": choice(
            "Doubt",
            width=90,
            options=[typed.NARROW, typed.WIDE],
            help="Of a quantity: by factors if it could be ten times more or less (a log scale).",
        ),
        "note": text("Note for experts", help="Its definition and boundaries."),
    }

    def apply(study: Study, rows: list[Row], _renamed: dict[str, str]) -> Study:
        notes: list[str] = []
        edited = typed.with_questions(study, rows, notes)
        tab.notes += notes
        return edited

    table_editor("items", config, apply, rows=list(map(typed.question_row, tab.study.items)))
