"""The settings and the events."""

from collections.abc import Sequence
from typing import Any

from riskcore.formats import records
from riskcore.formats.events import event_cells, join_ids, read_event, split_ids
from riskcore.formats.sheets import Names, Row, Sheet, fold
from riskcore.formats.tables.layout import Findings, TableFormat
from riskcore.study import edits
from riskcore.study.errors import Problem, suggest
from riskcore.study.model import Event, Settings, Study
from riskcore.study.record import Record


def read_settings(
    table: str, kind: type[Record], sheet: Sheet, findings: Findings
) -> dict[str, Any]:
    """A record's fields, one on each row."""
    fields, values = {fold(name): name for name in kind.model_fields}, dict[str, Any]()

    def read(row: Row) -> None:
        name = fields.get(fold(row.required("setting")))
        if name is None:
            findings.pass_over("setting", row.text("setting"), fields.values(), row.place)
        elif name in values:
            raise row.refusal("setting", "It is already set above: keep one row.")
        elif "value" not in sheet.columns:
            raise row.refusal("value", "Add a column headed “value”.")
        elif row.text("value"):
            values[name] = Row({name: row.text("value")}, row.place).typed(
                name, kind.model_fields[name].annotation
            )
            findings.places[table, name] = row.place

    findings.each(sheet.rows, read)
    return values


def _read_settings(study: Study, sheet: Sheet, findings: Findings) -> Study:
    return edits.with_settings(study, **read_settings("settings", Settings, sheet, findings))


def _write_settings(study: Study) -> list[dict[str, Any]]:
    """Without the defaults of methods that the study does not use."""
    unused = {"accidents"} if not study.factors else set()
    unused |= (
        set()
        if study.facilities
        else {"demand_cv", "capacity_cv", "correlation", "forecast_periods", "target_overload"}
    )
    return [
        {"setting": name, "value": value}
        for name, value in study.settings
        if value not in ("", None)
        and not (name in unused and value == Settings.model_fields[name].default)
    ]


def _read_events(study: Study, sheet: Sheet, findings: Findings) -> Study:
    ids = Names(row.text("id") for row in sheet.rows)
    rows = _by_parents(sheet.rows, ids, findings) if "parent" in sheet.columns else sheet.rows
    events = findings.each(rows, lambda row: read_event(row, ids))
    # A row that failed still lends its id, so that what refers to it is not reported too.
    events += [Event(id=key) for key in ids.known.keys() - {e.id for e in events} if key]
    category = records.one_spelling(event.category for event in events)
    for name in {event.category for event in events if category(event.category) != event.category}:
        findings.notes.append(f"The category “{name}” was taken as “{category(name)}”.")
    for row, event in zip(rows, events, strict=False):
        if (
            event.votes
            and row.text("id") == event.id
            and not row.text("gate")
            .lstrip("'")
            .startswith(
                (f"{event.votes}/{len(event.inputs)}", f"{event.votes} o", f"{event.votes}o")
            )
        ):
            findings.notes.append(
                f"{row.place}: the gate “{row.text('gate')}” was read as the vote "
                f"{event.gate_text}."
            )
    events = [
        e if category(e.category) == e.category else e.but(category=category(e.category))
        for e in events
    ]
    return edits.with_events(study, events)


def _by_parents(rows: Sequence[Row], ids: Names, findings: Findings) -> list[Row]:
    """A tree given by each event's parents. A repeated event may have a row under each."""
    first: dict[str, Row] = {}
    children: dict[str, dict[str, None]] = {}

    def read(row: Row) -> None:
        own = ids(row.required("id"))
        earlier = first.setdefault(own, row)
        for column, text in row.cells.items():
            if text and column not in ("parent", "id") and earlier.text(column) not in ("", text):
                raise row.refusal(
                    column, f"{own} already has “{earlier.text(column)}”, in {earlier.place}."
                )
        first[own] = Row(
            {**row.cells, **{c: t for c, t in earlier.cells.items() if t}}, earlier.place
        )
        for parent in [] if fold(row.text("parent")) == "" else split_ids(row, "parent", ids):
            if parent not in ids:
                raise row.refusal("parent", suggest(parent, ids.known, "Use a gate's id."))
            children.setdefault(parent, {})[own] = None

    findings.each(rows, read)

    def with_inputs(row: Row) -> Row:
        below = tuple(children.get(ids(row.text("id")), ()))
        if not row.text("inputs"):
            return Row({**row.cells, "inputs": join_ids(below)}, row.place)
        if below and set(below) != set(split_ids(row, "inputs", ids)):
            message = (
                f"Its inputs differ from the events that name it as parent ({join_ids(below)})."
            )
            findings.problems.append(
                Problem(message, "Keep one of the two columns.", place=row.place)
            )
        return row

    return findings.each(first.values(), with_inputs)


SETTINGS = TableFormat(
    "settings",
    ("setting", "value"),
    _read_settings,
    _write_settings,
    synonyms={"name": "setting", "key": "setting"},
)
EVENTS = TableFormat(
    "events",
    ("id", "description", "gate", "inputs", "category", "applies", "probability", "expression"),
    _read_events,
    lambda study: ({**event_cells(e), "probability": e.probability} for e in study.events),
    synonyms={
        "event id": "id",
        "event": "id",
        "name": "description",
        "gate type": "gate",
        "type": "gate",
        "children": "inputs",
        "prob": "probability",
        "fixed probability": "probability",
        "parent": "parent",
        "parents": "parent",
        "parent id": "parent",
    },
    choices={"gate": ("AND", "OR", "NOT", "XOR", "2/3"), "applies": ("yes", "no", "always")},
)
