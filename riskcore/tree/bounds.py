"""Sure bounds on a probability that is too costly to get exactly."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from riskcore.tree.kernels import AND, OR, XOR
from riskcore.tree.logic import Logic


class Interval(NamedTuple):
    low: float
    high: float


def bounds(logic: Logic, probabilities: Sequence[float]) -> Interval:
    """Gate by gate. Exact for AND, OR and XOR on inputs that share no event; at worst 0 to 1."""
    top = int(logic.wanted[0])
    found = [Interval(p, p) for p in (0, 1, *probabilities)]
    below = [0, 0, *(1 << leaf for leaf in range(len(probabilities)))]  # sets of events, as bits
    is_monotone = [True] * len(found)
    for gate in range(len(found), top + 1):
        inputs, kind = logic.inputs_of(gate), int(logic.kinds[gate])
        below.append(reduce(or_, (below[node] for node in inputs)))
        is_monotone.append(kind != XOR and all(is_monotone[node] for node in inputs))
        # Inputs that share events, directly or through others, are bounded together first.
        clusters: dict[int, list[int]] = {}
        for node in inputs:
            touching = [events for events in clusters if events & below[node]]
            members = [member for events in touching for member in clusters.pop(events)]
            clusters[reduce(or_, touching, below[node])] = [*members, node]
        if kind in (AND, OR):
            parts = [
                _dependent(kind, [found[n] for n in nodes], all(is_monotone[n] for n in nodes))
                for nodes in clusters.values()
            ]
            low = _independent(kind, [part.low for part in parts])
            high = _independent(kind, [part.high for part in parts])
        elif kind == XOR:
            first, second = (found[node] for node in inputs)
            if len(clusters) == 2:  # linear in each input, so the extremes are at the corners
                corners = [x + y - 2 * x * y for x in first for y in second]
                low, high = min(corners), max(corners)
            else:  # |P(A) − P(B)| ≤ P(A xor B) ≤ P(A) + P(B)
                low = max(0, first.low - second.high, second.low - first.high)
                high = min(1, first.high + second.high)
        else:  # Markov's inequality, on how many inputs occur and on how many do not
            votes, spare = -kind, len(inputs) + kind + 1
            low = max(0, 1 - sum(1 - found[node].low for node in inputs) / spare)
            high = min(1, sum(found[node].high for node in inputs) / votes)
        found.append(Interval(low, high))
    return found[top]


def _independent(kind: int, values: Sequence[float]) -> float:
    if kind == AND:
        return math.prod(values)
    return 1 if max(values) >= 1 else -math.expm1(sum(math.log1p(-value) for value in values))


def _dependent(kind: int, intervals: Sequence[Interval], is_monotone: bool) -> Interval:
    """Fréchet's bounds (1935) hold under any dependence. Monotone inputs can only go together more
    often than independent ones (Harris 1960). A lone input keeps its interval."""
    lows, highs = zip(*intervals, strict=True)
    if kind == AND:
        low = math.prod(lows) if is_monotone else max(0, sum(lows) - (len(lows) - 1))
        return Interval(low, min(highs))
    return Interval(max(lows), _independent(OR, highs) if is_monotone else min(1, sum(highs)))
