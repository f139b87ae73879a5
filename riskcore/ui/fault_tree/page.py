from typing import Any

import streamlit as st

from riskcore.ui.fault_tree import editor, proposals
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
    # Filled last, so that the drawing does not wait for the range.
    status = st.container(key="tree-result")
    with st.container(key="offers"):  # always there, so that the drawing keeps its place
        proposals.offers()
    editor.drawing(toolbar)
    with status:
        results.status_line()


def table(toolbar: Any) -> None:
    from riskcore.ui.fault_tree.table import events_table  # pandas is slow to import

    results.status_line()
    with st.container(key="offers"):  # always there, so that the table keeps its place
        proposals.offers()
    events_table(toolbar)


VIEWS = {"Drawing": drawing, "Table": table}


def show() -> None:
    with widgets.row("center", wrap=False):
        view = widgets.view("tree", VIEWS)
        toolbar = widgets.row("center", horizontal_alignment="right", wrap=False)
    view(toolbar)
