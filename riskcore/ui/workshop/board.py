"""The open round, as the facilitator sees it: who has answered and, once revealed, what."""

from collections.abc import Callable, Sequence
from html import escape

import streamlit as st

from riskcore.analysis.views.naming import event_names
from riskcore.content.wording import counted, shortened
from riskcore.room.process import ROOM
from riskcore.study.model import Event, Round, Study
from riskcore.ui.shared import widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.workshop import in_numbers
from riskcore.ui.workshop.offline import offline_answers
from riskcore.workshop import agreement, asking, known, rounds, views
from riskcore.workshop.agreement import Spread
from riskcore.workshop.meeting import missing as count_missing

_REFRESH_SECONDS = 1
_OWN_PACE, _LED = "At their own pace", "Event by event"


def pace_choice() -> None:
    """Of the next round."""
    tab = current()
    paces = {False: _OWN_PACE, True: _LED}
    widgets.bound_input(
        "Pace",
        "pace",
        tab.meetings.place(tab.revision).meeting.is_led,
        lambda chosen: tab.meetings.change(tab.own(), lambda own: own.but(is_led=chosen)),
        widget=st.radio,
        names=paces,
        horizontal=True,
    )


def start_round(reopened: Sequence[str] = (), *, is_led: bool = False) -> None:
    """The second half of a double click finds the round open, and only goes to it."""
    tab = current()
    if not tab.workshops.current(tab.own().study_id):
        _forget_question()  # a dropped round's number is used again
        is_led = is_led or tab.meetings.place(tab.revision).meeting.is_led
        tab.meetings.start_round(tab.revision, reopened, is_led=is_led)
    tab.memory["next view"] = "Round"


def _period() -> None:
    label = "The period that the experts rate for"
    widgets.setting(label, "period", placeholder="Such as: one year", width=340)
    if not current().study.settings.period:
        st.warning(
            "State a period first. Without one, one expert may think of a day and another of a "
            "year, and the result has no time basis."
        )


def _starter() -> None:
    tab = current()
    widgets.answer(
        "No round is open. A round is blind: nobody sees another's answer until you reveal it."
    )
    is_untimed = any(event.in_numbers and not event.implied_kind for event in tab.study.events)
    # Stated meanings carry their own time basis, and so do items.
    if tab.study.events and (tab.study.settings.curve == "onisawa" or is_untimed):
        _period()
    earlier = tab.workshops.rounds(tab.revision.study_id)
    events = known.to_ask(tab.study, known.told(tab.study, earlier))
    obstacles = asking.unaskable(tab.study, events)
    widgets.show_problems(obstacles, "**A round cannot start yet.**")
    pace_choice()
    number = len(earlier) + 1
    with widgets.row():
        widgets.button(
            f"Start round {number}", start_round, type="primary", disabled=bool(obstacles)
        )
        widgets.button(
            "Ask a practice question",
            lambda: tab.meetings.start_practice(tab.own()),
            help="About something everyday, so that people learn the words. It is not kept.",
        )
    if rounds.judged(tab.study):
        st.caption("This round asks about every event afresh. To reopen only some, go to Discuss.")
    if tab.study.items:
        asked = sum(isinstance(event, known.Outside) for event in events)
        spent = len(tab.study.items) - asked
        st.caption(
            f"It asks {counted(asked, 'question')} from outside the tree."
            + f" It leaves out {spent} whose known answer has been revealed." * bool(spent)
        )
    in_numbers.choice()


def _practice(study: Study, held: Round) -> None:
    tab, (event,) = current(), study.events
    with widgets.row("center"):
        st.markdown("**A practice question.** Its answers are not kept.", width="content")
        widgets.button("End the practice", lambda: tab.meetings.end_practice(tab.revision))
    _heading(study, event, held)
    if held.revealed:
        _reveal(study, held, event)
    else:
        _who_has_answered(held.number, [event.identity])


def board() -> None:
    tab = current()
    meeting, study, held = tab.meetings.place(tab.revision)
    if held is None:
        _starter()
        return
    if meeting.practice:
        _practice(study, held)
        return
    events = rounds.agenda(tab.study, held)
    hidden = [event.identity for event in events if event.identity not in held.revealed]
    is_shown = bool(events) and (bool(held.led_to) or not hidden)
    place = next((n for n, event in enumerate(events) if event.identity == meeting.event), 0)
    place = rounds.position(events, held) if held.led_to else place
    with widgets.row("center"):
        st.markdown(
            f"**Round {held.number}**"
            + (f", event {place + 1} of {len(events)}" if is_shown else ""),
            width="content",
        )
        if is_shown:
            _steps(held, events, place)
        asked = (
            [events[place].identity] if is_shown and held.led_to else [e.identity for e in events]
        )
        if set(asked) & set(hidden):
            _reveal_button(held, asked)
        else:
            _steer(
                "Hide again",
                held,
                lambda h: h.but(revealed=sorted({*h.revealed} - {*asked})),
                help="Phones can then answer again, but not where a known answer was revealed.",
                disabled=bool(asked) and set(asked) <= set(held.told),
            )
        st.space("stretch")
        if events:
            label = "Let them go on alone" if held.led_to else "Lead event by event"
            first = "" if held.led_to else [*hidden, *asked][0]
            _steer(label, held, lambda h: h.but(led_to=first), type="tertiary")
        close_button(held)
    if waiting := asking.unaskable(tab.study, asking.covered(tab.study, held)):
        st.warning(f"**Not asked yet.**\n\n{widgets.bullets(waiting)}")
    if is_shown:
        _heading(study, events[place], held)
    if is_shown and events[place].identity in held.revealed:
        _reveal(study, held, events[place])
    else:
        _who_has_answered(held.number, asked)
    offline_answers(held, events)
    with st.expander("Ask an event again", icon=":material/replay:", key="ask-again"):
        _ask_again(held)


def _ask_again(held: Round) -> None:
    tab = current()
    st.caption(
        "This deletes the event's answers and reasons in this round, and Undo does not bring them "
        "back. Its kind, and so its question, can then be changed on the Fault tree page."
    )
    events = [*tab.study.events, *map(known.as_event, tab.study.items)]
    called = event_names(tab.study)
    names = {e.identity: called[e.id] for e in events if not e.gate and e.identity not in held.told}
    key = f"again-{held.number}"

    def clear() -> None:
        event, st.session_state[key] = st.session_state[key], None
        tab.workshops.ask_again(tab.revision.study_id, held.number, event)
        tab.toasts.append(f"Cleared the answers on {names[event]}.")

    with widgets.row():
        chosen = widgets.choose("Event to ask again", names, None, key=key, width=340)
        widgets.button("Clear its answers", clear, disabled=chosen is None)


def _reveal_button(held: Round, asked: Sequence[str]) -> None:
    tab = current()

    def reveal() -> None:
        _change(held, lambda h: h.but(revealed=sorted({*h.revealed, *asked})))

    @st.dialog("Reveal every event?", on_dismiss=_forget_question)
    def confirm(missing: int) -> None:
        st.warning(
            f"Missing: {counted(missing, 'answer')}. Phones cannot answer an event once it is "
            "revealed. To reveal one at a time, lead event by event."
        )
        if st.button("Reveal anyway", type="primary"):
            _forget_question()
            tab.act(reveal)
            st.rerun()

    label = "Reveal all" if len(asked) > 1 else "Reveal"
    tip = "Phones can then no longer give or change these answers."
    if any(item.identity in asked and item.truth is not None for item in tab.study.items):
        tip += " A known answer that is revealed cannot be hidden, nor its question asked again."
    is_pressed = st.button(label, type="primary", icon=":material/visibility:", help=tip)
    if _is_asked("reveal", held, is_pressed=is_pressed):
        if len(asked) > 1 and (missing := count_missing(tab.study, held, asked)):
            confirm(missing)
            return
        _forget_question()
        if is_pressed:
            tab.act(reveal)
            st.rerun()


def _change(held: Round, change: Callable[[Round], Round]) -> None:
    current().workshops.steer(current().revision.study_id, held.number, change)


def _steer(label: str, held: Round, change: Callable[[Round], Round], **options: object) -> None:
    widgets.button(label, lambda: _change(held, change), **options)


def _steps(held: Round, events: Sequence[Event], place: int) -> None:
    tab = current()

    def go(to: int) -> None:
        if held.led_to:
            _change(held, lambda h: h.but(led_to=events[to].identity))
        tab.meetings.show(tab.revision, "question", events[to].identity)

    widgets.button(
        "Previous event", lambda: go(place - 1), disabled=place == 0, icon=":material/chevron_left:"
    )
    widgets.button(
        "Next event",
        lambda: go(place + 1),
        disabled=place == len(events) - 1,
        icon=":material/chevron_right:",
    )


def _heading(study: Study, event: Event, held: Round) -> None:
    above = " → ".join(rounds.shown_places(study, held).get(event.id, ()))
    with st.container(key="projected", gap=None):
        st.header(plain(known.names(study, held, [event])[event.id], 140), anchor=False)
        asked = asking.wording(event.implied_kind, asking.in_numbers(event), held.period)
        st.markdown(plain(asked + (f" Part of: {above}" if above else ""), 260))
        if event.note:
            st.caption(plain(event.note, 400))


@st.fragment(run_every=_REFRESH_SECONDS)
def _who_has_answered(number: int, asked: Sequence[str]) -> None:
    tab = current()
    held = tab.meetings.place(tab.revision).held
    if held is None or held.number != number:
        st.rerun()
    links, wanted, tiles, total = tab.workshops.links(tab.revision.study_id), set(asked), [], 0
    for expert in tab.study.experts:
        done = sum(a.expert == expert.identity and a.event in wanted for a in held.answers)
        total += done
        link = links.get(expert.identity)
        state = (
            "✓ Answered" if done == len(asked) else f"{done} of {len(asked)}" if done else "Waiting"
        )
        state = state if done or (link and link.was_opened) else "Not joined"
        tiles.append(
            f'<div class="{"done" if done == len(asked) else ""}"><b '
            f'dir="auto">{escape(shortened(expert.role or expert.id, 40))}</b>'
            f'<span>{state}</span><progress value="{done}" '
            f'max="{len(asked) or 1}"></progress></div>'
        )
    expected = counted(len(asked) * len(tab.study.experts), "answer")
    st.html(
        f'<p class="tally">{total:,} of {expected} in</p><div class="tiles">{"".join(tiles)}</div>'
    )
    if not (ROOM.is_open or ROOM.has_stopped):  # one that has stopped is told of above
        st.warning(
            "The room is closed, so phones cannot answer. Open it under Invite. No saved "
            "answer is lost."
        )


def _reveal(study: Study, held: Round, event: Event) -> None:
    show_spread(study, agreement.revealed(study, held, event), event)


def show_spread(study: Study, spread: Spread, event: Event) -> None:
    terms = asking.worded(study, event.implied_kind) | {"": "Can't judge"}
    if spread.known:
        st.info(plain(views.truth_line(spread), 600), icon=":material/fact_check:")
    left, right = st.columns([3, 2])
    with left, st.container(key="together"):
        st.markdown(plain(views.spread_summary(spread)))
        if ranges := views.spread_ranges(spread):
            in_numbers.show_ranges(ranges, "Each expert's range, and the pool")
        elif not spread.asks:
            show_chart(views.spread_bars(spread, terms), "How many experts chose each word")
        if notes := views.spread_notes(spread):
            st.caption(" ".join(notes))
    with right:
        has_names = st.toggle("Show names", help="Here only, and never on the projector.")
        names = {expert.identity: expert.role or expert.id for expert in study.experts}
        told = [answer for answer in spread.answers if answer.reason or has_names]
        with st.container(key="reasons", height=230, border=False):
            for answer in told:
                who = f", {names[answer.expert]}" if has_names else ""
                said = views.said(spread, answer) if spread.asks else terms[answer.term]
                st.markdown(f"**{plain(said + who, 140)}** &nbsp; {plain(answer.reason)}")
            if not told:
                st.caption("Nobody gave a reason.")


def close_button(held: Round, *, to_result: bool = False) -> None:
    if _is_asked("close", held, is_pressed=st.button("Close the round")):
        _confirm_close(held.number, to_result)


def _is_asked(question: str, held: Round, *, is_pressed: bool) -> bool:
    """A dialog is remembered until it is answered, since news from a phone redraws the page."""
    tab = current()
    this = question, tab.revision.study_id, held.number
    if is_pressed:
        tab.memory["round question"] = this
    return bool(tab.memory.get("round question") == this)


def _forget_question() -> None:
    current().memory.pop("round question", None)


@st.dialog("Close this round?", on_dismiss=_forget_question)
def _confirm_close(number: int, to_result: bool) -> None:
    tab, drops = current(), False
    held = tab.workshops.current(tab.revision.study_id)
    if held is None or not held.answers:
        fate = "" if held and {*held.told} & {*held.revealed} else "the round is dropped and "
        st.markdown(f"Nobody has answered, so {fate}the ratings stay as they are.")
    else:
        asked = [event.identity for event in rounds.agenda(tab.study, held)]
        missing = count_missing(tab.study, held, asked)
        st.markdown(
            "Its answers become the study's ratings; Undo takes that back. Later answers "
            "are refused."
        )
        earlier = len(rounds.not_renewed(tab.study, held))
        if missing:
            st.warning(
                f"Missing: {counted(missing, 'answer')}. Whoever did not answer keeps their last "
                "rating, or abstains if they have none."
            )
        if earlier and not held.is_follow_up:
            drops = st.checkbox(
                f"Drop the {counted(earlier, 'earlier answer')} of those who did not answer",
                help="Only on events that somebody answered. Do so if the question has changed.",
            )
        if worded := rounds.left_in_words(tab.study, held):
            st.warning(
                f"Numbers come before words, so {counted(worded, 'earlier rating')} will no longer "
                "count. To keep those experts in, get their numbers before you close."
            )
        if back := rounds.outranked(tab.study, held):
            st.warning(plain(in_numbers.replacing(back), 1000))

    def close() -> None:
        tab.refresh()
        tab.revision = tab.workshops.close(tab.revision, number, keeps=not drops)
        if to_result:
            tab.meetings.show(tab.revision, "result")
        tab.memory["next view"] = "Result" if to_result else "Discuss"

    if st.button("Close and use the answers", type="primary"):
        _forget_question()
        tab.act(close)
        st.rerun()
