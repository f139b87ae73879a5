import streamlit as st

from riskcore.methods.capacity import remedies, views
from riskcore.methods.capacity.cascades import cascades
from riskcore.methods.capacity.model import Capacity
from riskcore.methods.capacity.reallocation import reallocated
from riskcore.methods.capacity.stages import stage_picture
from riskcore.study.capacity.periods import past_periods
from riskcore.study.errors import StudyError
from riskcore.ui.capacity import forms
from riskcore.ui.shared import results, study_tables, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    study = current().study
    if not study.facilities:
        study_tables.empty_state(
            "This page gives the chance that demand exceeds capacity, in a system of stages "
            "and facilities.",
            "hong-kong",
            forms.started,
            "Start a system",
        )
        return

    view = widgets.sections(
        "load", "Reliability", "Reallocation", "Policies", "Failure sequences", "Edit"
    )
    if view == "Edit" or not past_periods(study):
        forms.editor()
        return

    found = results.derived("capacity", lambda: Capacity(study))
    lead, controls = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    if view != "Policies":
        period = controls.selectbox(
            "Period",
            found.operated,
            len(found.past) - 1,
            found.label,
            key=current().key("period"),
            persist_state="session",
            width=190,
        )
    if view == "Reliability":
        sentence = f"{views.finding(found)} {views.cause(found)}"
        left, right = st.columns(2)
        with left:
            show_visual(stage_picture(found, found.operated[period]), "The stages")
        with right:
            show_visual(views.trend_chart(found), "The index over time", 330)
        show_table(views.period_table(found))
        show_table(views.part_table(found, [period]))
    elif view == "Reallocation":
        sentence = remedies.reallocation_summary(found, period)
        for column, title, stages in zip(
            st.columns(2),
            ("Before", "After"),
            (found.operated[period], found.reallocated_in(period)),
            strict=True,
        ):
            with column:
                st.subheader(title, anchor=False)
                show_visual(stage_picture(found, stages), title)
        show_table(remedies.move_table(found, period))
    elif view == "Policies":
        lines = remedies.policies(found)
        names = [stage.name for stage in found.operated[found.past[-1]]]
        if closed := controls.selectbox(
            "Close a facility", found.names, None, found.names.__getitem__, width=230
        ):
            lines[f"Close {found.names[closed]}"] = {
                p: [s.without(closed) for s in stages] for p, stages in found.operated.items()
            }
        host = controls.selectbox("Add one to", names, width=190)
        typed = controls.text_input("With a capacity of", width=170)
        if (size := widgets.typed_number(typed)) and size > 0:
            lines[f"Add {found.quantity(size)}"] = {
                p: [s.with_new(size) if s.name == host else s for s in stages]
                for p, stages in found.operated.items()
            }
        if controls.toggle(
            "Reallocate too", help="Where no allocation fits, the figure is only a best effort."
        ):
            lines = {
                name: {p: list(map(reallocated, stages)) for p, stages in line.items()}
                for name, line in lines.items()
            }
        sentence = remedies.policy_summary(found, lines)
        show_visual(views.index_chart(found, lines), "The policies")
        show_table(remedies.policy_table(found, lines))
    else:
        is_moved = (
            controls.radio("Demand", ["As operated", "Reallocated"], horizontal=True)
            == "Reallocated"
        )
        try:
            sentence, pictures, tables = cascades(
                found, found.reallocated_in(period) if is_moved else found.operated[period]
            )
        except StudyError as error:
            sentence, pictures, tables = str(error), [], []
        for number, picture in enumerate(pictures):
            show_visual(picture, f"Cascades in stage {number}")
        st.caption(
            "Each box is the next facility to fail, with its chance at that moment; the first "
            "four are drawn. Sequences overlap, so they rank but do not add up."
            + " They leave out the correlation between facilities."
            * bool(study.settings.correlation)
        )
        for table in tables:
            show_table(table)
    with lead:
        widgets.answer(sentence)
    widgets.how_computed(
        "Demand and capacity are normal. A facility's **index β** is its mean margin over the "
        "margin's standard deviation: 0 is an even chance of overload, and 2.3 about 1 in 100. "
        "Any overload fails its stage and the system. Ditlevsen's bounds use only pairs of "
        "facilities. A forecast grows each demand by the mean of its past growth ratios. Charts "
        "cut the index off at ±20."
    )
