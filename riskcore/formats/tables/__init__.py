"""A study as tables, and back. A new part of the study is one more entry in TABLES."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from riskcore.elicitation.scales import FIVE_TRIANGLES
from riskcore.formats.accounting import account
from riskcore.formats.findings import Findings
from riskcore.formats.idle import name_idle_values
from riskcore.formats.reading import Reading
from riskcore.formats.sheets import Grid, Names, Sheet, Spill, as_sheet, clean, fold
from riskcore.formats.tables import data, decisions, methods, panel, rounds, tree
from riskcore.formats.tables.layout import TableFormat, plain_table
from riskcore.study import bowtie, validation
from riskcore.study.errors import Problem, refuse, repeated
from riskcore.study.model import Dismissal, ImportNote, Parameter, Study

# In the order of reading: each may refer to those before it.
TABLES = {
    table.name: table
    for table in (
        tree.SETTINGS,
        tree.EVENTS,
        panel.CRITERIA,
        panel.EXPERTS,
        panel.SCALE,
        panel.RATINGS,
        plain_table("parameters", Parameter),
        decisions.MEASURES,
        decisions.SCENARIOS,
        data.DATA,
        data.SAMPLES,
        plain_table("operating", bowtie.OperatingValue),
        plain_table("covariates", bowtie.Covariate),
        plain_table("links", bowtie.Link),
        plain_table("gate_tables", bowtie.GateRow),
        plain_table("common_causes", bowtie.CommonCause),
        plain_table("initiators", bowtie.Initiator),
        plain_table("questions", bowtie.Question),
        plain_table("outcomes", bowtie.Outcome),
        plain_table("tolerances", bowtie.Tolerance),
        plain_table("evidence", bowtie.Finding),
        *methods.TABLES,
        plain_table("import_notes", ImportNote),
        plain_table("dismissed", Dismissal),
        *rounds.TABLES,
    )
}
ROUND_TABLES = [table.name for table in rounds.TABLES]
# A study needs one of these tables.
ENOUGH = {"events", "facilities", "factors", "fire"}
# Corners such as "a" are left out: they could as well be ids.
_ALL_HEADINGS = {name for table in TABLES.values() for name in table.spellings() if len(name) > 1}
# Columns that list ids.
_LISTS = ("inputs", "parent", "members")
Value = str | float | None
# Each table's header, then its rows.
Tables = dict[str, list[list[Value]]]


def table_named(name: str) -> str | None:
    """A sheet's or a file's table: "Ratings", or "Site study - ratings" as some programs export."""
    by_fold = {fold(table): table for table in TABLES}
    return by_fold.get(fold(name)) or by_fold.get(fold(name.rpartition(" - ")[2]))


def study_tables(study: Study, also: Iterable[str] = ()) -> Tables:
    """The tables that hold something; and events, scale and `also` even if they do not."""
    found: Tables = {}
    for name, table in TABLES.items():
        header = table.header(study)
        body = [[cell_value(row.get(column)) for column in header] for row in table.write(study)]
        if body or name in ("events", "scale", *also):
            found[name] = [list(header), *body]
    return found


def read_tables(
    grids: Mapping[str, Grid], source: str, findings: Findings, base: Study | None = None
) -> Reading:
    """A study from its tables. With `base`, they take the place of that study's own."""
    study = Study(scale=FIVE_TRIANGLES) if base is None else base
    if base is None and "ratings" in grids and "scale" not in grids:
        findings.notes.append("There is no scale table, so ratings use the five-term scale.")
    for name, table in TABLES.items():
        if name in grids:
            sheet = _sheet(table, grids[name], study, findings)
            study = table.read(study, sheet, findings)
            account(grids[name], sheet, findings)
    name_idle_values(study, findings, is_weighting_stated=panel.is_weighting_stated(findings))
    reading = findings.reading(study, source)
    if problems := [*findings.problems, *map(reading.locate, validation.problems(study))]:
        refuse(dict.fromkeys([*problems, *findings.cautions]))  # what was left out may be the cause
    return reading


def _sheet(table: TableFormat, grid: Grid, study: Study, findings: Findings) -> Sheet:
    is_ratings, key = table is panel.RATINGS, table.columns[0]
    named = table.header(study)
    named += [item.id for item in (*study.experts, *study.events)] if is_ratings else []
    # Names that differ only in case or dashes keep the spelling in the file.
    clashes = set(repeated(map(fold, dict.fromkeys(named))))
    spellings = {
        fold(name): name for name in named if fold(name) not in clashes
    } | table.spellings()
    sheet = as_sheet(
        grid, spellings, findings.problems, spills=is_ratings, all_headings=_ALL_HEADINGS
    )
    findings.places[table.name, ""] = grid.place
    if sheet.columns and key not in sheet.columns and not is_ratings:
        mend = f"Start the table with a header row: {', '.join(table.columns)}."
        refuse(
            [*findings.problems, Problem(f"No column is headed “{key}”.", mend, place=grid.place)]
        )
    absent, known = set(table.columns) - set(sheet.columns), set(spellings.values())
    for column in (column for column in sheet.columns if column not in known):
        is_slip = not table.more_columns and findings.is_slip("column", column, absent, grid.place)
        if not is_slip and not any(row.peek(column) for row in sheet.rows):
            findings.tell(grid.place, f"The column “{column}” is empty.", is_harmless=True)
    findings.places |= {
        (table.name, row.peek(key)): row.place for row in sheet.rows if row.peek(key)
    }
    for column in _LISTS:
        if column in known and column in sheet.columns:
            sheet = _run_on(column, grid, sheet, study, findings)
    return sheet


def _run_on(column: str, grid: Grid, sheet: Sheet, study: Study, findings: Findings) -> Sheet:
    """A list may go on in the cells to its right, if they have no heading and hold only ids."""
    header = [*sheet.header, *[""] * max(len(texts) for _, texts in grid.lines)]
    if header[(position := header.index(column) + 1)]:
        return sheet
    lines, rows, start = dict(grid.lines), list(sheet.rows), position
    ids = None
    while not header[position]:
        more = {
            number: row.but({"": clean(text)})
            for number, row in enumerate(rows)
            for text in lines[row.line][position : position + 1]
            if clean(text) and not isinstance(text, Spill)
        }
        if not more:
            break
        ids = ids or Names([*(e.id for e in study.events), *(row.peek("id") for row in rows)])
        if not all(row.peek(column) and row.peek("") in ids for row in more.values()):
            break
        for number, row in more.items():
            rows[number] = rows[number].but({column: f"{row.peek(column)}; {row.peek('')}"})
        header[position] = column
        position += 1
    if position > start:
        message = f"Ids under no heading, to the right of “{column}”, were read as part of it."
        findings.tell(grid.place, message, is_harmless=True)
    return replace(sheet, rows=rows, header=header)


def cell_value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == "" else value
