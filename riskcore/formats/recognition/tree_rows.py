"""The rows of our own events table from the sheets that hold a tree, and what is said of them."""

from collections.abc import Sequence
from dataclasses import replace

from riskcore.content.wording import listed
from riskcore.formats.recognition import outlines
from riskcore.formats.recognition.asides import say_odd_causes
from riskcore.formats.recognition.blocks import Block, letter
from riskcore.formats.recognition.doubts import how_to_say, say_noted_times, say_noted_units
from riskcore.formats.recognition.figures import settle_units
from riskcore.formats.recognition.finding import Source
from riskcore.formats.recognition.headings import FIGURES, OF_COLUMN, ROLES
from riskcore.formats.recognition.joining import Events, name_outline
from riskcore.formats.recognition.logic import gate_of, operators
from riskcore.formats.recognition.mentions import is_outline, mentions
from riskcore.formats.recognition.nodes import Node
from riskcore.formats.recognition.repeats import join_repeats, say_repeats
from riskcore.formats.recognition.roles import has_tree
from riskcore.formats.recognition.units import kind_in
from riskcore.sheets.accounting import account, cited, name_units
from riskcore.sheets.cells import Cell, Row, Sheet, Spill, clean, filled_cells
from riskcore.sheets.layout import IGNORED
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.errors import Problem


def tree_rows(sources: Sequence[Source], ledger: Ledger) -> list[Row]:
    blocks = [block for source in sources for block in source.blocks]
    try:
        for block in blocks:
            settle_units(block, ledger)
    finally:
        ledger.layouts += [source.layout("events") for source in sources]
    nodes = [node for source in sources for node in source.listed]
    nested, details = list(nodes), list[tuple[Block, Node]]()
    by_block = []
    for block in (block for block in blocks if block.roles):
        by_block.append((block, found := mentions(block, ledger)))
        nested += found if is_outline(block) else []
        nodes += found if has_tree(block) else []
        details += [] if has_tree(block) else [(block, node) for node in found]
    join_repeats(nested, ledger)
    name_outline(nested, ledger)
    events = Events([*nodes, *_in_tree(details, nodes)], ledger)
    events.link(nodes)
    _drop_unused(events, details, nodes)
    for block, found in by_block:
        _take_late_kinds(block, found, events)
    headings = _headings(blocks)
    rows = [replace(row, headings=headings) for row in events.rows()]
    causes: dict[str, list[tuple[str, str]]] = {}
    for node in (node for key, node in events.by_id.items() if not events.inputs.get(key)):
        sheet = node.place.rpartition(", ")[0]
        causes.setdefault(sheet, []).append((node.label, quoted([node.label])))
    for sheet, named in causes.items():
        say_odd_causes(named, sheet, ledger)
    for block in blocks:
        _say_roles(block, ledger)
        say_noted_units(block, ledger)
        say_noted_times(block, ledger)
        say_repeats(block, ledger, block.having("name") if is_outline(block) else ())
        _account(block, ledger)
    ledger.notes += [
        f"{source.grid.place}: This text was read as a tree, by its indents and bullets."
        for source in sources
        if source.listed
    ]
    return rows


def _headings(blocks: Sequence[Block]) -> dict[str, str]:
    """The user's heading for each column of the events table, where only one went into it."""
    roles: dict[str, Sequence[str]] = {role: (role,) for role in ROLES}
    roles |= {column: (role,) for column, role in OF_COLUMN.items()}
    found: dict[str, str] = {}
    for column, own in (roles | dict.fromkeys(("probability", "frequency"), FIGURES)).items():
        headings = {block.headings.get(n, "") for block in blocks for n in block.having(*own)}
        found |= {column: headings.pop()} if len(headings) == 1 else {}
    return found


def _take_late_kinds(block: Block, nodes: Sequence[Node], events: Events) -> None:
    """A row with a unit and no figure is known to be no gate only once all sheets are linked."""
    for position in block.having("unit"):
        kinds = {line: kind_in(text) for line, text in block.columns[position].items()}
        for node in nodes if "occurs" in kinds.values() else ():
            own, kind = events.by_id.get(node.id), kinds.get(node.line)
            if not (own and kind) or own.gate or events.inputs.get(node.id) or any(own.figures):
                continue
            if not (own.cells.get("kind") or own.cells.get("test_interval_hours")):
                own.cells["kind"] = kind
                block.take(node.line, position)


def _in_tree(details: Sequence[tuple[Block, Node]], nodes: Sequence[Node]) -> list[Node]:
    """A table of figures may have ids where the tree has names, or the other way round."""
    ids = {node.id for node in nodes}
    names = {node.name.casefold() for node in nodes if node.name}
    for _, node in details:
        if node.id not in ids and node.name.casefold() in names:
            node.id = ""
        node.is_implied = bool(node.id) and node.id.casefold() in names - ids
    return [node for _, node in details]


def _drop_unused(
    events: Events, details: Sequence[tuple[Block, Node]], nodes: Sequence[Node]
) -> None:
    """A list of failure data may hold more than this tree needs."""
    used = {node.id for node in nodes}.union(events.inputs, *events.inputs.values())
    unused = [(block, node) for block, node in details if node.id not in used]
    for _, node in unused:
        events.by_id.pop(node.id, None)
    if unused:
        events.ledger.tell(
            unused[0][1].place,
            f"Rows that are in no tree were not used: {quoted(node.label for _, node in unused)}.",
            "If one is a cause, spell it as the tree does.",
        )


def _say_roles(block: Block, ledger: Ledger) -> None:
    by_role: dict[str, list[str]] = {}
    for position in block.having(*ROLES):
        by_role.setdefault(block.roles[position], []).append(block.named(position))
    said = [
        f"{listed(names)} as {role.removeprefix('as-').replace('-', ' ')}"
        for role, names in by_role.items()
    ]
    if is_outline(block) and not block.having("level", "outline", "level-names"):
        said += ["the indents or row groups as the tree"] * bool(outlines.indents(block))
    formulas = (text for n in block.having("logic") for text in block.columns[n].values())
    signs = dict.fromkeys(sign for text in formulas for sign in operators(text))
    said += [f"“{sign}” as {gate_of(sign)}" for sign in signs if not sign.isalpha()]
    if said:
        ledger.tell(block.grid.place, f"Columns were read: {'; '.join(said)}.", is_harmless=True)
    for position in sorted(block.unsure):
        if (role := block.roles.get(position)) in ("level", "logic"):
            ledger.tell(
                block.grid.place,
                f"Only by what it holds, {block.named(position)} was taken as: "
                f"{ROLES[role].lower()}.",
                f"Confirm it, or say what it is. {how_to_say(block, position, role, IGNORED)}",
            )


def say_footnotes(block: Block, ledger: Ledger) -> None:
    if cells := list(filled_cells(block.footnotes)):
        ledger.tell(
            block.grid.place,
            f"Below the table, this was not read: {cited(cells)}.",
            "If it should count, work it into a row of the table; if not, delete it.",
        )
        name_units(block.grid.place, cells, ledger)


def _account(block: Block, ledger: Ledger) -> None:
    """Name each cell that was not read, as for a table in our own form."""
    grid = block.grid
    if not block.roles:
        cells = list(filled_cells(grid.lines))
        message = f"This table adds nothing to the tree, and was not read: {cited(cells)}."
        ledger.tell(block.place(cells[0].line), message, "If it should count, give it a sheet.")
        return
    width = max((len(texts) for _, texts in grid.lines), default=0)
    header = [""] * width
    for position in block.columns:
        is_named = position in block.roles or position in block.headings or not block.headings
        title = block.title(position)
        header[position] = (
            f"{title} ({letter(position)})" if title in header else title
        ) * is_named
    left_out = set(block.having(IGNORED))
    rows, banners = [], set()
    for line, texts in block.body:
        read = {
            header[n]
            for n, text in enumerate(texts)
            if text
            and header[n]
            and ((line, n) in block.used or n in left_out or line not in block.columns[n])
        }
        if not read and any(isinstance(text, Spill) for text in texts):
            banners.add(line)
        rows.append(Row({}, block.place(line), line, read))
    say_footnotes(block, ledger)
    in_body = {row.line for row in rows}
    first = min(block.header_lines, default=block.body[0][0] if block.body else 0)
    lines = [
        (
            line,
            [
                t if header[n] or line < first or clean(t) != "-" else ""
                for n, t in enumerate(texts)
            ],
        )
        for line, texts in grid.lines
        if line < first or line in in_body
    ]
    sheet = Sheet([*filter(None, header)], rows, header, first, banners)
    account(replace(grid, lines=lines), sheet, ledger)


def no_tree(sources: Sequence[Source], place: str) -> Problem:
    """What was seen, and how to say what it is."""
    if sources and all(source.is_form for source in sources):
        return Problem(
            "This looks like a form's answers, which need the study's events.",
            "Open the study and import it there, or put it in one folder with the events. If it "
            f'is a tree, say so on the Import view, or add --sheet "{sources[0].sheet}=events".',
            place=sources[0].grid.place,
        )
    seen = []
    for source in sources[:6]:
        block = next(iter(source.blocks), None)
        if block and block.headings:
            columns = (f"“{heading}”" for heading in block.headings.values())
            seen.append(f"“{source.sheet}” has the columns {listed(columns, most=10)}.")
        else:
            cells: list[Cell] = list(filled_cells(source.grid.lines[:3]))
            seen.append(
                f"“{source.sheet}” {f'starts with {cited(cells)}' if cells else 'is empty'}."
            )
    return Problem(
        " ".join(["No fault tree was found: nothing says which event causes which.", *seen]),
        "A tree needs names, gate words such as AND and OR, and one of: a column of inputs or of "
        "parents, levels, numbering or indents. Say what the columns are on the Import view, or "
        'with --column "HEADING=ROLE" (id, name, gate, inputs, parent, level or outline).',
        place=place,
    )
