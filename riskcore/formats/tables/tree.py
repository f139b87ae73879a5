"""The settings and the events."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from riskcore.analysis.limit_units import YEARLY, Unit
from riskcore.content import headings
from riskcore.content.wording import in_full
from riskcore.formats.recognition.spelling import Shown, respelt, without_dashes
from riskcore.formats.tables import again
from riskcore.formats.tables.amounts import with_plain_amounts
from riskcore.formats.tables.judgement import named_losses
from riskcore.sheets.cells import Names, Row, Sheet, fold
from riskcore.sheets.events import NUMBERS, event_cells, join_ids, read_event, split_ids, vote_doubt
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.sheets.table_format import TableFormat, has_spaced_ids, read_settings
from riskcore.study import edits
from riskcore.study.durations import years_in
from riskcore.study.errors import Problem, suggest
from riskcore.study.model import Event, Settings, Study
from riskcore.study.numbers import number_text
from riskcore.study.spoken import names_a_time, parse_frequency

_DECIMAL_ID = re.compile(r"(\d+)\.([1-9]\d*)")


def _read_settings(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    given = {fold(row.peek("setting")): row.peek("value") for row in sheet.rows}
    currency, rows = given.get("currency") or study.settings.currency, list[Row]()
    for row in sheet.rows:
        if fold(row.peek("setting")) != "budget":
            rows.append(row)
        else:
            rows += with_plain_amounts([row], "value", currency, row.place, ledger)
    rows, unit = _with_plain_limits(rows, ledger)
    values = unit | read_settings("settings", Settings, replace(sheet, rows=rows), ledger)
    if unit and not Unit.read(values["limits_unit"]).fits(Unit.read(YEARLY)):
        message = f"A limit names a time, but the limits' unit is “{values['limits_unit']}”."
        place = ledger.places["settings", "limits_unit"]
        ledger.problems.append(Problem(message, "Write it as a chance: 1 in 1000.", place=place))
    return named_losses(study, edits.with_settings(study, **values), "settings", ledger)


def _with_plain_limits(rows: Sequence[Row], ledger: Ledger) -> tuple[list[Row], dict[str, Any]]:
    """“Once in 100 years” is a frequency, and must never be taken for a chance."""
    plain, unit = list(rows), {}
    for number, row in enumerate(rows):
        text = row.peek("value")
        if fold(row.peek("setting")) in ("tolerable", "acceptable") and names_a_time(text):
            limit, unit = parse_frequency(text), {"limits_unit": YEARLY}
            plain[number] = row.but({"value": number_text(limit)})
            read = in_full(float(f"{limit:.6g}"))
            ledger.notes.append(f"{row.place}: “{text}” was read as {read} a year.")
    return plain, unit


def with_headed_period(study: Study, ledger: Ledger) -> Study:
    """“Probability per year” states the period, unless the study has another."""
    if not ledger.yearly_heading or years_in(study.settings.period) == 1:
        return study
    place, heading = ledger.yearly_heading
    if study.settings.period or study.settings.mission_years != 1:
        message = f"“{heading}” is for one year, but the study has another period or mission time."
        ledger.tell(place, message, "Make them agree: the figures were not converted.")
        return study
    ledger.tell(place, f"By “{heading}”, the period is one year.", is_harmless=True)
    return edits.with_settings(study, period="one year")


def _write_settings(study: Study) -> list[dict[str, Any]]:
    """Without the defaults of methods that the study does not use."""
    unused = {"accidents"} if not study.factors else set()
    unused |= (
        set()
        if study.facilities
        else {"demand_cv", "capacity_cv", "correlation", "forecast_periods", "target_overload"}
    )
    # Left out where the period gives it, so that one cell changes both.
    is_implied = years_in(study.settings.period) == study.settings.mission_years
    return [
        {"setting": name, "value": value}
        for name, value in study.settings
        if value not in ("", None)
        and not (name == "mission_years" and is_implied)
        and not (name in unused and value == Settings.model_fields[name].default)
    ]


def read_events(
    study: Study, sheet: Sheet, ledger: Ledger, shown: list[Shown] | None = None
) -> Study:
    """The results that gates show are added to `shown`."""
    rows = _with_lost_zeros(without_dashes(sheet.rows), ledger)
    ids = Names(row.text("id") for row in rows)
    rows = _by_parents(rows, ids, ledger) if "parent" in sheet.columns else rows
    rows = respelt(rows, ids, [] if shown is None else shown, ledger)
    events = ledger.each(rows, lambda row: read_event(row, ids))
    # A row that failed still lends its id and name, so that what refers to it is not reported too.
    failed = ids.known.keys() - {e.id for e in events}
    names = {row.peek("id"): row.peek("description") for row in rows}
    events += [Event(id=key, description=names.get(key, "")) for key in failed if key]
    category = ledger.one_spelling("category", (event.category for event in events))
    ledger.cautions += filter(None, map(vote_doubt, rows))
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
            ledger.notes.append(
                f"{row.place}: the gate “{row.text('gate')}” was read as the vote "
                f"{event.gate_text}."
            )
    events = [
        e if category(e.category) == e.category else e.but(category=category(e.category))
        for e in events
    ]
    if study.events:
        study, events = again.followed(study, events, ledger)
        events = events if "kind" in sheet.columns else again.with_earlier_kinds(events, study)
    return named_losses(study, edits.with_events(study, events), "events", ledger)


def _write_events(study: Study) -> list[dict[str, Any]]:
    is_spaced = has_spaced_ids(study)
    return [
        {**event_cells(event, among_spaced=is_spaced), **{n: getattr(event, n) for n in NUMBERS}}
        for event in study.events
    ]


def _with_lost_zeros(rows: Sequence[Row], ledger: Ledger) -> list[Row]:
    """Excel stores 1.10 as 1.1. So a second 1.1 that follows its sibling 1.9 is 1.10."""
    written = {row.peek("id") for row in rows}
    parents: dict[str, str] = {}
    mended: dict[str, str] = {}
    last: dict[str, str] = {}  # under each number before the point
    found = []
    for row in rows:
        own, parent = row.peek("id"), row.peek("parent")
        if parent in mended:  # in an outline, causes follow their gate
            row = row.but({"parent": mended[parent]})
        if parts := _DECIMAL_ID.fullmatch(own):
            following = last.get(parts[1], "")
            is_next = following != own and following.rstrip("0") == own
            if is_next and following not in written and parents.get(own) == parent:
                row, mended[own] = row.but({"id": following}), following
            last[parts[1]] = f"{parts[1]}.{int(row.peek('id').partition('.')[2]) + 1}"
        parents.setdefault(own, parent)
        found.append(row)
    if mended:
        ledger.tell(
            ledger.places["events", ""],
            f"Excel drops the last zero of a number, so a second {quoted(mended)} was read as "
            f"{quoted(mended.values())}, and so was a parent of that id in the rows below it.",
            "Format the columns of ids as text and retype those ids, in every table.",
        )
    return found


def _by_parents(rows: Sequence[Row], ids: Names, ledger: Ledger) -> list[Row]:
    """A tree given by each event's parents. A repeated event may have a row under each."""
    first: dict[str, Row] = {}
    children: dict[str, dict[str, None]] = {}
    doubtful: dict[str, str] = {}

    def read(row: Row) -> None:
        own = ids(row.required("id"))
        earlier = first.setdefault(own, row)
        for column, text in row.cells.items():
            if text and column not in ("parent", "id") and earlier.peek(column) not in ("", text):
                raise row.refusal(
                    column, f"{own} already has “{earlier.text(column)}”, in {earlier.place}."
                )
        first[own] = earlier.but({c: t for c, t in row.cells.items() if not earlier.peek(c)})
        if earlier is not row:
            row.used.update(EVENTS.columns)  # they are read as part of the first row
            if _DECIMAL_ID.fullmatch(own):
                doubtful.setdefault(own, row.place)
        for parent in [] if fold(row.text("parent")) == "" else split_ids(row, "parent", ids):
            if parent not in ids:
                raise row.refusal("parent", suggest(parent, ids.known, "Use a gate's id."))
            if own in children.setdefault(parent, {}):
                doubtful.setdefault(own, row.place)
            children[parent][own] = None

    ledger.each(rows, read)
    if doubtful:
        ledger.tell(
            next(iter(doubtful.values())),
            f"Rows with the same id ({quoted(doubtful)}) were read as one event.",
            "If they are different events, give each its own id. Format ids as text, or Excel "
            "turns 1.10 into 1.1.",
        )

    def with_inputs(row: Row) -> Row:
        below = tuple(children.get(ids(row.text("id")), ()))
        if not row.text("inputs"):
            return row.but({"inputs": join_ids(below, among_spaced=ids.most_words > 1)})
        if below and set(below) != set(split_ids(row, "inputs", ids)):
            message = (
                f"Its inputs differ from the events that name it as parent ({join_ids(below)})."
            )
            ledger.problems.append(
                Problem(message, "Keep one of the two columns.", place=row.place)
            )
        return row

    return ledger.each(first.values(), with_inputs)


SETTINGS = TableFormat(
    "settings",
    ("setting", "value"),
    _read_settings,
    _write_settings,
    synonyms={"name": "setting", "key": "setting"},
    codes={
        "weighting": headings.WEIGHTING_NAMES,
        "aggregation": headings.AGGREGATION_NAMES,
        "defuzzification": headings.DEFUZZIFICATION_NAMES,
        "curve": headings.CURVE_NAMES,
        "method": {str(code): name for code, name in headings.METHOD_NAMES.items()},
    },
)
EVENTS = TableFormat(
    "events",
    (
        *("id", "description", "gate", "inputs", "category", "applies", "probability"),
        *("expression", "kind", "frequency", "duration_hours", "test_interval_hours"),
        *("note", "source", "owner"),
    ),
    read_events,
    _write_events,
    synonyms={
        "event id": "id",
        "event": "id",
        "name": "description",
        "gate type": "gate",
        "type": "gate",
        "children": "inputs",
        "prob": "probability",
        **dict.fromkeys(("notes", "comment", "comments", "remark", "remarks"), "note"),
        "fixed probability": "probability",
        "frequency per year": "frequency",
        "frequency (per year)": "frequency",
        "frequency (a year)": "frequency",
        "duration (hours)": "duration_hours",
        "test interval (hours)": "test_interval_hours",
        "parent": "parent",
        "parents": "parent",
        "parent id": "parent",
        "in_numbers": "in_numbers",
    },
    more_columns=lambda study: ["in_numbers"] * any(event.in_numbers for event in study.events),
    choices={
        "gate": ("AND", "OR", "NOT", "XOR", "2/3"),
        "applies": ("yes", "no", "always"),
        "kind": ("occurs", "on-demand"),
    },
)
