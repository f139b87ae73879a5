"""Editing a staged system."""

from typing import Any

import streamlit as st

from riskcore.study.capacity.periods import past_periods
from riskcore.study.capacity.records import Facility
from riskcore.study.errors import StudyError
from riskcore.study.model import Study
from riskcore.ui.shared import study_tables, widgets
from riskcore.ui.shared.tab import current

_SETTINGS = {
    "demand_cv": ("Demand varies by", "Its standard deviation over its mean, such as 5%."),
    "capacity_cv": ("Capacity varies by", "Its standard deviation over its mean, such as 3%."),
    "correlation": (
        "Correlation in a stage",
        "Between any two facilities' margins, from 0 to 0.99.",
    ),
    "target_overload": ("Target chance of overload", "The most that you accept, such as 1%."),
}


def started(study: Study) -> Study:
    current().memory["next view"] = "Edit"
    names: dict[str, Any] = {"description": "First facility", "stage": "First stage"}
    return study.but(facilities=[Facility(id="F1", capacity=100, demand={"Now": 80}, **names)])


def _number_or_zero(text: str) -> float:
    return widgets.typed_number(text) or 0


def editor() -> None:
    with widgets.row():
        widgets.setting("Unit", "unit", width=150)
        for name, (label, tip) in _SETTINGS.items():
            summary = f"Changed: {label}"
            widgets.setting(label, name, _number_or_zero, summary=summary, help=tip, width=175)
        widgets.number_setting("Periods to forecast", "forecast_periods", width=140)
    tip = "Blank: the figure above."
    own = {f"{of}_cv": (f"Own {of} variation", tip) for of in ("demand", "capacity")}
    study_tables.table("facilities", own, 10)

    def add(study: Study) -> Study:
        past = past_periods(study)
        if not (name := st.session_state["new-period"].strip()) or name in past:
            raise StudyError.of("The period needs a new name.", "Type one, such as a year.")
        return study.but(
            facilities=[
                f.but(demand={**f.demand, name: f.demand[past[-1]] if past else 0})
                for f in study.facilities
            ]
        )

    with widgets.row():
        st.text_input(
            "Add a period, starting from the last one's demand", key="new-period", width=320
        )
        widgets.edit_button("Add period", add, "Added a period")
        st.caption("To remove one, clear its column.")
    st.subheader("Overloads as basic events of the fault tree", anchor=False)
    tip = "A facility's id or a stage's name. Blank: the whole system."
    study_tables.table("overloads", {"event": "Basic event's id", "of": ("Overload of", tip)}, 3)
