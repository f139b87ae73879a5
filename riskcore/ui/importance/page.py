import streamlit as st

from riskcore.analysis.views import sentences, tables
from riskcore.content.headings import METHOD_NAMES
from riskcore.content.wording import chance
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.charts import importance as charts
from riskcore.ui.shared.charts.bars import show_bars
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.tables import show_table

LISTED_CUT_SETS = 500

_METHOD_HELP = {
    "exact": "Counts a cause once, however often it appears. This is the figure to use.",
    "rare-event": "A textbook shortcut: it adds up every combination of causes that is enough.",
    "mcub": "A closer shortcut: it takes those combinations as independent.",
}


def show() -> None:
    analysis = results.require("This page gives the top event's probability and ranks its causes.")
    widgets.answer(sentences.headline(analysis))

    with widgets.row(gap="medium"):
        figures = st.container(horizontal=True, gap="medium", width="content")
        methods = (
            list(METHOD_NAMES)
            if results.is_asked_for(analysis, "the cut sets")
            else [analysis.method]
        )
        for method in methods:
            figures.metric(
                METHOD_NAMES[method],
                chance(analysis.probability_by(method), 3),
                width="content",
                help=_METHOD_HELP[method],
            )
        st.space("stretch")
        widgets.setting(
            st.selectbox,
            "Method for this study",
            "method",
            options=list(METHOD_NAMES),
            format_func=METHOD_NAMES.get,
            width=230,
            help="Keep to exact. The approximations are there to compare with published studies.",
        )
    others = [sentences.far_off(analysis, m) for m in methods if m != analysis.method]
    others += [sentences.protection_note(analysis), sentences.common_cause_note(analysis)]
    widgets.note(" ".join([sentences.basis(analysis), *others]).strip())

    view = widgets.sections(
        "ranking",
        "Basic events",
        "Gates",
        "Categories",
        "Probability against importance",
        "Cut sets",
    )
    if view == "Basic events":
        show_bars(
            charts.importance_chart(analysis, analysis.basic_shares), "The leading basic events"
        )
        show_table(tables.importance_table(analysis))
        st.caption(
            "Birnbaum: the rise in the top event as a cause goes from impossible to certain. RAW: "
            "how many times likelier the top event is with it certain. RRW: how many times rarer "
            "without it."
        )
    elif view == "Gates":
        results.wait_for_request(analysis, "the gates' importance")
        if gates := {e: analysis.shares[e] for e in analysis.gates if e != analysis.top.id}:
            show_bars(charts.importance_chart(analysis, gates), "The leading gates")
            show_table(tables.importance_table(analysis, of_gates=True))
        else:
            st.info("This tree has no gates below its top event.")
    elif view == "Categories":
        if analysis.category_shares:
            show_bars(
                charts.category_bars(analysis, analysis.category_shares), "Categories by importance"
            )
            st.caption(
                "Categories act together, so their importances can add up to more than 100%."
            )
            show_table(tables.category_table(analysis))
        else:
            navigation.link(
                "Fault tree",
                "No event has a category yet: click an event in the tree to give it one",
            )
    elif view == "Probability against importance":
        show_chart(
            charts.probability_against_importance(analysis), "Probability against importance"
        )
        st.caption(
            "Events high up matter most. One low down on the right is likely, but needs "
            "others to do harm."
        )
        show_table(tables.importance_table(analysis))
    elif len(methods) == 1:
        st.caption("This tree is large, so cut sets wait for the button above.")
    else:
        st.markdown(sentences.cut_set_summary(analysis))
        if cut_sets := analysis.leading_cut_sets(LISTED_CUT_SETS):
            left, right = st.columns([2, 3])
            with left:
                show_bars(charts.orders_chart(analysis.cut_sets_by_order), "Cut sets by order")
            with right:
                show_chart(
                    charts.cumulative_chart(analysis, cut_sets), "The cut sets' cumulative share"
                )
            if len(cut_sets) < analysis.cut_set_count:
                st.caption(f"The chart and the table hold the {len(cut_sets)} likeliest.")
            show_table(tables.cut_set_table(analysis, cut_sets))

    widgets.how_computed(
        """
**Exact** counts an event once, however often it appears. The **rare-event approximation** adds up
the minimal cut sets, and the **min-cut upper bound** is 1 − Π(1 − P(cut set)). Basic events are
taken as independent.

With P the top event's probability, and P₀ and P₁ its values with an event or gate forced false
and true:

| Measure | Definition | Reads as |
|---|---|---|
| Importance (Fussell-Vesely) | (P − P₀) / P | the share of the top event that goes with it |
| Birnbaum | P₁ − P₀ | how strongly the top event follows it |
| RAW, risk achievement worth | P₁ / P | how many times likelier, if it is certain |
| RRW, risk reduction worth | P / P₀ | how many times rarer, if it is impossible |

A category's importance forces all its events false. A **minimal cut set** is a smallest group of
causes that is enough, and its **order** is their number. Its importance is its probability over P;
the cumulative share is of the sum over all cut sets. Equal values share a rank.
"""
    )
