import streamlit as st

from riskcore.content.charts import Axis, Curves, Series
from riskcore.content.wording import listed
from riskcore.drawing import palette
from riskcore.methods.human_factors import model, views
from riskcore.study.human_factors.taxonomies import MARITIME, STANDARD
from riskcore.ui.human_factors import forms
from riskcore.ui.shared import results, study_tables, widgets
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    study = current().study
    if not (study.taxonomy or study.factors):
        purpose = (
            "This page codes past accidents with HFACS, a classification of human factors, and "
            "sets them against the panel."
        )
        study_tables.empty_state(
            purpose, "engine-room", lambda s: s.but(taxonomy=STANDARD), "Start from standard HFACS"
        )
        widgets.edit_button(
            "Start from the five-level maritime HFACS",
            lambda s: s.but(taxonomy=MARITIME),
            "Started from maritime HFACS",
        )
        return

    view = widgets.sections(
        "hfacs", "Shares", "Together", "Against the panel", "Code accidents", "Taxonomy"
    )
    tally = model.tally(study)
    if view == "Taxonomy":
        if not study.taxonomy:
            st.write(f"The levels: {listed(dict.fromkeys(row.level for row in MARITIME), 5)}.")
            widgets.edit_button(
                "The maritime levels are in use: copy them here to edit",
                lambda s: s.but(taxonomy=MARITIME),
                "Copied the maritime taxonomy",
            )
        else:
            study_tables.table("taxonomy", most_rows=14)
    elif view == "Code accidents" or not tally.total:
        forms.accident_form()
    elif view == "Against the panel":
        rows = model.against_panel(study)
        widgets.answer(
            views.panel_summary(study, rows)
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
        forms.tie_form(tally)
        if rows:
            show_table(views.panel_table(study, rows), 6)
        if (analysis := results.analysis()) and (
            importance := views.importance_table(analysis)
        ).rows:
            show_table(importance)
    else:
        lead = st.container()
        with widgets.row():
            of = (
                st.radio("Rank", ["Levels", "Subcategories", "Factors"], horizontal=True)
                if view == "Shares"
                else ""
            )
            if (only := forms.attribute_filter()) is not None:
                tally = model.tally(study, only)
        with lead:
            widgets.answer(f"{views.finding(tally)} {views.details(tally)}")
        if view == "Together" and tally.pairs:
            show_table(views.pair_table(tally))
        elif view == "Together":
            st.info("This needs single accidents, coded with factors of more than one level.")
        elif tally.total:
            left, right = st.columns([2, 3])
            with left:
                show_chart(forms.sunburst(tally), "Shares by level and subcategory")
            with right:
                show_visual(views.ranked(tally, of), "The ranking")
            show_table(views.factor_table(tally) if of == "Factors" else views.level_table(tally))
    widgets.how_computed(
        "Shares are of all occurrences. The correlation is Spearman's. Counts come from accidents "
        "only, so they show what is common *given* an accident, and are not probabilities. A "
        "level's importance is the fall in the top event with all its tied events impossible."
    )
