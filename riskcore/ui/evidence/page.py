from collections.abc import Callable
from functools import partial

import streamlit as st

from riskcore.content.wording import file_name
from riskcore.methods.bowtie import posteriors, views
from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.bowtie.xdsl import write_xdsl
from riskcore.study.bowtie.records import Finding
from riskcore.study.model import Study
from riskcore.ui.shared import results, study_tables, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table

HOW_COMPUTED = """
The trees are a Bayesian network whose gates are its probability tables. Each posterior is exact:
the chance of that event and the evidence together, over the chance of the evidence.

Where something that occurs was seen, the evidence is of one occasion, and each event gets its
chance of having held then. Other evidence is a standing state, and frequencies stay frequencies.
"""
PURPOSE = "This page shows what becomes likely once something has been seen, or ruled out."
_UNMARKED = (
    "Mark what was seen or ruled out, to find the likely causes. Other pages keep showing the "
    "study without it."
)


def _marked(study: Study, keys: list[str], *, happened: bool) -> Study:
    others = [f for f in study.evidence if f.happened != happened and f.id not in keys]
    study = study.but(evidence=[*others, *(Finding(id=key, happened=happened) for key in keys)])
    _ = BowTie(study).posterior  # impossible evidence is refused here, and not saved
    return study


def _evidence(study: Study, bowtie: BowTie) -> None:
    names = {o.id: f"Outcome: {o.name}" for o in study.outcomes} | widgets.labels(study.events)
    known = {*bowtie.prior, *(finding.id for finding in study.evidence)}
    names = {key: name for key, name in names.items() if key in known}
    options = {"widget": st.multiselect, "names": names, "wrap": True}
    for column, label in zip(st.columns(2), ("Seen", "Ruled out"), strict=True):
        stored = [f.id for f in study.evidence if f.happened == (label == "Seen")]
        edit, name = partial(_marked, happened=label == "Seen"), f"evidence-{label}"
        with column:
            widgets.saved_input(label, name, stored, edit, "Changed the evidence", **options)


def likely_causes(study: Study, bowtie: BowTie) -> None:
    if study.evidence and posteriors.likely_causes(bowtie):
        show_chart(posteriors.cause_chart(bowtie), "The likely causes")


def network(study: Study, bowtie: BowTie) -> None:
    given = bowtie.posterior if study.evidence else None
    show_chart(views.bowtie_picture(bowtie, current().top, 150, given), "The network", 470)
    if not bowtie.quantified.occurring:  # a Bayesian network holds no frequencies
        name, write = (
            file_name(study.settings.title, "xdsl"),
            partial(write_xdsl, bowtie.quantified),
        )
        widgets.download("Network for GeNIe or pyAgrum", write, name)


def dependencies() -> None:
    results.status_line()
    st.markdown(
        "**Noisy gates.** An input takes effect only with its link probability. A row with no "
        "input is the leak."
    )
    study_tables.table("links", most_rows=3)
    st.markdown(
        "**Probability tables.** A gate's probability when exactly these inputs occur. Other "
        "cases follow its logic."
    )
    study_tables.table("gate_tables", {"inputs": "Inputs that occur"}, 3)
    st.markdown(
        "**Common causes.** The share beta of the least likely member's probability makes all "
        "members fail together."
    )
    study_tables.table("common_causes", most_rows=3)


VIEWS: dict[str, Callable[..., None]] = {
    "Likely causes": likely_causes,
    "Network": network,
    "Dependencies": dependencies,
}


def show() -> None:
    study, analysis = current().study, results.require(PURPOSE)
    if (view := widgets.view("given", VIEWS)) is dependencies:
        view()
        return
    results.wait_for_request(analysis, "the network")
    bowtie, lead = results.derived("bow-tie", lambda: BowTie(study)), st.container()
    _evidence(study, bowtie)
    widgets.answer(posteriors.evidence_summary(bowtie) if study.evidence else _UNMARKED, lead)
    view(study, bowtie)
    if study.evidence:
        show_table(posteriors.posterior_table(bowtie))
    widgets.how_computed(HOW_COMPUTED)
