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
from riskcore.study.errors import StudyError
from riskcore.study.model import Measure, Study
from riskcore.study.numbers import number_text, percent_text, reading_note
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import records_of, table_editor
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain

HOW_COMPUTED = f"""
A measure takes a share off each of its events. Measures on the same event multiply: two that each
take half leave a quarter. Each set is solved on the whole tree, so overlap is allowed for. Up to
{measures.MOST_EXACT} measures, every set is tried.
"""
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
        _add_menu(analysis)
        stored, summary = number_text(study.settings.budget), "Changed the budget"
        widgets.saved_input(
            "Budget", "budget", stored, _with_budget, summary, placeholder="No limit", width=200
        )
        _currency()
        if (budget := study.settings.budget) is not None and not current().refused_inputs():
            st.caption(plain(f"Read as {money(budget, study.settings.currency)}"), width="content")
        widgets.note(what_if.measure_caveats(study, frontier))
    show_chart(what_if.cost_curve(study, frontier, has_label=True), "Cost against risk", 300)
    show_table(what_if.measure_table(analysis, measures.alone(analysis), best))
    show_table(what_if.frontier_table(study, frontier), 6)
    widgets.how_computed(HOW_COMPUTED)


def _with_budget(study: Study, text: str) -> Study:
    study, budget = widgets.typed_amount(study, text)
    if budget is not None and text.strip() == number_text(budget):
        current().notes += filter(None, [reading_note(text, budget)])
    return edits.with_settings(study, budget=budget)


def _currency() -> None:
    widgets.setting("Currency", "currency", placeholder="Such as EUR", width=130)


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
        _add_menu(analysis)
        _currency()
    text = st.column_config.TextColumn
    columns = {
        "id": text("Id", width=45),
        "description": text("Measure", width=360),
        "owner": "Owner",
        "cost": what_if.cost_heading(study),
        "note": "Note",
    }
    table_editor("measures", columns, apply, most_rows=6, amounts=["cost"])
    if study.measures:
        _effects(analysis)


def _effects(analysis: Analysis) -> None:
    """One measure's events, and the share that it takes off each."""
    measures_by_id = {measure.id: measure for measure in analysis.study.measures}
    labels = widgets.labels(event for event in analysis.study.events if not event.gate)

    def save(name: str, label: str, stored: Any, new: Any, **options: Any) -> None:
        def changed(study: Study, value: Any) -> Study:
            edited = [
                m.but(reductions=new(m.reductions, value)) if m.id == measure.id else m
                for m in study.measures
            ]
            return study.but(measures=edited)

        summary = f"Changed the effect of {measure.name}"
        widgets.saved_input(
            label, f"effect-{measure.id}-{name}", stored, changed, summary, **options
        )

    with widgets.row("top", wrap=False):
        names = {key: measure.name for key, measure in measures_by_id.items()}
        measure = measures_by_id[
            widgets.choose("The effect of", names, key="shown-measure", width=340)
        ]
        save(
            "events",
            "Events that it acts on",
            list(measure.reductions),
            lambda old, events: {event: old.get(event, _OPENING_REDUCTION) for event in events},
            widget=st.multiselect,
            names=labels,
            wrap=True,
        )
    with widgets.row():
        for event, reduction in measure.reductions.items():
            save(
                f"of-{event}",
                plain(f"{shortened(labels[event], 60)}: rarer by (%)"),
                percent_text(reduction).removesuffix("%"),
                lambda old, text, event=event: old | {event: widgets.typed_percentage(text)},
                width=335,
            )


def _add_menu(analysis: Analysis) -> None:
    with st.popover("Add a measure", icon=":material/add:"), st.container(width=640):
        _add_form(analysis)


def _add_form(analysis: Analysis) -> None:
    tab = current()

    def add() -> None:
        name, owner, text, events, percent = widgets.entered(
            "measure", "name", "owner", "cost", "events", "percent"
        )
        study, cost = widgets.typed_amount(tab.study, text)
        if not name.strip() or not events or cost is None:
            raise StudyError.of(
                "The measure is not complete.", "Give it a name, a cost and an event."
            )
        measure_id = edits.free_id("M", (measure.id for measure in tab.study.measures))
        reductions = dict.fromkeys(events, widgets.typed_percentage(percent))
        new = Measure(
            id=measure_id, description=name, owner=owner, cost=cost, reductions=reductions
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
            events = widgets.labels(analysis.events[e] for e in analysis.adjustable)
            widgets.choose_many(
                "Events that it makes rarer", events, key="measure-events", wrap=True
            )
            st.text_input("By (%)", "50", key="measure-percent", width=130)
            widgets.submit("Add measure", add)
