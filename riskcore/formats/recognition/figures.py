"""Which columns give the events' figures, and in what unit."""

import re
from contextlib import suppress

from riskcore.content.wording import listed
from riskcore.formats.recognition import vocabulary
from riskcore.formats.recognition.blocks import Block
from riskcore.formats.recognition.doubts import (
    by_own_unit,
    how_to_say,
    say_doubts,
    say_mixture,
    say_unit_cells,
)
from riskcore.formats.recognition.gate_words import plain
from riskcore.formats.recognition.headings import FIGURES, role_of
from riskcore.formats.recognition.open_figures import is_open
from riskcore.formats.recognition.units import (
    CHANCE,
    OF_ROLE,
    Unit,
    converted,
    factor_text,
    hours_in,
    is_for_a_year,
    left_over,
    unit_in,
)
from riskcore.sheets.accounting import cited, name_chances
from riskcore.sheets.cells import fold
from riskcore.sheets.ledger import Ledger
from riskcore.study.errors import StudyError
from riskcore.study.spoken import names_a_time

_TIMES, _AS_HEADED = ("duration", "test-interval"), "as-headed"
_OFTEN = re.compile("frequen|freq|haufigkeit|frecuen|частота")


def drop_rivals(block: Block) -> None:
    """Where rows have a probability and a rate, the rate is most likely what it was made from."""
    guessed = [n for n in block.having(*FIGURES) if n not in block.chosen]
    scores = [n for n in guessed if _is_score(block, n)]
    successes = [n for n in guessed if block.roles[n] == "success" and n not in scores]
    for position in scores if len(scores) < len(block.having(*FIGURES)) else ():
        del block.roles[position]
    for position in successes if successes[1:] else ():
        del block.roles[position]
    taken: set[int] = set()
    for position in sorted(block.having(*FIGURES), key=lambda n: _rank(block, n)):
        lines = block.columns[position].keys()
        if position in block.chosen or not taken & lines:
            taken |= lines
        elif not _rival(block, position) or (lines <= taken and _has_best(block, position)):
            del block.roles[position]


def _is_score(block: Block, position: int) -> bool:
    """Whole numbers from 1 to 10 under “Likelihood”, with no unit to make chances of them."""
    heading = block.headings.get(position, "")
    texts = {text.removesuffix(".0") for text in block.columns[position].values()}
    is_small = texts <= set(map(str, range(1, 11))) and bool(texts - {"1"})
    if not is_small or block.roles[position] != "probability" or block.having("unit"):
        return False
    try:
        return (unit_in(heading, "probability") or CHANCE).factor == 1
    except ValueError:
        return True


def _rank(block: Block, position: int) -> tuple[bool, ...]:
    is_own = fold(block.headings.get(position, "")) in ("probability", "frequency")
    role = block.roles[position]
    return position not in block.chosen, not is_own, role != "probability", role == "success"


def _rival(block: Block, position: int) -> bool:
    """Whether a column with as good a claim gives the same events a figure."""
    return any(
        _rank(block, other) == _rank(block, position)
        and block.columns[other].keys() & block.columns[position].keys()
        for other in block.having(block.roles[position])
        if other != position
    )


def _has_best(block: Block, position: int) -> bool:
    return any(_rank(block, other) < _rank(block, position) for other in block.having(*FIGURES))


def settle_units(block: Block, ledger: Ledger) -> None:
    if rivals := [n for n in block.having(*FIGURES) if n not in block.chosen and _rival(block, n)]:
        block.unsure.update(rivals)
        raise StudyError.of(
            f"{block.named(rivals[0])} is not the only column that gives these events a figure: "
            f"so does {listed(map(block.named, rivals[1:]))}.",
            f"Say which counts. {how_to_say(block, rivals[0], block.roles[rivals[0]], 'ignore')}",
            place=block.grid.place,
        )
    for position in block.having(*FIGURES, *_TIMES):
        role, heading = block.roles[position], block.headings.get(position, "")
        if _is_self_stated(block, position):
            block.roles[position], block.units[position] = "probability", CHANCE
            _say_self_stated(block, position, ledger)
            continue
        if unit := _settle_unit(block, position, ledger):
            block.units[position] = unit
            same = (name for name, own in OF_ROLE.items() if _is_same(own, unit))
            block.roles[position] = next(same, role if role in _TIMES else _AS_HEADED)
            if not any(_is_same(own, unit) for own in OF_ROLE.values()):
                said = "1 over its figures" if unit.is_inverse else "its figures"
                factor = factor_text(1 / unit.factor if unit.is_inverse else unit.factor)
                message = f"By the unit in “{heading}”, {said} were multiplied by {factor}."
                ledger.tell(block.grid.place, message, is_harmless=True)
            if unit.column == "probability" and is_for_a_year(heading, unit):
                ledger.yearly_heading = block.grid.place, heading
            if unit.has_percent:
                say_mixture(block, position, ledger)
            elif unit.column == "frequency" and not unit.is_inverse:
                _say_chances(block, position, ledger)
        if role in FIGURES and position not in block.chosen:
            is_by_row = block.having("unit") and unit == CHANCE
            say_doubts(block, position, None if is_by_row else unit, ledger)
    say_unit_cells(block, ledger)


def _is_self_stated(block: Block, position: int) -> bool:
    """Frequencies among chances, each with its own unit, under a heading that gives none."""
    heading = block.headings.get(position, "")
    if block.roles[position] not in ("rate", "probability") or position in block.chosen:
        return False
    with suppress(ValueError):
        if not hours_in(heading) and unit_in(heading, "probability") in (None, CHANCE):
            timed, chances, bare = by_own_unit(block, position)
            return bool(timed and chances) and not bare
    return False


def _say_self_stated(block: Block, position: int, ledger: Ledger) -> None:
    timed, chances, _ = by_own_unit(block, position)
    heading = plain(block.headings.get(position, "").replace("/", " "))
    is_understood = set(left_over(heading, CHANCE)) <= {"how", "often", "likely", "or"}
    # Under “Frequency” alone, “1 in 100” may mean once in 100 years.
    if is_understood and re.search(rf"\b(?:{vocabulary.CHANCE}|likely)\b", heading):
        block.unsure.discard(position)
    else:
        block.unsure.add(position)
    ledger.tell(
        block.grid.place,
        f"Each figure in {block.named(position)} was read by its own unit. As frequencies: "
        f"{cited(timed)}. As chances: {cited(chances)}.",
        f"Confirm it, or say what it is. {how_to_say(block, position, 'probability', 'ignore')}",
        is_harmless=position not in block.unsure,
    )


def _say_chances(block: Block, position: int, ledger: Ledger) -> None:
    """Among rates, 30% may be 0.3 a year, or a chance on demand."""
    timed, chances, _ = by_own_unit(block, position)
    if timed and chances:
        block.unsure.add(position)
        raise StudyError.of(
            f"{block.named(position)} is taken for rates, but it has chances: {cited(chances)}.",
            "Write each rate with its time, as in “0.3 a year”. If the others are chances, choose "
            "Probability above the column when you import, or add "
            f'--column "{block.title(position)}=probability".',
            place=block.grid.place,
        )
    # A cell that is no plain number is refused later, unless the unit is applied to it here.
    is_applied = block.units[position].factor != 1
    read = [c for c in chances if is_applied or c.text != block.columns[position][c.line]]
    name_chances(block.grid.place, block.title(position), read, ledger)


def _settle_unit(block: Block, position: int, ledger: Ledger) -> Unit | None:
    """None where each row states its own."""
    role, heading = block.roles[position], block.headings.get(position, "")
    is_chosen, is_headed = position in block.chosen, role == _AS_HEADED
    if is_chosen and role not in (*_TIMES, _AS_HEADED):
        return OF_ROLE[role]
    if is_headed and (role := role_of(heading)) not in FIGURES:
        role = "rate" if hours_in(heading) else "probability"
    try:
        unit = unit_in(heading, role)
    except ValueError:
        raise _no_unit(block, position) from None
    if unit is None and is_headed:
        raise _no_unit(block, position)
    if unit is None and role not in ("probability", "success", *_TIMES):
        cells = block.columns[position].values()
        is_timed = role != "rate" and all(re.search("[a-df-z]", t.casefold()) for t in cells)
        if block.having("unit") or is_timed or all(map(names_a_time, cells)):
            return None
        if not _OFTEN.fullmatch(plain(heading)[:10].removesuffix("cy").removesuffix("ce")):
            raise _no_unit(block, position)
        if fold(heading) != "frequency":
            block.unsure.add(position)
    if unit is None and role in _TIMES and not is_chosen and "hours" not in fold(heading):
        ledger.tell(block.grid.place, f"“{heading}” was read as hours.", "Head it with its unit.")
    return unit or OF_ROLE[role]


def _is_same(one: Unit, other: Unit) -> bool:
    is_alike = one._replace(factor=other.factor, has_percent=other.has_percent) == other
    is_alike &= one.column != "frequency" or one.has_percent == other.has_percent
    return is_alike and abs(one.factor / other.factor - 1) < 1e-9


def _no_unit(block: Block, position: int) -> StudyError:
    block.unsure.add(position)
    role, heading = block.roles[position], block.headings.get(position, "")
    example, roles = "Rate (per year)", ["rate", "rate-per-hour", "fit", "probability"]
    if role.startswith("mtbf"):
        example, roles = "MTBF (years)", [*FIGURES[-2:]]
    elif role == "probability" and not hours_in(heading):
        example, roles = "Probability (per 1000 demands)", ["probability", "percent"]
    mend = f"Put it in the heading, as in “{example}”. Or: {how_to_say(block, position, *roles)}"
    if role == "rate" and len(set(map(names_a_time, block.columns[position].values()))) > 1:
        mend += " If the figures that name no time are chances, choose Probability."
    return StudyError.of(
        f"The unit of {block.named(position)} is not clear.", mend, place=block.grid.place
    )


def figure_cells(block: Block, line: int) -> dict[str, str]:
    """A row's figures and times, under the events table's headings and in its units."""
    found: dict[str, str] = {}
    for position in block.having(*FIGURES, *_TIMES):
        if not (text := block.take(line, position)):
            continue
        # A time that is left blank would change what the row's figure means, so it is refused.
        if block.roles[position] in FIGURES and is_open(text):
            continue
        try:
            unit = _unit_of(block, line, position, text)
            is_scaled = unit.column == "probability" and unit.factor != 1
            if unit.has_percent or is_scaled or unit.is_inverse:
                text = block.shown(line, position)
            column, cell = converted(text, unit)
            if found.setdefault(column, cell) != cell:
                raise ValueError("The row has another figure already: keep one.")
        except ValueError as error:
            message = f"{block.named(position)} cannot be “{text[:80]}”."
            raise StudyError.of(message, str(error), place=block.place(line)) from None
    return found


def _unit_of(block: Block, line: int, position: int, text: str) -> Unit:
    role, own = block.roles[position], block.units.get(position)
    stated = [block.take(line, n) for n in block.having("unit") if role in FIGURES]
    if not any(stated):
        if own or re.search("[a-df-z]", text.casefold()):
            return own or OF_ROLE[role]
        raise ValueError("Give its unit, such as “per year”.")
    try:
        unit = unit_in(stated[0], "mtbf-hours" if (own or OF_ROLE[role]).is_inverse else "unit")
    except ValueError:
        unit = None
    if unit is None:
        raise ValueError(f"Its unit “{stated[0]}” is not known: write “per year” or “per demand”.")
    if own and own.is_success:
        if unit.column != own.column:
            raise ValueError(f"A chance of success cannot have the unit “{stated[0]}”.")
        unit = unit._replace(is_success=True)
    if own and own.factor != 1 and not _is_same(own, unit):
        raise ValueError(f"Its unit “{stated[0]}” differs from the heading's: keep one.")
    return unit
