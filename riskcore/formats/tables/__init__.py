"""A study as tables, and back."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.formats.idle import name_idle_values
from riskcore.formats.recognition import first_scale, measures_sheet
from riskcore.formats.recognition.choices import as_chosen, misfits
from riskcore.formats.recognition.headings import is_about_figure
from riskcore.formats.recognition.ratings import as_ratings
from riskcore.formats.recognition.spelling import Shown, compare_shown
from riskcore.formats.tables import data_models, decisions, judgement, meeting, panel, rounds, tree
from riskcore.methods import METHODS, STANDALONE
from riskcore.sheets.accounting import account
from riskcore.sheets.cells import Grid, Names, Row, Sheet, Spill, as_sheet, clean, fold
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.reading import Reading
from riskcore.sheets.table_format import TableFormat, plain_table
from riskcore.study import validation
from riskcore.study.data_models.records import Covariate, OperatingValue
from riskcore.study.dependencies.records import CommonCause, GateRow, Link
from riskcore.study.errors import Problem, StudyError, refuse, repeated
from riskcore.study.model import Dismissal, ImportNote, Parameter, Study, Translation

# In the order of reading: each may refer to those before it.
TABLES = {
    table.name: table
    for table in (
        tree.SETTINGS,
        tree.EVENTS,
        panel.CRITERIA,
        panel.EXPERTS,
        panel.SCALE,
        judgement.ITEMS,
        panel.RATINGS,
        judgement.ESTIMATES,
        plain_table("parameters", Parameter),
        decisions.MEASURES,
        decisions.SCENARIOS,
        data_models.DATA,
        data_models.SAMPLES,
        plain_table("operating", OperatingValue),
        plain_table("covariates", Covariate),
        plain_table("links", Link),
        plain_table("gate_tables", GateRow),
        plain_table("common_causes", CommonCause),
        *(table for method in METHODS for table in method.tables),
        plain_table("import_notes", ImportNote),
        plain_table("dismissed", Dismissal),
        plain_table("translated_words", Translation),
        *rounds.TABLES,
        *meeting.TABLES,
    )
}
ROUND_TABLES = [table.name for table in rounds.TABLES]
# The others have everyday names, so a sheet is one only if its headings agree.
BY_NAME = [name for name in TABLES if name not in judgement.NAMES]
# A study needs one of these tables.
ENOUGH = {"events", *(method.enough for method in STANDALONE)}
# Corners such as "a" are left out: they could as well be ids.
_ALL_HEADINGS = {name for table in BY_NAME for name in TABLES[table].spellings() if len(name) > 1}
# Columns that list ids.
_LISTS = ("inputs", "parent", "members")
Value = str | float | None
# Each table's header, then its rows.
Tables = dict[str, list[list[Value]]]


@dataclass
class Found:
    """The tables in a user's files."""

    grids: dict[str, Grid] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)  # the title of each table's sheet
    # The events, where they were not in our own form. Their cells are accounted for already.
    tree: list[Row] | None = None
    is_measures_guessed: bool = False

    def add_layouts(self, ledger: Ledger) -> None:
        """For the tables that a refusal kept from being read."""
        done = {layout.table for layout in ledger.layouts}
        for name, grid in self.grids.items():
            if name not in done:
                as_chosen(self.sheets[name], grid, TABLES[name], ledger)


def table_named(name: str, among: Iterable[str] = BY_NAME) -> str | None:
    """A sheet's or a file's table: "Ratings", or "Site study - ratings" as some programs export."""
    by_fold = {fold(table): table for table in among}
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


def read_tables(found: Found, source: str, ledger: Ledger, base: Study | None = None) -> Reading:
    """A study from its tables. With `base`, they take the place of that study's own."""
    study = Study(scale=FIVE_TRIANGLES) if base is None else base
    grids, shown = found.grids, list[Shown]()
    for name, table in TABLES.items():
        if name in grids:
            try:
                if table is panel.RATINGS:
                    study = _with_scale_for(grids[name], study, ledger, is_new=base is None)
                if table is decisions.MEASURES and found.is_measures_guessed and len(grids) > 1:
                    study = _try_measures(found, study, ledger)
                else:
                    study = _read_table(table, found, study, shown, ledger)
            except StudyError:
                found.add_layouts(ledger)
                raise
        elif table is panel.SCALE and base is None:
            study = study.but(scale=SEVEN_STEPS) if study.settings.curve == "stated" else study
    study = tree.with_headed_period(study, ledger)
    name_idle_values(study, ledger, is_weighting_stated=panel.is_weighting_stated(ledger))
    reading = ledger.reading(study, source)
    refuse(misfits(ledger, TABLES))
    ledger.refuse([*ledger.problems, *map(reading.locate, validation.problems(study))])
    if shown:
        compare_shown(shown, study, ledger)
    return reading


def _with_scale_for(ratings: Grid, study: Study, ledger: Ledger, *, is_new: bool) -> Study:
    fitted = first_scale.fitted_to(ratings, study, ledger)
    if is_new and fitted is study and ("scale", "") not in ledger.places:
        used = "seven-step" if study.settings.curve == "stated" else "five-word"
        ledger.notes.append(f"There is no scale table, so ratings use the {used} scale.")
    return fitted


def _try_measures(found: Found, study: Study, ledger: Ledger) -> Study:
    """A sheet that was only guessed to be measures must not keep the rest from being read."""
    trial = replace(ledger, notes=[], cautions=[], problems=[])
    try:
        read = _read_table(decisions.MEASURES, found, study, [], trial)
        faults = (problem for problem in validation.problems(read) if problem.table == "measures")
        refuse([*trial.problems, *map(trial.reading(read, "").locate, faults)])
    except StudyError as error:
        ledger.tell(
            found.grids["measures"].place,
            "This looks like a list of measures, but none was read.",
            "Mend its faults and import the file again, or choose to leave the sheet out.",
        )
        ledger.cautions += error.problems
        ledger.layouts[-1] = replace(ledger.layouts[-1], is_sure=False)
        return study
    ledger.tell(found.grids["measures"].place, "This was taken as the measures.", is_harmless=True)
    ledger.notes += trial.notes
    ledger.cautions += trial.cautions
    return read


def _read_table(
    table: TableFormat, found: Found, study: Study, shown: list[Shown], ledger: Ledger
) -> Study:
    grid, title = found.grids[table.name], found.sheets[table.name]
    if table is tree.EVENTS and found.tree is not None:
        ledger.places["events", ""] = grid.place
        ledger.places |= {("events", row.peek("id")): row.place for row in found.tree}
        # In a user's own layout, a blank kind is one that the sheet does not speak of.
        columns = [column for column in table.columns if column != "kind"]
        return tree.read_events(study, Sheet(columns, found.tree), ledger, shown)
    if table is panel.RATINGS:
        grid = as_ratings(grid, title, panel.with_items_as_events(study), ledger)
    elif table is not tree.EVENTS:
        grid = as_chosen(title, grid, table, ledger)
    sheet = _sheet(table, grid, study, ledger)
    if table is tree.EVENTS:
        study = tree.read_events(study, sheet, ledger, shown)
    else:
        study = table.read(study, sheet, ledger)
    account(grid, sheet, ledger)
    return study


def _sheet(table: TableFormat, grid: Grid, study: Study, ledger: Ledger) -> Sheet:
    is_ratings, key = table is panel.RATINGS, table.columns[0]
    named = table.header(study)
    named += (
        [item.id for item in (*study.experts, *study.events, *study.items)] if is_ratings else []
    )
    # Names that differ only in case or dashes keep the spelling in the file.
    clashes = set(repeated(map(fold, dict.fromkeys(named))))
    spellings = {
        fold(name): name for name in named if fold(name) not in clashes
    } | table.spellings()
    is_measures = table is decisions.MEASURES
    sheet = as_sheet(
        grid,
        spellings,
        ledger.problems,
        spills=is_ratings,
        all_headings=_ALL_HEADINGS,
        keeps_total=is_measures,
    )
    roles = {*named, *table.synonyms.values()}
    for layout in (layout for layout in ledger.layouts if layout.table == table.name):
        # A column that the user chose has been given our heading.
        sheet.headings.update({c.role: c.heading for c in layout.columns if c.role in roles})
    ledger.places[table.name, ""] = grid.place
    if is_measures:
        sheet = measures_sheet.numbered(measures_sheet.usable(sheet, grid.place, ledger), study)
    if sheet.columns and key not in sheet.columns and not is_ratings:
        mend = f"Start the table with a header row: {', '.join(table.columns)}."
        if is_measures:
            key, mend = "Measure", measures_sheet.HEAD_THEM
        refuse([*ledger.problems, Problem(f"No column is headed “{key}”.", mend, place=grid.place)])
    absent, known = set(table.columns) - set(sheet.columns), set(spellings.values())
    if is_measures and not {"barrier_on", "barrier_fails"} & set(sheet.columns):
        # In a user's own list, “Barrier” or “Mitigation” is no slip for one of these.
        absent -= {"barrier_on", "barrier_fails", "mitigations"}
        absent = {name.removesuffix("s").capitalize() for name in absent}
    for column in (column for column in sheet.columns if column not in known):
        # “Target probability” is no slip for “probability”, but something else.
        is_other = is_about_figure(column) if table is tree.EVENTS else table.more_columns
        is_slip = not is_other and ledger.is_slip("column", column, absent, grid.place)
        if not is_slip and not any(row.peek(column) for row in sheet.rows):
            ledger.tell(grid.place, f"The column “{column}” is empty.", is_harmless=True)
    ledger.places |= {(table.name, row.peek(key)): row.place for row in sheet.rows if row.peek(key)}
    for column in _LISTS:
        if column in known and column in sheet.columns:
            sheet = _run_on(column, grid, sheet, study, ledger)
    return sheet


def _run_on(column: str, grid: Grid, sheet: Sheet, study: Study, ledger: Ledger) -> Sheet:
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
        ledger.tell(grid.place, message, is_harmless=True)
    return replace(sheet, rows=rows, header=header)


def cell_value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == "" else value
