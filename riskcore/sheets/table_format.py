"""How one study table is read and written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, get_args, get_origin

from riskcore.sheets.accounting import is_remark
from riskcore.sheets.cells import Names, Row, Sheet, fold
from riskcore.sheets.events import has_space, join_ids, split_ids
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.model import Study
from riskcore.study.numbers import number_text
from riskcore.study.record import Record

_EVENT_COLUMNS = ("event", "top", "gate", "input")
R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class TableFormat:
    name: str
    columns: Sequence[str]  # the first is the key
    # Puts the sheet into the study, in place of what the study had.
    read: Callable[[Study, Sheet, Ledger], Study]
    write: Callable[[Study], Iterable[Mapping[str, Any]]]
    synonyms: Mapping[str, str] = field(default_factory=dict)
    # Columns that the study itself names, such as one for each expert. `read` judges any others.
    more_columns: Callable[[Study], Sequence[str]] | None = None
    # The choices of a column's drop-down.
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # In a table of settings: the words for the codes that a setting takes.
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # What a page calls each column whose name does not say it.
    labels: Mapping[str, str] = field(default_factory=dict)

    def header(self, study: Study) -> list[str]:
        return list(
            dict.fromkeys([*self.columns, *(self.more_columns(study) if self.more_columns else ())])
        )

    def spellings(self) -> dict[str, str]:
        return {
            fold(name): column
            for name, column in {**self.synonyms, **{c: c for c in self.columns}}.items()
        }


def read_pairs(row: Row, column: str, kind: Any) -> dict[str, Any]:
    """A cell such as `small=60%; large=40%`. Numbers may be left out, with their `=`."""
    found: dict[str, Any] = {}
    for part in filter(None, map(str.strip, row.text(column).split(";"))):
        name, _, text = (piece.strip() for piece in part.partition("="))
        cell = row.but({column: text})
        if not name or name in found:
            raise row.refusal(column, "Write name=value, each name once, with ; between.")
        found[name] = cell.required(column) if kind is str else cell.number(column)
    return found


def _read_field(row: Row, name: str, kind: Any, ids: Names) -> Any:
    if get_origin(kind) is dict:
        pairs = read_pairs(row, name, get_args(kind)[1])
        if get_args(kind)[1] is float and None in pairs.values():
            raise row.refusal(name, "Give each name a number, as in yes=3; no=12.")
        return pairs
    if get_origin(kind) is not tuple:
        return row.typed(name, kind)
    return split_ids(row, name, ids)


def read_record(kind: type[R], row: Row, ids: Names | None = None, **given: Any) -> R:
    """A record whose fields are read by their types. Blank cells keep their defaults."""
    values = {
        name: _read_field(row, name, declared.annotation, ids or Names(()))
        for name, declared in kind.model_fields.items()
        if name not in given and (row.required(name) if declared.is_required() else row.text(name))
    }
    return kind(**values, **given)


def has_spaced_ids(study: Study) -> bool:
    """Then the ids A and B side by side could be taken for the id "A B"."""
    return any(has_space(event.id) for event in study.events)


def record_cells(record: Record, *, among_spaced: bool = False) -> dict[str, Any]:
    def cell(value: Any) -> Any:
        if isinstance(value, dict):
            texts = {k: v if isinstance(v, str) else number_text(v) for k, v in value.items()}
            return "; ".join(f"{name}={text}".removesuffix("=") for name, text in texts.items())
        return join_ids(value, among_spaced=among_spaced) if isinstance(value, tuple) else value

    return {name: cell(value) for name, value in record}


def plain_table(name: str, kind: type[Record]) -> TableFormat:
    """For a part of the study that is a list of records, under the table's own name."""

    def read(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
        ids = Names(event.id for event in study.events)
        rows = (
            row.but({c: ids(t) for c, t in row.cells.items() if c in _EVENT_COLUMNS})
            for row in sheet.rows
        )
        return study.but(**{name: ledger.each(rows, lambda row: read_record(kind, row, ids))})

    def write(study: Study) -> list[dict[str, Any]]:
        is_spaced = bool(getattr(study, name)) and has_spaced_ids(study)
        return [record_cells(record, among_spaced=is_spaced) for record in getattr(study, name)]

    choices = {
        field: get_args(d.annotation)
        for field, d in kind.model_fields.items()
        if get_origin(d.annotation) is Literal
    }
    return TableFormat(name, list(kind.model_fields), read, write, choices=choices)


def read_settings(table: str, kind: type[Record], sheet: Sheet, ledger: Ledger) -> dict[str, Any]:
    """A record's fields, one on each row."""
    fields, values = {fold(name): name for name in kind.model_fields}, dict[str, Any]()

    def read(row: Row) -> None:
        name = fields.get(fold(row.required("setting")))
        if name is None:
            if not ledger.is_slip("setting", row.text("setting"), fields.values(), row.place):
                value = f" ({quoted([row.text('value')])})" * bool(row.text("value"))
                ledger.tell(
                    row.place,
                    f"The setting “{row.text('setting')}”{value} is not one that Riskcore reads.",
                    "If it should count, give it the name of a setting; if not, delete the row.",
                    is_harmless=is_remark(row.text("setting")),
                )
        elif name in values:
            raise row.refusal("setting", "It is already set above: keep one row.")
        elif "value" not in sheet.columns:
            raise row.refusal("value", "Add a column headed “value”.")
        elif row.text("value"):
            values[name] = Row({name: row.text("value")}, row.place).typed(
                name, kind.model_fields[name].annotation
            )
            ledger.places[table, name] = row.place

    ledger.each(sheet.rows, read)
    return values
