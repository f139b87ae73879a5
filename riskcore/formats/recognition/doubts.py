"""What is in doubt about a column of figures. Only a heading understood whole is sure."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from riskcore.content.wording import listed
from riskcore.formats.recognition.blocks import Block
from riskcore.formats.recognition.contents import sample, share
from riskcore.formats.recognition.headings import FIGURES, may_be_figure, role_of
from riskcore.formats.recognition.open_figures import is_open
from riskcore.formats.recognition.units import (
    CHANCE,
    Unit,
    described,
    left_over,
    names_both_kinds,
    unit_in,
)
from riskcore.sheets.accounting import cited, is_remark, name_times, name_units, speaks_of_unit
from riskcore.sheets.cells import Cell, fold, is_number
from riskcore.sheets.layout import IGNORED
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.numbers import is_blank, names_its_share, parse_number
from riskcore.study.spoken import names_a_time

_NEAR_ONE = 0.85
_BARE = re.compile(r"[\d.,]+(?:[eE][+-]?\d+)?")
# In a note, “2% of starts” or “3 per year” is a figure of its own, and no unit of the row's.
_OWN_FIGURE = re.compile(r"\d ?(?:times )?(?:[%‰]|per ?\w+|/ ?\w+)|\de-\d", re.IGNORECASE)


def how_to_say(block: Block, position: int, *roles: str) -> str:
    return (
        "Choose it above the column when you import, or add "
        f'--column "{block.title(position)}={roles[0]}"'
        + (f" (or {', '.join(roles[1:])})." if roles[1:] else ".")
    )


def by_own_unit(block: Block, position: int) -> tuple[list[Cell], list[Cell], list[Cell]]:
    """The figures that name a time, those written as a chance, and the rest. A row with a unit
    beside its figure is none of them."""
    stated = {line for own in block.having("unit") for line in block.columns[own]}
    timed, chances, bare = (list[Cell]() for _ in range(3))
    for line in block.columns[position]:
        if line in stated:
            continue
        if _BARE.fullmatch(text := block.shown(line, position)):  # most are, and this is quick
            bare.append(Cell(line, position, text))
        elif not is_open(text):
            kind = timed if names_a_time(text) else chances if names_its_share(text) else bare
            kind += [Cell(line, position, text)] * (not is_blank(text))
    return timed, chances, bare


def say_doubts(block: Block, position: int, unit: Unit | None, ledger: Ledger) -> None:
    """`unit` is None where each row states its own."""
    if not (reasons := list(_reasons(block, position, unit))):
        return
    block.unsure.add(position)
    role = block.roles[position]
    is_chance = unit and unit.column == "probability"
    others = ("probability", "percent", "success") if is_chance else ("rate", "rate-per-hour")
    roles = dict.fromkeys((role, *others, IGNORED))
    how = described(unit) if unit else "a figure in the unit that each row gives"
    ledger.tell(
        block.grid.place,
        f"The figures in {block.named(position)} were taken as {how}. {' '.join(reasons)}",
        f"Confirm it, or say what it is. {how_to_say(block, position, *roles)}",
    )


def _reasons(block: Block, position: int, unit: Unit | None) -> Iterator[str]:
    heading = block.headings.get(position, "")
    if position in block.unsure and role_of(heading) == "rate":
        yield "The heading names no unit that is known."
    elif position in block.unsure or not heading:
        yield "The column was found only by what it holds."
    elif unit and unit.is_success:
        yield "The heading seems to speak of success, not of failure."
    elif names_both_kinds(heading):
        stated = {line for own in block.having("unit") for line in block.columns[own]}
        figures = {n for n in block.columns[position] if is_number(block.shown(n, position))}
        if unit or figures - stated:
            yield "The heading names a frequency and a probability, and not every row says which."
    elif words := left_over(heading, unit):
        yield f"Of the heading, this was not understood: {quoted(words)}."
    if unit == CHANCE and not re.search("(?i)prob|pfd|demand", heading):
        timed, _, bare = by_own_unit(block, position)
        if timed and bare:
            yield (
                f"A figure with a time, such as {cited(timed[:1])}, was taken as a frequency. "
                f"These have no time, and so count as chances: {cited(bare)}."
            )
    if unit and unit.column == "probability" and not unit.is_success:
        values = [
            parse_number(text) * (1 if names_its_share(text) else unit.factor)
            for text in _shown(block, position)
        ]
        is_high = share(value >= _NEAR_ONE for value in values if value not in (0, 1)) > 0.5
        if is_high and (fold(heading) != "probability" or unit != CHANCE):
            yield "Most lie near 1, as chances of success do."


def _shown(block: Block, position: int) -> list[str]:
    texts = (block.shown(line, position) for line in block.columns[position])
    return list(filter(is_number, texts))


def say_mixture(block: Block, position: int, ledger: Ledger) -> None:
    """Under “%”, a bare 0.03 among percentages may be 3% that has lost its format."""
    cells = [Cell(n, position, block.shown(n, position)) for n in block.columns[position]]
    bare = [c for c in cells if is_number(c.text) and "%" not in c.text and parse_number(c.text)]
    bare = [cell for cell in bare if not names_its_share(cell.text)]
    if bare and any("%" in cell.text for cell in cells):
        ledger.tell(
            block.grid.place,
            f"In {block.named(position)}, only some cells show a % sign. The others were taken as "
            f"percentages too, so that 0.5 is 0.5%: {cited(bare)}.",
            "Write each with its % sign.",
        )


def say_unit_cells(block: Block, ledger: Ledger) -> None:
    for position in block.having("unit") if block.having(*FIGURES) else ():
        for text, line in {t: n for n, t in reversed(block.columns[position].items())}.items():
            with suppress(ValueError):  # it is refused with its row
                is_time = any(block.roles[n].startswith("mtbf") for n in block.having(*FIGURES))
                unit = unit_in(text, "mtbf-hours" if is_time else "unit")
                if unit and (words := left_over(text, unit)):
                    ledger.tell(
                        block.place(line),
                        f"The unit “{text}” was taken as {described(unit)}. This was not "
                        f"understood: {quoted(words)}.",
                        "Write it as “per year”, “per hour”, “per demand” or “%”.",
                    )


def say_noted_units(block: Block, ledger: Ledger) -> None:
    """A note is kept and a footnote may pass for an event, but neither changes a figure."""
    figures = {line for n in block.having(*FIGURES) for line in block.columns[n]}
    cells = [
        Cell(line, n, text)
        for n in block.having("note", "source", "category", "id")
        for line, text in block.columns[n].items()
        if (line in figures if block.roles[n] != "id" else _is_alone(block, line))
        and speaks_of_unit(_OWN_FIGURE.sub(" ", text))
    ]
    name_units(block.grid.place, cells if figures else (), ledger)


def say_noted_times(block: Block, ledger: Ledger) -> None:
    """Beside a rate, a remark such as “tested every 6 months” would change the figure."""
    rates = [n for n, unit in block.units.items() if unit.column == "frequency"]
    lines = {line for n in rates for line in block.columns[n]}
    remarks = [
        n
        for n in block.columns
        if block.roles.get(n) == "note" or (n not in block.roles and is_remark(block.title(n)))
    ]
    notes = (t for n in remarks for at, t in block.columns[n].items() if at in lines)
    name_times(block.grid.place, notes, ledger)


def _is_alone(block: Block, line: int) -> bool:
    return sum(line in cells for cells in block.columns.values()) == 1


def offer_figures(blocks: Sequence[Block], ledger: Ledger) -> None:
    """For a tree that is left with no figures, though some column could hold them."""
    for block in blocks:
        found = [
            n
            for n in block.columns
            if block.roles.get(n, "probability") in FIGURES
            and n not in block.chosen
            and share(is_number(t) and 0 < parse_number(t) < 1 for t in sample(block, n)) > 0.5
        ]
        found.sort(key=lambda n: not may_be_figure(block.title(n)))
        if found:
            block.unsure.update(found)
            ledger.tell(
                block.grid.place,
                f"No column was taken for the events' figures, though "
                f"{listed(map(block.named, found), joiner='or')} could hold them.",
                how_to_say(block, found[0], "probability", "percent", "success", "rate"),
            )
