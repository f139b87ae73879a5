from typing import Any

import streamlit as st

from riskcore.ui.fault_tree import editor
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current


def drawing(toolbar: Any) -> None:
    tab = current()
    if not tab.study.events:
        widgets.answer("Start with the top event: the accident or failure that you want to assess.")
        with st.container(width=520):
            editor.top_event_form()
        return
    if tab.store.draft(tab.revision.study_id, "events"):
        st.warning("An edit in the table is not in the study yet. Mend or discard it there.")
    with st.container():  # always there, so that the drawing keeps its place
        if not (analysis := results.analysis()):
            results.status_line()  # the next step, where it is seen
    editor.drawing(toolbar)
    if analysis:
        results.status_line()


def table(toolbar: Any) -> None:
    results.status_line()
    editor.events_table()


VIEWS = {"Drawing": drawing, "Table": table}


def show() -> None:
    with widgets.row("center", wrap=False):
        view = widgets.view("tree", VIEWS)
        toolbar = widgets.row("center", horizontal_alignment="right", wrap=False)
    view(toolbar)
