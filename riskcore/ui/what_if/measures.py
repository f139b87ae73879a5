"""Adding and editing measures."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.exchange import as_changes
from riskcore.analysis.views.measures import cost_heading
from riskcore.analysis.views.what_if import called
from riskcore.content.wording import money, shortened
from riskcore.formats.tables import TABLES, cell_value
from riskcore.formats.tables.decisions import read_measure
from riskcore.sheets.cells import Names, Row
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.measure_rules import can_be_improved
from riskcore.study.model import Measure, Study
from riskcore.study.numbers import number_text, parse_amount, percent_text
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import records_of, table_editor
from riskcore.ui.shared.text import plain
from riskcore.ui.what_if.draft import keep
from riskcore.ui.what_if.trial import OPENING_FAILURE, lines

_OPENING_REDUCTION = 0.5


def currency_input() -> None:
    widgets.setting("Currency", "currency", placeholder="Such as EUR", width=130)


def amount_text(study: Study, amount: float | None) -> str:
    """For a field: as money, unless that would read back as another amount."""
    currency = study.settings.currency
    for unit in (currency, ""):
        with suppress(ValueError):
            if amount is not None and parse_amount(text := money(amount, unit), currency) == amount:
                return text
    return number_text(amount)


def _rows(study: Study) -> list[dict[str, str]]:
    def text(value: Any) -> str:
        return cell if isinstance(cell := cell_value(value), str) else number_text(cell)

    table = TABLES["measures"]
    header = table.header(study)
    return [
        {key: text(row.get(key)) for key in header} | {"cost": amount_text(study, row["cost"])}
        for row in table.write(study)
    ]


def edit(analysis: Analysis) -> None:
    def apply(study: Study, rows: list[Row], _renamed: dict[str, str]) -> Study:
        ids = Names(event.id for event in study.events)

        def read(row: Row) -> Measure:
            nonlocal study
            try:
                study, cost = widgets.typed_amount(study, row.text("cost"))
            except StudyError as error:
                raise StudyError(*(replace(p, place=row.place) for p in error.problems)) from None
            return read_measure(Row({**row.cells, "cost": number_text(cost)}, row.place), ids)

        found = records_of(rows, read)
        return study.but(measures=found)

    study = analysis.study
    with widgets.row():
        add_menu(analysis)
        currency_input()
    text = st.column_config.TextColumn
    columns = {
        "id": text("Id", width=45),
        "description": text("Measure", width=360),
        "owner": "Owner",
        "due": text("By when", help="A date such as 2027-03-31, or words such as “Next shutdown”."),
        "cost": cost_heading(study),
        "note": "Note",
    }
    table_editor("measures", columns, apply, rows=_rows(study), most_rows=6, amounts=["cost"])
    if study.measures:
        _effects(analysis)


def _mitigating(study: Study) -> dict[str, str]:
    return {q.id: q.name for q in study.questions if can_be_improved(q)}


def _effects(analysis: Analysis) -> None:
    """What one measure does."""
    study = analysis.study
    measures_by_id = {measure.id: measure for measure in study.measures}

    def save(
        name: str, label: str, stored: Any, new: Callable[[Measure, Any], Measure], **options: Any
    ) -> None:
        def changed(study: Study, value: Any) -> Study:
            edited = [new(m, value) if m.id == measure.id else m for m in study.measures]
            return study.but(measures=edited)

        summary = f"Changed the effect of {measure.name}"
        widgets.saved_input(
            label, f"effect-{measure.id}-{name}", stored, changed, summary, **options
        )

    def percentage(name: str, label: str, share: float, new: Callable[..., Measure]) -> None:
        def typed(old: Measure, text: str) -> Measure:
            return new(old, widgets.typed_percentage(text))

        save(name, plain(label), percent_text(share).removesuffix("%"), typed, width=335)

    def shares(field: str, label: str, names: Mapping[str, str], ending: str) -> None:
        def picked(old: Measure, keys: list[str]) -> Measure:
            own = getattr(old, field)
            return old.but(**{field: {key: own.get(key, _OPENING_REDUCTION) for key in keys}})

        save(field, label, list(getattr(measure, field)), picked, names=names, **many)
        with widgets.row():
            for key, share in getattr(measure, field).items():
                percentage(
                    f"{field}-{key}",
                    f"{shortened(names[key], 60)}: {ending} (%)",
                    share,
                    lambda old, new, key=key: old.but(**{field: getattr(old, field) | {key: new}}),
                )

    def placed(old: Measure, keys: list[str]) -> Measure:
        fails = OPENING_FAILURE if old.barrier_fails is None else old.barrier_fails
        return old.but(barrier_on=keys, barrier_fails=fails if keys else None)

    many: dict[str, Any] = {"widget": st.multiselect, "wrap": True}
    with widgets.row():
        names = {key: measure.name for key, measure in measures_by_id.items()}
        measure = measures_by_id[
            widgets.choose("The effect of", names, key="shown-measure", width=420)
        ]
        tip = "It takes the place of the changes that you are trying."
        widgets.button("Try as a what-if", lambda: _try(measure.id), help=tip)
    named = called(analysis)
    events = {event.id: named[event.id] for event in study.events if not event.gate}
    shares("reductions", "Events that this measure makes rarer", events, "rarer by")
    with widgets.row("top", wrap=False):
        offered = lines(analysis) | {e: named[e] for e in measure.barrier_on}
        save(
            "lines", "It adds a barrier after", [*measure.barrier_on], placed, names=offered, **many
        )
        if measure.barrier_fails is not None:
            percentage(
                "fails",
                "The barrier fails on demand (%)",
                measure.barrier_fails,
                lambda old, new: old.but(barrier_fails=new),
            )
    if barriers := _mitigating(study):
        shares("mitigations", "Mitigating barriers that it improves", barriers, "fails less by")


def _try(measure_id: str) -> None:
    tab = current()
    for measure in (measure for measure in tab.study.measures if measure.id == measure_id):
        changes, left = as_changes(tab.study, measure)
        tab.notes += [f"Not carried over: {text}" for text in left]
        if not changes:
            raise StudyError.of("This measure does not act on the fault tree.", "Give it an event.")
        keep(changes)
        tab.memory["next view"] = "Try changes"


def add_menu(analysis: Analysis) -> None:
    with st.popover("Add a measure", icon=":material/add:"), st.container(width=680):
        add_form(analysis)


def add_form(analysis: Analysis) -> None:
    tab, barriers = current(), _mitigating(analysis.study)
    # Each measure gets a new form, so that it can inherit nothing from the last.
    added = tab.memory.get("measures added", 0)
    form = f"measure-{added}"

    def add() -> None:
        name, owner, text, due = widgets.entered(form, "name", "owner", "cost", "due")
        events, percent, after, fails = widgets.entered(form, "events", "percent", "lines", "fails")
        improved, less = widgets.entered(form, "improved", "less") if barriers else ([], "")
        study, cost = widgets.typed_amount(tab.study, text)
        if not name.strip() or not (events or after or improved) or cost is None:
            raise StudyError.of(
                "The measure is not complete.", "Give it a name, a cost, and an event or a barrier."
            )
        new = Measure(
            id=edits.free_id("M", (measure.id for measure in tab.study.measures)),
            description=name,
            owner=owner,
            cost=cost,
            due=due.isoformat() if due else "",
            reductions=dict.fromkeys(events, widgets.typed_percentage(percent)) if events else {},
            barrier_on=after,
            barrier_fails=widgets.typed_percentage(fails) if after else None,
            mitigations=dict.fromkeys(improved, widgets.typed_percentage(less)) if improved else {},
        )
        # A double click sends the form twice, and both would be advised.
        is_known = any(measure.but(id=new.id) == new for measure in study.measures)
        tab.toasts += [f"“{name}” is among the measures, once."] * is_known
        if is_known or tab.commit(
            study.but(measures=[*study.measures, new]), f"Added the measure {name}"
        ):
            tab.notes += filter(None, [widgets.amount_note(study, text, cost)])
            tab.memory["measures added"] = added + 1

    def effect(label: str, names: Mapping[str, str], key: str, share: tuple[str, str, str]) -> None:
        with widgets.row():
            widgets.choose_many(label, names, key=f"{form}-{key}", wrap=True)
            st.text_input(share[0], share[1], key=f"{form}-{share[2]}", width=150)

    with st.form(form):
        st.text_input("New measure", key=f"{form}-name")
        with widgets.row():
            st.text_input("Owner", key=f"{form}-owner")
            st.date_input("By when", None, key=f"{form}-due", format="YYYY-MM-DD", width=170)
            cost = plain(cost_heading(analysis.study))
            st.text_input(cost, key=f"{form}-cost", placeholder="Such as 60,000", width=150)
        named = called(analysis)
        events = {e: named[e] for e in analysis.adjustable}
        effect("Events that it makes rarer", events, "events", ("By (%)", "50", "percent"))
        effect(
            "Or a new barrier after", lines(analysis), "lines", ("Which fails (%)", "10", "fails")
        )
        if barriers:
            label = "Or mitigating barriers that fail less"
            effect(label, barriers, "improved", ("Less by (%)", "50", "less"))
        widgets.menu_submit("Add measure", form, add)
