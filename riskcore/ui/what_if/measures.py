"""Measures: editing them, and the best set for a budget."""

from dataclasses import replace
from typing import Any

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import measures
from riskcore.analysis.views import what_if
from riskcore.content.wording import money, shortened
from riskcore.sheets import records
from riskcore.sheets.cells import Names, Row
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Measure, Study
from riskcore.study.numbers import number_text, percent_text, reading_note
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts.common import show_chart
from riskcore.ui.shared.charts.what_if import frontier_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import records_of, table_editor
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain

_OPENING_REDUCTION = 0.5


def best_for_budget(analysis: Analysis) -> None:
    study = analysis.study
    if not study.measures:
        widgets.answer(
            "List the measures you could pay for, and this finds the best set for a budget."
        )
        _add_form(analysis)
        _currency()
        return
    results.wait_for_request(analysis, "the best sets")
    frontier = results.derived(
        "frontier",
        lambda: measures.frontier(analysis),
        study.but(settings=study.settings.but(budget=None, currency="")),
    )
    best = frontier.best(study.settings.budget)
    widgets.answer(what_if.package_summary(analysis, best, study.settings.budget))
    with widgets.row():
        with st.popover("Add a measure", icon=":material/add:"), st.container(width=640):
            _add_form(analysis)
        widgets.saved_input(
            st.text_input,
            "Budget",
            "budget",
            number_text(study.settings.budget),
            _with_budget,
            "Changed the budget",
            placeholder="No limit",
            width=200,
        )
        _currency()
        if (budget := study.settings.budget) is not None and not current().refused_inputs():
            st.caption(plain(f"Read as {money(budget, study.settings.currency)}"), width="content")
        widgets.note(what_if.measure_caveats(study, frontier))
    show_chart(frontier_chart(analysis, frontier, best), "Cost against remaining risk")
    show_table(what_if.measure_table(analysis, measures.alone(analysis), best))
    show_table(what_if.frontier_table(study, frontier), 6)
    widgets.how_computed(
        "A measure takes a share off each of its events. Measures on the same event multiply: two "
        "that each take half leave a quarter. Each set is solved on the whole tree, so overlap is "
        f"allowed for. Up to {measures.MOST_EXACT} measures, every set is tried."
    )


def _with_budget(study: Study, text: str) -> Study:
    study, budget = widgets.typed_amount(study, text)
    if budget is not None and text.strip() == number_text(budget):
        current().notes += filter(None, [reading_note(text, budget)])
    return edits.with_settings(study, budget=budget)


def _currency() -> None:
    widgets.setting(st.text_input, "Currency", "currency", placeholder="Such as EUR", width=130)


def edit(analysis: Analysis) -> None:
    def apply(study: Study, rows: list[Row], _renamed: dict[str, str]) -> Study:
        ids = Names(event.id for event in study.events)

        def read(row: Row) -> Measure:
            nonlocal study
            try:
                study, cost = widgets.typed_amount(study, row.text("cost"))
            except StudyError as error:
                raise StudyError(*(replace(p, place=row.place) for p in error.problems)) from None
            return records.read_measure(
                Row({**row.cells, "cost": number_text(cost)}, row.place), ids
            )

        found = records_of(rows, read)
        return study.but(measures=found)

    study = analysis.study
    with widgets.row():
        with st.popover("Add a measure", icon=":material/add:"), st.container(width=640):
            _add_form(analysis)
        _currency()
    text = st.column_config.TextColumn
    columns = {
        "id": text("Id", width=45),
        "description": text("Measure", width=360),
        "owner": "Owner",
        "cost": what_if.cost_heading(study),
        "note": "Note",
    }
    rows = list(map(records.measure_cells, study.measures))
    table_editor("measures", rows, columns, apply, most_rows=6, amounts=["cost"])
    if study.measures:
        _effects(analysis)


def _effects(analysis: Analysis) -> None:
    """One measure's events, and the share that it takes off each."""
    measures_by_id = {measure.id: measure for measure in analysis.study.measures}
    labels = {event.id: event.label for event in analysis.study.events if not event.gate}

    def save(name: str, widget: Any, label: str, stored: Any, new: Any, **options: Any) -> None:
        def changed(study: Study, value: Any) -> Study:
            return study.but(
                measures=[
                    m.but(reductions=new(m.reductions, value)) if m.id == measure.id else m
                    for m in study.measures
                ]
            )

        summary = f"Changed the effect of {measure.name}"
        widgets.saved_input(
            widget, label, f"effect-{measure.id}-{name}", stored, changed, summary, **options
        )

    with widgets.row(vertical_alignment="top", wrap=False):
        measure = measures_by_id[
            st.selectbox(
                "The effect of",
                measures_by_id,
                format_func=lambda key: measures_by_id[key].name,
                key="shown-measure",
                width=340,
            )
        ]
        save(
            "events",
            st.multiselect,
            "Events that it acts on",
            list(measure.reductions),
            lambda old, events: {event: old.get(event, _OPENING_REDUCTION) for event in events},
            options=list(labels),
            format_func=labels.get,
            wrap=True,
        )
    with widgets.row():
        for event, reduction in measure.reductions.items():
            save(
                f"of-{event}",
                st.text_input,
                plain(f"{shortened(labels[event], 60)}: rarer by (%)"),
                percent_text(reduction).removesuffix("%"),
                lambda old, text, event=event: old | {event: widgets.typed_percentage(text)},
                width=335,
            )


def _add_form(analysis: Analysis) -> None:
    tab = current()

    def add() -> None:
        name, owner, text, events, percent = (
            st.session_state[f"measure-{f}"] for f in ("name", "owner", "cost", "events", "percent")
        )
        study, cost = widgets.typed_amount(tab.study, text)
        if not name.strip() or not events or cost is None:
            raise StudyError(
                Problem("The measure is not complete.", "Give it a name, a cost and an event.")
            )
        measure_id = edits.free_id("M", (measure.id for measure in tab.study.measures))
        new = Measure(
            id=measure_id,
            description=name,
            owner=owner,
            cost=cost,
            reductions=dict.fromkeys(events, widgets.typed_percentage(percent)),
        )
        if tab.commit(study.but(measures=[*study.measures, new]), f"Added the measure {name}"):
            tab.notes += filter(None, [widgets.amount_note(study, text, cost)])
            blank: dict[str, object] = {"name": "", "owner": "", "cost": "", "events": []}
            st.session_state.update({f"measure-{field}": value for field, value in blank.items()})

    with st.form("measure"):
        with widgets.row():
            st.text_input("New measure", key="measure-name")
            st.text_input("Owner", key="measure-owner", width=200)
            cost = plain(what_if.cost_heading(analysis.study))
            st.text_input(cost, key="measure-cost", placeholder="Such as 60,000", width=170)
        with widgets.row():
            st.multiselect(
                "Events that it makes rarer",
                analysis.adjustable,
                format_func=lambda e: analysis.events[e].label,
                key="measure-events",
                wrap=True,
            )
            st.text_input("By (%)", "50", key="measure-percent", width=130)
            st.form_submit_button("Add measure", on_click=tab.act, args=(add,), type="primary")
