"""The page's views and the projector follow each other, whichever is moved."""

from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

from riskcore.content.wording import counted
from riskcore.room.process import ROOM
from riskcore.store.joining import Joining
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.component import component
from riskcore.ui.shared.tab import current
from riskcore.ui.workshop.invite import room_news
from riskcore.workshop.meeting import RATING, Step

_STEP_OF: dict[str, Step] = {
    "Invite": "join",
    "Causes": "tree",
    "Round": "question",
    "Discuss": "discussion",
    "Result": "result",
}
_SHOWN: dict[Step, str] = {
    "join": "how to join",
    "tree": "the causes",
    "question": "the question",
    "answered": "who has answered",
    "reveal": "the ratings",
    "discussion": "what to discuss",
    "result": "the result",
}
_REFRESH_SECONDS = 1


def _view_of(step: Step) -> str:
    own = "question" if step in RATING else step
    return next(view for view, first in _STEP_OF.items() if first == own)


def chosen_view(views: Mapping[str, Callable[[], None]]) -> Callable[[], None]:
    tab = current()
    meeting = tab.meetings.place(tab.revision).meeting
    projected, last = _view_of(meeting.step), tab.memory.get("workshop views")
    is_fresh = "step" not in st.session_state and "step" not in st.query_params
    if (is_fresh and ROOM.is_open) or (last and last[1] != projected):
        tab.memory.setdefault("next view", projected)
    with widgets.row("center", wrap=False, gap="xsmall"):
        chosen = widgets.view("step", {label: label for label in views})
        if not tab.revision.is_sample:
            if last and chosen not in (last[0], projected) and chosen in _STEP_OF:
                tab.meetings.show(tab.revision, _STEP_OF[chosen])
            if meeting.top != tab.top:
                tab.meetings.change(tab.revision, lambda own: own.but(top=tab.top))
            meeting = tab.meetings.place(tab.revision).meeting
            _controls(meeting.step)
    tab.memory["workshop views"] = chosen, _view_of(meeting.step)
    seen = _pulse()
    with st.container(key="warning"):
        room_news()
        if meeting.warning:
            st.warning(meeting.warning)
        # A phone may send one after the facilitator has left Causes.
        if chosen in ("Round", "Result") and (cards := tab.meetings.cards(tab.revision)):
            widgets.note(f"Still undecided, under Causes: {counted(len(cards), 'proposed cause')}.")
    with st.container(key="unseen"):
        component("clicker", Path(__file__).parent)(key="clicker")
        _watch(seen)
    return views[chosen]


def step(by: int) -> None:
    tab = current()
    tab.refresh()
    tab.revision = tab.meetings.press(tab.revision, by, results.analysis())


def _controls(shown: Step) -> None:
    st.caption(f"Showing {_SHOWN[shown]}", text_alignment="right")
    widgets.button("Back", lambda: step(-1), key="step-back")
    widgets.button("Next", lambda: step(1), key="step-on")
    st.link_button(
        "Projector",
        f"/projector/{current().revision.study_id}",
        icon=":material/open_in_new:",
        help="Drag it to the projector. The arrow keys or a clicker press Next, there or here.",
    )


def _pulse() -> object:
    """What phones, the projector and the room can change, but for the answers."""
    tab = current()
    key = tab.revision.study_id
    latest = tab.store.get(key, unless=tab.revision)
    meeting, _, held = tab.meetings.place(tab.revision, expert="")
    return (
        (ROOM.is_open, ROOM.trouble, ROOM.restarted_at),
        latest and latest.number,
        meeting.but(practice=None),
        held and held.but(answers=()),
        Joining(tab.workshops).waiting(key),
        tab.meetings.cards(tab.revision),
        [link.was_opened for link in tab.workshops.links(key).values() if link.was_opened],
    )


@st.fragment(run_every=_REFRESH_SECONDS)
def _watch(seen: object) -> None:
    if _pulse() != seen:
        st.rerun()
