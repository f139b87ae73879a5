"""A study as tables, and back. A new part of the study is one more entry in TABLES."""

from collections.abc import Iterable, Mapping
from typing import Any

from riskcore.elicitation.scales import FIVE_TRIANGLES
from riskcore.formats.reading import Reading
from riskcore.formats.sheets import Grid, Sheet, as_sheet, fold
from riskcore.formats.tables import data, decisions, methods, panel, rounds, tree
from riskcore.formats.tables.layout import Findings, TableFormat, plain_table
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
            study = table.read(study, _sheet(table, grids[name], study, findings), findings)
    reading = Reading(study, source, findings.notes, findings.places)
    refuse(dict.fromkeys([*findings.problems, *map(reading.locate, validation.problems(study))]))
    return reading


def _sheet(table: TableFormat, grid: Grid, study: Study, findings: Findings) -> Sheet:
    is_ratings, key = table is panel.RATINGS, table.columns[0]
    named = [*table.header(study), *(event.id for event in study.events if is_ratings)]
    # Names that differ only in case or dashes keep the spelling in the file.
    clashes = repeated(map(fold, dict.fromkeys(named)))
    spellings = {
        fold(name): name for name in named if fold(name) not in clashes
    } | table.spellings()
    sheet = as_sheet(grid, spellings, findings.problems, spills=is_ratings)
    findings.places[table.name, ""] = grid.place
    if sheet.columns and key not in sheet.columns and not is_ratings:
        mend = f"Start the table with a header row: {', '.join(table.columns)}."
        refuse(
            [*findings.problems, Problem(f"No column is headed “{key}”.", mend, place=grid.place)]
        )
    for column in sheet.columns if table.more_columns is None else ():
        if column not in spellings.values():
            findings.pass_over(
                "column", column, set(table.columns) - set(sheet.columns), grid.place
            )
    findings.places |= {
        (table.name, row.text(key)): row.place for row in sheet.rows if row.text(key)
    }
    return sheet


def cell_value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == "" else value
