"""The panel that edits the node clicked in the fault tree."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from riskcore.content.wording import counted, listed
from riskcore.study import edits, kinds
from riskcore.study.graph import bottom_up, categories, events_by_id, parents
from riskcore.study.model import Event, Gate, Study
from riskcore.study.names import namesakes
from riskcore.study.numbers import number_text
from riskcore.ui.shared import widgets
from riskcore.ui.shared.namesakes import offer_reuse
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.shared.tree_view import TreeView

KINDS: dict[str, str] = {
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
    widgets.saved_input(
        "Kind",
        f"kind-of-{event.id}",
        event.gate or "BASIC",
        lambda study, kind: edits.set_gate(study, event.id, gate_of(kind)),
        f"Changed the gate of {event.label}",
        names={kind: name for kind, name in KINDS.items() if gate_of(kind) or not event.inputs},
    )
    if event.gate == "VOTE":
        label = f"Causes needed, of {len(event.inputs)}"
        field(label, "votes", number_text(event.votes), widgets.typed_count)
    if not event.gate:
        field(
            "Category",
            "category",
            event.category,
            lambda name: name or "",
            names={name: name or "No category" for name in ["", *categories(study)]},
            accept_new_options=True,
            help="Choose one, or type a new one.",
        )
        field(
            "Fixed probability",
            "probability",
            number_text(event.probability),
            widgets.typed_number,
            placeholder="Blank: the experts rate it",
            help="Such as 0.01, 5% or 1e-6. It takes the place of the ratings, which are kept.",
        )
    field("At this site it", "applies", event.applies, widget=st.radio, names=_APPLIES)


def _add_cause(view: TreeView, event: Event) -> None:
    tab = current()
    asked = f"new cause of {event.id}"

    def add(name: str, kind: str) -> None:
        study = edits.add_event(tab.study, name, gate_of(kind), event.id)
        if kinds.uses_kinds(study) and not gate_of(kind):
            new = study.events[-1].id
            study = edits.fill_kinds(study, {new: kinds.proposed_kind(study, new)})
        if tab.commit(study, f"Added {study.events[-1].label}") and gate_of(kind):
            view.select(study.events[-1].id, event.id)

    def submit() -> None:
        name = widgets.required("cause-name", "The new cause has no name.")
        kind = st.session_state["cause-kind"]
        view.folds[event.id] = False
        if namesakes(tab.study, name):
            tab.memory[asked] = name, kind
        else:
            add(name, kind)

    if not event.gate:
        has_numbers = event.probability is not None or event.id in tab.study.ratings
        loss = " It loses its own ratings and probability; Undo brings them back." * has_numbers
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
        widgets.choose("Kind of cause", KINDS, key="cause-kind")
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
            if target and tab.commit(
                edit(tab.study, target), f"{verb} {event.label} under {events[target].label}"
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
