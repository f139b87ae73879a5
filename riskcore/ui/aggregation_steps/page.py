import streamlit as st

from riskcore.analysis import sources
from riskcore.analysis.views import formulas
from riskcore.analysis.views.panel import (
    estimate_summary,
    estimate_table,
    opinion_table,
    scale_limits,
    unused_because,
)
from riskcore.content.headings import AGGREGATION_NAMES, DEFUZZIFICATION_NAMES
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.graph import events_by_id
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.charts import elicitation as charts
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    tab = current()
    study, settings = tab.study, tab.study.settings
    if study.ratings and (unscored := weight_gaps(study)):
        results.show_missing(unscored)
        return
    events, found = events_by_id(study), estimates(study)

    if not found:
        widgets.answer(
            "This page shows each step from an event's ratings to its probability. Nothing "
            "is rated yet."
        )
        navigation.link("Ratings", "Go to Ratings")
        return

    lead = st.container()
    with widgets.row():
        chosen = st.selectbox(
            "Event",
            list(found),
            format_func=lambda e: events[e].label,
            key=tab.key("aggregated"),
            persist_state="session",
        )
        widgets.setting(
            st.selectbox,
            "Aggregation",
            "aggregation",
            options=list(AGGREGATION_NAMES),
            format_func=AGGREGATION_NAMES.get,
            width=170,
            help=(
                "A linear pool goes by the weights alone. Similarity also favours experts who "
                "agree with the others."
            ),
        )
        if settings.aggregation == "similarity":
            widgets.number_setting(
                "Relaxation β",
                "relaxation",
                width=130,
                help="1 goes by the weights alone, 0 by agreement alone.",
            )
        widgets.setting(
            st.selectbox,
            "Defuzzification",
            "defuzzification",
            options=list(DEFUZZIFICATION_NAMES),
            format_func=DEFUZZIFICATION_NAMES.get,
            width=170,
            help=(
                "How the aggregate's shape becomes one score. These settings apply to the whole "
                "study."
            ),
        )
    estimate = found[chosen]
    with lead:
        widgets.answer(estimate_summary(study, events[chosen], estimate))
        widgets.note(unused_because(events[chosen], sources.resolve(study)))

    left, right = st.columns([3, 2])
    with left:
        show_chart(
            charts.opinions_chart(study, estimate), "Each expert's fuzzy number, and the aggregate"
        )
    with right:
        show_chart(
            charts.onisawa_chart(study, estimate), "The crisp score's place on Onisawa's curve"
        )

    view = widgets.sections("steps", "Steps for this event", "All events")
    if view == "All events":
        show_table(estimate_table(study, found))
        return

    st.markdown(
        "**1. Each word is a fuzzy number**, a range with corners. Experts who abstained are left "
        "out."
    )
    show_table(opinion_table(study, estimate))
    if settings.aggregation == "similarity":
        st.markdown(
            "Two opinions' **similarity** is 1 less the mean distance between their corners."
        )
        show_chart(charts.similarity_chart(estimate), "The similarity of each pair of experts")
        labels = {expert.id: expert.label for expert in study.experts}
        rater = st.selectbox(
            "Worked through for", estimate.experts, format_func=labels.__getitem__, width=320
        )
        st.latex(formulas.consensus(estimate, settings, estimate.experts.index(rater)))
    st.markdown("**2. The aggregate** is their weighted mean, corner by corner.")
    st.latex(formulas.aggregate(estimate, settings))
    st.markdown("**3. The crisp score** sums up that shape in one number.")
    st.latex(formulas.score(estimate, settings))
    st.markdown("**4. Onisawa's curve** turns the score into a probability.")
    st.latex(formulas.probability(estimate))
    widgets.note(scale_limits(study))
