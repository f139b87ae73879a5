"""A whole study from its tables."""

from collections.abc import Iterable, Mapping
from typing import Any

from riskcore.elicitation.scales import FIVE_TRIANGLES
from riskcore.formats import records
from riskcore.formats.reading import Reading
from riskcore.formats.records import COLUMNS, read_all
from riskcore.formats.sheets import Names, Row, Sheet, fold
from riskcore.study import validation
from riskcore.study.errors import Problem, StudyError, closest, refuse
from riskcore.study.model import Band, Event, Expert, Measure, Ratings, Settings, Study, Term

# An unknown name this close to a known one is a slip, and to ignore it would change the result.
_SLIP = 0.75


def read_tables(sheets: Mapping[str, Sheet], source: str, notes: list[str]) -> Reading:
    reader = _Reader(sheets, notes)
    events = reader.events()
    criteria = reader.criteria()
    experts = reader.experts(criteria)
    scale = reader.scale()
    study = Study(
        settings=reader.settings(experts, criteria),
        events=tuple(events),
        experts=tuple(experts),
        criteria=tuple(criteria),
        scale=tuple(scale),
        ratings=reader.ratings(events, experts, scale),
        measures=tuple(reader.measures(events)),
    )
    # A row that failed would make every reference to it look wrong too, so stop here first.
    refuse(reader.problems)
    reading = Reading(study, source, notes, reader.places)
    with reading.located():
        validation.checked(study)
    return reading


class _Reader:
    def __init__(self, sheets: Mapping[str, Sheet], notes: list[str]) -> None:
        self.sheets = {table: sheets.get(table, Sheet("", [], [])) for table in COLUMNS}
        self.notes = notes
        self.problems: list[Problem] = []
        self.places = {(table, ""): sheet.place for table, sheet in sheets.items()}
        for table, sheet in sheets.items():
            self.places |= {(table, row.text(COLUMNS[table][0])): row.place for row in sheet.rows}

    def events(self) -> list[Event]:
        rows = self._rows("events")
        ids = Names(row.text("id") for row in rows)
        category = records.one_spelling(row.text("category") for row in rows)
        events = read_all(rows, lambda row: records.read_event(row, ids), self.problems)
        return [event.but(category=category(event.category)) for event in events]

    def criteria(self) -> list[Band]:
        bands = read_all(self._rows("criteria"), records.read_band, self.problems)
        name = records.one_spelling(band.criterion for band in bands)
        return [band.but(criterion=name(band.criterion)) for band in bands]

    def experts(self, criteria: list[Band]) -> list[Expert]:
        names = Names(band.criterion for band in criteria)
        rows = self._rows("experts", names.known)
        return read_all(rows, lambda row: records.read_expert(row, names.known), self.problems)

    def scale(self) -> list[Term]:
        rows = self._rows("scale")
        if not rows and self.sheets["ratings"].rows:
            self.notes.append("There is no scale table, so ratings use the five-term scale.")
        terms = read_all(rows, records.read_term, self.problems)
        return records.one_shape(terms) if rows else list(FIVE_TRIANGLES)

    def settings(self, experts: list[Expert], criteria: list[Band]) -> Settings:
        has_weights = any(expert.weight is not None for expert in experts)
        implied = "direct" if has_weights else "criteria" if criteria else "equal"
        values: dict[str, Any] = {}
        read_all(self._rows("settings"), lambda row: self._setting(row, values), self.problems)
        if "weighting" not in values and experts and has_weights == bool(criteria):
            self.notes.append(
                "Experts have both weights and criteria; the weights were used."
                if has_weights
                else "Experts have neither weights nor criteria, so they count equally."
            )
        return Settings(**{"weighting": implied, **values})

    def ratings(self, events: list[Event], experts: list[Expert], scale: list[Term]) -> Ratings:
        event_id = Names(event.id for event in events)
        expert_id = Names(expert.id for expert in experts)
        term = records.term_finder(scale)
        sheet = self.sheets["ratings"]
        asides = {"event", "description", "name", "category", "note", "notes", "comment"}
        columns = [c for c in sheet.columns if c in expert_id or fold(c) not in asides]
        for twice in validation.repeated(map(expert_id, columns)):
            self.problems.append(
                Problem(f"{twice} has two columns.", "Keep one.", place=sheet.place)
            )
        ratings: Ratings = {}

        def read(row: Row) -> None:
            event = event_id(row.required("event"))
            if event in ratings:
                raise row.refusal("event", "It already has a row of ratings: keep one.")
            self.places["ratings", event] = row.place
            ratings[event] = {expert_id(c): term(row.text(c)) for c in columns if row.text(c)}

        read_all(sheet.rows, read, self.problems)
        return {event: answers for event, answers in ratings.items() if answers}

    def measures(self, events: list[Event]) -> list[Measure]:
        ids = Names(event.id for event in events)
        return read_all(
            self._rows("measures"), lambda r: records.read_measure(r, ids), self.problems
        )

    def _setting(self, row: Row, values: dict[str, Any]) -> None:
        fields = Settings.model_fields
        name = next((name for name in fields if fold(name) == fold(row.required("setting"))), None)
        if name is None:
            self._pass_over("setting", row.text("setting"), fields, row.place)
        elif name in values:
            raise row.refusal("setting", "It is already set above: keep one row.")
        elif row.text("value"):
            values[name] = Row({name: row.text("value")}, row.place).typed(
                name, fields[name].annotation
            )
            self.places["settings", name] = row.place

    def _rows(self, table: str, extra_columns: Iterable[str] = ()) -> list[Row]:
        sheet, known = self.sheets[table], Names([*COLUMNS[table], *extra_columns])
        absent = set(known.known) - set(map(known, sheet.columns))
        for column in sheet.columns:
            if column not in known:
                self._pass_over("column", column, absent, sheet.place)
        return [
            Row({known(c): text for c, text in row.cells.items()}, row.place) for row in sheet.rows
        ]

    def _pass_over(self, kind: str, name: str, known: Iterable[str], place: str) -> None:
        if meant := closest(name, known, _SLIP):
            mend = f"Did you mean {meant}? If not, give it a clearly different name."
            self.problems.append(Problem(f"The {kind} “{name}” is unknown.", mend, place=place))
        else:
            self.notes.append(f"{place}: the {kind} “{name}” is not one Riskcore reads.")


def missing_events(source: str) -> StudyError:
    mend = f"Add events.csv, with the columns {', '.join(COLUMNS['events'])}."
    return StudyError(Problem("There is no events table.", mend, place=source))
