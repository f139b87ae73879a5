"""One attempt at a program: the kernel's tables, which grow as it runs."""

import numpy as np

from riskcore.tree import engine
from riskcore.tree.kernels import LAST_VARIABLE, TRUE, diagrams
from riskcore.tree.logic import Integers
from riskcore.tree.program import Program

_LARGEST_CACHE = 2**22
_NO_CACHE = np.zeros(0, dtype=np.int32)


class Machine:
    def __init__(self, program: Program, most_nodes: int) -> None:
        self.program, variables, steps = program, len(program.variables), program.steps
        self.registers = np.arange(2 + variables + len(steps) // 3, dtype=np.int32)
        # An operation on families can start at every level of one on functions.
        self.stack = np.empty(diagrams.FRAME * (3 * variables + 8), dtype=np.int32)
        self.state = np.array([0, -diagrams.FRAME, 2 + variables, 0, 0], dtype=np.int64)
        self.most_nodes = most_nodes
        self.is_finished = self.is_full = False
        table = np.zeros((2 + variables, 4), dtype=np.int32)
        table[:, 0], table[:, 2] = np.arange(-2, variables), TRUE
        table[:2, 0] = LAST_VARIABLE
        self.nodes, self.cache = table.ravel(), _NO_CACHE
        self._grow(1 << (4 * len(self.registers)).bit_length())

    @property
    def work(self) -> int:
        return int(self.state[4])

    @property
    def count(self) -> int:
        return int(self.state[2])

    @property
    def done(self) -> float:
        return 3 * int(self.state[0]) / (len(self.program.steps) or 1)

    def advance(self, until: int) -> None:
        """Run until the work reaches `until`, the program ends, or there is no more room."""
        while not self.is_full:
            tables = (self.nodes, self.buckets, self.cache, self.stack, self.state)
            status = engine.call(
                diagrams.run, self.program.steps, self.registers, *tables, until - self.work
            )
            if status != diagrams.FULL:
                self.is_finished = status == diagrams.FINISHED
                return
            self.is_full = self.count >= self.most_nodes
            if not self.is_full:
                self._grow(min(self.count * (4 if self.count < 2**20 else 2), self.most_nodes))

    def _grow(self, capacity: int) -> None:
        nodes = np.empty(4 * capacity, dtype=np.int32)
        nodes[: len(self.nodes)] = self.nodes
        self.nodes, old = nodes, self.cache
        self.buckets = np.zeros(1 << (capacity - 1).bit_length(), dtype=np.int32)
        if len(old) < 4 * _LARGEST_CACHE:
            self.cache = np.zeros(4 * min(len(self.buckets), _LARGEST_CACHE), dtype=np.int32)
        engine.call(
            diagrams.rehash,
            nodes,
            self.count,
            self.buckets,
            _NO_CACHE if old is self.cache else old,
            self.cache,
        )

    def extract(self, slots: Integers, first_slot: int) -> Integers:
        """The steps below the kept gates. `slots` has each variable's slot, and gets the gates'."""
        self.buckets = self.cache = _NO_CACHE
        roots, marks = self.registers[self.program.registers], np.zeros(self.count, dtype=np.int32)
        marks[roots], slots[self.program.kept] = 1, -roots
        steps = np.empty(3 * engine.call(diagrams.mark, self.nodes, marks), dtype=np.int32)
        sources = slots[self.program.variables]
        written = engine.call(
            diagrams.extract, self.nodes, marks, sources, roots, steps, first_slot
        )
        slots[self.program.kept] = roots
        return steps[: 3 * written]
