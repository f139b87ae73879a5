"""The fault tree on a page: pan, zoom, fold, focus and select."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from riskcore.content.charts import Picture
from riskcore.content.wording import file_name
from riskcore.drawing.layout import Style
from riskcore.drawing.look import Look
from riskcore.drawing.outline import DEEPEST, OPENING_NODES, folded_to_fit, unfold
from riskcore.drawing.svg import draw_tree
from riskcore.formats.dot import write_dot
from riskcore.study.graph import events_by_id
from riskcore.study.model import Study
from riskcore.ui.shared import widgets
from riskcore.ui.shared.charts import canvas, png, savable
from riskcore.ui.shared.component import component
from riskcore.ui.shared.tab import Watch, current
from riskcore.ui.shared.text import font_warning


@dataclass
class TreeView:
    name: str
    focus: str = ""
    selected: str = ""
    # A repeated event has several parents; this is the one it was clicked under.
    selected_under: str = ""
    # The user's own choices, over what is folded to fit the screen.
    folds: dict[str, bool] = field(default_factory=dict)
    is_unfolded: bool = False
    style: Style = "auto"
    _folded: set[str] = field(default_factory=set)

    def select(self, event_id: str, under: str = "") -> None:
        self.selected, self.selected_under = event_id, under

    def reveal(self, route: list[str]) -> None:
        """Select the last event of a chain from the top, and open the gates above it."""
        near = route[-DEEPEST:]
        self.focus = near[0]
        self.folds |= dict.fromkeys(near[:-1], False)
        self.select(route[-1], "".join(route[-2:-1]))

    def fold(self, event_id: str) -> None:
        self.folds[event_id] = event_id not in self._folded

    def unfold_all(self) -> None:
        self.folds, self.is_unfolded = {}, True

    def root(self, study: Study, top: str) -> str:
        return self.focus if self.focus in events_by_id(study) else top

    def draw(self, study: Study, top: str, look: Look, most_nodes: int = OPENING_NODES) -> Picture:
        """Gates on the look's paths are open, and others while `most_nodes` allows."""
        root = self.root(study, top)
        automatic = (
            set() if self.is_unfolded else folded_to_fit(events_by_id(study), root, most_nodes)
        )
        automatic -= {event for path in look.paths for event in path}
        self._folded = {e for e in automatic | set(self.folds) if self.folds.get(e, True)}
        return draw_tree(unfold(study, root, self._folded), look, self.style)

    def on_click(self, state: dict[str, Any]) -> None:
        if click := state.get("click"):
            if click["action"] == "fold":
                self.fold(click["id"])
            else:
                self.select(click["id"], click["parent"])


def tree_view(name: str) -> TreeView:
    tab = current()
    view: TreeView = tab.memory.setdefault(f"{name} of {tab.top}", TreeView(name))
    return view


def show_tree(view: TreeView, picture: Picture, *, fill_below_px: int = 0) -> None:
    """With `fill_below_px`, it is the editor's canvas and fills the window from there down."""
    tab = current()
    key = tab.key(view.name)
    tab.watches.setdefault(key, Watch({}, view.on_click)).on_change = view.on_click
    fills, own_px = bool(fill_below_px), min(picture.height_px + 24, 640)
    frame = f"calc(100vh - {fill_below_px}px)" if fills else f"{own_px:.0f}px"
    subject = f"{tab.top} {view.focus} {view.style}"
    data = canvas(picture, frame=frame, editable=fills, selected=view.selected, subject=subject)
    with savable(picture, "The fault tree"):
        component("canvas")(key=key, data=data, on_click_change=lambda: None)


def downloads(study: Study, root: str, picture: Picture, look: Look) -> None:
    files: dict[str, tuple[str, Callable[[], str | bytes]]] = {
        "svg": ("SVG, as shown", lambda: picture.svg),
        "png": ("PNG, as shown", partial(png, picture)),
        "dot": ("DOT, for Graphviz", partial(write_dot, study, root, look.probabilities)),
    }
    with st.popover("Download", icon=":material/download:"):
        for suffix, (label, content) in files.items():
            widgets.menu_download(label, content, file_name(study.settings.title, suffix))
        widgets.note(font_warning(picture.svg))
