"""Counting, summing and ranking minimal cut sets on their diagram, without listing them."""

import heapq
import math
from collections.abc import Iterator
from itertools import count, islice, takewhile
from typing import NamedTuple

import numpy as np

from riskcore.tree.diagram import Diagram, Floats
from riskcore.tree.kernels import FALSE, TRUE
from riskcore.tree.kernels.values import LIKELIEST, SUM

# Below this probability, 16 terms of the series for log(1 − p) reach full precision.
_HEAVY, _SERIES_TERMS = 0.1, 16
# Past this sum of probabilities, 1 − exp(−sum) rounds to 1, and the upper bound with it.
_SATURATED = 38
# The slots that a walk has still to go through: the next, the best of all together, and the rest.
# These are made for every node passed, where named tuples would be slow.
_Ahead = tuple[int, float, "_Ahead | None"]
_Queued = tuple[float, int, _Ahead, float, list[int]]  # −best, arrival, ahead, product, members


class CutSet(NamedTuple):
    probability: float
    rows: list[int]  # of its events


def count_by_order(family: Diagram) -> dict[int, int]:
    """How many cut sets there are of each size, in whole numbers of any magnitude.

    With every event worth x, the sum over cut sets is a polynomial whose coefficients are those
    counts. With x a large enough power of two, they are the digits of one integer.
    """

    def total(worth: int) -> int:
        values, steps = [0, 1, *[worth] * family.leaves], iter(family.steps.data)
        for variable, low, high in zip(steps, steps, steps, strict=True):
            values.append(values[low] + values[variable] * values[high])
        return values[int(family.roots[0])]

    bits = total(1).bit_length() or 1
    packed = total(1 << bits)
    counts = (packed >> shift & (1 << bits) - 1 for shift in range(0, packed.bit_length(), bits))
    return {order: number for order, number in enumerate(counts) if number}


def rare_event(family: Diagram, cases: Floats) -> Floats:
    """Σ P(cut set), for each root and case (Vesely et al. 1981, the Fault Tree Handbook).

    Without NOT or XOR it is exact for one cut set, and never too low. It can exceed 1.
    """
    return family.evaluate(cases, SUM)


def upper_bound(family: Diagram, cases: Floats) -> Floats:
    """The min-cut upper bound 1 − Π(1 − P(cut set)) (Esary and Proschan 1963).

    Without NOT or XOR it is exact if no cut sets share an event. It is 1 if one is certain.
    −Σ log(1 − P) is Σₖ (Σ Pᵏ)/k, and Σ Pᵏ is the rare-event sum with each probability raised to k.
    The series is slow for a cut set near 1, so the few heavy ones are taken one by one.
    """
    powers = range(1, _SERIES_TERMS + 1)
    sums = [rare_event(family, cases**power) for power in powers]
    hazard = np.sum([total / power for total, power in zip(sums, powers, strict=True)], axis=0)
    has_heavy = (family.evaluate(cases, LIKELIEST) > _HEAVY) & (sums[0] < _SATURATED)
    for root, case in zip(*np.nonzero(has_heavy), strict=True):
        ranked = (found.probability for found in _ranked(family, cases[:, case], int(root)))
        for heavy in takewhile(lambda probability: probability > _HEAVY, ranked):
            whole = -math.log1p(-heavy) if heavy < 1 else math.inf
            hazard[root, case] += whole - sum(heavy**power / power for power in powers)
    bound: Floats = -np.expm1(-hazard)
    return bound


def leading(family: Diagram, probabilities: Floats, limit: int) -> list[CutSet]:
    """The likeliest cut sets, likeliest first."""
    found = islice(_ranked(family, probabilities, 0), limit)
    return sorted(found, key=lambda cut_set: -cut_set.probability)


def _ranked(family: Diagram, probabilities: Floats, root: int) -> Iterator[CutSet]:
    """Walk down the likeliest branch, and queue each branch passed by under its own best."""
    best, steps = family.forward(probabilities, LIKELIEST).data, family.steps.data
    first_step, arrival, start = 2 + family.leaves, count(), int(family.roots[root])

    def linked(slot: int, rest: _Ahead) -> _Ahead:
        return slot, best[slot] * rest[1], rest

    ahead = linked(start, (TRUE, 1.0, None))
    queue: list[_Queued] = [] if start == FALSE else [(0, next(arrival), ahead, 1.0, [])]
    while queue:
        _, _, ahead, product, members = heapq.heappop(queue)
        while rest := ahead[2]:
            slot, ahead = ahead[0], rest
            if TRUE < slot < first_step:
                product, members = product * best[slot], [*members, slot - 2]
            elif slot >= first_step:
                variable, low, high = steps[3 * (slot - first_step) : 3 * (slot - first_step + 1)]
                taken = linked(variable, linked(high, ahead))
                if low != FALSE:
                    other = linked(low, ahead)
                    if other[1] > taken[1]:
                        taken, other = other, taken
                    queued = (-product * other[1], next(arrival), other, product, members)
                    heapq.heappush(queue, queued)
                ahead = taken
        yield CutSet(product, members)
