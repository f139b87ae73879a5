import streamlit as st

from riskcore.ui.fault_tree import editor
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current


def show() -> None:
    tab = current()

    with widgets.row(vertical_alignment="center", wrap=False):
        has_draft = tab.store.draft(tab.revision.study_id, "events")
        view = widgets.sections("tree", "Drawing", "Table")
        toolbar = st.container(
            horizontal=True, horizontal_alignment="right", vertical_alignment="center", wrap=False
        )

    if view == "Table":
        results.status_line()
        editor.events_table()
    elif not tab.study.events:
        widgets.answer("Start with the top event: the accident or failure that you want to assess.")
        with st.container(width=520):
            editor.top_event_form()
    else:
        if has_draft:
            st.warning("An edit in the table is not in the study yet. Mend or discard it there.")
        with st.container():  # always there, so that the drawing keeps its place
            if not (analysis := results.analysis()):
                results.status_line()  # the next step, where it is seen
        editor.drawing(toolbar)
        if analysis:
            results.status_line()
