"""From workbooks and CSV files to one grid for each study table. Other sheets are named."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath

from riskcore.formats.gathering import has_csv_study, pass_over_beside_csv
from riskcore.formats.tables import TABLES, table_named
from riskcore.sheets import csv_files
from riskcore.sheets.accounting import cited, is_remark
from riskcore.sheets.cells import Grid, filled_cells, find_header, fold
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.reading import decode, suffix_of
from riskcore.study.errors import Problem, StudyError


def table_grids(
    files: Mapping[str, bytes], encoding: str | None, ledger: Ledger, lone: str | None
) -> tuple[dict[str, Grid], list[Grid]]:
    """The tables, and the workbooks' guides. `lone` is the table that a lone nameless one is."""
    named: list[tuple[str, Grid]] = []
    guides: list[Grid] = []
    for name, content in files.items():
        stem = PurePath(name).stem
        if suffix_of(name) not in csv_files.SUFFIXES:
            from riskcore.formats.workbook import READ_ME

            sheets = _sheets(name, files, ledger)
            guides += [sheets.pop(READ_ME)] if READ_ME in sheets else []
            is_named_by_file = table_named(stem) and (len(files) > 1 or not lone)
            if is_named_by_file and len(sheets) == 1 and not table_named(*sheets):
                sheets = {stem: sheets.popitem()[1]}
            named += sheets.items()
        elif table := table_named(stem) or (lone if len(files) == 1 else None):
            text = decode(content, name, ledger.notes, encoding)
            named.append((table, csv_files.read_csv(text, TABLES[table].spellings(), name)))
        else:
            named.append((stem, Grid(name, [])))
    grids: dict[str, Grid] = {}
    absent = set(TABLES) - {table_named(title) for title, _ in named}
    for title, grid in named:
        table = table_named(title) or (lone if len(named) == 1 else None)
        if table is None and not ledger.is_slip("table", title, absent, grid.place):
            pass_over_sheet(title, grid, ledger)
        elif table and grids.setdefault(table, grid) is not grid:
            ledger.problems.append(
                Problem(f"This is a second {table} table.", "Keep one.", place=grid.place)
            )
    return grids, guides


def pass_over_sheet(title: str, grid: Grid, ledger: Ledger) -> None:
    cells = [*filled_cells(grid.lines), *(c for marked in grid.marks.values() for c in marked)]
    ledger.tell(
        grid.place,
        f"The {'hidden ' * ('hidden sheet' in grid.marks)}table “{title}” is not one that Riskcore "
        f"reads{f': {cited(list(dict.fromkeys(cells)))}' * bool(cells)}.",
        "If it should count, give it the name of a study table; if not, remove it.",
        is_harmless=is_remark(title),
    )


def _sheets(name: str, files: Mapping[str, bytes], ledger: Ledger) -> dict[str, Grid]:
    """Beside CSV tables, a workbook counts if it only adds tables: else it may be a copy."""
    from riskcore.sheets.excel_reader import read_grids

    stem = table_named(PurePath(name).stem)
    is_optional = has_csv_study(files)
    in_csv = {table_named(PurePath(n).stem) for n in files if suffix_of(n) in csv_files.SUFFIXES}
    try:
        sheets = {
            title: grid
            for title, grid in read_grids(files[name], name).items()
            if grid.lines or grid.marks or table_named(title)
        }
    except StudyError:
        if not is_optional or (stem and stem not in in_csv):
            raise
        sheets = {}
    tables = {*_headed_tables(sheets), *filter(None, [stem])} if is_optional else set()
    if is_optional and _is_report(sheets):
        ledger.tell(name, "This report was not read.", is_harmless=True)
    elif is_optional and (not tables or tables & in_csv):
        pass_over_beside_csv(name, ledger)
    else:
        return sheets
    return {}


def _headed_tables(sheets: Mapping[str, Grid]) -> Iterator[str]:
    """A sheet that happens to be called "Data" is not yet the data table."""
    for title, grid in sheets.items():
        if table := table_named(title):
            key = TABLES[table].columns[0]
            headings = [fold(h) for h, column in TABLES[table].spellings().items() if column == key]
            if table == "ratings" or find_header(grid, headings)[1]:
                yield table


def _is_report(sheets: Mapping[str, Grid]) -> bool:
    lines = sheets["Summary"].lines if "Summary" in sheets else ()
    return any(cells[0] == "Source" and "Riskcore" in cells[-1] for _, cells in lines)
