import streamlit as st

from riskcore.analysis.sensitivity import random_weights
from riskcore.analysis.sensitivity.equal_weights import compare_equal_weights
from riskcore.analysis.sensitivity.robustness import USUALLY, Robustness
from riskcore.analysis.views import robustness, sentences, tables
from riskcore.content.wording import chance
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.charts import importance as charts
from riskcore.ui.shared.charts import what_if as spreads
from riskcore.ui.shared.charts.bars import show_bars
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain


def show() -> None:
    analysis = results.require(
        "This page shows how much the answer depends on the panel and the method."
    )
    if not analysis.rated_events:
        widgets.answer(
            "No probability in this tree comes from the experts, so the panel changes nothing."
        )
        navigation.link("Ratings", "Go to Ratings")
        return

    results.wait_for_request(analysis, "the checks")
    checks = results.derived("robustness", lambda: Robustness(analysis))
    exact = checks.analysis
    view = widgets.sections(
        "check",
        "What survives",
        "Equal weights",
        "Leave out",
        "Random weights",
        "Other methods",
        "Possibility",
    )
    if analysis.method != "exact" and view != "Equal weights":
        st.caption(
            "These checks use the exact method, though the study is set to an approximation."
        )

    if view == "What survives":
        first, *rest = robustness.verdict_sentences(checks)
        widgets.answer(first)
        st.markdown(plain(" ".join(rest)))
        rows = [(v.name, v.result.probability) for v in checks.variations if v.result]
        widest = sorted(rows, key=lambda row: -abs(row[1] - exact.probability))[:10]
        show_bars(spreads.top_event_bars(exact.probability, widest), "The checks that move it most")
        widgets.note(robustness.METHODS_EXPLAINED)
        show_table(robustness.variation_table("Every check", exact, checks.variations))
    elif view == "Equal weights":
        comparison = compare_equal_weights(analysis)
        widgets.answer(sentences.equal_weights_summary(analysis, comparison))
        with widgets.row(gap="medium"):
            st.metric("With the real weights", chance(comparison.probability, 3), width="content")
            st.metric(
                "With equal weights", chance(comparison.equal_probability, 3), width="content"
            )
            if comparison.rank_correlation is not None:
                st.metric(
                    "Agreement of the two rankings",
                    f"{comparison.rank_correlation:.3f}",
                    width="content",
                    help="Spearman's rank correlation: 1 is the same order.",
                )
            shown = st.radio(
                "Show the change in", ["Ranks", "Events", "Categories"], horizontal=True
            )
        if shown == "Ranks":
            show_chart(
                charts.rank_change_chart(analysis, comparison), "How the leading causes change rank"
            )
        elif shown == "Events":
            show_bars(charts.difference_chart(analysis, comparison), "The events that differ most")
        else:
            title = "Mean difference in its events' probabilities, whether up or down"
            show_bars(
                charts.category_bars(analysis, comparison.categories, title),
                "The mean difference in each category",
            )
        show_table(tables.equal_weights_table(analysis, comparison))
    elif view in ("Leave out", "Other methods"):
        variations = checks.people if view == "Leave out" else checks.methods
        widgets.answer(robustness.range_sentence(exact, variations))
        if view == "Other methods":
            widgets.note(robustness.METHODS_EXPLAINED)
        if rows := [(v.name, v.result.probability) for v in variations if v.result]:
            show_bars(
                spreads.top_event_bars(exact.probability, rows), "The top event in each variation"
            )
        show_table(robustness.variation_table("Variations", exact, variations))
    elif view == "Random weights":
        low, _, high = map(chance, checks.random.percentiles)
        widgets.answer(
            f"In nine of ten random weightings of the panel, the top event is between {low} and "
            f"{high}."
        )
        left, right = st.columns([2, 3])
        with left:
            show_chart(
                spreads.histogram(
                    checks.random.probabilities, exact.probability, "Top event", "Real weights"
                ),
                "The top event's spread",
            )
        with right:
            show_chart(spreads.rank_intervals(exact, checks.random), "Each event's range of ranks")
        widgets.number_setting("Seed of the random draws", "seed", width=200)
        show_table(robustness.rank_table(exact, checks.random))
    elif checks.cuts:
        widgets.answer(
            robustness.possibility_sentence(checks.cuts)
            or "The scale's terms leave no room around the result."
        )
        show_chart(spreads.possibility_chart(checks.cuts), "The top event as a fuzzy number")
        show_table(robustness.alpha_cut_table(checks.cuts))
    else:
        widgets.answer(
            "With NOT or XOR gates, the ends of the ratings do not give the ends of the result, "
            "so no range of possibility is shown."
        )

    widgets.how_computed(
        f"""
- **Equal weights.** An event's difference is (P − P′) / P, with P′ its probability when all experts
  count equally. A category's figure is the mean of its rated events' absolute differences.
- **Leave out.** The study is recomputed without one expert, or one group.
- **Random weights.** {random_weights.SAMPLES:,} sets of weights are drawn around the real ones,
  from a Dirichlet distribution. Its α is each weight × the number of experts
  × {random_weights.CONCENTRATION:g}.
- **Other methods.** The same ratings go through each aggregation, relaxation and defuzzification.
- **Possibility.** The ends of each aggregate's α-cut go through Onisawa's curve and the tree.

A conclusion **survives** if it holds in every variation, and for {USUALLY:.0%} of the random
weights. Ranks are by importance, and equal values share a rank. None of these checks can
show a bias that the whole panel shares.
"""
    )
