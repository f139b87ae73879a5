from collections.abc import Mapping

import streamlit as st

from riskcore.analysis import monte_carlo
from riskcore.analysis.period import Period
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import spread
from riskcore.study.model import Event
from riskcore.ui.data_and_uncertainty import forms
from riskcore.ui.shared import navigation, results, study_tables, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table

HOW_COMPUTED = """
Each event that has a distribution is drawn at random, and the tree is solved for every draw. Panel
estimates and fixed probabilities have none, and do not change with time. A data model's point value
is the mean of its probability; a formula's takes each deviate at its mean. The histogram's end bins
take all the draws beyond them.
"""
PURPOSE = "Where you have failure records, a basic event can take its probability from them."


def data_models(events: Mapping[str, Event]) -> None:
    modelled, key = {model.event for model in current().study.data}, current().key("modelled")
    if not modelled:
        widgets.answer(f"{PURPOSE} Pick an event, then the model that fits its records.")
    names = {e.id: e.label + " · has a model" * (e.id in modelled) for e in events.values()}
    chosen = widgets.choose("Event", names, key=key, persist_state="session", width=560)
    forms.model_form(events[chosen])


def result_spread(events: Mapping[str, Event]) -> None:
    whole = results.require("This view shows how uncertain the result is.")
    if not monte_carlo.has_spread(whole):
        study_tables.empty_state(
            "No event of this tree has a distribution, so there is nothing to sample. Give one a "
            "data model, or see Sensitivity for the panel's spread.",
            "groundwater",
        )
        return
    results.wait_for_request(whole, "the spread")
    lead = st.container()
    with widgets.row():
        gates = [whole.top, *(whole.events[gate] for gate in reversed(whole.gates))]
        gate = widgets.choose("Of", widgets.labels(gates))
        sizes = (2000, monte_carlo.SAMPLES, 200_000)
        samples = st.selectbox("Draws", sizes, 1, "{:,}".format, width=130)
        widgets.number_setting("Seed", "seed", width=130)
    analysis = whole if gate == whole.top.id else Analysis(current().study, gate)
    summary = monte_carlo.summarise(draws := monte_carlo.sample_top(analysis, samples))
    widgets.answer(spread.spread_summary(analysis, summary), lead)
    left, right = st.columns([3, 2])
    with left:
        show_chart(spread.histogram({"Draws": draws}), "The histogram", 290)
        st.subheader("Over the mission", anchor=False)
        show_chart(spread.time_chart(analysis), "The probability over time", 290)
    with right:
        show_table(spread.spread_table(analysis, summary))
        st.subheader("What drives the spread", anchor=False)
        if monte_carlo.has_spread(analysis):
            show_chart(spread.driver_chart(analysis), "What drives the spread")
    widgets.how_computed(HOW_COMPUTED)


VIEWS = {"Data models": data_models, "Spread of the result": result_spread}


def show() -> None:
    study = current().study
    events = {e.id: e for e in study.events if not e.gate and e.applies == "yes"}
    if not events:
        study_tables.empty_state(PURPOSE, "groundwater")
        navigation.link("Fault tree", "Or add basic events to this study")
        return
    with widgets.row("center"):
        view = widgets.view("data", VIEWS)
        widgets.period_setting("Over", "such as one year", 170)
        if not Period.of(study, {}).agrees:
            st.markdown("Mission time, years", width="content")
            widgets.number_setting(
                "Mission time", "mission_years", label_visibility="collapsed", width=100
            )
    view(events)
