"""CSV in, as spreadsheets save it; and CSV out, safe to open in one."""

import csv
import io
from collections.abc import Iterable, Sequence

from riskcore.formats.reading import decode
from riskcore.formats.sheets import Grid, Sheet, as_sheet, find_header
from riskcore.study.errors import Problem, StudyError

SUFFIXES = (".csv", ".tsv", ".txt")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def read_csv(content: bytes, columns: Sequence[str], place: str, notes: list[str]) -> Sheet:
    """The separator is whichever of comma, semicolon and tab shows the expected header."""
    text = decode(content, place, notes)
    if not text.strip(" \r\n\t,;"):
        return Sheet(place, [], [])
    separator = max(",;\t", key=lambda s: find_header(_grid(text[:20_000], s, place), columns)[1])
    _check_quotes(text, separator, place)
    return as_sheet(_grid(text, separator, place), columns, place)


def write_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a mark, for Excel. Text that looks like a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return buffer.getvalue().encode("utf-8-sig")


def _grid(text: str, separator: str, place: str) -> Grid:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        return list(enumerate(reader, start=1))
    except csv.Error as error:
        where = f"{place}, line {reader.line_num}"
        raise StudyError(
            Problem(f"This is not CSV ({error}).", "Save it again.", place=where)
        ) from None


def _check_quotes(text: str, separator: str, place: str) -> None:
    """An unclosed quote swallows the rows after it; a last row of our own shows whether it did."""
    number, last = _grid(f"{text}\n\x1e", separator, place)[-1]
    if last != ["\x1e"]:
        mend = "Close it, or remove it."
        raise StudyError(
            Problem("A quotation mark is never closed.", mend, place=f"{place}, row {number}")
        )
