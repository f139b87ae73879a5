"""The panel that edits the node clicked in the fault tree."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from riskcore.content.wording import counted, listed
from riskcore.study import edits
from riskcore.study.graph import bottom_up, categories, events_by_id, parents
from riskcore.study.model import Event, Gate, Study
from riskcore.study.names import namesakes
from riskcore.study.numbers import number_text
from riskcore.ui.fault_tree import figures
from riskcore.ui.fault_tree.proposals import commit_reshaped
from riskcore.ui.shared import widgets
from riskcore.ui.shared.namesakes import offer_reuse
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.shared.tree_view import TreeView

GATES: dict[str, str] = {
    "BASIC": "Basic event: not broken down",
    "OR": "OR: any cause is enough",
    "AND": "AND: all causes are needed",
    "VOTE": "Vote: at least some are needed",
    "NOT": "NOT: its cause is absent",
    "XOR": "XOR: just one of two causes",
}
_APPLIES = {"yes": "Applies", "no": "Does not apply", "always": "Always true"}


def gate_of(kind: Any) -> Gate | None:
    return None if kind == "BASIC" else kind


def node_panel(view: TreeView, event: Event) -> None:
    with widgets.row("center", wrap=False):
        st.markdown(f"**{plain(event.label, 70)}**", width="stretch")
        widgets.button("Close", lambda: view.select(""), type="tertiary", icon=":material/close:")
    tabs = ["Add a cause", "Edit"] if event.gate else ["Edit", "Add a cause"]
    tabs.append("Move or delete")
    areas = dict(zip(tabs, st.tabs(tabs, key=f"panel-of-{event.id}"), strict=True))
    with areas["Edit"]:
        _properties(event)
        if event.inputs:
            widgets.button(
                "Focus on this branch",
                lambda: setattr(view, "focus", event.id),
                icon=":material/center_focus_strong:",
            )
    with areas["Add a cause"]:
        _add_cause(view, event)
    with areas["Move or delete"]:
        _rearrange(view, event)


def _properties(event: Event) -> None:
    study = current().study

    def field(label: str, name: str, stored: Any, read: Any = None, **options: Any) -> None:
        def edit(study: Study, value: Any) -> Study:
            return edits.change_event(study, event.id, **{name: read(value) if read else value})

        key = f"{name}-of-{event.id}"
        widgets.saved_input(label, key, stored, edit, f"Edited {event.label}", **options)

    field("Name", "description", event.description)
    if not event.gate:
        figures.kind_choice(event)
        figures.figure_fields(event)
    else:
        _gate_choice(event)
    if event.gate == "VOTE":
        label = f"Causes needed, of {len(event.inputs)}"
        field(label, "votes", number_text(event.votes), widgets.typed_count)
    field(
        "Note",
        "note",
        event.note,
        str.strip,
        widget=st.text_area,
        height=68,
        placeholder="What counts as this, and what does not."
        + " Experts see it." * (not event.gate),
    )
    if not event.gate:
        figures.time_fields(event)
        field(
            "Category",
            "category",
            event.category,
            lambda name: name or "",
            names={name: name or "No category" for name in ["", *categories(study)]},
            accept_new_options=True,
            help="Choose one, or type a new one.",
        )
        _gate_choice(event)
    field("At this site it", "applies", event.applies, widget=st.radio, names=_APPLIES)


def _gate_choice(event: Event) -> None:
    def change(gate: str) -> None:
        tab = current()
        study = edits.set_gate(tab.study, event.id, gate_of(gate))
        is_saved = commit_reshaped(study, f"Changed the gate of {event.label}", event.id)
        if is_saved and event.is_typed:
            tab.notes.append("A gate has no figure of its own. Undo brings the typed one back.")

    widgets.bound_input(
        "Type",
        f"gate-of-{event.id}",
        event.gate or "BASIC",
        change,
        names={gate: name for gate, name in GATES.items() if gate_of(gate) or not event.inputs},
        is_part_of_study=True,
    )


def _add_cause(view: TreeView, event: Event) -> None:
    tab = current()
    asked = f"new cause of {event.id}"

    def add(name: str, kind: str) -> None:
        study = edits.add_event(tab.study, name, gate_of(kind), event.id)
        new = study.events[-1]
        if commit_reshaped(study, f"Added {new.label}", new.id) and new.gate:
            view.select(new.id, event.id)

    def submit() -> None:
        name = widgets.required("cause-name", "The new cause has no name.")
        kind = st.session_state["cause-kind"]
        view.folds[event.id] = False
        if namesakes(tab.study, name):
            tab.memory[asked] = name, kind
        else:
            add(name, kind)

    if not event.gate:
        has_numbers = event.is_typed or event.id in tab.study.ratings
        loss = " It loses its own ratings and figure; Undo brings them back." * has_numbers
        st.caption(f"A cause turns this event into an OR gate.{loss}")
    if (waiting := tab.memory.get(asked)) and (found := namesakes(tab.study, waiting[0])):
        offer_reuse(
            found,
            lambda study, same: edits.reuse(study, same, event.id),
            lambda: add(*waiting),
            lambda: tab.memory.pop(asked, None),
        )
        return
    with st.form("add-cause", clear_on_submit=True, border=False):
        st.text_input("Name of the new cause", key="cause-name")
        widgets.choose("Type of cause", GATES, key="cause-kind")
        widgets.submit("Add cause", submit, icon=":material/add:")


def _rearrange(view: TreeView, event: Event) -> None:
    tab = current()
    events, above = events_by_id(tab.study), parents(tab.study, event.id)
    here = view.selected_under if view.selected_under in above else next(iter(above), None)
    if above:
        st.caption(plain(f"Under {listed(events[parent].label for parent in above)}."))
    below = {member.id for member in bottom_up(events, event.id)}
    gates = widgets.labels(
        e for e in events.values() if e.gate and e.id not in below and e.id not in above
    )
    target = widgets.choose("Another gate", gates, None, key=tab.key(f"target-of-{event.id}"))

    def placing(label: str, verb: str, edit: Callable[[Study, str], Study], tip: str) -> None:
        def place() -> None:
            if target and commit_reshaped(
                edit(tab.study, target),
                f"{verb} {event.label} under {events[target].label}",
                event.id,
            ):
                view.folds[target] = False
                if target in {e.id for e in bottom_up(events, tab.top)}:
                    view.select(event.id, target)

        widgets.button(label, place, disabled=not target, help=tip)

    with widgets.row():
        placing(
            "Move there",
            "Moved",
            lambda s, gate: edits.move(s, event.id, here, gate),
            "Take it from where it is now.",
        )
        placing(
            "Reuse there",
            "Reused",
            lambda s, gate: edits.attach(s, event.id, gate),
            "The same event in both places, counted once.",
        )
    if here and len(above) > 1:
        widgets.edit_button(
            f"Remove from {plain(events[here].name, 26)} only",
            lambda study: edits.detach(study, event.id, here),
            f"Removed {event.label} from {events[here].label}",
        )
    others = len(events) - len(edits.delete_event(tab.study, event.id).events) - 1
    label = "Delete everywhere" if len(above) > 1 else "Delete"
    widgets.edit_button(
        label + (f", with {counted(others, 'cause')}" if others else ""),
        lambda study: edits.delete_event(study, event.id),
        f"Deleted {event.label}",
        icon=":material/delete:",
    )
