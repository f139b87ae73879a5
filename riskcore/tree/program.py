"""From a logic to jobs, and from a job to two-operand steps under one variable order."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from riskcore.tree import engine
from riskcore.tree.diagram import Floats
from riskcore.tree.kernels import graphs, walks
from riskcore.tree.logic import Integers, Logic


class Program(NamedTuple):
    variables: Integers  # the nodes that they stand for, first in the order first
    steps: Integers
    kept: Integers  # the modules and the wanted gates
    registers: Integers  # where the result of each of those is


class Shape:
    """A simplified logic, and what the orders go by. See `kernels.graphs`."""

    weight: Floats
    uses: Integers
    is_variable: Integers

    def __init__(self, logic: Logic, *, may_regroup: bool = True) -> None:
        """Unless `may_regroup`, each gate keeps the causes that the study gives it."""
        # A vote's steps grow with its inputs times its votes.
        self._effort = max(logic.size, int(logic.kinds.min()) ** 2 // 5)
        graph, self.uses, self.is_variable, (self.weight, roots, ends) = engine.call_on_graph(
            self._effort, graphs.prepare, *logic[1:], may_regroup
        )
        self.logic = logic = Logic(logic.leaves, *graph)
        self.jobs: list[Integers] = [roots[a:b] for a, b in pairwise([0, *ends.tolist()])]
        self._is_wanted = np.zeros(logic.size, np.int32)
        self._is_wanted[logic.wanted] = 1
        self._room = (
            np.zeros(6 * logic.size + 2 * len(logic.inputs), np.int32),
            np.zeros(logic.size),
        )
        self._keys: dict[int, Floats] = {}

    def program(self, job: Integers, order: int, *, as_cut_sets: bool) -> Program:
        if order not in self._keys:
            self._keys[order] = ORDERS[order](self)
        given = (*self.logic[1:4], self.is_variable, self._is_wanted, self._keys[order], job)
        return Program(
            *engine.call_on_graph(self._effort, walks.program, *given, as_cut_sets, *self._room)
        )


# Each is what a gate's inputs are sorted by, for a depth-first walk. No one order suits every tree.
ORDERS: tuple[Callable[[Shape], Floats], ...] = (
    lambda shape: -shape.weight,
    lambda shape: shape.weight,
    lambda shape: -shape.uses.astype(np.float64),
    lambda shape: shape.is_variable.astype(np.float64),
)
