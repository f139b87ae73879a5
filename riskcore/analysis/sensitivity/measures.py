"""Which measures are worth their cost.

Measures on the same event multiply: two that each take away half leave a quarter. Every set is
evaluated on the whole tree, so overlap through gates is allowed for too.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskcore.analysis.result import Analysis
from riskcore.study.model import Measure
from riskcore.tree.diagram import Floats
from riskcore.tree.progress import progress

MOST_EXACT = 20
# One row for each set, one column for each measure.
Sets = NDArray[np.bool_]
_BLOCK_VALUES, _SEARCH_LAYERS, _SEARCH_WIDTH = 1_000_000, 4, 150
_SAME = 1e-12


@dataclass(frozen=True)
class Package:
    measures: tuple[Measure, ...]
    cost: float
    figure: float


@dataclass(frozen=True)
class Frontier:
    # By rising cost, each with less risk than the one before.
    packages: list[Package]
    is_proven: bool

    def best(self, budget: float | None) -> Package:
        """The least risk within the budget, and of equals the cheapest. None is no limit."""
        within = [p for p in self.packages if budget is None or p.cost <= budget * (1 + _SAME)]
        return within[-1]


def alone(analysis: Analysis) -> list[Package]:
    """Each measure by itself."""
    sets = np.eye(len(analysis.study.measures), dtype=bool)
    return _packages(analysis, sets, *_evaluate(analysis, sets))


def frontier(analysis: Analysis) -> Frontier:
    count = len(analysis.study.measures)
    if count <= MOST_EXACT:
        codes = np.arange(2**count, dtype="<u4").view(np.uint8).reshape(-1, 4)
        sets = np.unpackbits(codes, axis=1, count=count, bitorder="little").astype(bool)
    else:
        sets = _search(analysis)
    costs, risks = _evaluate(analysis, sets)
    kept = _undominated(costs, risks)
    return Frontier(_packages(analysis, sets[kept], costs[kept], risks[kept]), count <= MOST_EXACT)


def _evaluate(analysis: Analysis, sets: Sets) -> tuple[Floats, Floats]:
    measures, rows = analysis.study.measures, analysis.quantified.rows
    costs, risks = np.zeros(len(sets)), np.empty(len(sets))
    width = max(64, _BLOCK_VALUES // (len(analysis.case) + 1))
    for start in range(0, len(sets), width):
        progress("Trying sets of measures", start / len(sets))
        block = slice(start, start + width)
        taken = np.ascontiguousarray(sets[block].T)
        cases = analysis.quantified.inputs.repeat(taken.shape[1], axis=1)
        for measure, is_taken in zip(measures, taken, strict=True):
            costs[block] += measure.cost * is_taken
            for event in (event for event in measure.reductions if event in rows):
                cases[rows[event]] *= 1 - measure.reductions[event] * is_taken
        risks[block] = analysis.tree.top_figure(
            analysis.quantified.independent(cases), analysis.method
        )
    return costs, risks


def _undominated(costs: Floats, risks: Floats) -> NDArray[np.intp]:
    order = np.lexsort((risks, costs))
    lowest_before = np.minimum.accumulate(np.concatenate([[np.inf], risks[order][:-1]]))
    return order[risks[order] < lowest_before * (1 - _SAME)]


def _search(analysis: Analysis) -> Sets:
    """Keep the best few layers of sets, try adding or dropping each measure, and repeat."""
    count = len(analysis.study.measures)
    flips = np.eye(count, dtype=bool)
    kept = np.array([[False] * count, [True] * count])
    best = kept
    for _ in range(2 * count):
        neighbours = (kept[:, None, :] ^ flips).reshape(-1, count)
        packed = np.unique(np.packbits(np.vstack([best, kept, neighbours]), axis=1), axis=0)
        sets = np.unpackbits(packed, axis=1, count=count).astype(bool)
        costs, risks = _evaluate(analysis, sets)
        left, layers = np.arange(len(sets)), list[NDArray[np.intp]]()
        while len(left) and len(layers) < _SEARCH_LAYERS:
            layers.append(left[_undominated(costs[left], risks[left])])
            left = np.setdiff1d(left, layers[-1])
        best = sets[layers[0]]
        thinned = np.concatenate([layer[:: 1 + len(layer) // _SEARCH_WIDTH] for layer in layers])
        if np.array_equal(sets[thinned], kept):
            break
        kept = sets[thinned]
    return best


def _packages(analysis: Analysis, sets: Sets, costs: Floats, risks: Floats) -> list[Package]:
    measures = analysis.study.measures
    return [
        Package(
            tuple(measures[n] for n in np.flatnonzero(row)), float(cost), analysis.in_unit(risk)
        )
        for row, cost, risk in zip(sets, costs, risks, strict=True)
    ]
