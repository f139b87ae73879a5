"""How one study table is read and written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from riskcore.formats.records import read_all
from riskcore.formats.sheets import Names, Row, Sheet, fold
from riskcore.study.errors import Problem, closest
from riskcore.study.model import Record, Study

# An unknown name this close to a known one is a slip, and to ignore it would change the result.
SLIP = 0.75
T = TypeVar("T")
R = TypeVar("R", bound=Record)


@dataclass
class Findings:
    """What a reading has turned up so far."""

    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Where each (table, key) stands in the file.
    places: dict[tuple[str, str], str] = field(default_factory=dict)

    def each(self, rows: Iterable[Row], read: Callable[[Row], T]) -> list[T]:
        return read_all(rows, read, self.problems)

    def pass_over(self, kind: str, name: str, known: Iterable[str], place: str) -> None:
        if meant := closest(name, known, SLIP):
            mend = f"Did you mean {meant}? If not, give it a clearly different name."
            self.problems.append(Problem(f"The {kind} “{name}” is unknown.", mend, place=place))
        else:
            self.notes.append(f"{place}: the {kind} “{name}” is not one that Riskcore reads.")


@dataclass(frozen=True)
class TableFormat:
    name: str
    columns: Sequence[str]  # the first is the key
    # Puts the sheet into the study, in place of what the study had.
    read: Callable[[Study, Sheet, Findings], Study]
    write: Callable[[Study], Iterable[Mapping[str, Any]]]
    synonyms: Mapping[str, str] = field(default_factory=dict)
    # Columns that the study itself names, such as one for each expert. `read` judges any others.
    more_columns: Callable[[Study], Sequence[str]] | None = None
    # The choices of a column's drop-down.
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def header(self, study: Study) -> list[str]:
        return list(
            dict.fromkeys([*self.columns, *(self.more_columns(study) if self.more_columns else ())])
        )

    def spellings(self) -> dict[str, str]:
        return {
            fold(name): column
            for name, column in {**self.synonyms, **{c: c for c in self.columns}}.items()
        }


def read_record(kind: type[R], row: Row, **given: Any) -> R:
    """A record of plain cells, each read by its type. Blank ones keep their default."""
    values = {
        name: row.typed(name, declared.annotation)
        for name, declared in kind.model_fields.items()
        if name not in given and (row.required(name) if declared.is_required() else row.text(name))
    }
    return kind(**values, **given)


def plain_table(name: str, kind: type[Record], event_columns: Sequence[str] = ()) -> TableFormat:
    """For a part of the study that is a list of such records, under the table's own name."""

    def read(study: Study, sheet: Sheet, findings: Findings) -> Study:
        ids = Names(event.id for event in study.events)
        rows = (
            Row({c: ids(t) if c in event_columns else t for c, t in row.cells.items()}, row.place)
            for row in sheet.rows
        )
        return study.but(**{name: findings.each(rows, lambda row: read_record(kind, row))})

    return TableFormat(
        name, list(kind.model_fields), read, lambda study: map(dict, getattr(study, name))
    )
