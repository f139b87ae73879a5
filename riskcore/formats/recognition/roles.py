"""What each column of a tree is: as the user says, by its heading, or by what it holds."""

import re
from contextlib import suppress
from itertools import islice

from riskcore.formats.recognition.blocks import Block
from riskcore.formats.recognition.choices import chosen_roles
from riskcore.formats.recognition.contents import (
    SAMPLE,
    gate_lines,
    is_level,
    is_numbering,
    is_words,
    level_columns,
    sample,
    share,
    tokens,
    unclaimed,
)
from riskcore.formats.recognition.gate_words import LETTERS, is_logic, meaning, plain, split_gate
from riskcore.formats.recognition.headings import FIGURES, ROLES, may_be_figure, role_of
from riskcore.formats.recognition.logic import gate_of, operands, operators, split_equation
from riskcore.formats.recognition.open_figures import is_open
from riskcore.formats.recognition.outlines import indents, lettered, level_number
from riskcore.formats.recognition.units import unit_in
from riskcore.sheets.cells import Names
from riskcore.sheets.ledger import Ledger
from riskcore.study.numbers import parse_number
from riskcore.study.spoken import names_a_time, parse_chance

LINKS = ("inputs", "parent", "logic")
OUTLINES = ("level", "outline", "level-names")
_MANY = ("gate", "inputs", "parent", "level-names", "note", *FIGURES)
_OF_LOGIC = re.compile("logi|formul|formel|equation|boole")
_VALUE = re.compile("values?|figure|estimate|wert|valeur|valor|valore|waarde")
_ABOUT_A_RATE = re.compile(r"/|\bper\b|\bpro\b|\bpar\b")


def assign_roles(block: Block, ledger: Ledger) -> None:
    positions = block.columns if block.is_first else ()
    block.roles = chosen_roles(block.sheet, block.headings, positions, ROLES, ledger)
    block.chosen = set(block.roles)
    _find_gates(block)
    _find_logic(block)
    _by_headings(block)
    if not block.having("level-names", *LINKS):
        _find_paths(block)
    if not block.having("level-names", "logic"):
        _find_links(block)
    if not block.having(*LINKS, *OUTLINES):
        _find_outline(block)
    _find_names(block)
    _turn_pairs(block)
    _find_figure(block)


def has_tree(block: Block) -> bool:
    """Whether it says which event lies under which."""
    if not block.having("id", "name", "outline", "level-names", "logic"):
        return False
    return any(block.columns[n] for n in block.having(*LINKS, *OUTLINES)) or bool(indents(block))


def has_gates(block: Block) -> bool:
    names = (
        t for n in block.having("id", "name", "level-names") for t in block.columns[n].values()
    )
    return any(block.columns[n] for n in block.having("gate", "logic")) or any(
        split_gate(name)[1] for name in names
    )


def _find_gates(block: Block) -> None:
    if block.having("gate"):
        return
    for position in unclaimed(block):
        texts, role = sample(block, position), role_of(block.headings.get(position, ""))
        if role not in ("", "gate", "kind", "name", "id", "votes", "category"):
            continue
        known = share(meaning(t) and (is_logic(t) or "/" not in meaning(t)) for t in texts)
        has_logic = any(map(is_logic, texts))
        is_letters = {plain(t) for t in texts if not meaning(t)} in ({"y", "o"}, {"e", "o"})
        if role == "gate":
            is_gate = has_logic or known > 0.5 or all(plain(t) in LETTERS for t in texts)
        else:
            is_gate = (has_logic and known > 0.7) or (is_letters and not role)
        if is_gate:
            block.roles[position] = "gate"


def _find_logic(block: Block) -> None:
    """Formulas of other rows' ids. Beside gate words, “A|B” or “A and B” is only a list."""
    headed = {n: role_of(heading) for n, heading in block.headings.items()}
    linked = {n for n, role in headed.items() if role in (*LINKS, *OUTLINES) and block.columns[n]}
    kinds = [n for n in block.having("gate") if n not in block.chosen]  # “basic” among formulas
    for position in [] if block.having(*LINKS) else (*unclaimed(block), *kinds):
        role = headed.get(position, "")
        if linked - {position} or role not in ("", "gate", "inputs", "expression"):
            continue
        texts = [text for text in sample(block, position) if not meaning(text)]
        is_equations = share(split_equation(text)[0] for text in texts) == 1
        formulas = [split_equation(text)[1] for text in texts if operators(text)]
        if not formulas or not (is_equations or len(formulas) >= len(texts) / 2):
            continue
        is_headed = bool(_OF_LOGIC.search(plain(block.headings.get(position, ""))))
        if gate_lines(block) and not is_headed:
            continue
        names = [Names.key(name) for text in formulas for name in operands(text)]
        keys = {
            n: set(map(Names.key, block.columns[n].values()))
            for n in (*block.having("id", "name"), *unclaimed(block))
            if n != position and is_words(block, n)
        }
        hits = {n: share(name in known for name in names) for n, known in keys.items()}
        known = max(hits.values(), default=0)
        is_coded = role != "expression" and all(" " not in n and _value(n) < 0 for n in names)
        signs = {sign for text in formulas for sign in operators(text)}
        is_sure = {"AND", "OR"} <= set(map(gate_of, signs)) or all(map(str.isupper, signs))
        is_found = known >= 0.8 or (is_coded and (known or is_headed or is_equations))
        if is_found and (is_sure or role != "inputs"):
            block.roles[position] = "logic"
            block.unsure |= set() if is_sure or is_headed else {position}
            key = max(hits, key=hits.__getitem__, default=position)
            is_keyless = not (is_equations or {"id", "name"} & {*headed.values()})
            if (
                (known or is_keyless)
                and headed.get(key, "") in ("", "gate")
                and not block.having("id")
            ):
                block.roles.setdefault(key, "id")
            return


def _by_headings(block: Block) -> None:
    headed = {n: role_of(h) for n, h in block.headings.items() if n not in block.roles}
    has_links = any(role in LINKS for role in (*headed.values(), *block.roles.values()))
    names = [n for n, role in headed.items() if role == "name" and block.columns[n]]
    names += [n for n in headed if plain(block.headings[n]) == "intermediate" and block.columns[n]]
    if not has_links and (levels := level_columns(block, sorted(set(names)))):
        block.roles |= dict.fromkeys(levels, "level-names")
    for position, role in headed.items():
        texts = sample(block, position)
        if position in block.roles:
            continue
        if role == "gate" and block.having("gate"):
            # Beside the gates' words, a column headed “Gate” names the gates.
            is_named = plain(block.headings[position]) == "gate" and texts
            role = "" if not is_named else "parent" if block.having("id") else "id"
            role = "" if role == "parent" and has_links else role
        elif role == "name" and block.having("name") and not block.having("id"):
            if "id" not in headed.values():  # of two, the shorter is the id
                both = [*block.having("name"), position]
                short, long = sorted(both, key=lambda n: sum(map(len, sample(block, n))))
                if len(block.columns[short]) < len(block.columns[long]):
                    short, long = long, short
                block.roles |= {short: "id", long: "name"}
                continue
        elif role == "level" and not share(level_number(t) is not None for t in texts) > 0.8:
            role = "outline" if is_numbering(block, position) else ""
        elif (role in FIGURES and not share(re.search(r"\d|once|twice", t) for t in texts)) or (
            role == "success" and not _holds_chances(block, position)
        ):
            role = ""
        if role in ("level", "outline") and has_links:
            continue
        is_said = any(
            block.roles[n] == role or {role, block.roles[n]} <= set(FIGURES) for n in block.chosen
        )
        if role and (role in _MANY or not block.having(role)) and not (is_said and role == "gate"):
            block.roles[position] = role


def _holds_chances(block: Block, position: int) -> bool:
    """“Reliability” may as well head a score for the data."""
    with suppress(ValueError):
        unit = unit_in(block.headings[position], "success")
        values = [_value(text) * (unit.factor if unit else 1) for text in sample(block, position)]
        return max(values) <= 1 and any(0 < value < 1 for value in values)
    return False


def _find_paths(block: Block) -> None:
    """Each row starts with the top event. Shared causes would make its levels look like links."""
    levels = level_columns(block, [n for n in unclaimed(block) if is_words(block, n)])
    if levels[2:] and len(set(block.columns[levels[0]].values())) == 1:
        block.roles |= dict.fromkeys(levels, "level-names")


def _find_links(block: Block) -> None:
    """A column whose values are other rows' ids holds their inputs, or their parents."""
    gates, free = gate_lines(block), unclaimed(block)
    links = block.having(*LINKS)
    keys = [*block.having("id", "name"), *([] if block.having("id") else free)]
    best: tuple[int, int, list[int]] = (0, 0, [])
    for key in (key for key in keys if len(block.columns[key]) >= 0.6 * len(block.body)):
        own = {line: Names.key(split_gate(t)[0]) for line, t in block.columns[key].items()}
        known, hits, referring = set(own.values()), 0, []
        for other in (n for n in (*links, *free) if n != key):
            cells = list(islice(block.columns[other].items(), SAMPLE))
            found = [
                token in known and token != own.get(line)
                for line, text in cells
                for token in tokens(text, known)
            ]
            is_on_gates = bool(gates) and all(line in gates for line, _ in cells)
            # In a table of gates alone, most inputs are listed elsewhere.
            least = 0.01 if is_on_gates and len(gates) == len(block.body) else 0.8
            is_count = not is_words(block, other) and not gates
            if other in links or (share(found) >= least and not is_count):
                hits += sum(found)
                referring.append(other)
        best = max(best, (hits, -key, referring))
    hits, key, referring = best[0], -best[1], best[2]
    if hits and not (not links and any(is_level(block, n) for n in referring)):
        if key not in block.roles:
            block.roles[key] = "id"
        for other in (n for n in referring if n not in block.roles):
            on_gates = share(line in gates for line in block.columns[other])
            role = "inputs" if on_gates == 1 else "parent"
            if not links or (role == "inputs" and block.having("inputs")):
                block.roles[other] = role
    # Inputs run on to the right, under no heading; or through a table of gates alone.
    for position in unclaimed(block):
        is_on_gates = block.columns[position].keys() <= block.columns.get(position - 1, {}).keys()
        if block.roles.get(position - 1) == "inputs" and is_on_gates:
            heading, before = (block.headings.get(n, "") for n in (position, position - 1))
            is_like = heading.rstrip("0123456789") in ("", before.rstrip("0123456789"))
            if not block.headings:  # then it may as well hold the gates' names
                known = {t for n in block.having("id") for t in block.columns[n].values()}
                has_spaces = any(" " in text for text in sample(block, position))
                is_like = not has_spaces or any(" " in text for text in known)
            if is_like and not any(0 < _value(text) < 1 for text in sample(block, position)):
                block.roles[position] = "inputs"


def _find_outline(block: Block) -> None:
    for position in (*block.having("id"), *unclaimed(block)):
        if position not in block.chosen and is_numbering(block, position):
            block.roles[position] = "outline"
            ids = [n for n in unclaimed(block) if role_of(block.headings.get(n, "")) == "id"]
            block.roles |= dict.fromkeys([] if block.having("id") else ids[:1], "id")
            return
    words = sorted(n for n in (*unclaimed(block), *block.having("name")) if is_words(block, n))
    if levels := level_columns(block, [n for n in words if n not in block.chosen]):
        block.roles |= dict.fromkeys(levels, "level-names")
        return
    block.roles |= {n: "name" for n in words if not block.having("name") and indents(block, n)}
    for position in () if indents(block) else unclaimed(block):
        if is_level(block, position):
            block.roles[position] = "level"
            block.unsure.add(position)
            return
    # Last of all, since ids such as 2a may only tell twins apart.
    for position in () if indents(block) else (*block.having("id"), *unclaimed(block)):
        if position not in block.chosen and is_numbering(block, position, lettered):
            block.roles[position] = "outline"
            return


def _find_names(block: Block) -> None:
    if block.having("name", "level-names"):
        return
    full = [
        n
        for n in unclaimed(block)
        if len(set(block.columns[n].values())) >= 0.5 * len(block.body) and is_words(block, n)
    ]
    full.sort(key=lambda n: (not indents(block, n), -sum(map(len, sample(block, n)))))
    if full:
        block.roles[full[0]] = "name"
    if full[1:] and not block.having("id", *LINKS):
        is_code = not any(" " in text for text in sample(block, full[-1]))
        block.roles |= {full[-1]: "id"} if is_code else {}


def _turn_pairs(block: Block) -> None:
    """In a list of pairs, the gate word may be the parent's. Then it stands beside leaves too."""
    parents, inputs, keys = block.having("parent"), block.having("inputs"), block.having("id")
    if len(parents) == len(inputs) == 1 and not keys and {*parents, *inputs} <= block.chosen:
        block.roles[parents[0]] = "id"
    if len(parents) != 1 or block.chosen & {*parents, *keys, *inputs}:
        return
    above, gates = block.columns[parents[0]], gate_lines(block)
    if not (keys or block.having("name")) and len(inputs) == 1:  # headed “Parent” and “Child”
        block.roles[inputs[0]], keys = "id", inputs
    keys = keys or block.having("name")
    if not keys or len(above) < len(block.columns[keys[0]]) or block.having("inputs"):
        return
    known = set(above.values())
    stated = {above[line] for line in gates if line in above}
    leaves = (line for line, text in block.columns[keys[0]].items() if text not in known)
    if stated == known and any(line in gates for line in leaves):
        block.roles |= {parents[0]: "id", keys[0]: "inputs"}


def _value(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        return 0.5 if names_a_time(text) else -1


def _figure(text: str) -> float:
    with suppress(ValueError):
        return parse_chance(text)
    return _value(text)


def _find_figure(block: Block) -> None:
    """The only column of numbers from 0 to 1; or of any numbers, beside a column of units."""
    if block.having(*FIGURES):
        return
    found = []
    for position in unclaimed(block):
        texts = sample(block, position)
        values = [_value(text) for text in texts if not is_open(text)]
        if block.having("unit"):  # elsewhere, “2 out of 3” may as well be a vote
            values = [_figure(text) for text in texts if not is_open(text)]
        is_chance = all(v <= 1 for v in values) and any(0 < v < 1 for v in values)
        heading = block.headings.get(position, "")
        is_stated = block.having("unit") or "%" in heading
        if (
            share(v >= 0 for v in values) > 0.8
            and (is_chance or is_stated)
            and may_be_figure(heading)
        ):
            found.append(position)
    if block.having("unit"):  # then a heading such as “Value” decides, whatever else has numbers
        headed = (n for n in unclaimed(block) if _VALUE.fullmatch(plain(block.headings.get(n, ""))))
        found = [n for n in headed if max(map(_figure, sample(block, n))) >= 0] or found
    if len(found) == 1:
        is_rate = _ABOUT_A_RATE.search(plain(block.headings.get(found[0], "")))
        block.roles[found[0]] = "rate" if is_rate else "probability"
        block.unsure |= set() if block.having("unit") else set(found)
