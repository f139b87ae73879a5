"""A table as people keep it: text cells under a header, each row knowing where it came from."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from riskcore.study.errors import Problem, StudyError, refuse, suggest
from riskcore.study.numbers import parse_number
from riskcore.study.validation import repeated

# Lines of cells, each with the row number that the user sees.
Grid = Sequence[tuple[int, Sequence[str]]]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad"))
_TITLE_ROWS = 30


def clean(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE).replace("\u00a0", " ").strip()


def fold(text: str) -> str:
    """A name without its letter case and the spaces, dashes or underscores between its words."""
    return "".join(text.casefold().replace("_", " ").replace("-", " ").split())


class Names:
    """Finds the name that a cell means: itself, or the only one that differs in case or spacing."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)
        self._alike: dict[str, list[str]] = {}
        for name in self.known:
            self._alike.setdefault(self._key(name), []).append(name)

    def __call__(self, text: str) -> str:
        alike = self._alike.get(self._key(text), [])
        return alike[0] if len(alike) == 1 else text

    def __contains__(self, text: str) -> bool:
        return self(text) in self.known

    @staticmethod
    def _key(text: str) -> str:
        return " ".join(text.casefold().split())


@dataclass(frozen=True)
class Row:
    cells: Mapping[str, str]
    place: str

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str) -> float | None:
        try:
            return parse_number(self.text(column)) if self.text(column) else None
        except ValueError as error:
            raise self.refusal(column, str(error)) from None

    def required(self, column: str) -> str:
        if not self.text(column):
            raise self.refusal(column, "Fill it in, or delete the row.")
        return self.text(column)

    def required_number(self, column: str) -> float:
        self.required(column)
        return self.number(column) or 0.0

    def choice(self, column: str, options: Collection[str]) -> str:
        for option in options:
            if fold(option) == fold(self.text(column)):
                return option
        raise self.refusal(
            column, suggest(self.text(column), options, f"Use {', '.join(options)}.")
        )

    def typed(self, column: str, kind: Any) -> Any:
        """A filled cell, as the type of the model's field that it goes into."""
        if get_origin(kind) is Literal:
            return self.choice(column, get_args(kind))
        kind = next(iter(get_args(kind)), kind)  # `float | None` is a float
        if kind is bool:
            return self.choice(column, ("yes", "no", "true", "false", "1", "0")) in (
                "yes",
                "true",
                "1",
            )
        if kind is str:
            return self.text(column)
        number = self.required_number(column)
        if kind is int and (not number.is_integer() or abs(number) > 2**53):
            raise self.refusal(column, "Write a whole number.")
        return kind(number)

    def refusal(self, column: str, mend: str) -> StudyError:
        value = self.text(column)
        message = f"“{column}” cannot be “{value[:80]}”." if value else f"“{column}” is blank."
        return StudyError(Problem(message, mend, place=self.place))


@dataclass(frozen=True)
class Sheet:
    place: str
    columns: Sequence[str]
    rows: Sequence[Row]


def find_header(grid: Grid, columns: Sequence[str]) -> tuple[int, int]:
    """The likeliest header line, and its score. It must hold the first of `columns`, the key."""
    wanted = {fold(column) for column in columns}
    best = (0, 0)
    filled = (index for index, (_, cells) in enumerate(grid) if any(map(clean, cells)))
    for _, index in zip(range(_TITLE_ROWS), filled, strict=False):
        found = {fold(clean(cell)) for cell in grid[index][1]} - {""}
        if fold(columns[0]) in found:
            best = max(best, (index, len(found & wanted) + (len(found) > 1)), key=lambda b: b[1])
    return best


def as_sheet(grid: Grid, columns: Sequence[str], place: str, *, has_margins: bool = False) -> Sheet:
    """Find the header, skip blank rows, and spell the known `columns` one way.

    In CSV, a cell under no heading means a row has slipped. A workbook may have margin notes.
    """
    start, score = find_header(grid, columns)
    if not score:
        mend = f"Start the table with a header row: {', '.join(columns)}."
        raise StudyError(Problem(f"No column is headed “{columns[0]}”.", mend, place=place))
    spelling = {fold(column): column for column in columns}
    header = [spelling.get(fold(clean(cell)), clean(cell)) for cell in grid[start][1]]
    problems = [
        Problem(
            f"Two columns are headed “{name}”.", "Keep one.", place=f"{place}, row {grid[start][0]}"
        )
        for name in repeated(filter(None, header))
    ]
    rows = []
    for number, raw in grid[start + 1 :]:
        cells, where = [clean(cell) for cell in raw], f"{place}, row {number}"
        stray = [c for index, c in enumerate(cells) if c and not "".join(header[index : index + 1])]
        if stray and not has_margins:
            mend = "Head that column or clear it. If a cell holds a comma, put it in quotes."
            problems.append(Problem(f"“{stray[0][:80]}” is under no heading.", mend, place=where))
        elif any(cells):
            rows.append(Row(dict(zip(header, cells, strict=False)), where))
    refuse(problems)
    return Sheet(place, [name for name in header if name], rows)
