"""A list of links, “from” and “to”, which may run from each gate to its causes or the other way."""

from collections.abc import Sequence

from riskcore.formats.recognition.blocks import Block
from riskcore.formats.recognition.contents import gate_lines, share
from riskcore.formats.recognition.gate_words import BASIC, is_logic, meaning, plain, split_gate
from riskcore.formats.recognition.headings import FIGURES, role_of
from riskcore.formats.recognition.roles import LINKS, has_gates, has_tree
from riskcore.sheets.cells import Names
from riskcore.sheets.layout import IGNORED
from riskcore.sheets.ledger import Ledger
from riskcore.study.errors import Problem

_ENDS = (
    "from to, source target, source destination, src dst, src tgt, tail head, von nach, "
    "quelle ziel, de vers, source cible, origen destino, cause effect"
)
_TOP, _GATE, _LEAF = "top", "gate", "leaf"


def settle_edges(blocks: Sequence[Block], ledger: Ledger) -> None:
    """Where no other table holds a tree, one column gives gates and the other their inputs."""
    trees = [block for block in blocks if has_tree(block) and has_gates(block)]
    for block in blocks:
        if not (ends := _ends(block)):
            continue
        if any(tree is not block for tree in trees):
            if _headed_ends(block) and not (block.chosen or block.having("gate", *FIGURES)):
                block.roles.clear()  # such as a log of changes
            continue
        kinds = {k: v for other in blocks if other is not block for k, v in _kinds(other).items()}
        first, second = (set(map(Names.key, block.columns[n].values())) for n in ends)
        is_known = share(key in kinds for key in first | second) >= 0.8
        is_linked = is_known or first & second or gate_lines(block)
        if is_linked if _headed_ends(block) else is_known and _GATE in kinds.values():
            _direct(block, ends, kinds, ledger)


def _headed_ends(block: Block) -> list[int]:
    words = {
        word: n
        for n, heading in block.headings.items()
        for word in [plain(heading).removesuffix("id").strip().removesuffix("node").strip()]
    }
    pairs = (pair.split() for pair in _ENDS.split(", "))
    return next(([words[a], words[b]] for a, b in pairs if a in words and b in words), [])


def _ends(block: Block) -> list[int]:
    """By their headings; or, in words that are not known, the only two columns."""
    ends, headed = _headed_ends(block), set(map(role_of, block.headings.values()))
    if not ends and len(block.columns) == 2 and headed <= {""}:
        ends = list(block.columns)
    least = 1 if has_tree(block) and has_gates(block) else 0.8  # a blank may be the top's parent
    is_full = all(len(block.columns[n]) >= least * len(block.body) > 0 for n in ends)
    said = [block.roles[n] for n in ends if n in block.chosen]
    is_free = set(said) <= {"id", "inputs", "parent"} and not (said[1:] and "id" in said)
    is_taken = headed & set(LINKS) or block.chosen.difference(ends) & {*block.having("id", *LINKS)}
    return ends if is_full and is_free and not is_taken else []


def _kinds(block: Block) -> dict[str, str]:
    """What a table of nodes says that each is. “Not” may as well mean that it is no gate."""
    found = {}
    gates, figures = block.having("gate"), block.having(*FIGURES)
    keys = block.having("id", "name") or list(block.columns)[:1]
    for position in {*keys, *list(block.columns)[:1]}:
        for line, text in block.columns[position].items():
            words = [split_gate(text)[1], *(block.columns[n].get(line, "") for n in gates)]
            is_leaf = any(line in block.columns[n] for n in figures) or BASIC in map(meaning, words)
            is_gate = any(is_logic(word) and meaning(word) != "NOT" for word in words)
            is_top = any(plain(word).startswith("top") for word in words)
            kind = _GATE if is_gate else _TOP if is_top else _LEAF * is_leaf
            found[Names.key(split_gate(text)[0])] = kind
    return found


def _fits(block: Block, above: int, below: int, kinds: dict[str, str]) -> bool:
    gates, causes = (set(map(Names.key, block.columns[n].values())) for n in (above, below))
    rated = (
        block.columns[below].get(line, "")
        for n in block.having(*FIGURES)
        for line in block.columns[n]
    )
    worded = [block.columns[above].get(line, "") for line in gate_lines(block)]
    return not (
        0 < len(worded) == len(set(worded)) == len(block.body)  # each gate would have one cause
        or any(kinds.get(key) == _LEAF for key in gates)
        or any(kinds.get(key) in (_GATE, _TOP) for key in causes - gates)
        or any(Names.key(text) in gates for text in rated)
    )


def _direct(block: Block, ends: list[int], kinds: dict[str, str], ledger: Ledger) -> None:
    said = {n: block.roles[n] for n in ends if n in block.chosen}
    ways = [(ends[0], ends[1]), (ends[1], ends[0])]
    fitting = [(a, b) for a, b in ways if said.get(a) == "parent" or said.get(b) == "inputs"]
    fitting = fitting or [way for way in ways if _fits(block, *way, kinds)]
    # Only a guess to show: a tree has fewer gates than causes.
    above, below = min(fitting or ways, key=lambda way: len(set(block.columns[way[0]].values())))
    kept = (*FIGURES, "unit", "votes", "note", IGNORED, *["gate"] * bool(gate_lines(block)))
    block.roles = {n: r for n, r in block.roles.items() if r in kept or n in block.chosen}
    block.roles |= {above: "id", below: "inputs"}
    block.unsure &= block.roles.keys() - set(ends)
    block.is_edges = True
    gate, cause = block.named(above), block.named(below)
    if len(fitting) == 1:
        message = f"Each row was read as a link from a gate, in {gate}, to its cause, in {cause}."
        ledger.tell(block.grid.place, message, is_harmless=True)
        return
    block.unsure |= set(ends)
    ledger.problems.append(
        Problem(
            f"It is not clear which way the links run: whether {cause} or {gate} holds the causes.",
            "Choose Inputs above the column of causes when you import, or add "
            f'--column "{block.title(below)}=inputs" (or "{block.title(above)}=inputs").',
            place=block.grid.place,
        )
    )
