"""Sure bounds on a probability that is too costly to get exactly."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_

from riskcore.tree.kernels import AND, OR, XOR
from riskcore.tree.logic import Logic

Interval = tuple[float, float]


def bounds(logic: Logic, probabilities: Sequence[float]) -> Interval:
    """Gate by gate: exact where inputs share no event, and otherwise from how they can depend.

    Without NOT or XOR, inputs that share events can only go together more often than independent
    ones would (Harris's inequality). With them, only Fréchet's bounds hold.
    """
    top = int(logic.wanted[0])
    found: list[Interval] = [(0, 0), (1, 1), *((p, p) for p in probabilities)]
    below = [0, 0, *(1 << leaf for leaf in range(len(probabilities)))]  # sets of events, as bits
    is_monotone = [True] * len(found)
    for gate in range(len(found), top + 1):
        inputs, kind = logic.inputs_of(gate), int(logic.kinds[gate])
        below.append(reduce(or_, (below[node] for node in inputs)))
        is_monotone.append(kind != XOR and all(is_monotone[node] for node in inputs))
        # Inputs that share events, directly or through others, are bounded together first.
        knots: dict[int, list[int]] = {}
        for node in inputs:
            touching = [events for events in knots if events & below[node]]
            members = [member for events in touching for member in knots.pop(events)]
            knots[reduce(or_, touching, below[node])] = [*members, node]
        if kind in (AND, OR):
            parts = [
                _dependent(kind, [found[n] for n in knot], all(is_monotone[n] for n in knot))
                for knot in knots.values()
            ]
            found.append(
                (
                    _independent(kind, [low for low, _ in parts]),
                    _independent(kind, [high for _, high in parts]),
                )
            )
        elif kind == XOR:
            (a, b), (c, d) = (found[node] for node in inputs)
            corners = [x + y - 2 * x * y for x in (a, b) for y in (c, d)]
            found.append(
                (min(corners), max(corners))
                if len(knots) == 2
                else (max(0, a - d, c - b), min(1, b + d))
            )
        else:  # Markov's inequality, on how many inputs occur and on how many do not
            votes, spare = -kind, len(inputs) + kind + 1
            low = 1 - sum(1 - found[node][0] for node in inputs) / spare
            found.append((max(0, low), min(1, sum(found[node][1] for node in inputs) / votes)))
    return found[top]


def _independent(kind: int, values: Sequence[float]) -> float:
    if kind == AND:
        return math.prod(values)
    return 1 if max(values) >= 1 else -math.expm1(sum(math.log1p(-value) for value in values))


def _dependent(kind: int, intervals: Sequence[Interval], is_monotone: bool) -> Interval:
    lows, highs = zip(*intervals, strict=True)
    if kind == AND:
        return math.prod(lows) if is_monotone else max(0, sum(lows) - (len(lows) - 1)), min(highs)
    return max(lows), _independent(OR, highs) if is_monotone else min(1, sum(highs))
