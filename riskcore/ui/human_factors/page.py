from typing import Any

import streamlit as st

from riskcore.content.wording import listed
from riskcore.methods.human_factors import model, views
from riskcore.methods.human_factors.model import Tally
from riskcore.study.human_factors.taxonomies import MARITIME, STANDARD
from riskcore.study.model import Study
from riskcore.ui.human_factors import forms
from riskcore.ui.shared import results, study_tables, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table

HOW_COMPUTED = """
Shares are of all occurrences. The correlation is Spearman's. Counts come from accidents only, so
they show what is common *given* an accident, and are not probabilities. A level's importance is the
fall in the top event with all its tied events impossible.
"""
PURPOSE = (
    "This page codes past accidents with HFACS, a classification of human factors, and sets them "
    "against the panel."
)


def _filtered(tally: Tally, lead: Any) -> Tally:
    if (only := forms.attribute_filter()) is not None:
        tally = model.tally(current().study, only)
    widgets.answer(f"{views.finding(tally)} {views.details(tally)}", lead)
    return tally


def shares(tally: Tally) -> None:
    lead = st.container()
    with widgets.row():
        of = st.radio("Rank", ["Levels", "Subcategories", "Factors"], horizontal=True)
        tally = _filtered(tally, lead)
    if tally.total:
        left, right = st.columns([2, 3])
        with left:
            show_chart(views.sunburst(tally), "Shares by level and subcategory")
        with right:
            show_chart(views.ranked(tally, of), "The ranking")
        show_table(views.factor_table(tally) if of == "Factors" else views.level_table(tally))


def together(tally: Tally) -> None:
    lead = st.container()
    with widgets.row():
        tally = _filtered(tally, lead)
    if tally.pairs:
        show_table(views.pair_table(tally))
    else:
        st.info("This needs single accidents, coded with factors of more than one level.")


def against_panel(tally: Tally) -> None:
    study = current().study
    if rows := model.against_panel(study):
        widgets.answer(views.panel_summary(study, rows))
        show_chart(views.panel_chart(rows), "Records against the panel", 280)
    else:
        widgets.answer("Tie factors to rated basic events, to set the records against the panel.")
    forms.tie_form(tally)
    if rows:
        show_table(views.panel_table(study, rows), 6)
    if (analysis := results.analysis()) and (table := views.importance_table(analysis)).rows:
        show_table(table)


def _with_maritime(study: Study) -> Study:
    return study.but(taxonomy=MARITIME)


def taxonomy(tally: Tally) -> None:
    if current().study.taxonomy:
        study_tables.table("taxonomy", most_rows=14)
    else:
        st.write(f"The levels: {listed(dict.fromkeys(row.level for row in MARITIME), 5)}.")
        label = "The maritime levels are in use: copy them here to edit"
        widgets.edit_button(label, _with_maritime, "Copied the maritime taxonomy")


VIEWS = {
    "Shares": shares,
    "Together": together,
    "Against the panel": against_panel,
    "Code accidents": forms.accident_form,
    "Taxonomy": taxonomy,
}


def show() -> None:
    study = current().study
    if not (study.taxonomy or study.factors):
        label = "Start from standard HFACS"
        study_tables.empty_state(PURPOSE, "engine-room", lambda s: s.but(taxonomy=STANDARD), label)
        label = "Start from the five-level maritime HFACS"
        widgets.edit_button(label, _with_maritime, "Started from maritime HFACS")
        return
    view, tally = widgets.view("hfacs", VIEWS), model.tally(study)
    (view if tally.total or view is taxonomy else forms.accident_form)(tally)
    widgets.how_computed(HOW_COMPUTED)
