import streamlit as st

from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.fire import views
from riskcore.methods.fire.model import scene_of
from riskcore.ui.fire import forms
from riskcore.ui.shared import navigation, results, study_tables, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    study = current().study
    if study.fire is None:
        study_tables.empty_state(
            "This page takes a pool of burning liquid to its heat flux, its harm and its risk.",
            "warehouse",
            forms.started,
            "Start a pool fire",
        )
        return

    scene = scene_of(study.fire, study.gauges)
    view = widgets.sections("flame", "Heat", "Inputs", "Harm", "Risk", "FDS")
    if view != "Risk":
        widgets.answer(views.summary(scene))
    if cautions := views.cautions(scene):
        st.warning(widgets.bullets(cautions))
    if view == "Inputs":
        forms.inputs(study.fire)
    elif view == "FDS":
        forms.simulation(scene)
    elif view == "Heat":
        left, right = st.columns([6, 5])
        with left:
            show_visual(views.plan(scene, study.tanks), "The fire from above")
        with right:
            show_visual(views.flux_chart(scene, study.gauges), "Heat flux against distance", 350)
        if study.tanks:
            show_table(views.tank_table(scene, study.tanks))
        show_table(views.flame_table(scene))
    elif view == "Harm":
        show_visual(views.harm_chart(scene), "Harm against distance")
        show_table(views.profile_table(scene), 8)
    else:
        bowtie = results.derived("bow-tie", lambda: BowTie(study)) if study.outcomes else None
        if bowtie and (likelihoods := views.fire_likelihoods(bowtie)):
            *figures, caveat = views.risk_summary(scene, bowtie, likelihoods)
            widgets.answer(" ".join(figures))
            widgets.note(caveat)
            show_visual(
                views.risk_chart(scene, likelihoods), "Individual risk against distance", 330
            )
            with widgets.row():
                for line in ("acceptable", "tolerable", "unacceptable"):
                    forms.number(study.fire, f"{line}_risk", f"{line.capitalize()} (a year)")
        else:
            widgets.answer(
                "Risk needs the fire's likelihood. Give an outcome of the bow-tie the "
                "consequence “fire”."
            )
            navigation.link("Bow-tie", "Go to Bow-tie")
    widgets.how_computed(
        "The flame is a cylinder of Thomas's length, sheared by the wind, in the open. Heat flux "
        "is its emissive power × the largest view factor × the air's transmissivity. People react "
        "in 5 s and run out at 4 m/s; probits turn their dose into harm. **Individual risk** is "
        "the fire's likelihood × the chance of death at a place. **Expected deaths** add that up "
        "over the people exposed."
    )
