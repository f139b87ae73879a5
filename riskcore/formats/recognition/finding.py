"""Which of a user's sheets hold the tree, and which add figures or names to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from riskcore.formats.recognition import roles
from riskcore.formats.recognition.blocks import Block, blocks_of
from riskcore.formats.recognition.choices import chosen_table
from riskcore.formats.recognition.contents import gate_lines, tokens
from riskcore.formats.recognition.edges import settle_edges
from riskcore.formats.recognition.figures import drop_rivals
from riskcore.formats.recognition.gate_words import split_gate
from riskcore.formats.recognition.headings import FIGURES, OF_COLUMN, ROLES, role_of
from riskcore.formats.recognition.logic import operands
from riskcore.formats.recognition.nodes import NO_PARENT, Node
from riskcore.formats.recognition.ratings import is_form
from riskcore.formats.tables import table_named
from riskcore.formats.tables.tree import EVENTS
from riskcore.sheets.cells import Grid, Names, as_sheet, fold
from riskcore.sheets.layout import IGNORED, Column, Layout
from riskcore.sheets.ledger import Ledger

_KEYS = ("id", "name", "level-names", "outline")


@dataclass
class Source:
    """A sheet or a file that may hold a tree."""

    sheet: str
    grid: Grid
    is_said: bool = False  # to be the events table, by its name or by the user
    blocks: list[Block] = field(default_factory=list)
    listed: list[Node] = field(default_factory=list)  # if it is a text with a list
    is_own: bool = False  # in our own form, so that the events table's reader takes it as it is
    is_form: bool = False  # a form's answers, whose repeats could pass for levels

    @property
    def trees(self) -> list[Block]:
        return [
            block
            for block in self.blocks
            if roles.has_tree(block)
            and not self.is_form
            and (self.is_said or roles.has_gates(block) or block.chosen or _is_headed(block))
        ]

    @property
    def names(self) -> list[int]:
        """In our own form, the column of names that goes unread, as “Event” does beside “ID”."""
        own = own_columns(self.grid)[1] if self.is_own and self.blocks else {}
        spare = [n for n, (head, role) in own.items() if (role, role_of(head)) == (IGNORED, "name")]
        is_named = any(role == "name" for _, role in own.values())
        return [] if is_named else [n for n in spare if self.blocks[0].roles.get(n) == "name"]

    def layout(self, table: str) -> Layout:
        if self.is_own:
            line, own = own_columns(self.grid)
            own |= {n: (own[n][0], "name") for n in self.names}
            headed = tuple(Column(n, heading, role) for n, (heading, role) in own.items())
            return Layout(self.sheet, self.grid, table, line, headed, dict(ROLES))
        firsts = [block for block in self.blocks if block.is_first]
        columns = tuple(
            Column(n, block.headings.get(n, ""), block.roles.get(n, IGNORED), n not in block.unsure)
            for block in firsts
            for n in block.columns
        )
        line = max(firsts[0].header_lines, default=0) if firsts else 0
        is_sure = all(column.is_sure for column in columns)
        return Layout(self.sheet, self.grid, table, line, columns, dict(ROLES), is_sure)


def _is_headed(block: Block) -> bool:
    headings = (fold(block.headings.get(n, "")) for n in block.having("parent"))
    return block.is_edges or any(heading.startswith("parent") for heading in headings)


def examine(source: Source, ledger: Ledger) -> None:
    if not source.listed:
        # One or two letters name a column by its place.
        said = {fold(c.column) for c in ledger.choices if c.column[2:] or not c.column.isascii()}
        source.blocks = blocks_of(source.sheet, source.grid, said)
    for block in source.blocks:
        roles.assign_roles(block, ledger)
        drop_rivals(block)
    is_named = table_named(source.sheet) or chosen_table(source.sheet, ledger)
    is_open = source.blocks and not is_named and not any(map(_shows_events, source.blocks))
    source.is_form = bool(is_open) and is_form(source.grid)


def _shows_events(block: Block) -> bool:
    """By more than a guess from what its columns hold."""
    return bool(block.chosen or roles.has_gates(block)) or any(
        role_of(heading) in (*roles.LINKS, *roles.OUTLINES) or fold(heading) in EVENTS.columns[1:]
        for heading in block.headings.values()
    )


def own_columns(grid: Grid) -> tuple[int, dict[int, tuple[str, str]]]:
    """The header's line; and by position, each heading and the role that it has in our own form."""
    sheet = as_sheet(Grid(grid.place, grid.lines[:200]), EVENTS.spellings(), [])
    texts = next((texts for line, texts in grid.lines if line == sheet.header_line), ())
    known = {*EVENTS.columns, "parent"}
    return sheet.header_line, {
        n: (texts[n].strip(), OF_COLUMN.get(column, column) if column in known else IGNORED)
        for n, column in enumerate(sheet.header)
        if column
    }


def is_own_form(source: Source, has_figures: bool) -> bool:
    """Whether recognising it would add nothing that it lacks. So what opened once opens alike."""
    own = {n: role for n, (_, role) in own_columns(source.grid)[1].items() if role != IGNORED}
    if "id" not in own.values() or source.listed or any(b.chosen for b in source.blocks):
        return False
    block, *others = source.blocks
    if source.is_form or block.is_edges or block.having("logic"):
        return False
    if len(block.header_lines) > 1 and block.having(*FIGURES) and _has_units_below(block):
        return False
    if not any(block.columns.get(n) for n, role in own.items() if role in roles.LINKS):
        return not roles.has_tree(block) and not _adds_figures(block, own, has_figures)
    if any(other.having(*FIGURES) and not other.is_first for other in others):
        return bool(block.having(*FIGURES))
    is_gated = any(n in own and own[n] == "gate" for n in block.having("gate"))
    more = [n for n in block.having("inputs", "gate", "votes", "unit") if n not in own]
    more = [n for n in more if block.headings.get(n) and block.columns[n]]
    more = [n for n in more if block.roles[n] != "gate" or not is_gated]
    key = next(n for n, role in own.items() if role == "id")
    ids = list(block.columns.get(key, {}).values())
    inputs = next((block.columns.get(n, {}) for n, role in own.items() if role == "inputs"), {})
    gates = [block.columns.get(key, {}).get(line, "") for line in inputs]
    is_single = all(
        len(text.replace(";", " ").split()) == 1 or text in ids
        for text in list(inputs.values())[:50]
    )
    is_pairs = (len(set(gates)) < len(gates) or "" in gates) and "parent" not in own.values()
    is_pairs = is_pairs and (is_single or len(gates) == len(block.body))
    is_bare = bool(inputs) and len(inputs) == len(block.body)
    is_in_names = not block.having("gate") and roles.has_gates(block)
    is_turned = block.roles.get(key) == "inputs" or _is_by_name(block, own, ids)
    is_other = more or is_pairs or is_bare or is_in_names or is_turned
    return not (is_other or _adds_figures(block, own, has_figures))


def _is_as_written(grid: Grid) -> bool:
    """Empty, or headed as Riskcore writes it."""
    return not grid.lines or {"id", "gate", "inputs", "applies", "probability"} <= {
        *grid.lines[0][1]
    }


def _has_units_below(block: Block) -> bool:
    return any(fold(block.headings[n]) not in EVENTS.spellings() for n in block.having(*FIGURES))


def _is_by_name(block: Block, own: Mapping[int, str], ids: Sequence[str]) -> bool:
    """Whether links give names in place of ids, or 0 for none; or ids have commas."""
    # Our own form takes “Event” for the ids, though links may give the “Ref” beside it.
    keys = block.having("name", "id")
    names = {text for n in keys for text in block.columns[n].values()} - set(ids)
    links = (t for n, role in own.items() if role in roles.LINKS for t in block.columns[n].values())
    known, words = Names(ids), {word for one in ids for word in one.split()}
    parts = (part.strip() for text in links for part in text.split(";"))
    return any("," in one and " " in one for one in ids) or any(
        (part in names or part in NO_PARENT)
        and part not in known
        and not words & set(part.replace(",", " ").split()[:1])
        for part in parts
    )


def _adds_figures(block: Block, own: Mapping[int, str], has_figures: bool) -> bool:
    added = [n for n in block.having(*FIGURES) if n not in own and n not in block.unsure]
    return bool(added) and not has_figures


def tree_sources(sources: Sequence[Source], has_figures: bool, ledger: Ledger) -> list[Source]:
    """Those that make up the tree, each with only the tables that count.

    `has_figures` says that the study has ratings or data, which a guess must not override.
    """
    said = [source for source in sources if source.is_said]
    if len(said) == 1 and not ledger.choices and _is_as_written(said[0].grid):
        said[0].is_own = True
        return said
    for source in sources:
        examine(source, ledger)
    settle_edges([b for s in sources if not s.is_form for b in s.blocks], ledger)
    found = [source for source in sources if source.trees or source.listed]
    shown = [source for source in found if "hidden sheet" not in source.grid.marks]
    found = [s for s in found if s.is_said or s in shown or not shown]
    if any(source.trees or source.listed for source in said):
        found = said
    if len(said) == 1 and (not found or found == said):
        said[0].is_own = is_own_form(said[0], has_figures)
    elif len(found) == 1 and not said:
        found[0].is_own = is_own_form(found[0], has_figures)
    if not found:
        return [source for source in said if source.is_own]
    trees = [block for source in found for block in source.trees]
    keys = _mentioned(trees, [node for source in found for node in source.listed])
    is_complete = any(b.having(*FIGURES, "expression") for b in trees) and not _is_gates_only(trees)
    is_complete = is_complete and any(map(roles.has_gates, trees))
    kept = []
    for source in sources:
        own = source.trees if source in found else []
        is_wanted = source.is_said or not (is_complete or (has_figures and found[0].is_own))
        details = [
            block
            for block in source.blocks
            if not roles.has_tree(block)
            and (is_wanted or chosen_table(source.sheet, ledger))
            and not (block.unsure and found[0].is_own and not source.is_said)
            and _is_about(block, keys, source.is_said, trees)
        ]
        if source in found or details:
            source.blocks = [b for b in source.blocks if any(b is o for o in (*own, *details))] + [
                b for b in source.blocks if not any(b is o for o in (*own, *details)) and _left(b)
            ]
            kept.append(source)
    if len(kept) > 1 or sum(bool(block.roles) for block in kept[0].blocks) > 1:
        for source in kept:
            source.is_own = (
                source.is_own
                and len(kept) == 1
                and len(source.blocks) > 1
                and all(block.is_first for block in source.blocks)
                and not _is_gates_only(trees)
            )
    return kept


def _left(block: Block) -> bool:
    """A table beside the tree that adds nothing to it: its cells are only to be named."""
    block.roles.clear()
    return True


def _is_gates_only(trees: Sequence[Block]) -> bool:
    return all(
        any(len(block.columns[n]) == len(block.body) for n in block.having("inputs", "logic"))
        or (block.having("parent") and len(gate_lines(block)) == len(block.body))
        for block in trees
    ) and bool(trees)


def _mentioned(trees: Sequence[Block], nodes: Sequence[Node]) -> set[str]:
    found = {Names.key(node.name) for node in nodes}
    for block in trees:
        for position in block.having(*_KEYS, "inputs", "logic"):
            for text in block.columns[position].values():
                found.add(Names.key(split_gate(text)[0]))
                if block.roles[position] == "inputs":
                    found.update(tokens(text, ()), map(Names.key, text.split(";")))
                elif block.roles[position] == "logic":
                    found.update(map(Names.key, operands(text)))
    return found


def _is_about(block: Block, keys: set[str], is_said: bool, trees: Sequence[Block]) -> bool:
    """Whether it lists the tree's events, with something to add. It settles which is the key."""
    hits = {
        n: len({Names.key(text) for text in cells.values()} & keys)
        for n, cells in block.columns.items()
        if block.roles.get(n, "id") in ("id", "name")
    }
    key = max(hits, key=lambda n: (hits[n], block.roles.get(n) == "id"), default=0)
    if not hits.get(key) or (hits[key] < min(len(block.body), len(keys)) / 4 and not is_said):
        return False
    if key not in block.having("id", "name"):
        block.roles = {n: r for n, r in block.roles.items() if r != "id"} | {key: "id"}
    is_needed = _is_gates_only(trees) and block.having("name") and block.having("id")
    adds_gates = trees and roles.has_gates(block) and not any(map(roles.has_gates, trees))
    return bool(is_said or block.having(*FIGURES, "expression") or is_needed or adds_gates)
