"""Between rounds: what to discuss next, and how the panel has moved."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from riskcore.analysis.views.naming import event_names
from riskcore.analysis.views.rankings import IN_BRIEF, event_bars, leading
from riskcore.analysis.views.sentences import likelihood
from riskcore.content.wording import share
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Event, Round
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.check import show_findings
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain
from riskcore.ui.workshop import in_numbers
from riskcore.ui.workshop.board import close_button, pace_choice, show_spread, start_round
from riskcore.workshop import agreement, discussion, rounds, scores, slides, views
from riskcore.workshop.agreement import Disagreement
from riskcore.workshop.meeting import SCORES

HOW_COMPUTED = """
One event at a time is moved from the lowest rating it was given to the highest, with all others as
they are. Its **swing** is the change in the top event. An event's **agreement** is 100% less the
mean distance between two raters, as a share of the distance between the scale's ends. The panel's
is the mean over the events. An event answered in numbers is moved from its lowest best guess to its
highest, and has no agreement.
"""
_DRAWN, _SUGGESTED = 8, 3


def _round_buttons(held: Round | None, *, to_result: bool = False) -> None:
    with widgets.row():
        if held:
            close_button(held, to_result=to_result)
        widgets.button("Go to Round", lambda: current().memory.update({"next view": "Round"}))


def discuss() -> None:
    show_findings("Workshop")
    tab, study = current(), current().study
    held = tab.workshops.current(tab.revision.study_id)
    if held or not rounds.has_answers(study):
        first = "Close the open round" if held else "Hold a round"
        widgets.answer(
            f"{first} first. This view then ranks the events on which a discussion would pay."
        )
        _round_buttons(held)
        return
    found = agreement.disagreements(study, results.analysis())
    _scores()
    if not events_to_rate(study):
        widgets.answer("No event of a tree was rated, so there is nothing to reopen.")
        return
    _topic(found)
    st.subheader("Where a discussion would pay", anchor=False)
    again = rounds.rated_again(study, tab.workshops.rounds(tab.revision.study_id))
    st.markdown(plain(views.discussion_summary(found, again)))
    if (overall := agreement.panel_agreement(study)) is not None:
        st.caption(
            f"The panel's agreement is {share(overall)}, where 100% is the same rating "
            "from everyone."
        )
    if found:
        show_chart(views.discussion_bars(study, found[:_DRAWN]), "The events to discuss next")
    names = event_names(study)
    events = {e.id: names[e.id] for e in [*(row.event for row in found), *events_to_rate(study)]}
    suggested = [row.event.id for row in found if row.event.id not in again][:_SUGGESTED]
    key = tab.key(f"reopen-{tab.revision.number}")
    chosen = widgets.choose_many("Events to reopen", events, default=suggested, key=key)
    with widgets.row():
        pace_choice()
        widgets.button(
            "Reopen for another round",
            partial(start_round, chosen),
            disabled=not chosen,
            help="Each expert sees the panel's ratings and reasons, and their own last answer.",
        )
        in_numbers.those_that_matter(start_round)
    in_numbers.choice()
    if found:
        table = partial(show_table, views.discussion_table(study, found))
        widgets.fold("Every event, as a table", "to-discuss", table)
    widgets.how_computed(HOW_COMPUTED)


def _scores() -> None:
    tab = current()
    if not scores.is_tested(tab.study) or tab.revision.is_sample:
        return
    with widgets.row("center"):
        widgets.button(
            "Show the scores on the projector",
            lambda: tab.meetings.show(tab.revision, "discussion", SCORES),
        )
        widgets.setting(
            "With the experts' names", "names_scores", widget=st.toggle, help="In reports too."
        )


def _again(event: Event) -> None:
    """In numbers, if numbers are what stands."""
    start = partial(start_round, is_led=True)
    if any(own.item == event.id for own in current().study.estimates):
        in_numbers.reopen([event.id], start)
    else:
        start([event.id])


def _topic(found: Sequence[Disagreement]) -> None:
    tab, analysis = current(), results.analysis()
    study, meeting = tab.study, tab.meetings.place(tab.revision).meeting
    rated = rounds.judged(study)
    events = {event.identity: event for event in [*(row.event for row in found), *rated]}
    if not events:
        return
    talks = [meeting.event, *tab.meetings.topics(tab.revision, meeting, analysis), *events]
    shown = tab.memory.get("topic") if tab.revision.is_sample else None
    event = events[next(key for key in [shown, *talks] if key in events)]
    closed = tab.workshops.rounds(tab.revision.study_id)
    topic = discussion.topic(study, closed, analysis, event)

    def turn_to(identity: str) -> None:
        tab.memory["topic"] = identity
        if not tab.revision.is_sample:
            tab.meetings.show(tab.revision, "discussion", identity)

    with widgets.row(wrap=False):
        called = event_names(study)
        names = {identity: called[own.id] for identity, own in events.items()}
        widgets.bound_input("Under discussion", "topic", event.identity, turn_to, names=names)
        widgets.button(
            "Rate it again",
            partial(_again, event),
            type="primary",
            help="Phones show the ratings, the unnamed reasons and what was agreed.",
        )
    widgets.answer(topic.effect)
    if topic.earlier:
        before = views.spread_summary(topic.earlier).removeprefix("Together: ")
        widgets.note(f"Before it was rated again: {before}")
    show_spread(study, topic.spread, event)
    number = len(closed)
    own = discussion.agreed(study, event, number)
    widgets.saved_input(
        "What was agreed",
        f"agreed-{event.identity}-{number}",
        own,
        lambda study, note: discussion.with_agreement(study, event, number, note),
        f"Noted what was agreed on {event.label}",
        placeholder=f"Earlier: {topic.agreed}"
        if topic.agreed and not own
        else "It goes on the projector, to the phones and into the minutes.",
    )


def _no_result(held: Round | None) -> None:
    """What the open round will supply is not asked for a second time."""
    study, lacking = current().study, results.missing()
    asked = {event.id for event in rounds.agenda(study, held)} if held else set[str]()
    others = [own for own in lacking if own.table != "ratings" or own.key not in asked]
    if held and others != lacking:
        widgets.answer(f"Round {held.number} is still open. Close it to use its answers.")
        _round_buttons(held, to_result=True)
    else:
        widgets.answer("The meeting ends with the result, once every cause has a figure.")
    if others:
        results.show_missing(views.by_name(study, others))


def result() -> None:
    show_findings("Workshop")
    tab = current()
    held = tab.workshops.current(tab.revision.study_id)
    if (analysis := results.analysis()) is None:
        _no_result(held)
        return
    if held:
        st.info("A round is open. Its answers are not in this, and the projector stays with it.")
    widgets.answer(likelihood(analysis))
    st.markdown(plain(results.derived("judgement", lambda: slides.judgement(analysis))))
    if analysis.ranks:
        bars = event_bars(analysis, leading(analysis.basic_shares), IN_BRIEF, has_ids=False)
        show_chart(bars, "The main causes")
    navigation.link("Briefing", "Go to Briefing, for the report with its minutes")


def history() -> None:
    show_findings("Workshop")
    tab = current()
    found = agreement.standings(
        tab.study, tab.workshops.rounds(tab.revision.study_id), results.analysis()
    )
    if not found:
        widgets.answer("Once a round is closed, it is kept here with who answered what, and when.")
        return
    widgets.answer(views.trend_summary(found))
    st.caption(
        "Every round is worked out on today's tree and weights, so that only the ratings differ."
    )
    if blanks := views.blanks_sentence(found):
        st.caption(blanks)
    show_table(views.rounds_table(found))
    for table in views.event_tables(tab.study, found):
        show_table(table)
    held = {standing.held.number: standing.held for standing in found}
    number = st.selectbox("Show who answered what in", held, None, "Round {}".format, width=260)
    if number:
        show_table(views.answers_table(held[number]))
