from dataclasses import replace
from typing import Literal

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences, standing, tables
from riskcore.drawing import look
from riskcore.tree.paths import DEFAULT_DEPTH, CriticalPath
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain
from riskcore.ui.shared.tree_view import downloads, show_tree

HOW_COMPUTED = """
One path starts at each gate the chosen number of levels below the top; a branch that ends sooner
gives a shorter path. From there it follows the input gate of highest importance (Fussell-Vesely)
until no gate is left. Paths are ordered by the importance of the gate that started them. A path's
**leading cause** is the most important basic event directly under any of its gates. One that
every route needs would lead every path, so the branch's own is named before it.
"""
PURPOSE = "This page shows the chains of gates that matter most to the top event."
_MOST_DRAWN = 8


def _chains(analysis: Analysis, path: CriticalPath) -> list[tuple[str, ...]]:
    named = (*path.leading_events, *sentences.branch_leaders(analysis, path))
    return replace(path, leading_events=named).chains(analysis.events)


def _choice(analysis: Analysis) -> tuple[list[CriticalPath], dict[int, CriticalPath]]:
    """All the paths, and those to draw by their numbers."""
    st.markdown("Start this many levels down", width="content")
    depth = st.number_input(
        "Levels below the top", 1, 20, DEFAULT_DEPTH, width=130, label_visibility="collapsed"
    )
    paths = analysis.critical_paths(depth)
    drawn = dict(enumerate(paths[:_MOST_DRAWN], start=1))
    only = st.pills(
        "Highlight one path", drawn, format_func="Path {}".format, label_visibility="collapsed"
    )
    return paths, {only: drawn[only]} if only in drawn else drawn


def show() -> None:
    analysis = results.require(PURPOSE)
    results.wait_for_request(analysis, "the critical paths")
    lead = st.container()
    with widgets.row("center"):
        paths, drawn = _choice(analysis)
        chains = [chain for path in drawn.values() for chain in _chains(analysis, path)]
        badges = {path.start: str(number) for number, path in drawn.items()}
        appearance = look.with_paths(standing.figures(analysis), chains, badges)
        is_pruned = st.toggle("Only the paths")
        st.space("stretch")
        downloads(analysis.study, analysis.top.id, appearance)
    with lead:
        widgets.answer(sentences.path_summary(analysis, paths))
        widgets.note(sentences.protection_note(analysis))
    opens: Literal["routes", "fitted"] = "routes" if is_pruned else "fitted"
    show_tree("critical-paths", analysis.study, analysis.top.id, appearance, opens)
    for number, path in drawn.items():
        name, story = analysis.events[path.start].name, sentences.path_story(analysis, path)
        st.markdown(f"**Path {number}, through {plain(name, 90)}.** {plain(story)}")
    if paths:
        show_table(tables.path_table(analysis, paths))
    widgets.how_computed(HOW_COMPUTED)
