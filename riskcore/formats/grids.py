"""From workbooks and CSV files to one grid for each study table. Other sheets are named."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from riskcore.formats.gathering import has_csv_study, pass_over_beside_csv
from riskcore.formats.recognition import text as lists
from riskcore.formats.recognition.asides import say_odd_rows
from riskcore.formats.recognition.choices import chosen_table, misfits
from riskcore.formats.recognition.doubts import offer_figures, say_noted_units
from riskcore.formats.recognition.finding import Source, examine, own_columns, tree_sources
from riskcore.formats.recognition.gate_words import is_logic
from riskcore.formats.recognition.headings import FIGURES
from riskcore.formats.recognition.measures_sheet import is_list_of_measures
from riskcore.formats.recognition.ratings import is_form, resemblance
from riskcore.formats.recognition.repeats import say_repeats
from riskcore.formats.recognition.tree_rows import no_tree, say_footnotes, tree_rows
from riskcore.formats.tables import (
    BY_NAME,
    ENOUGH,
    TABLES,
    Found,
    decisions,
    judgement,
    table_named,
)
from riskcore.sheets import csv_files
from riskcore.sheets.accounting import cited, is_remark, is_title, name_times, name_units
from riskcore.sheets.cells import Grid, as_sheet, filled_cells, find_header, fold
from riskcore.sheets.layout import IGNORED
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.reading import decode, suffix_of
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Event, Study

TEXT_SUFFIXES = (*csv_files.SUFFIXES, *lists.SUFFIXES)
_LIKE_RATINGS, _MOST_COVER_LINES = 0.5, 6


def table_grids(
    files: Mapping[str, bytes],
    source: str,
    encoding: str | None,
    ledger: Ledger,
    base: Study | None = None,
    lone: str | None = None,
) -> tuple[Found, list[Grid]]:
    """The tables, and the workbooks' guides. `lone` is the table that a lone nameless one is."""
    lone = lone if base else "events"
    sheets, guides = _all_sheets(files, encoding, ledger, lone)
    found, open_ones, left_out = Found(), list[Source](), list[Source]()
    titles = {table_named(sheet.sheet) for sheet in sheets}
    everyday = [(table_named(sheet.sheet, judgement.NAMES), sheet.grid) for sheet in sheets]
    for sheet, headed in zip(sheets, judgement.confirmed(everyday), strict=True):
        chosen = chosen_table(sheet.sheet, ledger)
        table = chosen or headed or table_named(sheet.sheet) or (lone if len(sheets) == 1 else None)
        if not chosen and table == "data" and "data" not in _headed_tables({table: sheet.grid}):
            table = table if "events" in titles or base else None
        if table and not chosen and "ratings" not in titles and _is_misnamed(table, sheet.grid):
            table = lone if len(sheets) == 1 else None
        if not chosen and table == lone and is_list_of_measures(sheet.sheet, sheet.grid):
            table = table if table == "measures" else None
        if table == IGNORED:
            left_out.append(sheet)
        elif table == "events" or table not in TABLES:
            sheet.is_said = table == "events"
            open_ones.append(sheet)
        else:
            _add(found, table, sheet, ledger)
    open_ones = _without_measures(open_ones, found, ledger)
    spare, trees = open_ones, list[Source]()
    try:
        is_alone = found.grids.keys() <= ({"measures"} if found.is_measures_guessed else set())
        if not base or any(sheet.is_said for sheet in open_ones) or is_alone:
            has_figures = bool(found.grids.keys() & {"ratings", "data"})
            trees = tree_sources(open_ones, has_figures, ledger)
            spare = [sheet for sheet in open_ones if not any(sheet is tree for tree in trees)]
            _add_tree(found, trees, ledger)
        if spare and "ratings" not in found.grids and (events := _events(found, base)):
            spare = _without_ratings(spare, events, found, ledger)
    finally:
        for sheet in (*spare, *left_out):
            if not sheet.blocks:
                examine(sheet, ledger)
            ledger.layouts.append(sheet.layout(IGNORED))
    for sheet in left_out:
        ledger.tell(sheet.grid.place, "This sheet was left out, as you chose.", is_harmless=True)
    if not found.grids.keys() & {"ratings", "data"} and not any(map(_has_figures, trees)):
        offer_figures([block for tree in trees for block in tree.blocks if block.roles], ledger)
    is_enough = found.grids.keys() & ENOUGH or (base and found.grids)
    for sheet in spare:
        if sheet.is_said and "events" in found.grids:
            _add(found, "events", sheet, ledger)
        elif is_enough and not ledger.is_slip(
            "table", sheet.sheet, set(BY_NAME) - found.grids.keys(), sheet.grid.place
        ):
            pass_over_sheet(sheet.sheet, sheet.grid, ledger)
    if not is_enough:
        found.add_layouts(ledger)
        ledger.refuse([*misfits(ledger, TABLES), *ledger.problems, no_tree(spare, source)])
    return found, guides


def _without_measures(sheets: list[Source], found: Found, ledger: Ledger) -> list[Source]:
    """Of two sheets that look like measures, nothing says which counts."""
    alike = [s for s in sheets if not s.is_said and is_list_of_measures(s.sheet, s.grid)]
    if len(alike) != 1 or "measures" in found.grids:
        return sheets
    _add(found, "measures", alike[0], ledger)
    found.is_measures_guessed = True
    return [sheet for sheet in sheets if sheet is not alike[0]]


def _is_misnamed(table: str, grid: Grid) -> bool:
    """People call a form's export “answers” or “experts”, with no thought of our tables."""
    if table in ("events", "ratings") or not grid.lines or any(_headed_tables({table: grid})):
        return False
    return table == "answers" or is_form(grid)


def _all_sheets(
    files: Mapping[str, bytes], encoding: str | None, ledger: Ledger, lone: str | None
) -> tuple[list[Source], list[Grid]]:
    found: list[Source] = []
    guides: list[Grid] = []
    for name, content in files.items():
        stem = PurePath(name).stem
        if suffix_of(name) not in TEXT_SUFFIXES:
            from riskcore.formats.workbook import READ_ME

            sheets = _sheets(name, files, ledger)
            guides += [sheets.pop(READ_ME)] if READ_ME in sheets else []
            is_named_by_file = table_named(stem) and (len(files) > 1 or not lone)
            if is_named_by_file and len(sheets) == 1 and not table_named(*sheets):
                sheets = {stem: sheets.popitem()[1]}
            found += [Source(title, grid) for title, grid in sheets.items()]
            continue
        table = chosen_table(stem, ledger) or table_named(stem) or (len(files) == 1 and lone)
        is_aside = not table and has_csv_study(files)  # a list there is somebody's notes
        try:
            found.append(_text_sheet(name, content, table or IGNORED * is_aside, encoding, ledger))
        except StudyError as error:
            if table in TABLES:
                raise
            found.append(Source(stem, Grid(name, [])))
            if table != IGNORED and not has_csv_study(files):
                ledger.cautions += error.problems
    return found, guides


def _text_sheet(
    name: str, content: bytes, table: str, encoding: str | None, ledger: Ledger
) -> Source:
    text, stem = decode(content, name, ledger.notes, encoding), PurePath(name).stem
    may_be_list = table in ("", "events") and suffix_of(name) in lists.SUFFIXES
    if may_be_list and lists.is_list(text) and (nodes := lists.list_nodes(text, name, ledger)):
        lines = [(n, [line]) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
        return Source(stem, Grid(name, lines), listed=nodes)
    if suffix_of(name) == ".md":
        text = lists.without_rules(text)
    headings = TABLES.get(table, TABLES["events"]).spellings()
    if everyday := table_named(stem, judgement.NAMES):
        headings |= TABLES[everyday].spellings()
    return Source(stem, csv_files.read_csv(text, headings, name))


def _add(found: Found, table: str, sheet: Source, ledger: Ledger) -> None:
    if table in found.grids:
        message = f"This is a second {table} table."
        ledger.problems.append(Problem(message, "Keep one.", place=sheet.grid.place))
    else:
        found.grids[table], found.sheets[table] = sheet.grid, sheet.sheet


def _add_tree(found: Found, trees: Sequence[Source], ledger: Ledger) -> None:
    if not trees:
        return
    first = next((tree for tree in trees if tree.trees), trees[0])
    _add(found, "events", first, ledger)
    if not first.is_own:
        found.tree = tree_rows(trees, ledger)
        return
    ledger.layouts.append(first.layout("events"))
    if not first.is_said:
        ledger.tell(first.grid.place, "This was taken as the fault tree.", is_harmless=True)
    for block in first.blocks:
        say_noted_units(block, ledger)
        say_repeats(block, ledger)
        say_odd_rows(block, ledger)
    if len(first.blocks) == 1 and (last := first.blocks[0]).footnotes:
        say_footnotes(last, ledger)
        rows = [row for row in first.grid.lines if row[0] < last.footnotes[0][0]]
        found.grids["events"] = replace(first.grid, lines=rows)
    for position in first.names:
        heading = own_columns(first.grid)[1][position][0]
        lines = [
            (
                n,
                [
                    "description" if t.strip() == heading and at == position else t
                    for at, t in enumerate(texts)
                ],
            )
            for n, texts in found.grids["events"].lines
        ]
        found.grids["events"] = replace(first.grid, lines=lines)
        ledger.tell(first.grid.place, f"“{heading}” was read as the names.", is_harmless=True)


def _has_figures(tree: Source) -> bool:
    if tree.is_own:
        return any(
            role in (*FIGURES, "expression") for _, role in own_columns(tree.grid)[1].values()
        )
    return any(block.having(*FIGURES, "expression") for block in tree.blocks)


def _events(found: Found, base: Study | None) -> Sequence[Event]:
    """Only their ids and names, and which are gates."""
    if "events" not in found.grids:
        return base.events if base else ()
    rows = found.tree or as_sheet(found.grids["events"], TABLES["events"].spellings(), []).rows
    return [
        Event(
            id=row.peek("id"),
            description=row.peek("description"),
            gate="OR" if is_logic(row.peek("gate")) else None,
        )
        for row in rows
    ]


def _without_ratings(
    spare: Sequence[Source], events: Sequence[Event], found: Found, ledger: Ledger
) -> list[Source]:
    """Of two sheets that look like ratings, nothing says which counts."""
    alike = [
        sheet
        for sheet in spare
        if "hidden sheet" not in sheet.grid.marks
        and resemblance(sheet.grid, events) > _LIKE_RATINGS
    ]
    if len(alike) != 1:
        return list(spare)
    _add(found, "ratings", alike[0], ledger)
    ledger.tell(alike[0].grid.place, "This was taken as the experts' ratings.", is_harmless=True)
    return [sheet for sheet in spare if sheet is not alike[0]]


def pass_over_sheet(title: str, grid: Grid, ledger: Ledger) -> None:
    cells = [*filled_cells(grid.lines), *(c for marked in grid.marks.values() for c in marked)]
    mend = "give it the name of a study table"
    if everyday := table_named(title, judgement.NAMES):
        mend = f"head its columns {', '.join(TABLES[everyday].header(Study()))}"
    elif decisions.is_like_measures(grid) or is_list_of_measures(title, grid):
        mend = "name it Measures, or choose Measures under “This sheet is” when you import"
    ledger.tell(
        grid.place,
        f"The {'hidden ' * ('hidden sheet' in grid.marks)}table “{title}” is not one that Riskcore "
        f"reads{f': {cited(list(dict.fromkeys(cells)))}' * bool(cells)}.",
        f"If it should count, {mend}; if not, remove it.",
        is_harmless=is_remark(title) or _is_cover(grid),
    )
    name_units(grid.place, dict.fromkeys(cells) if is_remark(title) else (), ledger)
    if is_remark(title) or _is_cover(grid):
        name_times(grid.place, (" ".join(texts).strip() for _, texts in grid.lines), ledger)


def _is_cover(grid: Grid) -> bool:
    """A few lone lines of text, none of which gives a figure or a unit."""
    cells = list(filled_cells(grid.lines))
    is_sparse = 0 < len(cells) == len(grid.lines) <= _MOST_COVER_LINES
    return is_sparse and grid.has_margins and not grid.marks and all(map(is_title, cells))


def _sheets(name: str, files: Mapping[str, bytes], ledger: Ledger) -> dict[str, Grid]:
    """Beside CSV tables, a workbook counts if it only adds tables: else it may be a copy."""
    from riskcore.sheets.excel_reader import read_grids

    stem = table_named(PurePath(name).stem)
    is_optional = has_csv_study(files)
    in_csv = {
        table_named(PurePath(n).stem, TABLES) for n in files if suffix_of(n) in csv_files.SUFFIXES
    }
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
    everyday = [(table_named(title, judgement.NAMES), grid) for title, grid in sheets.items()]
    yield from filter(None, judgement.confirmed(everyday))


def _is_report(sheets: Mapping[str, Grid]) -> bool:
    lines = sheets["Summary"].lines if "Summary" in sheets else ()
    return any(cells[0] == "Source" and "Riskcore" in cells[-1] for _, cells in lines)
