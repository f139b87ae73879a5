"""From a logic to jobs, and from a job to two-operand steps under one variable order."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from riskcore.tree import engine
from riskcore.tree.diagram import Floats
from riskcore.tree.kernels import graphs, walks
from riskcore.tree.kernels.arrays import Array, Graph, Program
from riskcore.tree.logic import Logic


class SimplifiedLogic:
    """With its modules, its jobs, and what the orders go by. See `kernels.graphs`."""

    def __init__(self, logic: Logic, *, may_regroup: bool = True) -> None:
        """Unless `may_regroup`, each gate keeps the causes that the study gives it."""
        # A vote's steps grow with its inputs times its votes.
        self._effort = max(logic.size, int(logic.kinds.min()) ** 2 // 5)
        self._graph, survey, jobs = engine.call_on_graph(
            self._effort, graphs.prepare, Graph(*logic[1:]), may_regroup
        )
        self.logic = logic = Logic.of(logic.leaves, self._graph)
        self.uses, self.is_variable = np.asarray(survey.uses), np.asarray(survey.is_variable)
        self.weight = np.asarray(jobs.weight, np.float64)
        ends = np.asarray(jobs.ends).tolist()
        self.jobs = [jobs.roots[start:end] for start, end in pairwise([0, *ends])]
        self._is_wanted = np.zeros(logic.size, np.int32)
        self._is_wanted[logic.wanted] = 1
        self._room = np.zeros(6 * logic.size + 2 * len(logic.inputs), np.int32)
        self._highest = np.zeros(logic.size)
        self._keys: dict[int, Floats] = {}

    def program(self, job: Array[int], order: int, *, as_cut_sets: bool) -> Program:
        if order not in self._keys:
            self._keys[order] = ORDERS[order](self)
        given = (self._graph, self.is_variable, self._is_wanted, self._keys[order], job)
        return engine.call_on_graph(
            self._effort, walks.program, *given, as_cut_sets, self._room, self._highest
        )


# Each is what a gate's inputs are sorted by, for a depth-first walk. No one order suits every tree.
ORDERS: tuple[Callable[[SimplifiedLogic], Floats], ...] = (
    lambda simplified: -simplified.weight,
    lambda simplified: simplified.weight,
    lambda simplified: -simplified.uses.astype(np.float64),
    lambda simplified: simplified.is_variable.astype(np.float64),
)
