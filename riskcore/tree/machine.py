"""One attempt at a program: the kernel's tables, which grow as it runs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from riskcore.tree import engine, kernels

Integers = NDArray[np.int32]
_LARGEST_CACHE = 2**22
_NO_CACHE = np.zeros(0, dtype=np.int32)


class Machine:
    def __init__(self, variables: int, steps: Sequence[int], most_nodes: int) -> None:
        self.program = np.array(steps, dtype=np.int32)
        self.registers = np.arange(2 + variables + len(steps) // 3, dtype=np.int32)
        # An operation on families can start at every level of one on functions.
        self.stack = np.empty(kernels.FRAME * (3 * variables + 8), dtype=np.int32)
        self.state = np.array([0, -kernels.FRAME, 2 + variables, 0, 0], dtype=np.int64)
        self.variables, self.most_nodes = variables, most_nodes
        self.is_finished = self.is_full = False
        table = np.zeros((2 + variables, 4), dtype=np.int32)
        table[:, 0], table[:, 2] = np.arange(-2, variables), kernels.TRUE
        table[:2, 0] = kernels.LAST_VARIABLE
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
        return 3 * int(self.state[0]) / (len(self.program) or 1)

    def advance(self, until: int) -> None:
        """Run until the work reaches `until`, the program ends, or there is no more room."""
        while not self.is_full:
            tables = (self.nodes, self.buckets, self.cache, self.stack, self.state)
            status = engine.call(
                kernels.run, self.program, self.registers, *tables, until - self.work
            )
            if status != kernels.FULL:
                self.is_finished = status == kernels.FINISHED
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
            kernels.rehash,
            nodes,
            self.count,
            self.buckets,
            _NO_CACHE if old is self.cache else old,
            self.cache,
        )

    def extract(
        self, roots: Sequence[int], sources: Sequence[int], first_slot: int
    ) -> tuple[Integers, list[int]]:
        """The steps below these nodes, and each one's slot. See `kernels.extract` for `sources`."""
        self.buckets = self.cache = _NO_CACHE
        slots = np.zeros(self.count, dtype=np.int32)
        slots[list(roots)] = 1
        steps = np.empty(3 * engine.call(kernels.mark, self.nodes, slots), dtype=np.int32)
        written = engine.call(
            kernels.extract, self.nodes, slots, np.array(sources, dtype=np.int32), steps, first_slot
        )

        def slot(node: int) -> int:
            while 2 <= node < 2 + self.variables:
                if (node := -sources[node - 2]) < 0:
                    return -node
            return int(slots[node])

        return steps[: 3 * written], list(map(slot, roots))
