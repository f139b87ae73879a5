"""Coding accidents, and tying their factors to the fault tree."""

from collections.abc import Iterable

import streamlit as st

from riskcore.methods.human_factors import model
from riskcore.methods.human_factors.model import Tally
from riskcore.sheets.cells import Row
from riskcore.sheets.table_format import read_pairs
from riskcore.study.human_factors.records import Accident, Factor
from riskcore.study.human_factors.taxonomies import MARITIME
from riskcore.ui.shared import study_tables, widgets
from riskcore.ui.shared.namesakes import offer_reuse
from riskcore.ui.shared.tab import current


def attribute_filter() -> set[str] | None:
    accidents = current().study.accidents
    names = dict.fromkeys(name for accident in accidents for name in accident.attributes)
    if not names:
        return None
    name = st.selectbox("Only accidents with", names, None, placeholder="Any attribute", width=190)
    if not name:
        return None
    values = {a.attributes[name] for a in accidents if name in a.attributes}
    chosen = st.multiselect("Of", sorted(values, key=lambda v: (len(v), v)), width=260, wrap=True)
    return {a.id for a in accidents if a.attributes.get(name) in chosen} if chosen else None


def _named(factors: Iterable[tuple[str, str, str]]) -> dict[tuple[str, str, str], str]:
    return {key: f"{key[2]} ({key[0]})" for key in factors}


def accident_form(tally: Tally) -> None:
    tab = current()
    known = {model.key_of(row): row.event for row in tab.study.factors}
    usual = ((e.level, e.subcategory, e.subcategory) for e in tab.study.taxonomy or MARITIME)

    def add() -> None:
        key = widgets.required("accident-id", "The accident has no id.")
        date, text, chosen = widgets.entered("accident", "date", "attributes", "factors")
        attributes = read_pairs(Row({"attributes": text}, ""), "attributes", str)
        accidents = [*tab.study.accidents, Accident(id=key, date=date, attributes=attributes)]
        rows = [
            Factor(level=k[0], subcategory=k[1], factor=k[2], event=known.get(k, ""), accident=key)
            for k in chosen
        ]
        study = tab.study.but(accidents=accidents, factors=[*tab.study.factors, *rows])
        if tab.commit(study, f"Coded the accident {key}"):
            st.session_state["accident-id"], st.session_state["accident-factors"] = "", []

    with st.form("accident"):
        with widgets.row():
            st.text_input("Accident's id", key="accident-id", width=160)
            st.text_input("Date", key="accident-date", width=160)
            example = "ship age=12; flag=Malta"
            st.text_input("Your own attributes", key="accident-attributes", placeholder=example)
        with widgets.row():
            widgets.choose_many("Factors found", _named([*known, *usual]), key="accident-factors")
            widgets.submit("Add accident", add)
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
    basic = widgets.labels(event for event in study.events if not event.gate)
    gates = widgets.labels(event for event in study.events if event.gate)
    with widgets.row():
        key = widgets.choose("Factor", _named(tally.factors))
        event = widgets.choose("Is the event", basic, None, width=200)
        summary = f"Tied “{key[2]}” to {event}"
        widgets.edit_button("Tie", lambda s: model.tied(s, key, event), summary, disabled=not event)
        gate = widgets.choose("Or a new event under", gates, None, width=200)
        found = model.same_causes(study, key)

        def create() -> None:
            made = model.as_new_event(tab.study, key, gate)
            tab.commit(made, f"Made an event of “{key[2]}”")

        def ask() -> None:
            tab.memory["new factor event"] = key, gate

        widgets.button("Create", ask if found else create, disabled=not gate)
    if found and tab.memory.get("new factor event") == (key, gate):
        with tab.messages, st.container(border=True, gap="xsmall"):
            offer_reuse(
                found,
                lambda study, same: model.as_reused_event(study, key, gate, same),
                create,
                lambda: tab.memory.pop("new factor event", None),
            )
