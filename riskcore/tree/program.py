"""From modules to a list of two-operand steps for the kernel, under one variable order."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from riskcore.tree import engine
from riskcore.tree.diagram import Floats
from riskcore.tree.kernels import MINIMAL, MINIMAL_OF_ANY, TRUE, XOR, graphs, programs
from riskcore.tree.logic import Integers, Logic, Survey, integers

# Each is what a gate's inputs are sorted by, for a depth-first walk. No one order suits every tree.
ORDERS: tuple[Callable[["Shape"], Any], ...] = (
    lambda shape: -shape.weight,
    lambda shape: shape.weight,
    lambda shape: -shape.uses,
    lambda shape: shape.is_variable,
)


class Program(NamedTuple):
    variables: Integers  # the nodes that they stand for, first in the order first
    steps: Integers
    kept: Integers  # the modules and the wanted gates
    registers: Integers  # where the result of each of those is


class Shape(Survey):
    """What the orders go by, and the room to write programs in."""

    weight: Floats

    def __init__(self, logic: Logic) -> None:
        super().__init__(logic)
        size = logic.size
        self.load, self.weight, self._cost = (
            np.zeros(size),
            np.zeros(size),
            np.zeros(size, np.int64),
        )
        self._graph = (logic.kinds, logic.starts, logic.inputs)
        logic.call(
            programs.weigh, *self._graph, self.is_variable, self.load, self.weight, self._cost
        )
        self._is_kept = self.is_module | self.is_wanted
        self._sorted_inputs: dict[int, Integers] = {}
        # Shared by all programs, so that a small one in a large tree costs only its own size.
        self._seen, self._pending = integers(size), logic.stack()
        self._scratch = np.empty(2 * (size + len(logic.inputs) + 1), np.int32)

    def _inputs(self, order: int) -> Integers:
        if order not in self._sorted_inputs:
            _, starts, inputs = self._graph
            gates = np.arange(self.logic.size).repeat(starts[1:] - starts[:-1])
            self._sorted_inputs[order] = inputs[np.lexsort((ORDERS[order](self)[inputs], gates))]
        return self._sorted_inputs[order]

    def program(self, roots: Integers, order: int, *, as_cut_sets: bool) -> Program:
        """`roots` are modules or tops, inner ones first."""
        logic, walked = self.logic, self._scratch
        graph = (logic.starts, self._inputs(order), self.is_variable)
        walked = walked[: logic.call(graphs.walk, *graph, roots, self._seen, self._pending, walked)]
        variables, gates = walked[walked > TRUE], ~walked[walked < 0]
        if (most := int(self._cost[gates].sum())) > engine.UNCOMPILED_WORK // 3:
            engine.use_compiler()
        finish = as_cut_sets and (MINIMAL_OF_ANY if XOR in logic.kinds[gates] else MINIMAL)
        steps, registers = np.empty(3 * most, np.int32), np.empty_like(gates)
        count = engine.call_on_graph(
            max(logic.size, most // 10),
            programs.write_steps,
            *self._graph,
            self.is_variable,
            self._is_kept,
            variables,
            gates,
            int(finish),
            self._scratch,
            steps,
            registers,
        )
        is_kept = self._is_kept[gates]
        return Program(variables, steps[: 3 * count], gates[is_kept], registers[is_kept])
