"""A tree's Boolean structure as arrays, simplified and split into independent modules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.tree import engine
from riskcore.tree.kernels import AND, LEAF, OR, graphs

Integers = NDArray[np.int32]
Flags = NDArray[np.bool_]


def integers(size: int) -> Integers:
    return np.zeros(size, np.int32)


@dataclass(frozen=True, eq=False)
class Logic:
    """Node 0 is false, 1 is true, then come the basic events, then each gate after its inputs.

    Node n's inputs are `inputs[starts[n]:starts[n + 1]]`. NOT is XOR with true. Once simplified,
    no other gate has a constant as an input. `wanted` are the nodes whose values are asked for.
    """

    leaves: int
    kinds: Integers
    starts: Integers
    inputs: Integers
    wanted: Integers

    @property
    def size(self) -> int:
        return len(self.kinds)

    def inputs_of(self, gate: int) -> list[int]:
        return list(self.inputs[self.starts[gate] : self.starts[gate + 1]].tolist())

    def asking(self, wanted: Sequence[int] | Integers) -> "Logic":
        return Logic(self.leaves, self.kinds, self.starts, self.inputs, np.array(wanted, np.int32))

    def with_gates(self, gates: Sequence[tuple[int, Sequence[int]]]) -> "Logic":
        """Each is a kind and its inputs. They are numbered on from `size`."""
        ends = self.starts[-1] + np.cumsum([len(inputs) for _, inputs in gates])
        kinds, starts, inputs = (
            np.concatenate([old, np.array(new, np.int32)])
            for old, new in (
                (self.kinds, [kind for kind, _ in gates]),
                (self.starts, ends),
                (self.inputs, [node for _, inputs in gates for node in inputs]),
            )
        )
        return Logic(self.leaves, kinds, starts, inputs, self.wanted)

    def cut_at(self, gate: int) -> "Logic":
        """With one more basic event, the last, which takes the gate's place wherever it is used."""
        leaf = 2 + self.leaves
        renamed = np.arange(self.size, dtype=np.int32)
        renamed[leaf:] += 1
        renamed[gate] = leaf
        kinds, starts = np.insert(self.kinds, leaf, LEAF), np.insert(self.starts, leaf, 0)
        return Logic(self.leaves + 1, kinds, starts, renamed[self.inputs], renamed[self.wanted])

    def call(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        return engine.call_on_graph(self.size, kernel, *arguments)

    def stack(self) -> Integers:
        """Room for any walk's pending nodes."""
        return np.empty(2 * self.size + len(self.inputs), np.int32)


class Survey:
    """How a logic's nodes are used, as far as they bear on the wanted ones."""

    def __init__(self, logic: Logic) -> None:
        self.logic, size = logic, logic.size
        self.is_wanted, self.is_module = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
        self.is_wanted[logic.wanted] = True
        # How many gates each node feeds, and one of them.
        self.uses, self.user = integers(size), integers(size)
        graph = (logic.starts, logic.inputs)
        logic.call(graphs.count_uses, *graph, self.is_wanted, self.uses, self.user)
        is_used = self.uses > 0
        self.counts: Flags = is_used | self.is_wanted
        self.tops = (self.is_wanted > is_used).nonzero()[0]
        scratch = (integers(4 * size), logic.stack())
        logic.call(graphs.find_modules, logic.kinds, *graph, self.tops, *scratch, self.is_module)
        self.is_variable = self.is_module.copy()
        self.is_variable[: 2 + logic.leaves] = True


def _copied(logic: Logic, kernel: Callable[..., Any], room: int, *arguments: Any) -> Logic:
    renamed, kinds, starts = integers(logic.size), integers(room), integers(room + 1)
    inputs = integers(len(logic.inputs) + room)
    old = (logic.kinds, logic.starts, logic.inputs)
    size = logic.call(kernel, *old, *arguments, renamed, kinds, starts, inputs)
    return Logic(
        logic.leaves,
        kinds[:size],
        starts[: size + 1],
        inputs[: starts[size]],
        renamed[logic.wanted],
    )


def simplified(logic: Logic, is_left_out: Flags | None = None) -> Logic:
    """Without constants, gates of one input, or two gates that are equal."""
    if is_left_out is None:
        is_left_out = np.zeros(logic.size, np.bool_)
    table = integers(2 << (logic.size - logic.leaves).bit_length())
    scratch = (integers(logic.size), table, logic.stack())
    return _copied(logic, graphs.rewrite, logic.size, is_left_out, *scratch)


def flattened(logic: Logic) -> Logic:
    """Merge each gate into a gate of its own kind that alone uses it.

    A module stays whole: merged, its events would be scattered among its neighbours'.
    """
    survey, kinds = Survey(logic), logic.kinds
    is_merged = (survey.uses == 1) & (kinds == kinds[survey.user]) & (kinds >= AND) & (kinds <= OR)
    is_merged = is_merged > (survey.is_variable | survey.is_wanted)
    return simplified(logic, is_merged | ~(survey.counts | survey.is_variable))


def grouped(logic: Logic) -> Logic:
    """Put inputs that always come together, under gates of one kind, under a gate of their own.

    That gate is often a module, and then stands for them all as one variable.
    """
    survey, family, most = Survey(logic), integers(logic.size), len(logic.inputs) + 1
    given = (logic.kinds, logic.starts, logic.inputs, survey.counts, survey.is_variable)
    logic.call(graphs.find_families, *given, integers(3 * most), family)
    scratch = (integers(most), integers(logic.size))
    return simplified(_copied(logic, graphs.group, 2 * logic.size, survey.counts, family, *scratch))
