"""Fire: from a spill to heat flux, harm and risk."""

import streamlit as st

from riskcore.bowtie.model import BowTie
from riskcore.fire.harm import scene_of
from riskcore.report import fire as report
from riskcore.ui import navigation, results, widgets
from riskcore.ui.figures.content import show_visual
from riskcore.ui.methods import fire_forms, parts
from riskcore.ui.tab import current
from riskcore.ui.tables import show_table

study = current().study
if study.fire is None:
    parts.empty_state(
        "This page takes a pool of burning liquid to its heat flux, its harm and its risk.",
        "warehouse",
        fire_forms.started,
        "Start a pool fire",
    )
    st.stop()

scene = scene_of(study.fire, study.gauges)
view = widgets.sections("flame", "Heat", "Inputs", "Harm", "Risk", "FDS")
if view != "Risk":
    widgets.answer(report.summary(scene))
if cautions := report.cautions(scene):
    st.warning(widgets.bullets(cautions))
if view == "Inputs":
    fire_forms.inputs(study.fire)
elif view == "FDS":
    fire_forms.simulation(scene)
elif view == "Heat":
    left, right = st.columns([6, 5])
    with left:
        show_visual(report.plan(scene, study.tanks), "The fire from above")
    with right:
        show_visual(report.flux_chart(scene, study.gauges), "Heat flux against distance", 350)
    if study.tanks:
        show_table(report.tank_table(scene, study.tanks))
    show_table(report.flame_table(scene))
elif view == "Harm":
    show_visual(report.harm_chart(scene), "Harm against distance")
    show_table(report.profile_table(scene), 8)
else:
    bowtie = results.derived("bow-tie", lambda: BowTie(study)) if study.outcomes else None
    if bowtie and (likelihoods := report.fire_likelihoods(bowtie)):
        *figures, caveat = report.risk_summary(scene, bowtie, likelihoods)
        widgets.answer(" ".join(figures))
        widgets.note(caveat)
        show_visual(report.risk_chart(scene, likelihoods), "Individual risk against distance", 330)
        with widgets.row():
            for line in ("acceptable", "tolerable", "unacceptable"):
                fire_forms.number(study.fire, f"{line}_risk", f"{line.capitalize()} (a year)")
    else:
        widgets.answer(
            "Risk needs the fire's likelihood. Give an outcome of the bow-tie the "
            "consequence “fire”."
        )
        navigation.link("Bow-tie", "Go to Bow-tie")
widgets.how_computed(
    "The flame is a cylinder of Thomas's length, sheared by the wind, in the open. Heat "
    "flux is its "
    "emissive power × the largest view factor × the air's transmissivity. People react in "
    "5 s and run "
    "out at 4 m/s; probits turn their dose into harm. **Individual risk** is the fire's "
    "likelihood × "
    "the chance of death at a place. **Expected deaths** add that up over the people exposed."
)
