"""What the user says of sheets and columns, which goes before any guess."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from riskcore.formats.recognition.blocks import letter
from riskcore.sheets.cells import Grid, clean, find_header, fold
from riskcore.sheets.layout import IGNORED, Choice, Column, Layout
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.sheets.table_format import TableFormat
from riskcore.study.errors import Problem


def chosen_table(sheet: str, ledger: Ledger) -> str:
    """Blank if the user has not said."""
    said = [c.role for c in ledger.choices if not c.column and _is_for(c, sheet)]
    return said[-1] if said else ""


def chosen_roles(
    sheet: str,
    headings: Mapping[int, str],
    positions: Collection[int],
    roles: Collection[str],
    ledger: Ledger,
) -> dict[int, str]:
    """A column is known by its heading; or, if it is among `positions`, by its letter."""
    return {
        position: choice.role
        for choice in ledger.choices
        if choice.column and choice.role in roles and _is_for(choice, sheet)
        for position in _meant(choice, headings, positions)
    }


def _is_for(choice: Choice, sheet: str) -> bool:
    return not choice.sheet or fold(choice.sheet) == fold(sheet)


def _meant(choice: Choice, headings: Mapping[int, str], positions: Collection[int]) -> list[int]:
    headed = [n for n, heading in headings.items() if fold(heading) == fold(choice.column)]
    return headed or [n for n in positions if letter(n) == choice.column.strip().upper()]


def as_chosen(sheet: str, grid: Grid, table: TableFormat, ledger: Ledger) -> Grid:
    """A table other than the tree and the ratings, with the user's headings. It adds its layout."""
    spellings = table.spellings()
    at = find_header(grid, spellings)[0]
    line, texts = grid.lines[at] if grid.lines else (0, ())
    headings = {n: clean(text) for n, text in enumerate(texts) if clean(text)}
    roles = {
        column: table.labels.get(column) or column.replace("_", " ").capitalize()
        for column in (*table.columns, *table.synonyms.values())
    }
    other = "other" if table.more_columns else IGNORED
    roles |= {other: "As it is headed", IGNORED: "Leave out"}
    # A letter with no sheet is meant for the tree.
    is_named = any(c.sheet and _is_for(c, sheet) for c in ledger.choices)
    chosen = chosen_roles(sheet, headings, range(len(texts) * is_named), roles, ledger)
    own = {n: spellings.get(fold(heading), other) for n, heading in headings.items()}
    columns = [Column(n, headings.get(n, ""), role) for n, role in sorted((own | chosen).items())]
    ledger.layouts.append(Layout(sheet, grid, table.name, line, tuple(columns), roles))
    if not chosen:
        return grid
    left_out = {n for n, role in chosen.items() if role == IGNORED}
    if left_out:
        names = quoted(headings.get(n) or letter(n) for n in sorted(left_out))
        ledger.tell(grid.place, f"Left out, as you chose: {names}.", is_harmless=True)
    lines = [*grid.lines]
    lines[at] = (
        line,
        [t if chosen.get(n, other) == other else chosen[n] for n, t in enumerate(texts)],
    )
    lines[at:] = [
        (number, ["" if n in left_out else text for n, text in enumerate(cells)])
        for number, cells in lines[at:]
    ]
    return replace(grid, lines=lines)


def misfits(ledger: Ledger, tables: Collection[str]) -> Iterator[Problem]:
    """The choices that fit no sheet, column or role, each with those that exist."""
    for choice in ledger.choices:
        layouts = [layout for layout in ledger.layouts if _is_for(choice, layout.sheet)]
        if not layouts:
            sheets = ", ".join(f"“{layout.sheet}”" for layout in ledger.layouts)
            yield Problem(f"There is no sheet “{choice.sheet}”.", f"Name one of {sheets}.")
        elif not choice.column:
            if choice.role not in (*tables, IGNORED):
                mend = f"Use one of {', '.join([*tables, IGNORED])}."
                yield Problem(f"There is no table “{choice.role}”.", mend)
        elif not (fitting := [layout for layout in layouts if _has_column(layout, choice)]):
            found = (c.heading or letter(c.position) for each in layouts for c in each.columns)
            headings = ", ".join(f"“{heading}”" for heading in list(dict.fromkeys(found))[:40])
            yield Problem(f"There is no column “{choice.column}”.", f"Name one of {headings}.")
        elif not any(choice.role in layout.roles for layout in fitting):
            mend = f"Use one of {', '.join(fitting[0].roles)}."
            yield Problem(f"The column “{choice.column}” cannot be “{choice.role}”.", mend)


def _has_column(layout: Layout, choice: Choice) -> bool:
    positions = [column.position for column in layout.columns]
    lower = (text for _, texts in layout.grid.lines for text in texts)  # a second table's heading
    return bool(
        _meant(choice, {column.position: column.heading for column in layout.columns}, positions)
    ) or (bool(layout.roles) and any(fold(text) == fold(choice.column) for text in lower))
