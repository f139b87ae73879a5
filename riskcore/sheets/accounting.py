"""The sweep after a table is read: each filled cell that no reader took is named with its place."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from riskcore.content.wording import listed, shortened
from riskcore.sheets.cells import (
    Cell,
    Grid,
    Mark,
    Sheet,
    Spill,
    clean,
    filled_cells,
    fold,
    is_number,
)
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.errors import Problem
from riskcore.study.numbers import is_blank

# Folded names of the columns, sheets and files that people keep for each other, not for the result.
_REMARKS = re.compile(
    r"(note|comment|remark|reference|source|reason|justification|description|instruction)s?"
    r"|rationale|readme|licen[cs]e|cover|(start|completion|lastmodified)time|timestamp"
    r"|email(address)?|(tele)?phone|organi[sz]ation|company"
)
# A title such as "Failures per year, in %" changes what the numbers below it mean.
_UNIT = re.compile(
    r"[%‰]|\bper ?(cent|mil)|\b(pct|ppm|fpmh|pro[cz]ent|promille|pour ?cent|por ?c[i]?ent|y[üu]zde)"
    r"|thousand|mill?i[oó]n|millón|процент|百分|[×x] ?10|10 ?[⁻^]|\be-\d|\de-\d|(?-i:\bFITs?\b)"
    r"|(\b(per|pro|par|por|je) |/ ?)([\d.,]+ )?(y|yrs?|years?|annum|quarter|months?|weeks?|days?|h"
    r"|hrs?|hours?|demands?|jahr|monat|stunde|std|an|mois|heure|año|mes|hora|anno|saat|yıl)\b"
    r"|\b(hourly|yearly|annual) (rate|freq|fig|val|prob)|\b(probabilit\w+|chances?) of success",
    re.IGNORECASE,
)
# "Mission time: 10 hours" changes what the rates below it come to.
_TIME = re.compile(
    r"\b(mission|exposure|operating) (time|duration|length)|\btest interval|missions(zeit|dauer)"
    r"|(temps|durée) de mission|tiempo de misi[oó]n|prüfintervall|任务时间"
    r"|\b(mission|exposure|flight|voyage|duration|interval|test(ed|s)?|inspect\w+|mttr|repair|t ?=)"
    r"\W.{0,30}?(\d[ -]?(h|hrs?|hours?|min(ute)?s?|days?|weeks?|months?|y|yrs?|years?)\b"
    r"|\b(annually|yearly|quarterly|monthly|weekly))"
    r"|\d[ -]?(h|hour|day|week|month|year) (mission|flight|voyage|exposure|(proof )?test)",
    re.IGNORECASE,
)
_MARKS: dict[Mark, tuple[str, str]] = {
    "hidden sheet": (
        "This sheet is hidden, but was read like any other",
        "Unhide it if it should count, or delete it.",
    ),
    "hidden row": (
        "Rows that are hidden or filtered out were read like any other",
        "Unhide them if they should count, or delete them.",
    ),
    "hidden column": (
        "Columns that are hidden were read like any other",
        "Unhide them if they should count, or delete them.",
    ),
    "struck": (
        "Text that is struck through was read like any other",
        "Delete it if it should not count, or remove the line through it.",
    ),
    "dressed": (
        "The number format shows another size than the cell holds, and what it holds was read",
        "Type the true value, and clear the format.",
    ),
    "stale": (
        "The workbook says that its formulas are yet to be calculated, so the results stored for "
        "them may be wrong",
        "Open the file in Excel, calculate it and save it.",
    ),
    "covered": (
        "Values that lie under a merged cell were not read",
        "Unmerge the cells, and keep the right value.",
    ),
    "comment": ("Comments were not read", "Put what should count into the cells."),
    "text box": ("Text boxes were not read", "Put what should count into the cells."),
}


def is_remark(name: str) -> bool:
    return bool(_REMARKS.fullmatch(fold(name)))


def speaks_of_unit(text: str) -> bool:
    return bool(_UNIT.search(text))


def is_title(cell: Cell) -> bool:
    return not (is_number(cell.text) or speaks_of_unit(cell.text))


def name_units(place: str, cells: Iterable[Cell], ledger: Ledger) -> None:
    """Text that is otherwise harmless to pass over may say what the figures mean."""
    if found := [cell for cell in cells if speaks_of_unit(cell.text)]:
        message = f"This speaks of a unit, which was not applied to any figure: {cited(found)}."
        mend = "If it bears on the figures, put the unit in their heading or in their cells."
        ledger.tell(place, message, mend)


def name_times(place: str, texts: Iterable[str], ledger: Ledger) -> None:
    if found := [shortened(text, 80) for text in texts if _TIME.search(text)]:
        ledger.tell(
            place,
            f"This speaks of a time, which was not applied to any figure: {quoted(found)}.",
            "Set the study's mission time, or add --mission-hours. A test interval or a duration "
            "needs a column of its own.",
        )


def name_chances(place: str, heading: str, cells: Sequence[Cell], ledger: Ledger) -> None:
    if cells:
        message = f"Under “{heading}”, these look like chances, but were read as rates: "
        mend = "Write a rate with its time, as in “0.3 a year”. Put a chance under “Probability”."
        ledger.tell(place, f"{message}{cited(cells)}.", mend)


def cited(cells: Sequence[Cell]) -> str:
    return listed(f"“{shortened(cell.text, 80)}”{cell.where}" for cell in cells)


def name_marks(grid: Grid, ledger: Ledger) -> None:
    """Where what a workbook shows is not what it holds."""
    for mark, cells in grid.marks.items():
        message, mend = _MARKS[mark]
        ledger.tell(grid.place, f"{message}: {cited(cells)}.", mend)


def account(grid: Grid, sheet: Sheet, ledger: Ledger) -> None:
    """Call it once the sheet's rows have been read."""
    name_marks(grid, ledger)
    if not grid.lines:
        ledger.tell(grid.place, "This table is empty.", "Save it again, or remove it.")
    rows = {row.line: row for row in sheet.rows}
    above, banners, below, unheaded = (list[Cell]() for _ in range(4))
    unread: dict[str, list[Cell]] = {}
    for number, texts in grid.lines:
        row = rows.get(number)
        for index, text in enumerate(texts):
            name = sheet.header[index] if index < len(sheet.header) else ""
            if not text or (row and name in row.used) or isinstance(text, Spill):
                continue
            if not (cell := Cell(number, index, clean(text))).text:
                continue
            if number < sheet.header_line:
                above += [cell] * (fold(text) != fold(name))  # a heading merged downwards
            elif number >= sheet.end_line:
                below.append(cell)
            elif number in sheet.banner_lines:
                banners.append(cell)
            elif not name:
                unheaded.append(cell)
            elif row:
                unread.setdefault(name, []).append(cell)
    chances = [
        Cell(line, n, text)
        for (line, n), text in grid.percents.items()
        if line in rows and rows[line].peek("frequency") and "frequency" in sheet.header[n : n + 1]
    ]
    name_chances(grid.place, sheet.headings.get("frequency", ""), chances, ledger)
    _name_titles(grid, "above the header", above, ledger)
    _name_titles(grid, "merged across the table", banners, ledger)
    _name_unheaded(grid, unheaded, ledger)
    if not ledger.problems:  # a row that was refused was not read to its end
        _name_columns(grid, sheet, unread, ledger)
    if below:
        ledger.tell(
            f"{grid.place}, row {below[0].line}",
            f"A second table starts here, and was not read: {cited(below)}.",
            "Give each table a sheet or a file of its own, with one header.",
        )


def _name_titles(grid: Grid, where: str, cells: Sequence[Cell], ledger: Ledger) -> None:
    titles, doubtful = list[Cell](), list[Cell]()
    for _, group in groupby(cells, lambda cell: cell.line):
        first, *others = group
        (titles if is_title(first) and not others else doubtful).extend([first, *others])
    if titles:
        ledger.tell(grid.place, f"Text {where} was not read: {cited(titles)}.", is_harmless=True)
    name_times(grid.place, (cell.text for cell in titles), ledger)
    if doubtful:
        ledger.tell(
            grid.place,
            f"What stands {where} was not read: {cited(doubtful)}.",
            "If it should count, or gives a unit, work it into the table's own cells.",
        )


def _name_unheaded(grid: Grid, cells: Sequence[Cell], ledger: Ledger) -> None:
    if cells and grid.has_margins:
        message = f"Cells under no heading were not read: {cited(cells)}."
        ledger.tell(grid.place, message, "Head their column, or clear them.")
        return
    mend = "Head that column or clear it. If a cell holds a comma, put it in quotes."
    for line, group in groupby(cells, lambda cell: cell.line):
        message = f"“{next(group).text[:80]}” is under no heading."
        ledger.problems.append(Problem(message, mend, place=f"{grid.place}, row {line}"))


def _is_partly_read(grid: Grid, sheet: Sheet, name: str) -> bool:
    lines, column = {row.line for row in sheet.rows if name in row.used}, sheet.header.index(name)
    cells = filled_cells(line for line in grid.lines if line[0] in lines)
    return any(cell.column == column and not is_blank(cell.text) for cell in cells)


def _name_columns(grid: Grid, sheet: Sheet, unread: dict[str, list[Cell]], ledger: Ledger) -> None:
    choice = ' Or say what it is: above it when you import, or with --column "HEADING=ROLE".'
    for name, cells in unread.items():
        heading = sheet.headings.get(name, name)
        message = f"The column “{heading}” was not read: {cited(cells)}."
        mend = "If it should count, give it a heading that this table has; if not, delete it."
        mend += choice * bool(ledger.layouts)
        if _is_partly_read(grid, sheet, name):  # as above a footnote
            message = f"Under “{heading}”, this was not read: {cited(cells)}."
            mend = "If it should count, work it into a row of the table; if not, delete it."
        ledger.tell(grid.place, message, mend, is_harmless=is_remark(name) or name in sheet.asides)
        if is_remark(name) and fold(name) != "description":
            name_units(grid.place, cells, ledger)
    # Past a blank column, a table of something else may share a heading with this one.
    blocks = [list(block) for is_headed, block in groupby(sheet.header, bool) if is_headed]
    for first, *others in blocks[1:]:
        taken = [n for n in others if any(row.peek(n) and n in row.used for row in sheet.rows)]
        if first in unread and not is_remark(first) and taken:
            ledger.tell(
                grid.place,
                f"A second table seems to start at the column “{first}”, yet {quoted(taken)} was "
                "read as part of the first, row by row.",
                "Give each table a sheet or a file of its own.",
            )
