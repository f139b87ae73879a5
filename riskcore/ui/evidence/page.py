from functools import partial

import streamlit as st

from riskcore.content.wording import file_name
from riskcore.methods.bowtie import posteriors, views
from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.bowtie.xdsl import write_xdsl
from riskcore.study.bowtie.records import Finding
from riskcore.study.model import Study
from riskcore.ui.shared import results, study_tables, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table


def show() -> None:
    tab = current()
    study = tab.study
    analysis = results.require(
        "This page shows what becomes likely once something has been seen, or ruled out."
    )
    view = widgets.sections("given", "Likely causes", "Network", "Dependencies")
    if view == "Dependencies":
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
        return

    results.wait_for_request(analysis, "the network")
    bowtie = results.derived("bow-tie", lambda: BowTie(study))
    marked = {finding.id for finding in study.evidence}
    names = {o.id: f"Outcome: {o.name}" for o in study.outcomes} | {
        e.id: e.label for e in study.events
    }
    names = {key: name for key, name in names.items() if key in bowtie.prior or key in marked}
    lead = st.container()
    for column, label, happened in zip(
        st.columns(2), ("Seen", "Ruled out"), (True, False), strict=True
    ):
        with column:
            stored = [finding.id for finding in study.evidence if finding.happened == happened]
            widgets.saved_input(
                partial(st.multiselect, wrap=True),
                label,
                f"evidence-{label}",
                stored,
                partial(mark, happened=happened),
                "Changed the evidence",
                options=list(names),
                format_func=names.get,
            )
    with lead:
        widgets.answer(
            posteriors.evidence_summary(bowtie)
            if marked
            else (
                "Mark what was seen or ruled out, to find the likely causes. Other pages keep "
                "showing the study without it."
            )
        )
    if view == "Network":
        show_visual(
            views.bowtie_picture(bowtie, tab.top, 150, bowtie.posterior if marked else None),
            "The network",
            470,
        )
        st.download_button(
            "Network for GeNIe or pyAgrum",
            partial(write_xdsl, bowtie.quantified),
            file_name(study.settings.title, "xdsl"),
            on_click="ignore",
            icon=":material/download:",
        )
    elif marked and posteriors.likely_causes(bowtie):
        show_visual(posteriors.cause_chart(bowtie), "The likely causes")
    if marked:
        show_table(posteriors.posterior_table(bowtie))
    widgets.how_computed(
        "The trees are a Bayesian network whose gates are its probability tables. Each posterior "
        "is exact: the chance of that event and the evidence together, over the chance of the "
        "evidence."
    )


def mark(study: Study, keys: list[str], *, happened: bool) -> Study:
    others = [f for f in study.evidence if f.happened != happened and f.id not in keys]
    study = study.but(evidence=[*others, *(Finding(id=key, happened=happened) for key in keys)])
    _ = BowTie(study).posterior  # impossible evidence is refused here, and not saved
    return study
