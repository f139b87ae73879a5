"""Rows that stand like one cause and are not: totals, continuations, and several in one."""

import re
from collections.abc import Sequence

from riskcore.content.wording import listed
from riskcore.formats.recognition.blocks import Block
from riskcore.formats.recognition.contents import gate_lines
from riskcore.formats.recognition.gate_words import is_logic, plain
from riskcore.formats.recognition.nodes import Node
from riskcore.sheets.accounting import cited
from riskcore.sheets.cells import Cell
from riskcore.sheets.ledger import Ledger, quoted

_SUBTOTAL = r"(?:sub ?|grand |sous |branch )totals?|zwischensumme|subtotale|小计|小計"
_SUM = rf"{_SUBTOTAL}|totals?|totale|totaal|sum|summe|gesamt|toplam|итого|合计|合計"
# “Total loss of power” is a cause. So may “Power loss, total” be, which is why it is only queried.
_TOTAL = re.compile(
    rf"(?:{_SUM})(?: (?:probability|frequency|rate|pfd))?(?:(?::| for| of| \() ?.*)?"
    # “Slip in the dose sum” is a cause too.
    rf"|(?:{_SUBTOTAL}) .+|(?!.+ in (?:the |a )?\w+ sum$).+ \(?(?:{_SUM})\)?:?"
)
_BARE_TOTAL = re.compile(rf"(?:{_SUM}):?")
_CONTINUED = re.compile(r"(.*?)[ ,(\[–-]*\b(?:continued|cont['’]?d\.?|cont\.)[)\]]?", re.IGNORECASE)
_SEVERAL = re.compile(
    r"[(\[](?:[x×] ?(?:[2-9]|\d\d)|(?:[2-9]|\d\d) ?(?:[x×]|off|units|pcs)|[Qq]ty:? \d+)[)\]]"
    r"|^[2-9] ?[x×] [^\W\d]|(?<!\d) [x×] ?[2-9]$"
)
_LONGEST = 200


def tidy_outline(nodes: Sequence[Node], ledger: Ledger) -> list[Node]:
    """`nodes` are all of an outline, parents first. Returns those that are events."""
    totals, joined = list[Node](), list[Node]()
    for node in nodes:
        kept: list[Node] = []
        for child in node.children:
            is_bare = not (child.children or child.gate or child.id)
            if kept and is_bare and _BARE_TOTAL.fullmatch(plain(child.name)):
                totals.append(child)
            elif kept and _continues(kept[-1], child):
                kept[-1].children += child.children
                kept[-1].name += f" {child.name}" * (not _CONTINUED.fullmatch(child.name))
                child.children = []
                joined.append(child)
            else:
                kept.append(child)
        node.children = kept
    for found, said, mend in (
        (totals, "a total, and left out", "If it is a cause, reword it."),
        (joined, "the rest of the gate above it", "If it is an event, give it a gate of its own."),
    ):
        if found:
            names = quoted(node.name for node in found)
            ledger.tell(found[0].place, f"A row was taken as {said}: {names}.", mend)
    gone = {*totals, *joined}
    return [node for node in nodes if node not in gone]


def _continues(before: Node, node: Node) -> bool:
    """After a page break, or as the second line of a long name."""
    if node.id or node.cells or len(node.name) > _LONGEST or not is_logic(before.gate):
        return False
    if found := _CONTINUED.fullmatch(node.name):
        return plain(found[1]) in ("", plain(before.name)) and node.gate in ("", before.gate)
    is_wrapped = node.name[:1].islower() and before.name[:1].isupper()
    return is_wrapped and bool(node.children) and not (node.gate or before.children)


def lift_gates(nodes: Sequence[Node], ledger: Ledger) -> None:
    """Where even the last causes have a gate word, each word says how a row joins its siblings."""
    words = {n: {child.gate.upper() for child in n.children} for n in nodes if n.children}
    below = {child for node in words for child in node.children}
    if not words or any(said not in ({"AND"}, {"OR"}) for said in words.values()):
        return
    if any(is_logic(n.gate) and {n.gate.upper()} != words[n] for n in words if n not in below):
        return
    if not all(node.children or any(node.figures) for node in below):
        return  # gates whose causes are yet to come
    for node in (*below, *words):
        node.gate = min(words.get(node, {""}))
    ledger.tell(
        nodes[0].place,
        "Every cause has a gate word, so each was taken as the gate of the event above it.",
        "If that is not meant, put each gate word on the row of the event that has the causes.",
    )


def say_odd_causes(causes: Sequence[tuple[str, str]], place: str, ledger: Ledger) -> None:
    """`causes` are names, each with how it is cited."""
    short = [(name, said) for name, said in causes if len(name) <= _LONGEST]
    if totals := [said for name, said in short if _TOTAL.fullmatch(plain(name))]:
        ledger.tell(
            place,
            f"What looks like a total was counted as one more cause: {listed(totals)}.",
            "If it sums up other rows, delete it.",
        )
    if several := [said for name, said in short if _SEVERAL.search(name)]:
        ledger.tell(
            place,
            f"What names several items was counted as one cause: {listed(several)}.",
            "Give each item a row, unless the figure is already for them all.",
        )


def say_odd_rows(block: Block, ledger: Ledger) -> None:
    """For a table in our own form, whose rows become no nodes."""
    gates = gate_lines(block)
    cells = [
        Cell(line, n, text)
        for n in block.having("name") or block.having("id")
        for line, text in block.columns[n].items()
        if line not in gates
    ]
    say_odd_causes([(cell.text, cited([cell])) for cell in cells], block.grid.place, ledger)
