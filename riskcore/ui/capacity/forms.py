"""Editing a staged system."""

import streamlit as st

from riskcore.study.capacity.periods import past_periods
from riskcore.study.capacity.records import Facility
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study
from riskcore.study.numbers import number_text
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
    return study.but(
        facilities=[
            Facility(
                id="F1",
                description="First facility",
                stage="First stage",
                capacity=100,
                demand={"Now": 80},
            )
        ]
    )


def editor() -> None:
    tab = current()
    with widgets.row():
        widgets.setting(st.text_input, "Unit", "unit", width=150)
        for name, (label, tip) in _SETTINGS.items():

            def edit(study: Study, text: str, name: str = name) -> Study:
                return study.but(
                    settings=study.settings.but(**{name: widgets.typed_number(text) or 0})
                )

            widgets.saved_input(
                st.text_input,
                label,
                name,
                number_text(getattr(tab.study.settings, name)),
                edit,
                f"Changed: {label}",
                help=tip,
                width=175,
            )
        widgets.number_setting("Periods to forecast", "forecast_periods", width=140)
    tip = "Blank: the figure above."
    study_tables.table(
        "facilities",
        {
            "demand_cv": ("Own demand variation", tip),
            "capacity_cv": ("Own capacity variation", tip),
        },
        10,
    )

    def add(study: Study) -> Study:
        past = past_periods(study)
        if not (name := st.session_state["new-period"].strip()) or name in past:
            raise StudyError(Problem("The period needs a new name.", "Type one, such as a year."))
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
    study_tables.table(
        "overloads",
        {
            "event": "Basic event's id",
            "of": ("Overload of", "A facility's id or a stage's name. Blank: the whole system."),
        },
        3,
    )
