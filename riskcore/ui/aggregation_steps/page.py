from collections.abc import Mapping

import streamlit as st

from riskcore.analysis import sources
from riskcore.analysis.views import formulas, panel
from riskcore.content.headings import AGGREGATION_NAMES, DEFUZZIFICATION_NAMES
from riskcore.elicitation.panel import Estimate, estimates
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.graph import events_by_id
from riskcore.study.model import Study
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def _settings(study: Study) -> None:
    tip = (
        "A linear pool goes by the weights alone. Similarity also favours experts who agree with "
        "the others."
    )
    widgets.setting("Aggregation", "aggregation", names=AGGREGATION_NAMES, width=170, help=tip)
    if study.settings.aggregation == "similarity":
        tip = "1 goes by the weights alone, 0 by agreement alone."
        widgets.number_setting("Relaxation β", "relaxation", width=130, help=tip)
    tip = "How the aggregate's shape becomes one score. These settings apply to the whole study."
    names = DEFUZZIFICATION_NAMES
    widgets.setting("Defuzzification", "defuzzification", names=names, width=170, help=tip)


def steps(study: Study, found: Mapping[str, Estimate], chosen: str) -> None:
    estimate, settings = found[chosen], study.settings
    st.markdown(
        "**1. Each word is a fuzzy number**, a range with corners. Experts who abstained are left "
        "out."
    )
    show_table(panel.opinion_table(study, estimate))
    if settings.aggregation == "similarity":
        st.markdown(
            "Two opinions' **similarity** is 1 less the mean distance between their corners."
        )
        show_chart(panel.similarity_chart(estimate), "The similarity of each pair of experts")
        labels = widgets.labels(study.experts)
        rater = widgets.choose(
            "Worked through for", {x: labels[x] for x in estimate.experts}, width=320
        )
        st.latex(formulas.consensus(estimate, settings, estimate.experts.index(rater)))
    st.markdown("**2. The aggregate** is their weighted mean, corner by corner.")
    st.latex(formulas.aggregate(estimate, settings))
    st.markdown("**3. The crisp score** sums up that shape in one number.")
    st.latex(formulas.score(estimate, settings))
    st.markdown("**4. Onisawa's curve** turns the score into a probability.")
    st.latex(formulas.probability(estimate))
    widgets.note(panel.scale_limits(study))


def all_events(study: Study, found: Mapping[str, Estimate], chosen: str) -> None:
    show_table(panel.estimate_table(study, found))


VIEWS = {"Steps for this event": steps, "All events": all_events}


def show() -> None:
    study = current().study
    if study.ratings and (unscored := weight_gaps(study)):
        results.show_missing(unscored)
        return
    if not (found := estimates(study)):
        purpose = "This page shows each step from an event's ratings to its probability."
        widgets.send_to(f"{purpose} Nothing is rated yet.", "Ratings")
        return
    lead, events = st.container(), events_by_id(study)
    with widgets.row():
        rated, key = widgets.labels(events[e] for e in found), current().key("aggregated")
        chosen = widgets.choose("Event", rated, key=key, persist_state="session")
        _settings(study)
    with lead:
        widgets.answer(panel.estimate_summary(study, events[chosen], estimate := found[chosen]))
        widgets.note(panel.unused_because(events[chosen], sources.resolve(study)))
    left, right = st.columns([3, 2])
    with left:
        show_chart(panel.opinions_chart(study, estimate), "The ratings and their aggregate", 300)
    with right:
        show_chart(panel.onisawa_chart(study, estimate), "The score on Onisawa's curve", 300)
    widgets.view("steps", VIEWS)(study, found, chosen)
