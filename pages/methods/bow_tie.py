"""Bow-tie: from the top event on to its outcomes."""

import streamlit as st

from riskcore.bowtie.model import BowTie, event_tree_gaps
from riskcore.bowtie.uncertainty import sample_outcomes
from riskcore.report import bowtie as report
from riskcore.study.event_trees import initiating_events
from riskcore.study.graph import events_by_id
from riskcore.ui import navigation, results, widgets
from riskcore.ui.figures.content import show_visual
from riskcore.ui.methods import event_tree, parts
from riskcore.ui.tab import current
from riskcore.ui.tables import show_table

tab = current()
study, top = tab.study, tab.top
PURPOSE = (
    "A bow-tie follows the top event on to its outcomes: what happens next, which barriers hold, "
    "and what is lost."
)
if not top:
    parts.empty_state(PURPOSE, "groundwater")
    navigation.link("Fault tree", "Or add a top event to this study")
    st.stop()

view = widgets.sections("tie", "Bow-tie", "Risk matrix", "Barriers", "Edit the event tree")
if view == "Edit the event tree":
    event_tree.editor(top)
    st.stop()
if top not in initiating_events(study):
    parts.empty_state(
        f"{PURPOSE} Start one for “{events_by_id(study)[top].name}” here.", "groundwater"
    )
    event_tree.add_question_form(top)
    st.stop()
if missing := event_tree_gaps(study, top):
    results.show_missing(missing)
    st.stop()

bowtie = results.derived("bow-tie", lambda: BowTie(study))
spreads = results.derived("outcome spreads", lambda: sample_outcomes(bowtie))
widgets.answer(report.outcome_summary(bowtie, top))
if view == "Bow-tie":
    is_whole = st.toggle("Show all the causes")
    show_visual(report.bowtie_picture(bowtie, top, 150 if is_whole else 7), "The bow-tie")
    show_table(report.outcome_table(bowtie, spreads))
elif view == "Risk matrix":
    for unit, matrix in report.risk_matrices(bowtie, spreads).items():
        show_visual(matrix, f"The risk matrix {unit}", 400)
    st.caption(
        "Every top event's outcomes, but for those with no risk or no consequence yet. Dots are "
        "means. Bars run from 5% to 95%, and are cut off four decades below the dots."
    )
    st.subheader("Your tolerance lines", anchor=False)
    parts.table(
        "tolerances",
        {"risk": ("Risk", "Likelihood × consequence"), "unit": ("Unit", "Blank: on every matrix")},
        3,
    )
    show_table(report.outcome_table(bowtie, spreads))
elif (barriers := report.barrier_table(bowtie)).rows:
    show_table(barriers)
else:
    st.info(
        "No barrier changes an outcome yet. Mark a question as a barrier under “Edit the "
        "event tree”."
    )
widgets.how_computed(
    "Each path is solved together with the fault trees, so a barrier that shares events with its "
    "initiator is not simply multiplied by it. The outcomes add up to the initiator. "
    "**Risk** is an "
    "outcome's likelihood times its mean consequence, with each range taken as uniform."
)
