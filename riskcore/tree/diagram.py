"""A finished decision diagram, as immutable arrays, and the passes that evaluate it.

Values live in slots: false, true, each basic event, then one for each step. A step combines three
earlier slots: its variable, which may be a whole module, and its low and high children.
Probabilities come as a matrix, with one row for each basic event and one column for each case.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import MIN_EMIN, Context, Decimal, localcontext
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from riskcore.tree import engine
from riskcore.tree.kernels import TRUE
from riskcore.tree.kernels import values as kernels
from riskcore.tree.kernels.arrays import Plan
from riskcore.tree.kernels.values import SHANNON
from riskcore.tree.logic import Integers
from riskcore.tree.progress import progress

Floats = NDArray[np.float64]
# Uncompiled, a step costs about as much as this many cases of it, and this many take a second.
_STEP_OVERHEAD, _UNCOMPILED_VALUES = 1500, 200_000_000
_BLOCK_VALUES, _SLICE_VALUES, _FEW_CASES = 4_000_000, 200_000_000, 4
# Cases evaluated side by side, and the most values that they may hold together.
_MOST_LANES, _LANE_VALUES = 128, 2_000_000
# A difference under this share of a probability keeps fewer than six digits in floats. It is then
# taken again in decimals, whose rounding lies below the smallest float, if that is quick enough.
_FEW_DIGITS, _PRECISE, _MOST_PRECISE_STEPS = 1e-10, Context(prec=340), 20_000


@dataclass(frozen=True)
class Diagram:
    leaves: int
    steps: Integers
    roots: Integers
    work: int  # what it took to build

    @property
    def size(self) -> int:
        return len(self.steps) // 3

    def evaluate(self, cases: Floats, rule: int = SHANNON) -> Floats:
        """The value of each root (rows) in each case (columns)."""
        width = cases.shape[1]
        self._prepare(width)
        if engine.is_compiled() and width > _FEW_CASES:
            return self._in_lanes(cases, rule)
        results = np.empty((len(self.roots), width))
        for block in self._blocks(width):
            results[:, block] = self.forward(cases[:, block], rule)[self.roots]
        return results

    def forward(self, cases: Floats, rule: int = SHANNON) -> Floats:
        """Every slot's value, for one case (a vector) or for several."""
        self._prepare(1)
        values = np.empty((2 + self.leaves + self.size, *cases.shape[1:]))
        values[0], values[TRUE], values[2 : 2 + self.leaves] = 0, 1, cases
        self._run(kernels.forward, values, rule)
        return values

    def _run(self, kernel: Callable[..., None], values: Floats, *others: object) -> None:
        if values.ndim == 1:
            engine.call(kernel, self.steps, values, *others)
        else:  # the plain kernel does whole rows at once
            kernel(self.steps.tolist(), values, *others)

    def _backward(self, values: Floats, root: int) -> Floats:
        slopes = np.zeros_like(values)
        slopes[self.roots[root]] = 1
        self._run(kernels.backward, values, slopes)
        return slopes

    def _rates(self, values: Floats, begins: Floats, rule: int) -> Floats:
        rates = np.empty_like(values)
        rates[:2], rates[2 : 2 + self.leaves] = 0, begins
        self._run(kernels.forward_rates, values, rates, rule)
        return rates

    def frequencies(self, present: Floats, begins: Floats, rule: int = SHANNON) -> Floats:
        """How often each root comes true in each case. See `frequency`."""
        self._prepare(2 * present.shape[1])
        results = np.empty((len(self.roots), present.shape[1]))
        for block in self._blocks(present.shape[1]):
            values = self.forward(present[:, block], rule)
            results[:, block] = self._rates(values, begins[:, block], rule)[self.roots]
        return np.maximum(results, 0)

    def frequency_slopes(
        self, present: Floats, begins: Floats, slots: Integers, root: int = 0
    ) -> tuple[Floats, Floats]:
        """The slopes of a root's frequency in each slot's own frequency, and in its probability."""
        self._prepare(4 * present.shape[1])
        results = np.empty((2, len(slots), present.shape[1]))
        for block in self._blocks(present.shape[1]):
            values = self.forward(present[:, block])
            slopes, rate_slopes = self._backward(values, root), np.zeros_like(values)
            rates = self._rates(values, begins[:, block], SHANNON)
            self._run(kernels.backward_rates, values, rates, slopes, rate_slopes)
            results[:, :, block] = slopes[slots], rate_slopes[slots]
        return results[0], results[1]

    def slopes(self, cases: Floats, slots: Integers, root: int = 0) -> Floats:
        """The slope of a root's probability in each of these slots, by one reverse pass."""
        self._prepare(cases.shape[1])
        results = np.empty((len(slots), cases.shape[1]))
        for block in self._blocks(cases.shape[1]):
            values = self.forward(cases[:, block])
            slopes = self._backward(values, root)
            results[:, block] = slopes[slots]
        if cases.shape[1] == 1 and self._has_cancelled(values, slopes):
            results[:, 0] = self._precise_slopes(cases[:, 0], root)[slots]
        return results

    def loses_digits(self, share: float) -> bool:
        """Whether a difference this small against the root's value is to be taken precisely."""
        return abs(share) < _FEW_DIGITS and self.size <= _MOST_PRECISE_STEPS

    def precise_fall(self, case: Floats, other: "Diagram", other_case: Floats) -> float:
        """(P − P′)/P, with P this diagram's value and P′ the other's, however close they are."""
        with localcontext(_PRECISE):
            before = self._precise_values(case)[self.roots[0]]
            after = other._precise_values(other_case)[other.roots[0]]
            return float((before - after) / before) + 0.0

    def is_possible(self, case: Floats) -> bool:
        """Decimals reach far below the smallest float."""
        with localcontext(Context(prec=9, Emin=MIN_EMIN)):
            return bool(self._precise_values(case)[self.roots[0]])

    def _precise_values(self, case: Floats) -> list[Decimal]:
        values = list(map(Decimal, [0, 1, *case.tolist(), *[0] * self.size]))
        kernels.forward(self.steps.tolist(), values, SHANNON)
        return values

    def _precise_slopes(self, case: Floats, root: int) -> Floats:
        with localcontext(_PRECISE):
            values = self._precise_values(case)
            slopes = [Decimal(slot == self.roots[root].item()) for slot in range(len(values))]
            kernels.backward(self.steps.tolist(), values, slopes)
        return np.array(slopes, dtype=np.float64)

    def _has_cancelled(self, values: Floats, slopes: Floats) -> bool:
        """A variable's slope sums differences of high and low, and may be tiny beside them."""
        if self.size > _MOST_PRECISE_STEPS:
            return False
        weights = np.abs(slopes[2 + self.leaves :]) * values[self.steps[1::3]]
        sizes = np.bincount(self.steps[::3], weights, len(slopes))
        return bool((np.abs(slopes) < _FEW_DIGITS * sizes).any())

    def _prepare(self, width: int) -> None:
        if self.size * (width + _STEP_OVERHEAD) > _UNCOMPILED_VALUES:
            engine.use_compiler()

    def _blocks(self, width: int) -> Iterator[slice | int]:
        """Columns in blocks for numpy, or one by one where the kernel is quicker at that."""
        columns = max(1, _BLOCK_VALUES // (self.size + self.leaves + 2))
        singly = width <= _FEW_CASES or (
            engine.is_compiled() and min(columns, width) < _STEP_OVERHEAD
        )
        for start in range(0, width, 1 if singly else columns):
            if start and (not singly or start % columns == 0):
                progress("Evaluating the tree", start / width)
            yield start if singly else slice(start, start + columns)

    @cached_property
    def _plan(self) -> Plan:
        places, free = np.empty((2, 2 + self.leaves + self.size), dtype=np.int32)
        steps = np.empty(4 * self.size, dtype=np.int32)
        used = engine.call(kernels.allocate, self.steps, self.roots, places, free, steps)
        return Plan(steps, places[self.roots], used)

    def _in_lanes(self, cases: Floats, rule: int) -> Floats:
        plan, places = self._plan, self._plan.places
        cases, width = np.ascontiguousarray(cases), cases.shape[1]
        results = np.empty((len(self.roots), width))
        count = 8 * max(min(_MOST_LANES // 8, -(-width // 8), _LANE_VALUES // places // 8), 1)
        workers = engine.WORKERS if self.size * width > 1_000_000 and width > count else 1
        lanes = [_aligned(places, count) for _ in range(workers)]
        most = min(_SLICE_VALUES // (self.size + 1), -(-width // workers))
        stride = max(-(-most // count), 1) * count

        def part(start: int, own_lanes: Floats) -> None:
            stop = min(start + stride, width)
            engine.call(kernels.forward_lanes, plan, cases, start, stop, own_lanes, results, rule)

        for start in range(0, width, workers * stride):
            if start:
                progress("Evaluating the tree", start / width)
            starts = range(start, start + workers * stride, stride)
            engine.together([partial(part, *task) for task in zip(starts, lanes, strict=True)])
        return results


def _aligned(rows: int, columns: int) -> Floats:
    """Zeros that start on a cache line, which makes the kernel a seventh quicker."""
    room = np.zeros(rows * columns + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + rows * columns].reshape(rows, columns)
