"""A table of numbers under any headings: observations, or samples from another program."""

from pathlib import PurePath

from riskcore.formats import csv_files, limits
from riskcore.formats.reading import decode
from riskcore.formats.records import read_all
from riskcore.formats.sheets import Grid, Sheet, as_sheet, clean, fold
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.numbers import parse_number


def is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


def read_sheet(content: bytes, name: str) -> Sheet:
    """The header is the last line before the first number. With none, columns are numbered."""
    limits.check_size(len(content), name)
    if PurePath(name).suffix.casefold() in (".xlsx", ".xlsm"):
        from riskcore.formats.excel import read_grids

        grid = next(iter(read_grids(content, name).values()), Grid(name, []))
    else:
        text = decode(content, name, [])
        grid = csv_files.read_csv(text, (), name)
        lines = [line for line in text.splitlines() if line.strip()]
        if "," not in "".join(lines[:1]) and all(
            map(is_number, lines[1:])
        ):  # one column, decimal commas
            grid = Grid(
                name,
                [
                    (number, [line])
                    for number, line in enumerate(text.splitlines(), 1)
                    if line.strip()
                ],
            )
    first = next((n for n, (_, cells) in enumerate(grid.lines) if any(map(is_number, cells))), None)
    if first is None:
        raise StudyError(
            Problem(
                "There are no numbers in this file.",
                "Give a header row, then rows of numbers.",
                place=name,
            )
        )
    header = (
        grid.lines[first - 1]
        if first
        else (0, [f"Column {n + 1}" for n in range(len(grid.lines[0][1]))])
    )
    problems: list[Problem] = []
    sheet = as_sheet(
        Grid(grid.place, [header, *grid.lines[first:]], grid.has_margins),
        {fold(c): clean(c) for c in header[1] if fold(c)},
        problems,
    )
    refuse(problems)
    return sheet


def numbers(sheet: Sheet, column: str) -> list[float]:
    problems: list[Problem] = []
    values = read_all(sheet.rows, lambda row: row.required_number(column), problems)
    refuse(problems)
    return values
