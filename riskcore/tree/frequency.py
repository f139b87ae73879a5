"""How often a gate comes true, where some of its causes occur at a rate.

A gate begins when one cause does, at a moment when that one is critical. So its frequency is
Σ wᵢ Bᵢ, with wᵢ the rate at which cause i begins and Bᵢ its Birnbaum importance (Vesely 1970).
That is the slope of the gate's probability along w. An OR of momentary causes gives Σ wᵢ, and one
such cause under an AND with a condition gives w times the condition's probability.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

from riskcore.study.errors import Problem
from riskcore.tree.diagram import Diagram, Floats
from riskcore.tree.kernels import FALSE, TRUE
from riskcore.tree.kernels.values import LIKELIEST
from riskcore.tree.solver import TooLargeError

_MOST_WALKS, _TIE = 200_000, 1 + 1e-9


class Cases(NamedTuple):
    """One row for each basic event, and one column for each case."""

    present: Floats  # the probability of being true at a given moment
    begins: Floats | None = None  # how often it comes true, a year; None where nothing occurs


class _Ahead(NamedTuple):
    """The slots that a walk has yet to go through, with the most that they could give together."""

    slot: int
    present: float
    begins: float
    rest: "_Ahead | None"


def leading_cut_sets(
    family: Diagram, present: Floats, begins: Floats, limit: int
) -> list[tuple[float, list[int]]]:
    """The most frequent cut sets, each with its rows: Σᵢ wᵢ Πⱼ≠ᵢ qⱼ.

    That is no product, so a branch has only a bound. The walks go on until no branch passed by
    could beat the sets in hand.
    """
    most = family.forward(present, LIKELIEST).tolist()
    steps, first = family.steps.reshape(-1, 3).tolist(), 2 + family.leaves
    often = [0.0, 0.0, *begins.tolist()]
    for variable, low, high in steps:
        often.append(max(often[low], often[variable] * most[high] + most[variable] * often[high]))

    def linked(slot: int, rest: _Ahead | None) -> _Ahead:
        q, w = (rest.present, rest.begins) if rest else (1.0, 0.0)
        return _Ahead(slot, most[slot] * q, often[slot] * q + most[slot] * w, rest)

    root, arrival = int(family.roots[0]), count()
    queue = [(-math.inf, 0, linked(root, None), 1.0, 0.0, list[int]())] * (root != FALSE)
    found: list[tuple[float, int, list[int]]] = []
    for walk in count():
        if not queue or (len(found) >= limit and -queue[0][0] <= found[0][0] * _TIE):
            break
        if walk > _MOST_WALKS + limit:
            raise TooLargeError(Problem("Ranking the cut sets would take too long on this tree."))
        ahead: _Ahead | None
        _, _, ahead, q, w, members = heapq.heappop(queue)
        while ahead:
            slot, ahead = ahead.slot, ahead.rest
            if TRUE < slot < first:
                q, w, members = (
                    q * most[slot],
                    w * most[slot] + q * often[slot],
                    [*members, slot - 2],
                )
            elif slot >= first:
                variable, low, high = steps[slot - first]
                ways = [
                    linked(variable, linked(high, ahead)),
                    *[linked(low, ahead)] * (low != FALSE),
                ]
                ways.sort(key=lambda way: -(w * way.present + q * way.begins))
                ahead = ways[0]
                for way in ways[1:]:
                    bound = w * way.present + q * way.begins
                    heapq.heappush(queue, (-bound, next(arrival), way, q, w, members))
        (heapq.heappush if len(found) < limit else heapq.heappushpop)(found, (w, -walk, members))
    return [(frequency, members) for frequency, _, members in sorted(found, reverse=True)]
