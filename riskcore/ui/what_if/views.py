"""Saved scenarios, the tornado and the sweep."""

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import what_if
from riskcore.analysis.views import what_if as report
from riskcore.analysis.views.sentences import quoted
from riskcore.content.tables import Table, columns
from riskcore.content.wording import chance, shortened
from riskcore.study.errors import StudyError
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import what_if as charts
from riskcore.ui.shared.charts.bars import show_bars
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.what_if.trial import keep

_RANGES = {"Half to double": 2.0, "A tenth to tenfold": 10.0, "Impossible to certain": None}


def scenarios(baseline: Analysis) -> None:
    tab = current()
    saved = {scenario.name: scenario for scenario in tab.study.scenarios}
    if not saved:
        widgets.answer("Scenarios that you save under “Try changes” are compared here.")
        return
    found = results.derived("scenarios", lambda: what_if.scenario_outcomes(baseline))
    rows = [(name, result.probability) for name, result in found.items() if result]
    if rows:
        name, lowest = min(rows, key=lambda row: row[1])
        lead = "In the best scenario," if len(rows) > 1 else "In"
        widgets.answer(
            f"{lead} “{shortened(name, 80)}”, the top event "
            f"{report.movement(baseline.probability, lowest)}."
        )
        show_bars(charts.top_event_bars(baseline.probability, rows), "Scenarios side by side")
    with widgets.row():
        scenario = saved[st.selectbox("From baseline to scenario", saved, width=340)]

        def edit() -> None:
            keep(scenario.changes)
            tab.memory["next view"] = "Try changes"

        widgets.button("Open to edit or apply", edit)
        others = [other for other in saved.values() if other != scenario]
        widgets.edit_button(
            "Delete scenario",
            lambda study: study.but(scenarios=others),
            f"Deleted the scenario {scenario.name}",
        )
    try:
        steps = [report.describe(tab.study, change) for change in scenario.changes]
        values = what_if.waterfall(baseline, scenario.changes)
        show_chart(
            charts.waterfall_chart(scenario.name, steps, values), "From baseline to scenario"
        )
        st.caption("Changes overlap, so each step's size depends on the order.")
    except StudyError as error:
        st.warning(widgets.bullets(error.problems))
    show_table(report.scenario_table(baseline, found))


def tornado(analysis: Analysis) -> None:
    results.wait_for_request(analysis, "the biggest levers")
    lead = st.container()
    factor = _RANGES[st.radio("Move each event's probability from", _RANGES, horizontal=True)]
    swings = what_if.tornado(analysis, factor)
    with lead:
        widgets.answer(report.tornado_summary(analysis, swings))
    show_chart(charts.tornado_chart(analysis, swings), "The tornado chart")
    show_table(report.tornado_table(analysis, swings))
    widgets.how_computed(
        "This is a tornado chart. The tree is solved again for each bar's end, with one event "
        "changed and capped at 100%."
    )


def sweep(analysis: Analysis) -> None:
    lead = st.container()
    event = st.selectbox(
        "Event", analysis.adjustable, format_func=lambda e: analysis.events[e].label, width=520
    )
    values, tops = what_if.sweep(analysis, event)
    never, always = map(chance, analysis.probabilities_with([{event: 0}, {event: 1}]))
    with lead:
        widgets.answer(
            f"The top event would be {never} if {quoted(analysis.events[event])} were impossible, "
            f"and {always} if it were certain."
        )
    show_chart(
        charts.sweep_chart(analysis, event, values, tops), "The top event as one event varies"
    )
    show_table(
        Table(
            "The points of the curve",
            columns("probability", "The event", "Top event"),
            list(zip(values, tops, strict=True)),
        ),
        6,
    )
