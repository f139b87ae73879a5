"""Coding accidents, and tying their factors to the fault tree."""

import plotly.graph_objects as go
import streamlit as st

from riskcore.methods.human_factors import model
from riskcore.methods.human_factors.model import Tally
from riskcore.methods.human_factors.views import colours
from riskcore.sheets.cells import Row
from riskcore.sheets.table_format import read_pairs
from riskcore.study.errors import Problem, StudyError
from riskcore.study.human_factors.records import Accident, Factor
from riskcore.study.human_factors.taxonomies import MARITIME
from riskcore.ui.shared import study_tables, widgets
from riskcore.ui.shared.charts.common import figure
from riskcore.ui.shared.namesakes import offer_reuse
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import chart_text


def sunburst(tally: Tally) -> go.Figure:
    slices = [(level, "", level, count) for level, count in tally.levels.items()]
    slices += [
        (name or "No subcategory", level, level, count)
        for (level, name), count in tally.subcategories.items()
    ]
    rings = go.Sunburst(
        leaf={"opacity": 1},  # or a dark page shows through, and hides the labels
        ids=[f"{parent}\n{name}" if parent else name for name, parent, _, _ in slices],
        parents=[parent for _, parent, _, _ in slices],
        labels=[chart_text(name, 34).replace(" ", "<br>", 1) for name, *_ in slices],
        values=[count for *_, count in slices],
        marker={"colors": [colours(tally)[level] for _, _, level, _ in slices]},
        branchvalues="total",
        sort=False,
    )
    return figure([rings], 420, x={}, y={}, uniformtext={"minsize": 11, "mode": "hide"})


def attribute_filter() -> set[str] | None:
    accidents = current().study.accidents
    names = dict.fromkeys(name for accident in accidents for name in accident.attributes)
    if not names:
        return None
    name = st.selectbox("Only accidents with", names, None, placeholder="Any attribute", width=190)
    values = (
        sorted(
            {a.attributes[name] for a in accidents if name in a.attributes},
            key=lambda v: (len(v), v),
        )
        if name
        else []
    )
    chosen = st.multiselect("Of", values, width=260, wrap=True) if name else []
    return (
        {a.id for a in accidents if a.attributes.get(name) in chosen} if name and chosen else None
    )


def accident_form() -> None:
    tab = current()
    known = {model.key_of(row): row.event for row in tab.study.factors}
    options = list(
        dict.fromkeys(
            [
                *known,
                *((e.level, e.subcategory, e.subcategory) for e in tab.study.taxonomy or MARITIME),
            ]
        )
    )

    def add() -> None:
        key, date, attributes, chosen = (
            st.session_state[f"accident-{name}"] for name in ("id", "date", "attributes", "factors")
        )
        if not key.strip():
            raise StudyError(Problem("The accident has no id.", "Type one, then add it."))
        accident = Accident(
            id=key,
            date=date,
            attributes=read_pairs(Row({"attributes": attributes}, ""), "attributes", str),
        )
        rows = [
            Factor(level=k[0], subcategory=k[1], factor=k[2], event=known.get(k, ""), accident=key)
            for k in chosen
        ]
        if tab.commit(
            tab.study.but(
                accidents=[*tab.study.accidents, accident], factors=[*tab.study.factors, *rows]
            ),
            f"Coded the accident {key}",
        ):
            st.session_state["accident-id"], st.session_state["accident-factors"] = "", []

    with st.form("accident"):
        with widgets.row():
            st.text_input("Accident's id", key="accident-id", width=160)
            st.text_input("Date", key="accident-date", width=160)
            st.text_input(
                "Your own attributes",
                key="accident-attributes",
                placeholder="ship age=12; flag=Malta",
            )
        with widgets.row():
            st.multiselect(
                "Factors found",
                options,
                format_func=lambda k: f"{k[2]} ({k[0]})",
                key="accident-factors",
            )
            st.form_submit_button("Add accident", on_click=tab.act, args=(add,), type="primary")
    st.caption(
        "Add a factor of your own, or whole counts, in the table. For many rows, import a factors "
        "table on the Studies page."
    )
    study_tables.table(
        "factors", {"accident": ("Accident", "Blank for a count over all accidents.")}, 7
    )
    widgets.number_setting("Accidents behind the whole counts", "accidents", width=240)
    study_tables.table("accidents", most_rows=4)


def tie_form(tally: Tally) -> None:
    tab = current()
    study = tab.study
    basic, gates = (
        {e.id: e.label for e in study.events if bool(e.gate) == is_gate}
        for is_gate in (False, True)
    )
    with widgets.row():
        key = st.selectbox("Factor", tally.factors, format_func=lambda k: f"{k[2]} ({k[0]})")
        event = st.selectbox("Is the event", basic, None, basic.__getitem__, width=200)
        widgets.edit_button(
            "Tie",
            lambda s: model.tied(s, key, event or ""),
            f"Tied “{key[2]}” to {event}",
            disabled=not event,
        )
        gate = st.selectbox("Or a new event under", gates, None, gates.__getitem__, width=200)
        found = model.same_causes(study, key)

        def create() -> None:
            made = model.as_new_event(tab.study, key, gate or "")
            tab.commit(made, f"Made an event of “{key[2]}”")

        def ask() -> None:
            tab.memory["new factor event"] = key, gate

        widgets.button("Create", ask if found else create, disabled=not gate)
    if found and tab.memory.get("new factor event") == (key, gate):
        with tab.messages, st.container(border=True, gap="xsmall"):
            offer_reuse(
                found,
                lambda study, same: model.as_reused_event(study, key, gate or "", same),
                create,
                lambda: tab.memory.pop("new factor event", None),
            )
