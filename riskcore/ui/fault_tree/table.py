"""All the events as one table. Columns that few studies need are there on request."""

from typing import Any

import streamlit as st

from riskcore.analysis.views.kinds import kind_notes, read_back
from riskcore.sheets.cells import Names, Row
from riskcore.sheets.events import event_cells, read_event, vote_doubt
from riskcore.study import edits, kinds
from riskcore.study.errors import refuse
from riskcore.study.model import Study
from riskcore.study.validation import checked
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import records_of, table_editor

_TREE, _FIGURES, _NOTES = "Tree", "Figures", "Notes and sources"


def events_table(toolbar: Any) -> None:
    tab = current()
    with toolbar:
        wanted = st.segmented_control(
            "Columns",
            [_TREE, _FIGURES, _NOTES],
            default=_TREE,
            required=True,
            key=tab.key("event-columns"),
            label_visibility="collapsed",
        )
    rows = [event_cells(event.but(kind=event.implied_kind)) for event in tab.study.events]
    table_editor("events", _columns(tab.study, wanted or _TREE), _apply, rows=rows)


def _apply(study: Study, rows: list[Row], renamed: dict[str, str]) -> Study:
    ids = Names([*(row.text("id") for row in rows), *renamed])
    refuse(filter(None, map(vote_doubt, rows)))
    events = records_of(rows, lambda row: read_event(row, ids))
    edited = checked(edits.with_events(study, events, renamed))
    current().notes += kind_notes(study, edited)
    typed = {event.id: event.probability for event in study.events}
    current().notes += [
        f"{event.label} occurs. {read_back(edited, event)}"
        for event in edited.events
        if event.occurs and event.probability not in (None, typed.get(event.id))
    ]
    return edited


def _columns(study: Study, wanted: str) -> dict[str, Any]:
    text, choice = st.column_config.TextColumn, st.column_config.SelectboxColumn
    has_kinds = kinds.uses_kinds(study) or wanted != _TREE
    columns = {
        "id": text("Id", width=60),
        "description": text("Name", width=220 if has_kinds else 320),
    }
    if wanted == _NOTES:
        return columns | {
            "note": text("Note", width=420, help="Its definition and boundaries. Experts see it."),
            "source": text("Source of its figure", width=260),
        }
    if wanted == _TREE:
        columns |= {
            "gate": text(
                "Gate",
                width=60,
                help="AND, OR, NOT, XOR or a vote such as 2/3. Blank for a basic event.",
            ),
            "inputs": text(
                "Inputs",
                width=135 if has_kinds else 180,
                help="The ids of the gate's causes, with spaces between them.",
            ),
            "category": text("Category", width=95 if has_kinds else 130),
            "applies": choice("Applies", options=["yes", "no", "always"], default="yes", width=75),
        }
    if has_kinds:
        columns |= {
            "kind": choice("Kind", options=kinds.KINDS, width=95),
            "frequency": text(
                "Times a year",
                width=105,
                help="Of a cause that occurs, or of a hidden failure with a test interval. Such as "
                "0.2 or “once in 5 years”.",
            ),
        }
    columns["probability"] = text(
        "Fixed probability",
        width=130 if has_kinds else 115,
        help="Such as .01, 5% or “1 in 100”: for each demand if it fails on demand, and otherwise "
        "over the period. Blank: the experts rate it.",
    )
    if wanted == _FIGURES:
        columns |= {
            "duration_hours": text(
                "Duration (hours)", width=130, help="Until an occurrence is put right."
            ),
            "test_interval_hours": text(
                "Test interval (hours)", width=150, help="Such as 8760 or “6 months”."
            ),
        }
    if study.parameters or any(event.expression for event in study.events):
        columns["expression"] = text(
            "Formula", help="Such as exponential(1e-6, system-mission-time())"
        )
    return columns
