"""Asking the room for causes, and deciding on its cards beside the tree."""

from functools import partial

import streamlit as st

from riskcore.analysis.views.naming import event_names
from riskcore.content.wording import counted
from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.model import Card
from riskcore.study.names import namesakes
from riskcore.study.steps import identified
from riskcore.ui.fault_tree import editor, proposals
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.workshop import cards

_MOST_SHOWN = 12


def causes() -> None:
    editor.drawing(None, _panel)
    with st.container(key="offers"):
        proposals.offers()


def _panel() -> None:
    tab = current()
    _question()
    waiting = tab.meetings.cards(tab.revision)
    for card in waiting[:_MOST_SHOWN]:
        with st.container(border=True, gap="xsmall", key=f"card-{card.id}"):
            _card(card)
    if len(waiting) > _MOST_SHOWN:
        st.caption(f"{counted(len(waiting) - _MOST_SHOWN, 'more card')} after these.")
    if aside := [card for card in tab.study.cards if card.outcome == "set-aside"]:
        with st.expander(f"{len(aside)} set aside"):
            for card in aside:
                st.markdown(f"**{plain(card.text)}** {plain(card.reason)}")
                widgets.edit_button(
                    "Bring it back",
                    partial(cards.reopened, card=card),
                    f"Brought back the card “{card.text}”",
                    key=f"back-{card.id}",
                )


def _question() -> None:
    tab = current()
    asked = identified(tab.study, tab.meetings.place(tab.revision).meeting.asked)
    members = bottom_up(events_by_id(tab.study), tab.top) if tab.top else []
    names = {e.identity: e.name for e in sorted(members, key=lambda e: bool(e.gate))[::-1]}
    key = tab.key("asked-for")

    def ask(event: str | None = None) -> None:
        chosen = st.session_state[key] if event is None else event
        tab.meetings.ask_for_causes(tab.own(), chosen or "")

    if asked and asked.identity in names:  # as after a reload
        st.session_state.setdefault(key, asked.identity)
    chosen = widgets.choose("Ask the phones about", names, key=key)
    if not asked or asked.identity != chosen:
        widgets.button("What could cause this?", ask, type="primary", disabled=not names)
    if asked:
        with widgets.row("center", wrap=False):
            st.caption(plain(f"Phones are sending causes of “{asked.name}”."), width="stretch")
            widgets.button("Stop asking", partial(ask, ""))


def _card(card: Card) -> None:
    tab = current()
    gate, same = cards.gate_of(tab.study, card), namesakes(tab.study, card.text)
    st.markdown(f"**{plain(card.text)}**")
    widgets.note(
        (f"For “{gate.name}”." if gate else f"For “{card.asked}”, which has gone.")
        + (f" The tree has “{same[0].name}”." if same else "")
    )
    with widgets.row(gap="xsmall", wrap=False):
        key = f"decide-{card.id}"
        if same:
            widgets.button("Merge", partial(_merge, card, same[0].id), key=key, type="primary")
        elif gate:
            accept = partial(_accept, card, card.text, gate.id)
            widgets.button("Accept", accept, key=key, type="primary")
        # Drawn only while open, since each holds lists of all the events.
        other = st.popover("Change", key=f"change-{card.id}", on_change="rerun")
        if other.open:
            with other:
                _change(card, gate.id if gate else tab.top)
        with (
            st.popover("Set aside", key=f"aside-{card.id}"),
            st.form(form := f"aside-form-{card.id}", border=False, width=340),
        ):
            st.text_input("Why? The report lists it with this reason.", key=f"{form}-reason")
            widgets.submit("Set it aside", partial(_set_aside, card, f"{form}-reason"))


def _change(card: Card, gate: str) -> None:
    study = current().study
    names = event_names(study.but(items=()))
    with st.form(form := f"change-form-{card.id}", border=False, width=380):
        st.text_input("Wording", card.text, key=f"{form}-name")
        widgets.choose("Under", names, list(names).index(gate), key=f"{form}-gate")
        widgets.submit(
            "Accept like this", lambda: _accept(card, *widgets.entered(form, "name", "gate"))
        )
    same = widgets.choose("Or it is the same as", names, None, key=f"{form}-same")
    merge = partial(_merge, card, same)
    widgets.button("Merge with that", merge, disabled=not same, key=f"{form}-merge")


def _accept(card: Card, name: str, parent: str) -> None:
    before = current().edited
    if _is_waiting(card):
        after = cards.accepted(before, card, name, parent)
        summary = f"Accepted the proposed cause “{after.events[-1].name}”"
        proposals.commit_reshaped(before, after, summary, after.events[-1].id)


def _merge(card: Card, same: str) -> None:
    tab = current()
    before = tab.edited
    if _is_waiting(card):
        after = cards.merged(before, card, same)
        name, under = after.cards[-1].became, after.cards[-1].under
        proposals.commit_reshaped(before, after, f"Merged a proposed cause with “{name}”", same)
        tab.notes += [f"“{name}” now stands under “{under}” too, and counts once."] * bool(under)


def _set_aside(card: Card, key: str) -> None:
    tab = current()
    after = cards.set_aside(tab.study, card, st.session_state[key])
    tab.commit(after, f"Set aside the proposed cause “{card.text}”")


def _is_waiting(card: Card) -> bool:
    """A double click must not decide twice."""
    return card in current().meetings.cards(current().revision)
