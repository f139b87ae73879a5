"""A table as people keep it: text cells under a header, each row knowing where it came from."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any, Literal, get_args, get_origin

from riskcore.study.errors import Problem, StudyError, repeated, suggest
from riskcore.study.numbers import parse_number

_INVISIBLE = "\ufeff\u200b\u2060\u00ad\u200e\u200f"
# Cyrillic and Greek letters that a table pasted from a PDF has in place of Latin ones.
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХІΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTXIABEZHIKMNOPTYX", _INVISIBLE)
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0")
_TITLE_ROWS = 30
# The heading given to the blank corner of a table of events against experts.
CORNER = "(corner)"
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")


class Spill(str):
    """A merged cell's text, repeated in a column to the right of where it stands."""


@dataclass(frozen=True)
class Grid:
    place: str
    # Each line of cells, with the row number that the user sees.
    lines: Sequence[tuple[int, Sequence[str]]]
    # In CSV, a cell under no heading means a row has slipped. A workbook may have margin notes.
    has_margins: bool = False


def clean(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).upper().translate(_LOOK_ALIKES).casefold()


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A name without its letter case and the spaces, dashes or underscores between its words."""
    return "".join(_plain(text).replace("_", " ").replace("-", " ").split())


class Names:
    """Finds the name that a cell means: itself, or the only one that looks the same."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)
        self.most_words = max((len(name.split()) for name in self.known), default=1)
        self._alike: dict[str, list[str]] = {}
        for name in self.known:
            self._alike.setdefault(self.key(name), []).append(name)

    def __call__(self, text: str) -> str:
        alike = [] if text in self.known else self._alike.get(self.key(text), [])
        return alike[0] if len(alike) == 1 else text

    def __contains__(self, text: str) -> bool:
        return self(text) in self.known

    @staticmethod
    def key(text: str) -> str:
        number = _WHOLE_NUMBER.fullmatch(text)
        return number[1] if number else " ".join(_plain(text).split())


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

    def flag(self, column: str) -> bool:
        if (text := Names.key(self.text(column))) not in _YES + _NO:
            raise self.refusal(column, "Use yes or no.")
        return text in _YES

    def typed(self, column: str, kind: Any) -> Any:
        """A filled cell, as the type of the model's field that it goes into."""
        if get_origin(kind) is Literal:
            return self.choice(column, get_args(kind))
        kind = next(iter(get_args(kind)), kind)  # `float | None` is a float
        if kind in (str, bool):
            return self.text(column) if kind is str else self.flag(column)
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
    columns: Sequence[str]
    rows: Sequence[Row]


def find_header(grid: Grid, headings: Collection[str]) -> tuple[int, int]:
    """The line with the most of these folded headings, and how many it has."""
    filled = (index for index, (_, cells) in enumerate(grid.lines) if any(map(clean, cells)))
    scores = [
        (index, len({fold(cell) for cell in grid.lines[index][1]}.intersection(headings)))
        for index in islice(filled, _TITLE_ROWS)
    ]
    return max(scores, key=lambda scored: scored[1], default=(0, 0))


def as_sheet(
    grid: Grid, spellings: Mapping[str, str], problems: list[Problem], *, spills: bool = False
) -> Sheet:
    """Find the header and skip blank rows. `spellings` takes a folded heading to its column.

    With `spills`, a cell merged across columns counts in each; otherwise only in its first.
    """
    if not grid.lines:
        return Sheet([], [])
    start = find_header(grid, spellings)[0]
    number, raw_header = grid.lines[start]
    headings = ["" if isinstance(cell, Spill) else clean(cell) for cell in raw_header]
    header = _columns(headings, spellings)
    body = grid.lines[start + 1 :]
    first = min(
        (
            next(n for n, c in enumerate(cells) if clean(c))
            for _, cells in body
            if any(map(clean, cells))
        ),
        default=0,
    )
    if spills and header[first : first + 1] == [""]:
        header[first] = CORNER
    for name in repeated(filter(None, header)):
        problems.append(
            Problem(
                f"Two columns are headed “{name}”.",
                "Keep one.",
                place=f"{grid.place}, row {number}",
            )
        )
    rows = []
    for number, raw in body:
        own = ["" if isinstance(cell, Spill) else clean(cell) for cell in raw]
        cells, where = list(map(clean, raw)) if spills else own, f"{grid.place}, row {number}"
        stray = [c for index, c in enumerate(cells) if c and not "".join(header[index : index + 1])]
        is_banner = sum(map(bool, own)) == 1 and sum(isinstance(cell, Spill) for cell in raw) > 1
        if stray and not grid.has_margins:
            mend = "Head that column or clear it. If a cell holds a comma, put it in quotes."
            problems.append(Problem(f"“{stray[0][:80]}” is under no heading.", mend, place=where))
        if len(stray) < sum(map(bool, cells)) and own != headings and not is_banner:
            rows.append(
                Row({name: cell for name, cell in zip(header, cells, strict=False) if name}, where)
            )
    if len(rows) > 2 and _is_total(rows[-1], rows[:-1]):
        mend = "Delete the row: it would count as one more item."
        problems.append(Problem("This row is a total.", mend, place=rows[-1].place))
    return Sheet([name for name in header if name], rows)


def _is_total(last: Row, rows: Sequence[Row]) -> bool:
    """Headed as one, with no other words, and the sum of some column."""
    texts = [text for text in last.cells.values() if text and not text[-1].isdigit()]
    if len(texts) != 1 or fold(texts[0]).rstrip(":") not in (
        "total",
        "totals",
        "sum",
        "grandtotal",
    ):
        return False
    for column in last.cells:
        with suppress(StudyError):
            total = last.number(column)
            if total and math.isclose(
                total, sum(r.number(column) or 0 for r in rows), rel_tol=0.01
            ):
                return True
    return False


def _columns(headings: Sequence[str], spellings: Mapping[str, str]) -> list[str]:
    """A synonym counts only where the column's own name is not there too."""
    folded = list(map(fold, headings))
    meant = [spellings.get(key, heading) for key, heading in zip(folded, headings, strict=True)]
    return [
        heading if fold(column) != key and fold(column) in folded else column
        for heading, key, column in zip(headings, folded, meant, strict=True)
    ]
