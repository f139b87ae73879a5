"""A tree's Boolean structure as integers, simplified and split into independent modules."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from riskcore.tree.kernels import AND, FALSE, OR, TRUE, XOR

LEAF, VOTE = 0, -1


@dataclass
class Logic:
    """Node 0 is false, 1 is true, then come the basic events, then each gate after its inputs.

    NOT is XOR with true. Constants never remain as inputs of any other gate.
    """

    kinds: list[int]
    inputs: list[tuple[int, ...]]
    votes: dict[int, int] = field(default_factory=dict)
    _known: dict[tuple[int, int, frozenset[int]], int] = field(default_factory=dict)

    @classmethod
    def with_leaves(cls, leaves: int) -> "Logic":
        return cls([LEAF] * (2 + leaves), [()] * (2 + leaves))

    def gate(self, kind: int, inputs: Sequence[int], votes: int = 0) -> int:
        """The node for a gate: a constant, one of its inputs or an equal gate, if it is one."""
        if kind == VOTE:
            votes -= inputs.count(TRUE)
            inputs = [node for node in inputs if node > TRUE]
            if not 0 < votes <= len(inputs):
                return FALSE if votes > 0 else TRUE
            if votes in (1, len(inputs)):
                kind, votes = OR if votes == 1 else AND, 0
        distinct = frozenset(inputs)
        if kind == XOR:
            if len(distinct) == 1 or FALSE in distinct:
                return FALSE if len(distinct) == 1 else max(inputs)
        elif kind != VOTE:
            neutral, decisive = (TRUE, FALSE) if kind == AND else (FALSE, TRUE)
            if decisive in distinct:
                return decisive
            if neutral in distinct or len(distinct) < len(inputs):
                inputs = [node for node in dict.fromkeys(inputs) if node != neutral]
                distinct = frozenset(inputs)
            if len(inputs) < 2:
                return inputs[0] if inputs else neutral
        node = len(self.kinds)
        if len(distinct) == len(inputs):  # a vote that counts an input twice is left unshared
            node = self._known.setdefault((kind, votes, distinct), node)
        if node == len(self.kinds):
            self.kinds.append(kind)
            self.inputs.append(tuple(inputs))
            if votes:
                self.votes[node] = votes
        return node


def users_of(logic: Logic, tops: Iterable[int]) -> list[list[int]]:
    """For each node, the gates below the tops that it feeds. A top is also fed to −1."""
    users: list[list[int]] = [[] for _ in logic.kinds]
    for top in tops:
        users[top].append(-1)
    inputs = logic.inputs
    for gate in range(len(users) - 1, 1, -1):
        if users[gate]:
            for node in inputs[gate]:
                users[node].append(gate)
    return users


def flattened(logic: Logic, leaves: int, tops: Sequence[int]) -> tuple[Logic, list[int]]:
    """Merge each gate into a gate of its own kind that alone uses it. Gives each node's new one.

    A module stays whole: merged, its events would be scattered among its neighbours'.
    """
    is_module = modules(logic, tops)
    users, kinds = users_of(logic, tops), logic.kinds
    flat, renamed = Logic.with_leaves(leaves), list(range(len(kinds)))
    merged = {
        g
        for g in range(2 + leaves, len(kinds))
        if len(users[g]) == 1
        and users[g][0] >= 0
        and kinds[g] == kinds[users[g][0]] in (AND, OR)
        and not is_module[g]
    }
    for gate in range(2 + leaves, len(kinds)):
        if users[gate] and gate not in merged:
            inputs, pending = [], list(logic.inputs[gate][::-1])
            while pending:
                if (node := pending.pop()) in merged:
                    pending += logic.inputs[node][::-1]
                else:
                    inputs.append(renamed[node])
            renamed[gate] = flat.gate(kinds[gate], inputs, logic.votes.get(gate, 0))
    return flat, renamed


def grouped(logic: Logic, leaves: int, tops: Sequence[int]) -> tuple[Logic, list[int]]:
    """Put inputs that always come together, under gates of one kind, under a gate of their own.

    That gate is often a module, and then stands for them all as one variable.
    """
    users, kinds = users_of(logic, tops), logic.kinds
    is_module = modules(logic, tops)
    families: dict[tuple[int, ...], list[int]] = {}
    for node in range(2, len(kinds)):
        if users[node] and users[node][0] >= 0 and (node < 2 + leaves or is_module[node]):
            families.setdefault(tuple(users[node]), []).append(node)
    family_of = {
        node: family
        for gates, family in families.items()
        if len(family) > 1 and {kinds[gate] for gate in gates} in ({AND}, {OR})
        for node in family
    }
    new, renamed = Logic.with_leaves(leaves), list(range(len(kinds)))
    made: dict[int, int] = {}
    for gate in range(2 + leaves, len(kinds)):
        if users[gate]:
            inputs = []
            for node in logic.inputs[gate]:
                if (family := family_of.get(node)) is None:
                    inputs.append(renamed[node])
                elif node == family[0]:
                    if node not in made:
                        made[node] = new.gate(kinds[gate], [renamed[member] for member in family])
                    inputs.append(made[node])
            renamed[gate] = new.gate(kinds[gate], inputs, logic.votes.get(gate, 0))
    return new, renamed


def modules(logic: Logic, tops: Sequence[int]) -> list[bool]:
    """Which gates share nothing below them with the rest of the tree (Dutuit and Rauzy's test).

    Gates over or under a NOT are left out: 1 − P would lose a module's digits, and a module that
    is true with no failure would break the cut sets.
    """
    kinds, inputs, size = logic.kinds, logic.inputs, len(logic.kinds)
    entered, left, last = [0] * size, [0] * size, [0] * size
    pending, clock = list(tops), 0
    while pending:
        node = pending.pop()
        clock += 1
        if node < 0:
            left[-node] = last[-node] = clock
            continue
        last[node] = clock
        if not entered[node]:
            entered[node] = clock
            if inputs[node]:
                pending.append(-node)
                pending += inputs[node]
    found = [False] * size
    earliest, latest = entered[:], last
    for gate in range(size):
        if inputs[gate] and entered[gate]:
            first = min([earliest[node] for node in inputs[gate]])
            final = max([latest[node] for node in inputs[gate]])
            if kinds[gate] == XOR:
                first = 0  # and so no gate above is a module either
            found[gate] = first > entered[gate] and final < left[gate]
            earliest[gate], latest[gate] = min(first, entered[gate]), max(final, latest[gate])
    if XOR in kinds:
        is_negated = [False] * size
        for gate in range(size - 1, 1, -1):
            if entered[gate] and (is_negated[gate] or kinds[gate] == XOR):
                for node in inputs[gate]:
                    is_negated[node], found[node] = True, False
    return found
