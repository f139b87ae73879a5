import streamlit as st

from riskcore.analysis import monte_carlo
from riskcore.analysis.period import Period
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import spread
from riskcore.ui.data_and_uncertainty import forms
from riskcore.ui.shared import navigation, results, study_tables, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    tab = current()
    study = tab.study
    events = {
        event.id: event for event in study.events if not event.gate and event.applies == "yes"
    }
    if not events:
        study_tables.empty_state(
            "Where you have failure records, a basic event can take its probability from them.",
            "groundwater",
        )
        navigation.link("Fault tree", "Or add basic events to this study")
        return

    with widgets.row(vertical_alignment="center"):
        view = widgets.sections("data", "Data models", "Spread of the result")
        st.space("stretch")
        st.markdown("Over", width="content")
        widgets.setting(
            st.text_input,
            "Period",
            "period",
            placeholder="such as one year",
            label_visibility="collapsed",
            width=170,
        )
        if not Period.of(study, {}).agrees:
            st.markdown("Mission time, years", width="content")
            widgets.number_setting(
                "Mission time", "mission_years", label_visibility="collapsed", width=100
            )

    if view == "Data models":
        modelled = {model.event for model in study.data}
        if not modelled:
            widgets.answer(
                "Where you have failure records, a basic event can take its probability from them. "
                "Pick an event, then the model that fits its records."
            )
        chosen = st.selectbox(
            "Event",
            events,
            format_func=lambda key: events[key].label + " · has a model" * (key in modelled),
            key=tab.key("modelled"),
            persist_state="session",
            width=560,
        )
        forms.model_form(events[chosen])
        return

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
        gate = st.selectbox(
            "Of",
            dict.fromkeys([whole.top.id, *reversed(whole.gates)]),
            format_func=lambda key: whole.events[key].label,
        )
        samples = st.selectbox(
            "Draws", (2000, monte_carlo.SAMPLES, 200_000), 1, "{:,}".format, width=130
        )
        widgets.number_setting("Seed", "seed", width=130)
    analysis = whole if gate == whole.top.id else Analysis(study, gate)
    draws = monte_carlo.sample_top(analysis, samples)
    summary = monte_carlo.summarise(draws)
    with lead:
        widgets.answer(spread.spread_summary(analysis, summary))
    left, right = st.columns([3, 2])
    with left:
        show_visual(spread.histogram({"Draws": draws}), "The histogram", 290)
        st.subheader("Over the mission", anchor=False)
        show_visual(spread.time_chart(analysis), "The probability over time", 290)
    with right:
        show_table(spread.spread_table(analysis, summary))
        st.subheader("What drives the spread", anchor=False)
        if monte_carlo.has_spread(analysis):
            show_visual(spread.driver_chart(analysis), "What drives the spread")
    widgets.how_computed(
        "Each event that has a distribution is drawn at random, and the tree is solved for every "
        "draw. Panel estimates and fixed probabilities have none, and do not change with time. A "
        "data model's point value is the mean of its probability; a formula's takes each deviate "
        "at its mean. The histogram's end bins take all the draws beyond them."
    )
