import streamlit as st

from riskcore.analysis.views.panel import ratings_table
from riskcore.ui.ratings.grid import ratings_grid
from riskcore.ui.ratings.scale import scale_editor
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import download, page_of


def show() -> None:
    tab = current()
    study = tab.study

    with widgets.row(vertical_alignment="center"):
        view = widgets.sections("part", "Ratings", "Scale")
        st.space("stretch")
        st.markdown("How likely is each event over", width="content")
        widgets.setting(
            st.text_input,
            "Period",
            "period",
            placeholder="a period, such as one year",
            label_visibility="collapsed",
            width=220,
        )

    events = [event for event in study.events if not event.gate and event.applies == "yes"]
    if view == "Scale":
        scale_editor()
    elif not events:
        widgets.answer("Experts rate the basic events of the fault tree, and there are none yet.")
        navigation.link("Fault tree", "Go to Fault tree")
    else:
        results.status_line()
        with st.container():
            if not study.experts:
                navigation.link(
                    "Experts",
                    "There are no experts yet: add them, or type fixed probabilities below",
                )
            if tab.store.draft(tab.revision.study_id, "scale"):
                st.warning(
                    "An edit of the scale is not in use yet. Confirm or discard it under Scale."
                )
            shown = events[page_of(len(events), "ratings")]
        ratings_grid(shown)
        with widgets.row(vertical_alignment="center"):
            st.caption(
                "A dash is an abstention: the others' weights make up for it. Type a term's code "
                "or words and press Enter, or paste from Excel."
            )
            download(ratings_table(study))
