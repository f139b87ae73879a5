"""A table as people keep it: text cells under a header, each row knowing where it came from."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any, Literal, NamedTuple, get_args, get_origin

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
# Text too long for one of Excel's cells goes on in further columns.
CONTINUED = "{} (continued {})"
_CONTINUED = re.compile(r"(.+) \(continued \d+\)", re.DOTALL)
Lines = Sequence[tuple[int, Sequence[str]]]
# The ways in which a workbook can show something else than its cells hold.
Mark = Literal[
    "hidden sheet",
    "hidden row",
    "hidden column",
    "struck",
    "dressed",
    "stale",
    "covered",
    "comment",
    "text box",
]


class Spill(str):
    """A merged cell's text, repeated in a column to the right of where it stands."""


class Cell(NamedTuple):
    line: int  # as the user sees it; 0 for text that is in no cell
    column: int  # from 0
    text: str

    @property
    def reference(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return f"{letters}{self.line}"

    @property
    def where(self) -> str:
        return f" in {self.reference}" if self.line else ""


@dataclass(frozen=True)
class Grid:
    place: str
    # Each line of cells, with the row number that the user sees.
    lines: Lines
    # In CSV, a cell under no heading means a row has slipped. A workbook may have margin notes.
    has_margins: bool = False
    marks: Mapping[Mark, Sequence[Cell]] = field(default_factory=dict)
    # The indent by format of each filled cell that has one, by (line, column from 0). Only their
    # order means anything. Leading spaces stay in the cell's text.
    indents: Mapping[tuple[int, int], int] = field(default_factory=dict)
    # How deep each grouped line lies in the sheet's row groups, from 1.
    outline_levels: Mapping[int, int] = field(default_factory=dict)
    # Each number that its format shows as a percentage, as that: "0.2%" where the cell has 0.002.
    percents: Mapping[tuple[int, int], str] = field(default_factory=dict)


def filled_cells(lines: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Cell]:
    return (
        Cell(number, index, clean(text))
        for number, texts in lines
        for index, text in enumerate(texts)
        if clean(text) and not isinstance(text, Spill)
    )


def is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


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
    """It records which of its cells were read, so that the others can be named."""

    cells: Mapping[str, str]
    place: str
    line: int = 0
    used: set[str] = field(default_factory=set, compare=False)
    # The user's own heading of each column, for messages.
    headings: Mapping[str, str] = field(default_factory=dict, compare=False)

    def text(self, column: str) -> str:
        if text := self.cells.get(column, ""):
            self.used.add(column)
        return text

    def peek(self, column: str) -> str:
        """A look that does not count as reading."""
        return self.cells.get(column, "")

    def but(self, cells: Mapping[str, str]) -> "Row":
        """With some cells changed. What is read of the copy is read of this row."""
        return Row({**self.cells, **cells}, self.place, self.line, self.used, self.headings)

    def number(self, column: str) -> float | None:
        return self.parsed(column, parse_number)

    def parsed(self, column: str, parse: Callable[[str], float]) -> float | None:
        try:
            return parse(self.text(column)) if self.text(column) else None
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
        value, name = self.text(column), self.headings.get(column) or column.replace("_", " ")
        message = f"“{name}” cannot be “{value[:80]}”." if value else f"“{name}” is blank."
        return StudyError.of(message, mend, place=self.place)


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[str]
    rows: Sequence[Row]
    # How it lies in its grid: each position's column, or ""; and the lines that are no rows.
    header: Sequence[str] = ()
    header_line: int = 0
    banner_lines: Collection[int] = ()
    end_line: float = math.inf
    # Columns that a reader found to be only for the eye, such as names beside ids.
    asides: set[str] = field(default_factory=set)
    # The user's own heading of each column. Its rows share it.
    headings: dict[str, str] = field(default_factory=dict)


def find_header(grid: Grid, headings: Collection[str]) -> tuple[int, int]:
    """The line with the most of these folded headings, and how many it has."""
    filled = (index for index, (_, cells) in enumerate(grid.lines) if any(map(clean, cells)))
    scores = [
        (index, len({fold(cell) for cell in grid.lines[index][1]}.intersection(headings)))
        for index in islice(filled, _TITLE_ROWS)
    ]
    return max(scores, key=lambda scored: scored[1], default=(0, 0))


def as_sheet(
    grid: Grid,
    spellings: Mapping[str, str],
    problems: list[Problem],
    *,
    spills: bool = False,
    all_headings: Collection[str] = (),
    keeps_total: bool = False,
) -> Sheet:
    """Find the header and skip blank rows. `spellings` takes a folded heading to its column.

    With `spills`, a cell merged across columns counts in each; otherwise only in its first. After
    a blank row, a line of `all_headings` (folded) starts another table, and ends this one.
    """
    if not grid.lines:
        return Sheet([], [])
    start = find_header(grid, spellings)[0]
    header_line, raw_header = grid.lines[start]
    headings = _own(raw_header)
    header = _columns(headings, spellings)
    body = [(number, raw) for number, raw in grid.lines[start + 1 :] if any(map(clean, raw))]
    first = min((next(n for n, c in enumerate(raw) if clean(c)) for _, raw in body), default=0)
    if spills and header[first : first + 1] == [""]:
        header[first] = CORNER
    for name in repeated(filter(None, header)):
        where = f"{grid.place}, row {header_line}"
        one, other, *_ = (h for h, c in zip(headings, header, strict=True) if c == name)
        message = f"The columns “{one}” and “{other}” were taken for the same thing."
        message = f"Two columns are headed “{one}”." if fold(one) == fold(other) else message
        problems.append(Problem(message, "Keep one.", place=where))
    own_headings = dict(zip(header, headings, strict=True))
    parts = _continued(header, headings)
    rows: list[Row] = []
    banners, end_line = set[int](), math.inf
    # The last line, and the first line and the number of cells since the last blank one.
    previous, gap_line, since_gap = header_line, 0, math.inf
    for number, raw in body:
        own = _own(raw)
        filled = [cell for cell in own if cell]
        if number > previous + 1 and rows:
            gap_line, since_gap = number, 0
        may_be_header, previous, since_gap = since_gap < 2, number, since_gap + len(filled)
        if own == headings or (may_be_header and _repeats(own, header, spellings)):
            continue
        if may_be_header and sum(fold(c) in all_headings for c in filled) > max(len(filled) / 2, 1):
            rows, end_line = [row for row in rows if row.line < gap_line], gap_line
            break
        cells = dict(zip(header, map(clean, raw) if spills else own, strict=False))
        cells.pop("", None)
        for name, positions in parts.items():
            cells[name] = clean("".join(raw[n] for n in positions if n < len(raw)))
        if len(filled) == 1 and sum(isinstance(cell, Spill) for cell in raw) > 1:
            banners.add(number)
        elif any(cells.values()):
            rows.append(Row(cells, f"{grid.place}, row {number}", number, headings=own_headings))
    if len(rows) > 2 and not keeps_total and _is_total(rows[-1], rows[:-1]):
        mend = "Delete the row: it would count as one more item."
        problems.append(Problem("This row is a total.", mend, place=rows.pop().place))
    columns = list(dict.fromkeys(filter(None, header)))
    return Sheet(columns, rows, header, header_line, banners, end_line, headings=own_headings)


def _own(raw: Sequence[str]) -> list[str]:
    return ["" if isinstance(cell, Spill) else clean(cell) for cell in raw]


def _repeats(cells: Sequence[str], header: Sequence[str], spellings: Mapping[str, str]) -> bool:
    """The header again, or a part of it."""
    pairs = [(spellings.get(fold(c)), header[n : n + 1]) for n, c in enumerate(cells) if c]
    return len(pairs) > 1 and all([name] == heading for name, heading in pairs)


def _continued(header: list[str], headings: Sequence[str]) -> dict[str, list[int]]:
    """The positions of each column that has several. They all get its name in `header`."""
    parts: dict[str, list[int]] = {}
    for position, heading in enumerate(headings):
        if (found := _CONTINUED.fullmatch(heading)) and found[1] in headings:
            first = headings.index(found[1])
            header[position] = header[first]
            parts.setdefault(header[first], [first]).append(position)
    return parts


def _is_total(last: Row, rows: Sequence[Row]) -> bool:
    """Headed as one, with no other words; and without its id, or the sum of some column."""
    texts = [text for text in last.cells.values() if text and not text[-1].isdigit()]
    if len(texts) != 1 or fold(texts[0]).rstrip(":") not in (
        "total",
        "totals",
        "sum",
        "grandtotal",
    ):
        return False
    if not last.peek("id") and all(row.peek("id") for row in rows):
        return True
    for column in last.cells:
        with suppress(ValueError):
            cells = (row.peek(column).strip("£€$ ") for row in (last, *rows))
            total, *parts = (parse_number(cell or "0") for cell in cells)
            if total and math.isclose(total, sum(parts), rel_tol=0.01):
                return True
    return False


def _columns(headings: Sequence[str], spellings: Mapping[str, str]) -> list[str]:
    """A synonym counts only where the column's own name is not there too. Of several
    columns of notes, the first counts."""
    folded = list(map(fold, headings))
    meant = [spellings.get(key, heading) for key, heading in zip(folded, headings, strict=True)]
    later_notes = [at for at, column in enumerate(meant) if column == "note"][1:]
    return [
        heading if fold(column) != key and (fold(column) in folded or at in later_notes) else column
        for at, (heading, key, column) in enumerate(zip(headings, folded, meant, strict=True))
    ]
