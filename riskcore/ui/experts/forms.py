"""The parts of the Experts page."""

from typing import Any

import streamlit as st

from riskcore.elicitation.weights import USUAL_CRITERIA, bands_by_criterion
from riskcore.sheets import records
from riskcore.sheets.cells import Row
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Expert, Study, Weighting
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import records_of, table_editor

_WEIGHTINGS = {"equal": "Equal", "direct": "Typed directly", "criteria": "Scored on criteria"}


def add_expert_form() -> None:
    tab = current()

    def add() -> None:
        if not (role := st.session_state["expert-role"].strip()):
            raise StudyError(
                Problem("The new expert has no name or role.", "Type one, then add it.")
            )
        expert = Expert(id=edits.free_id("E", (x.id for x in tab.study.experts)), role=role)
        tab.commit(tab.study.but(experts=[*tab.study.experts, expert]), f"Added {expert.label}")

    with st.form("add-expert", clear_on_submit=True, border=False, width=420), widgets.row():
        st.text_input("Name or role", key="expert-role")
        st.form_submit_button(
            "Add expert", on_click=tab.act, args=(add,), icon=":material/person_add:"
        )


def weighting_choice() -> None:
    def choose(study: Study, weighting: Weighting) -> Study:
        if weighting == "criteria" and not study.criteria:
            study = study.but(criteria=USUAL_CRITERIA)
        return edits.with_settings(study, weighting=weighting)

    stored = current().study.settings.weighting
    options = {"options": list(_WEIGHTINGS), "format_func": _WEIGHTINGS.get, "required": True}
    widgets.saved_input(
        st.segmented_control,
        "Weights",
        "weighting",
        stored,
        choose,
        "Changed how experts are weighted",
        **options,
    )


def experts_table() -> None:
    study = current().study
    columns: dict[str, Any] = {"id": "Id", "role": "Name or role", "group": "Group"}
    if study.settings.weighting == "direct":
        columns["weight"] = st.column_config.TextColumn("Weight", help="Any numbers above 0.")
    if study.settings.weighting == "criteria":
        for name, bands in bands_by_criterion(study.criteria).items():
            given = [expert.profile.get(name, "") for expert in study.experts]
            levels = list(filter(None, dict.fromkeys([*(band.level for band in bands), *given])))
            title = name[0].upper() + name[1:]
            columns[name] = (
                st.column_config.SelectboxColumn(title, options=levels) if bands[0].level else title
            )

    def apply(base: Study, rows: list[Row], renamed: dict[str, str]) -> Study:
        # Answers to a criterion that was removed stay, in case it comes back.
        names = [*columns, *(name for expert in base.experts for name in expert.profile)]
        profile = [name for name in names if name not in records.EXPERT_COLUMNS]
        taken = [*(row.text("id") for row in rows), *(expert.id for expert in base.experts)]

        def read(row: Row) -> Expert:
            taken.append(row.text("id") or edits.free_id("E", taken))
            return records.read_expert(Row({**row.cells, "id": taken[-1]}, row.place), profile)

        experts = records_of(rows, read)
        return edits.with_experts(base, experts, renamed)

    table_editor(
        "experts", list(map(records.expert_cells, study.experts)), columns, apply, most_rows=7
    )


def criteria_table() -> None:
    columns = {
        "criterion": "Criterion",
        "level": "Level",
        "above": st.column_config.TextColumn(
            "Or a number above", help="Blank, with no level: the lowest band."
        ),
        "score": "Points",
    }
    table_editor(
        "criteria",
        list(map(records.band_cells, current().study.criteria)),
        columns,
        lambda study, rows, _: study.but(criteria=records_of(rows, records.read_band)),
    )
