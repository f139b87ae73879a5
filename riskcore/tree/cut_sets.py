"""Counting, summing and ranking minimal cut sets on their diagram, without listing them."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice, takewhile

import numpy as np

from riskcore.tree.builder import FALSE, TRUE
from riskcore.tree.diagram import Diagram, Floats

# Below this probability, 16 terms of the series for log(1 − p) reach full precision.
_HEAVY, _SERIES_TERMS = 0.1, 16
# Past this sum of probabilities, 1 − exp(−sum) rounds to 1, and the upper bound with it.
_SATURATED = 38


def count_by_order(family: Diagram) -> dict[int, int]:
    """How many cut sets there are of each size, in whole numbers of any magnitude."""
    counts: list[Counter[int]] = [Counter(), Counter({0: 1})]
    for low, high in zip(family.low[2:].tolist(), family.high[2:].tolist(), strict=True):
        longer = Counter({order + 1: number for order, number in counts[high].items()})
        counts.append(counts[low] + longer)
    return dict(sorted(counts[family.roots[0]].items()))


def rare_event(family: Diagram, cases: Floats) -> Floats:
    """Σ P(cut set), for each root and case. It can exceed 1."""
    return family.at_roots(cases, lambda probability, low, high: low + probability * high)


def upper_bound(family: Diagram, cases: Floats) -> Floats:
    """The min-cut upper bound 1 − Π(1 − P(cut set)), for each root and case.

    −Σ log(1 − P) is Σₖ (Σ Pᵏ)/k, and Σ Pᵏ is the rare-event sum with each probability raised to k.
    The series is slow for a cut set near 1, so the few heavy ones are taken one by one.
    """
    powers = range(1, _SERIES_TERMS + 1)
    sums = [rare_event(family, cases**power) for power in powers]
    hazard = np.sum([total / power for total, power in zip(sums, powers, strict=True)], axis=0)
    has_heavy = (family.at_roots(cases, _likeliest) > _HEAVY) & (sums[0] < _SATURATED)
    for root, case in zip(*np.nonzero(has_heavy), strict=True):
        ranked = (probability for probability, _ in _ranked(family, cases[:, case], int(root)))
        for heavy in takewhile(lambda probability: probability > _HEAVY, ranked):
            whole = -math.log1p(-heavy) if heavy < 1 else math.inf
            hazard[root, case] += whole - sum(heavy**power / power for power in powers)
    bound: Floats = -np.expm1(-hazard)
    return bound


def leading(family: Diagram, probabilities: Floats, limit: int) -> list[tuple[float, list[int]]]:
    """The likeliest cut sets, as (probability, variables), likeliest first."""
    found = islice(_ranked(family, probabilities, 0), limit)
    return sorted(found, key=lambda cut_set: -cut_set[0])


def _likeliest(probability: Floats, low: Floats, high: Floats) -> Floats:
    return np.maximum(low, probability * high)


def _ranked(family: Diagram, probabilities: Floats, root: int) -> Iterator[tuple[float, list[int]]]:
    """Walk down the likeliest branch, and queue each branch passed by under its own best."""
    best = family.forward(probabilities[:, None], _likeliest)[:, 0].tolist()
    arrival = count()
    start = int(family.roots[root])
    queue: list[tuple[float, int, int, float, list[int]]] = []
    if start != FALSE:
        queue.append((-best[start], next(arrival), start, 1.0, []))
    while queue:
        _, _, node, product, members = heapq.heappop(queue)
        while node != TRUE:
            variable, low, high = (int(a[node]) for a in (family.variable, family.low, family.high))
            taken = (high, product * float(probabilities[variable]), [*members, variable])
            if low != FALSE:
                other = (low, product, members)
                if best[low] > probabilities[variable] * best[high]:
                    taken, other = other, taken
                heapq.heappush(queue, (-other[1] * best[other[0]], next(arrival), *other))
            node, product, members = taken
        yield product, members
