"""The parts of the Fault tree page."""

from contextlib import suppress
from typing import Any

import streamlit as st

from riskcore.analysis.missing import gaps
from riskcore.analysis.result import known_figures
from riskcore.analysis.views.kinds import own_figures
from riskcore.drawing import look
from riskcore.drawing.layout import Style
from riskcore.drawing.look import Look
from riskcore.study import edits
from riskcore.study.graph import events_by_id, route_to
from riskcore.tree.solver import TooLargeError
from riskcore.ui.fault_tree.node_panel import GATES, gate_of, node_panel
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import Watch, current
from riskcore.ui.shared.tree_view import TreeView, downloads, show_tree, tree_view
from riskcore.ui.shared.waiting import CancelledError

_ABOVE_CANVAS_PX, _PANEL_PX = 129, 320
_STYLES: dict[Style, str] = {
    "auto": "Whichever fits",
    "classic": "Classic boxes",
    "compact": "Compact rows",
}


def top_event_form() -> None:
    tab = current()

    def add() -> None:
        name = widgets.required("top-name", "The top event has no name.")
        study = edits.add_event(tab.study, name, gate_of(st.session_state["top-kind"]), None)
        if tab.commit(study, f"Added the top event {study.events[-1].label}"):
            tab.chosen_top = study.events[-1].id
            tree_view("tree-editor").select(tab.chosen_top)

    with st.form("top-event", clear_on_submit=True, border=False):
        st.text_input(
            "Name of the top event", key="top-name", placeholder="Such as: Fire in the warehouse"
        )
        gates = {kind: name for kind, name in GATES.items() if gate_of(kind)}
        widgets.choose("How its causes combine", gates, key="top-kind")
        widgets.submit("Add top event", add)


def drawing(toolbar: Any) -> None:
    tab, view = current(), tree_view("tree-editor")
    events = events_by_id(tab.study)
    root = view.root(tab.study, tab.top)
    with toolbar:
        if view.selected not in events:
            found = results.analysis()
            hint = "Click a name to edit, a gate to fold."
            st.caption(
                "Gates' figures are under View." if found and found.is_large else hint,
                width="content",
            )
        if root != tab.top:
            widgets.button(
                "Whole tree", lambda: setattr(view, "focus", ""), icon=":material/zoom_out_map:"
            )
        _finder(view)
        with st.popover("View", icon=":material/palette:"):
            appearance = _view_options(view, root)
        with st.popover("Top event", icon=":material/add:"):
            top_event_form()
        picture = view.draw(tab.study, tab.top, appearance)
        downloads(tab.study, root, picture, appearance)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        with st.container():
            show_tree(view, picture, fill_below_px=_ABOVE_CANVAS_PX)
        if view.selected in events:
            key = f"node-panel-{view.selected}"  # so that another node's starts at its top
            with st.container(border=True, width=_PANEL_PX, key=key, gap="xsmall"):
                node_panel(view, events[view.selected])


def _finder(view: TreeView) -> None:
    tab = current()
    events, key = events_by_id(tab.study), tab.key("find")

    def go_to(event_id: str | None) -> None:
        if event_id:
            route = route_to(tab.study, event_id, tab.top)
            if events[route[0]].gate:
                tab.chosen_top = route[0]
            tree_view(view.name).reveal(route)

    st.session_state[key] = None
    tab.watches[key] = Watch(None, go_to)
    label, names = "Find an event", widgets.labels(events.values())
    widgets.choose(
        label, names, None, key=key, placeholder=label, label_visibility="collapsed", width=190
    )


def _view_options(view: TreeView, root: str) -> Look:
    tab = current()
    colour = st.radio(
        "Colour by", ["Category", "Importance"], key="colour", persist_state="session"
    )
    view.style = st.radio(
        "Layout", list(_STYLES), 0, _STYLES.__getitem__, key="layout", persist_state="session"
    )
    widgets.button("Unfold everything", view.unfold_all)
    analysis = results.analysis()
    figures = own_figures(tab.study)
    with suppress(TooLargeError, CancelledError):  # the tree must stay editable
        if analysis is None:
            figures = known_figures(tab.study, root) if gaps(tab.study, tab.top) else figures
        elif results.is_asked_for(analysis, "the gates' figures"):
            figures = analysis.figures
            if colour == "Importance":
                return look.by_importance(figures, analysis.shares)
        else:
            figures[analysis.top.id] = analysis.figure
            if colour == "Importance":
                return look.by_importance(figures, analysis.basic_shares)
    if colour == "Importance":
        st.caption("Importance needs a result.")
    return look.by_category(tab.study, figures)
