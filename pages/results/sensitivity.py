"""Sensitivity: how much the answer depends on the experts' weights."""

import streamlit as st

from riskcore.report import findings, tables
from riskcore.sensitivity.equal_weights import compare_equal_weights
from riskcore.ui import navigation, results, widgets
from riskcore.ui.figures import importance as charts
from riskcore.ui.figures.common import show_chart
from riskcore.ui.tables import show_table
from riskcore.wording import chance

analysis = results.require("This page shows how much the answer depends on the experts' weights.")
if not analysis.rated_events:
    widgets.answer(
        "No probability in this tree comes from the experts, so their weights change nothing."
    )
    navigation.link("Ratings", "Go to Ratings")
    st.stop()

comparison = compare_equal_weights(analysis)
widgets.answer(findings.equal_weights_summary(analysis, comparison))
with widgets.row(gap="medium"):
    st.metric("With the real weights", chance(comparison.probability, 3), width="content")
    st.metric("With equal weights", chance(comparison.equal_probability, 3), width="content")
    if comparison.rank_correlation is not None:
        st.metric(
            "Agreement of the two rankings",
            f"{comparison.rank_correlation:.3f}",
            width="content",
            help="Spearman's rank correlation: 1 is the same order.",
        )

view = widgets.sections("change", "Ranks", "Events", "Categories")
if view == "Ranks":
    show_chart(charts.rank_change_chart(analysis, comparison), "How the leading causes change rank")
elif view == "Events":
    show_chart(charts.difference_chart(analysis, comparison), "The events that differ most")
else:
    title = "Mean difference in its events' probabilities, whether up or down"
    show_chart(
        charts.category_bars(analysis, comparison.categories, title),
        "The mean difference in each category",
    )
show_table(tables.equal_weights_table(analysis, comparison))
widgets.how_computed(
    "The whole study is recomputed with every expert counting equally. An event's **difference** "
    "is (P − P′) / P, with P its probability under the real weights and P′ under equal ones. A "
    "category's figure is the mean of its rated events' absolute differences. Ranks are by "
    "importance (Fussell-Vesely), and equal values share a rank."
)
