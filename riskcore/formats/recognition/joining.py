"""Mentions of events, from any tables, joined into the rows of our own events table."""

import re
from collections import Counter
from collections.abc import Sequence

from riskcore.formats.recognition.gate_words import FOR_ALL, SOME_GATE, TRANSFER, is_logic, meaning
from riskcore.formats.recognition.logic import operands, operators
from riskcore.formats.recognition.nodes import NO_PARENT, Node
from riskcore.formats.recognition.shorthand import negated, spanned
from riskcore.sheets.cells import Names, Row
from riskcore.sheets.events import split_ids
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.errors import Problem, StudyError, repeated, suggest
from riskcore.study.numbers import parse_number

_FIGURES = ("probability", "frequency", "expression", "duration_hours", "test_interval_hours")
_JOINTS = {"AND": r"(?i)(?:^| )and |[&*]", "OR": r"(?i)(?:^| )or |\+"}


def _safe(name: str) -> str:
    return " ".join(re.sub("[,;]", " ", name).split())


def _value(text: str) -> float | str:
    try:
        return float(f"{parse_number(text):.12g}")
    except ValueError:
        return text


def _trust_ids(nodes: Sequence[Node], ledger: Ledger) -> None:
    """One id is one event, however it is worded in each place, unless its figures differ."""
    firsts: dict[str, Node] = {}
    for node in (node for node in nodes if node.id and node.name):
        first = firsts.setdefault(node.id, node)
        figures = {tuple(map(_value, one.figures)) for one in (first, node) if any(one.figures)}
        if Names.key(node.name) != Names.key(first.name) and len(figures) < 2:
            ledger.tell(
                node.place,
                f"“{node.name}” has the id {node.id} of “{first.name}”, and both were taken as "
                "one shared cause.",
                "If they are different things, give each its own id.",
            )
            node.name = first.name
    names = {Names.key(node.name) for node in firsts.values()}
    if bare := [node for node in nodes if not node.id and Names.key(node.name) in names]:
        ledger.tell(
            bare[0].place,
            "A name that stands both with an id and without was taken as separate events: "
            f"{quoted(node.name for node in bare)}.",
            "Give each row its id: the same, if they are one shared cause.",
        )


def name_outline(nodes: Sequence[Node], ledger: Ledger) -> None:
    """Give an id to each node of outlines. One name is one event, unless its contents differ."""
    _trust_ids(nodes, ledger)
    contents: dict[Node, int] = {}
    known: dict[tuple[object, ...], int] = {}
    for node in reversed(nodes):
        below = frozenset(contents[child] for child in node.children)
        own = (meaning(node.gate), below) if below else tuple(map(_value, node.figures))
        key = Names.key(node.id or node.name) or node.place
        contents[node] = known.setdefault((key, *own), len(known))
    by_name: dict[str, list[Node]] = {}
    for node in (node for node in nodes if not node.id):
        if not (node.label or node.children):
            mend = "Give it one, or delete the row."
            raise StudyError.of("This row has no id or name.", mend, place=node.place)
        node.name = node.name or node.number or f"{node.gate} of {node.place.rpartition(', ')[2]}"
        by_name.setdefault(Names.key(node.name), []).append(node)
    taken = {node.id for node in nodes}
    shared, apart = list[Node](), list[Node]()
    for alike in by_name.values():
        stated = {contents[node]: node for node in alike if node.children or any(node.figures)}
        ids: dict[int, str] = {}
        is_transferred = sum(meaning(node.gate) != TRANSFER for node in alike) < 2
        for node in alike:
            kind = contents[node] if len(stated) > 1 else 0
            if kind in ids:
                shared += [node] * (not is_transferred)
            else:
                wanted, count = node.number or _safe(node.name), len(ids) + 1
                ids[kind] = wanted
                while ids[kind] in taken:
                    ids[kind], count = f"{wanted} ({count})", count + 1
                taken.add(ids[kind])
            node.id = ids[kind]
        apart += alike[1:2] * (len(stated) > 1)
    if shared:
        ledger.tell(
            shared[0].place,
            f"A name that stands more than once was taken as one shared cause: "
            f"{quoted(dict.fromkeys(node.name for node in shared))}.",
            "If they are different things, give each its own name.",
        )
    if apart:
        ledger.tell(
            apart[0].place,
            f"A name that stands with different figures or causes was taken as separate events: "
            f"{quoted(node.name for node in apart)}.",
            "If they are one shared cause, make them alike. If not, give each its own name.",
        )


class Events:
    """The events so far, each under its id. A cell may mean one by its id or by its name."""

    def __init__(self, nodes: Sequence[Node], ledger: Ledger) -> None:
        self.ledger = ledger
        self.by_id: dict[str, Node] = {}
        self.inputs: dict[str, dict[str, None]] = {}
        self._ids: dict[str, str] = {}
        self._named: dict[str, set[str]] = {}
        # Those with ids first, so that the others can be found among their names.
        for node in sorted(nodes, key=lambda node: (node.is_implied, not node.id)):
            try:
                self.add(node)
            except StudyError as error:
                ledger.problems += error.problems
        self.by_id = {node.id: self.by_id[node.id] for node in nodes if node.id in self.by_id}

    def find(self, text: str) -> str:
        """Blank if no event, or more than one, goes by it."""
        if text in self.by_id:
            return text
        named = self._named.get(key := Names.key(text), set())
        return self._ids.get(Names.key(_safe(key))) or (min(named) if len(named) == 1 else "")

    def add(self, node: Node) -> None:
        if not node.label:
            mend = "Give it one, or delete the row."
            raise StudyError.of("This row has no id or name.", mend, place=node.place)
        is_loose = node.is_implied or not node.id
        written = node.id or node.name
        node.id = (self.find(written) if is_loose else "") or _safe(written)
        node.name = node.name or written * (written != node.id and _safe(written) == node.id)
        first = self.by_id.setdefault(node.id, node)
        self._ids.setdefault(Names.key(node.id), node.id)
        if node.name:
            self._named.setdefault(Names.key(node.name), set()).add(node.id)
        if first is not node:
            self.merge(first, node, is_by_id=not is_loose)

    def merge(self, first: Node, node: Node, *, is_by_id: bool = False) -> None:
        first.set_gate(node.gate, node.place)
        is_renamed = first.name and node.name and Names.key(first.name) != Names.key(node.name)
        is_same_table = first.place.rpartition(", ")[0] == node.place.rpartition(", ")[0]
        if is_by_id and is_renamed and is_same_table and meaning(node.gate) != TRANSFER:
            message = f"{first.id} is already “{first.name}”, in {first.place}."
            raise StudyError.of(message, "Give each event its own id.", place=node.place)
        first.name = first.name or node.name
        for column, text in node.cells.items():
            earlier = first.cells.setdefault(column, text)
            if column in ("note", "source") and f"; {text};" not in f"; {earlier};":
                first.cells[column] = f"{earlier}; {text}"
            if column in _FIGURES and _value(earlier) != _value(text):
                raise StudyError.of(
                    f"“{first.label}” has {text} here, but {earlier} in {first.place}.",
                    "Keep one. If a sheet is an old copy, leave it out: choose that on the Import "
                    'view, or add --sheet "NAME=ignore".',
                    place=node.place,
                )
            if column in _FIGURES and not is_same_table:
                first.place = first.place if first.inputs or first.children else node.place

    def meant(self, text: str, node: Node, ids: Names) -> list[str]:
        """The events that a cell lists. An unknown one stays as it is written."""
        for separator in ("$^", r"[;|\n]", r"[;|\n,]"):
            parts = [part.strip() for part in re.split(separator, text) if part.strip()]
            if all(found := [self.find(part) for part in parts]):
                return found
        if short := self._shorthand(text, parts, node, ids):
            return short
        if " " in text and len(parts) == 1 and not any(map(self.find, text.split())):
            return [text] if self._has_spaces else text.split()
        row = Row({"inputs": text.replace("|", ";")}, node.place)
        return [self.find(part) or part for part in split_ids(row, "inputs", ids)]

    def _shorthand(self, text: str, parts: list[str], node: Node, ids: Names) -> list[str]:
        """Empty unless every part of the cell is then known."""
        if text not in node.inputs or all(map(self.find, text.split())):
            return []
        # A word that is not the gate's own may bind two inputs more closely than the rest.
        joint = _JOINTS.get(meaning(node.gate), "$^")
        joined = [p.strip() for part in parts for p in re.split(joint, part) if p.strip()]
        for pieces in ([text], parts, joined, text.split()):
            spans = [[p] if self.find(p) else spanned(p, len(self.by_id)) or [p] for p in pieces]
            if all(self.find(p) or self.find(negated(p)) for span in spans for p in span):
                for piece, span in zip(pieces, spans, strict=True):
                    if span[1:]:
                        message = f"“{piece}” was taken as a range: {quoted(span)}."
                        self.ledger.tell(node.place, message, "If it is not, list each input.")
                return [self._signed(p, node) for span in spans for p in span]
        if "," in text and not all(map(self.find, parts)):  # names may hold commas themselves
            found = split_ids(Row({"inputs": _safe(text)}, node.place), "inputs", ids)
            return found if all(one in self.by_id for one in found) else []
        return []

    def _signed(self, text: str, node: Node) -> str:
        """The event that it names, or a NOT gate over the one that it negates."""
        if (found := self.find(text)) or not (cause := self.find(negated(text))):
            return found
        key = f"NOT {cause}"
        if key in self.by_id and cause not in self.inputs.get(key, ()):
            return text
        self.by_id.setdefault(key, Node(node.place, node.line, key, gate="NOT"))
        self.inputs[key] = {cause: None}
        self.ledger.tell(
            node.place,
            f"“{text}” was taken as {key}.",
            "If it is another event, give it a row.",
            is_harmless=text.casefold().startswith(("¬", "not ")),
        )
        return key

    def link(self, nodes: Sequence[Node]) -> None:
        ids = Names(self.by_id)
        self._has_spaces = ids.most_words > 1
        self._check_names(nodes)
        listed: dict[str, tuple[Node, list[str]]] = {}
        for node in (node for node in nodes if node.id in self.by_id):
            below = [child.id for child in node.children]
            below += [one for text in node.inputs for one in self.meant(text, node, ids)]
            below += [self._operand(text, node) for text in node.operands]
            for twice in repeated(below):
                message = f"“{node.label}” has the cause “{twice}” twice."
                mend = "List it once. If they are different things, give each its own name."
                self.ledger.problems.append(Problem(message, mend, place=node.place))
            if len(below) > 1 or node.operands:
                first, earlier = listed.setdefault(node.id, (node, below))
                if set(earlier) != set(below):
                    message = f"“{node.label}” has other causes here than in {first.place}."
                    mend = (
                        "Keep one list. To leave out a sheet, choose that when you import, or "
                        'add --sheet "NAME=ignore".'
                    )
                    self.ledger.problems.append(Problem(message, mend, place=node.place))
            self.inputs.setdefault(node.id, {}).update(dict.fromkeys(below))
            for parent in (one for text in node.parents for one in self.meant(text, node, ids)):
                self._hang(node, parent)

    def _operand(self, text: str, node: Node) -> str:
        if not (found := self._signed(text, node)) and " " in text:
            mend = "Put AND or OR between two events, or give this one a row."
            message = f"“{text}” in the logic of “{node.label}” is no event."
            self.ledger.problems.append(Problem(message, mend, place=node.place))
        return found or text

    def _check_names(self, nodes: Sequence[Node]) -> None:
        """Beside “Fire” and “Smoke”, a formula cannot tell them from “Fire and smoke”."""
        used = {Names.key(text) for node in nodes for text in node.operands}
        for node in self.by_id.values() if used else ():
            for text in filter(operators, {node.id, node.name}):
                parts = set(map(Names.key, operands(text)))
                is_own = node.operands and (
                    text != node.id or parts == {*map(Names.key, node.operands)}
                )
                if parts and parts <= used and not is_own:
                    message = f"In a formula, “{text}” could be one event or several."
                    self.ledger.problems.append(Problem(message, "Rename it.", place=node.place))

    def _hang(self, node: Node, parent: str) -> None:
        if parent in self.by_id:
            if node.id in (siblings := self.inputs.setdefault(parent, {})) and not any(
                other.inputs for other in (node, self.by_id[parent])
            ):
                message = f"Two rows under {parent} are “{node.id}”, and were read as one event."
                mend = "If they are different, give each its own id. Excel turns 1.10 into 1.1."
                self.ledger.tell(node.place, message, mend)
            siblings[node.id] = None
        elif parent.casefold() not in NO_PARENT or not node.gate:
            mend = suggest(parent, self.by_id, "Use a gate's id, or give it a row.")
            message = f"The parent “{parent}” of “{node.label}” has no row."
            self.ledger.problems.append(Problem(message, mend, place=node.place))

    def unlisted(self) -> dict[str, str]:
        """Inputs that have no row, each with the place of a gate that lists it."""
        return {
            cause: self.by_id[gate].place
            for gate, causes in self.inputs.items()
            for cause in causes
            if cause not in self.by_id
        }

    def _take_not_for_none(self) -> None:
        """Where every event without causes is typed “not”, and no other is, that is no gate."""
        leaves = [node for key, node in self.by_id.items() if not self.inputs.get(key)]
        if leaves and leaves == [n for n in self.by_id.values() if meaning(n.gate) == "NOT"]:
            self.ledger.tell(
                leaves[0].place,
                f"“{leaves[0].gate}” stands beside every event that has no causes, and was taken "
                f"to mean a basic event: {quoted(node.label for node in leaves)}.",
                "If one is to be negated, put it under a NOT gate with a row of its own.",
            )
            for node in leaves:
                node.gate = ""

    def rows(self) -> list[Row]:
        if not any(not self.inputs.get(key) for key in self.by_id) and (new := self.unlisted()):
            self.by_id |= {key: Node(place, id=key) for key, place in new.items()}
            message = f"Inputs with no row were taken as basic events: {quoted(new)}."
            self.ledger.tell(next(iter(new.values())), message, is_harmless=True)
            if marked := [key for key in new if negated(key)]:
                message = f"What looks negated was taken as an event of its own: {quoted(marked)}."
                self.ledger.tell(new[marked[0]], message, "Give the event that it negates a row.")
        self._take_not_for_none()
        found, passing = [], []
        names = Counter(node.name for node in self.by_id.values())
        for key, node in self.by_id.items():
            causes, gate = self.inputs.get(key, {}), node.gate
            if len(causes) == 1 and meaning(gate or "gate") == SOME_GATE and not any(node.figures):
                gate = "OR"
                passing.append(node)
            is_named = node.name != key or names[node.name] > 1
            cells = {"id": key, "description": node.name * is_named, "gate": gate, **node.cells}
            cells["inputs"] = " ".join(f"{_safe(cause)};" for cause in causes)
            if causes and not is_logic(gate) and meaning(gate or "gate") in (SOME_GATE, "basic"):
                is_unstated = meaning(gate) != "basic"
                if not (is_unstated and self.ledger.missing_gate):
                    self.ledger.gateless += [node.label] * is_unstated
                    self.ledger.problems.append(_no_gate(node, is_unstated))
                    cells |= {"gate": "OR"}  # only so that the refusal does not name it twice
            found.append(Row(cells, node.place, node.line))
        if passing:
            names_said = quoted(node.label for node in passing)
            message = f"An event with one cause and no gate was taken to follow it: {names_said}."
            self.ledger.tell(passing[0].place, message, is_harmless=True)
        return found


def _no_gate(node: Node, is_unstated: bool) -> Problem:
    return Problem(
        f"“{node.label}” has causes, but no gate.",
        "Write AND if it takes all of them, or OR if any one will do: in a column of gates, or "
        f"after the name, as in “{node.label} (OR)”." + f" {FOR_ALL}" * is_unstated,
        place=node.place,
    )
