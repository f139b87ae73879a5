"""Human factors: past accidents coded with HFACS, and set against the panel."""

import streamlit as st

from riskcore import hfacs
from riskcore.drawing import palette
from riskcore.report import human_factors as report
from riskcore.report.content import Axis, Curves, Series
from riskcore.study.taxonomies import MARITIME, STANDARD
from riskcore.ui import results, widgets
from riskcore.ui.figures.common import show_chart
from riskcore.ui.figures.content import show_visual
from riskcore.ui.methods import coding, parts
from riskcore.ui.tab import current
from riskcore.ui.tables import show_table
from riskcore.wording import listed

study = current().study
if not (study.taxonomy or study.factors):
    purpose = (
        "This page codes past accidents with HFACS, a classification of human factors, and sets "
        "them against the panel."
    )
    parts.empty_state(
        purpose, "engine-room", lambda s: s.but(taxonomy=STANDARD), "Start from standard HFACS"
    )
    widgets.edit_button(
        "Start from the five-level maritime HFACS",
        lambda s: s.but(taxonomy=MARITIME),
        "Started from maritime HFACS",
    )
    st.stop()

view = widgets.sections(
    "hfacs", "Shares", "Together", "Against the panel", "Code accidents", "Taxonomy"
)
tally = hfacs.tally(study)
if view == "Taxonomy":
    if not study.taxonomy:
        st.write(f"The levels: {listed(dict.fromkeys(row.level for row in MARITIME), 5)}.")
        widgets.edit_button(
            "The maritime levels are in use: copy them here to edit",
            lambda s: s.but(taxonomy=MARITIME),
            "Copied the maritime taxonomy",
        )
    else:
        parts.table("taxonomy", most_rows=14)
elif view == "Code accidents" or not tally.total:
    coding.accident_form()
elif view == "Against the panel":
    rows = hfacs.against_panel(study)
    widgets.answer(
        report.panel_summary(study, rows)
        if rows
        else "Tie factors to rated basic events, to set the records against the panel."
    )
    if rows:
        points = Series(
            "Events",
            [row.probability for row in rows],
            [row.count for row in rows],
            palette.BLUE,
            "points",
        )
        show_visual(
            Curves(
                Axis("The panel's probability", "probability", True),
                Axis("Times on record"),
                [points],
            ),
            "Records against the panel",
            280,
        )
    coding.tie_form(tally)
    if rows:
        show_table(report.panel_table(study, rows), 6)
    if (analysis := results.analysis()) and (importance := report.importance_table(analysis)).rows:
        show_table(importance)
else:
    lead = st.container()
    with widgets.row():
        of = (
            st.radio("Rank", ["Levels", "Subcategories", "Factors"], horizontal=True)
            if view == "Shares"
            else ""
        )
        if (only := coding.attribute_filter()) is not None:
            tally = hfacs.tally(study, only)
    with lead:
        widgets.answer(f"{report.finding(tally)} {report.details(tally)}")
    if view == "Together" and tally.pairs:
        show_table(report.pair_table(tally))
    elif view == "Together":
        st.info("This needs single accidents, coded with factors of more than one level.")
    elif tally.total:
        left, right = st.columns([2, 3])
        with left:
            show_chart(coding.sunburst(tally), "Shares by level and subcategory")
        with right:
            show_visual(report.ranked(tally, of), "The ranking")
        show_table(report.factor_table(tally) if of == "Factors" else report.level_table(tally))
widgets.how_computed(
    "Shares are of all occurrences. The correlation is Spearman's. Counts come from "
    "accidents only, "
    "so they show what is common *given* an accident, and are not probabilities. A "
    "level's importance "
    "is the fall in the top event with all its tied events impossible."
)
