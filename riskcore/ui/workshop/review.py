"""Between rounds: what to discuss next, and how the panel has moved."""

import streamlit as st

from riskcore.content.wording import share
from riskcore.study.graph import events_to_rate
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.check import show_findings
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.workshop.board import pace_choice
from riskcore.workshop import agreement, views

HOW_COMPUTED = """
One event at a time is moved from the lowest rating it was given to the highest, with all others as
they are. Its **swing** is the change in the top event. An event's **agreement** is 100% less the
mean distance between two raters, as a share of the distance between the scale's ends. The panel's
is the mean over the events.
"""
_DRAWN, _SUGGESTED = 8, 3


def discuss() -> None:
    show_findings("Workshop")
    tab, study = current(), current().study
    is_round_open = tab.workshops.current(tab.revision.study_id) is not None
    if is_round_open or not study.ratings:
        first = "Close the open round" if is_round_open else "Hold a round"
        widgets.answer(
            f"{first} first. This view then ranks the events on which a discussion would pay."
        )
        return
    found = agreement.disagreements(study, results.analysis())
    widgets.answer(views.discussion_summary(found))
    results.status_line()
    if (overall := agreement.panel_agreement(study)) is not None:
        st.caption(
            f"The panel's agreement is {share(overall)}, where 100% is the same rating "
            "from everyone."
        )
    if found:
        show_chart(views.discussion_bars(found[:_DRAWN]), "The events to discuss next")
    events = widgets.labels([*(row.event for row in found), *events_to_rate(study)])
    suggested = [row.event.id for row in found[:_SUGGESTED]]
    key = tab.key(f"reopen-{tab.revision.number}")
    chosen = widgets.choose_many("Events to reopen", events, default=suggested, key=key)
    with widgets.row():
        is_led = pace_choice()

        def reopen() -> None:
            tab.workshops.start(tab.own(), chosen, is_led=is_led)
            tab.memory["next view"] = "Round"

        widgets.button(
            "Reopen for another round",
            reopen,
            type="primary",
            disabled=not chosen,
            help="Each expert sees the group's spread and their own last answer.",
        )
    if found:
        show_table(views.discussion_table(found))
    widgets.how_computed(HOW_COMPUTED)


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
    if not all(spread.is_comparable for s in found for spread in s.spreads.values()):
        st.caption(
            "A figure is left blank where the experts were asked another question than today's, "
            "or in words with no stated meaning."
        )
    show_table(views.rounds_table(found))
    show_table(views.agreement_table(tab.study, found), most_rows=8)
    held = {standing.held.number: standing.held for standing in found}
    number = st.selectbox("Show who answered what in", held, None, "Round {}".format, width=260)
    if number:
        show_table(views.answers_table(held[number]))
