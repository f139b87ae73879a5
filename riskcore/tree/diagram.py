"""A finished decision diagram, as immutable arrays, and the passes that evaluate it.

Probabilities come as a matrix with one row for each variable and one column for each case.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Self

import numpy as np
from numpy.typing import NDArray

from riskcore.tree.builder import FALSE, TRUE, Builder

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Cases are evaluated in blocks of this many node values, to bound memory at about 32 MB.
_BLOCK_VALUES = 4_000_000


@dataclass(frozen=True)
class Diagram:
    variable: Indices
    low: Indices
    high: Indices
    roots: Indices
    # Each variable with its run of nodes, deepest first, so children precede their parents.
    levels: tuple[tuple[int, slice], ...]

    @classmethod
    def extract(cls, builder: Builder, roots: Sequence[int]) -> Self:
        inner = sorted(builder.reachable(roots), key=builder.variable.__getitem__, reverse=True)
        nodes = [FALSE, TRUE, *inner]
        place = {node: index for index, node in enumerate(nodes)}
        levels, start = [], 2
        for variable, run in groupby(inner, key=builder.variable.__getitem__):
            stop = start + len(list(run))
            levels.append((variable, slice(start, stop)))
            start = stop
        return cls(
            variable=np.array([builder.variable[node] for node in nodes], dtype=np.intp),
            low=np.array([place[builder.low[node]] for node in nodes], dtype=np.intp),
            high=np.array([place[builder.high[node]] for node in nodes], dtype=np.intp),
            roots=np.array([place[root] for root in roots], dtype=np.intp),
            levels=tuple(levels),
        )

    def probability(self, cases: Floats) -> Floats:
        """The exact probability of each root (rows) in each case (columns)."""
        return self.at_roots(cases, _shannon)

    def at_roots(self, cases: Floats, rule: Callable[[Floats, Floats, Floats], Floats]) -> Floats:
        return np.hstack([self.forward(block, rule)[self.roots] for block in self._blocks(cases)])

    def forward(self, cases: Floats, rule: Callable[[Floats, Floats, Floats], Floats]) -> Floats:
        """Every node's value, as rule(its variable's probability, low value, high value)."""
        values = np.zeros((len(self.low), cases.shape[1]))
        values[TRUE] = 1
        for variable, nodes in self.levels:
            values[nodes] = rule(cases[variable], values[self.low[nodes]], values[self.high[nodes]])
        return values

    def birnbaum(self, cases: Floats) -> Floats:
        """The slope of the first root's probability in every variable, by one reverse pass."""
        return np.hstack([self._slopes(block) for block in self._blocks(cases)])

    def _slopes(self, cases: Floats) -> Floats:
        values = self.forward(cases, _shannon)
        reach = np.zeros_like(values)
        reach[self.roots[0]] = 1
        slopes = np.zeros_like(cases)
        for variable, nodes in reversed(self.levels):
            low, high, here = self.low[nodes], self.high[nodes], reach[nodes].copy()
            slopes[variable] = (here * (values[high] - values[low])).sum(axis=0)
            np.add.at(reach, low, here * (1 - cases[variable]))
            np.add.at(reach, high, here * cases[variable])
        return slopes

    def _blocks(self, cases: Floats) -> Iterator[Floats]:
        width = max(1, _BLOCK_VALUES // len(self.low))
        return (cases[:, start : start + width] for start in range(0, cases.shape[1] or 1, width))


def _shannon(probability: Floats, low: Floats, high: Floats) -> Floats:
    # No subtraction of node values, so tiny probabilities keep their digits.
    return (1 - probability) * low + probability * high
