"""Evaluating a finished diagram. See `diagram` for its steps and slots."""

from decimal import Decimal
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from riskcore.tree.kernels import FALSE, TRUE
from riskcore.tree.kernels.arrays import Array, Plan

SHANNON, SUM, LIKELIEST = range(3)
Number = TypeVar("Number", float, Decimal)  # uncompiled, a row of floats can stand for a float
Matrix = NDArray[np.float64]


def forward(steps: Array[int], values: Array[Number], rule: int) -> None:
    """Fill in the last slots, one for each step. Each reads only slots that are already filled.

    SHANNON gives a function's probability (Rauzy 1993): low's at p = 0, and high's at p = 1. SUM
    and LIKELIEST give the sum and the largest of a family's products, and 0 for an empty family.
    """
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3):
        p = values[steps[3 * step]]
        low, high = values[steps[3 * step + 1]], values[steps[3 * step + 2]]
        if rule == SHANNON:  # no subtraction of children, so tiny probabilities keep their digits
            values[first + step] = (1 - p) * low + p * high
        elif rule == SUM:
            values[first + step] = low + p * high
        else:  # never on decimals
            values[first + step] = np.maximum(low, p * high)  # type: ignore[call-overload]


def backward(steps: Array[int], values: Array[Number], slopes: Array[Number]) -> None:
    """Carry a root's slope of 1 down to every slot by the chain rule (Baur and Strassen 1983).

    All of a step's users come after it, so its slope is complete when its turn comes.
    """
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3 - 1, -1, -1):
        variable, low, high = steps[3 * step], steps[3 * step + 1], steps[3 * step + 2]
        slope, p = slopes[first + step], values[variable]
        slopes[variable] += slope * (values[high] - values[low])
        slopes[low] += slope * (1 - p)
        slopes[high] += slope * p


def forward_rates(steps: Array[int], values: Array[float], rates: Array[float], rule: int) -> None:
    """After `forward`: how fast each step's value grows, as the basic events' do at their rates."""
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3):
        variable, low, high = steps[3 * step], steps[3 * step + 1], steps[3 * step + 2]
        p = values[variable]
        if rule == SHANNON:
            own = rates[variable] * (values[high] - values[low]) + (1 - p) * rates[low]
        else:
            own = rates[variable] * values[high] + rates[low]
        rates[first + step] = own + p * rates[high]


def backward_rates(
    steps: Array[int],
    values: Array[float],
    rates: Array[float],
    slopes: Array[float],
    rate_slopes: Array[float],
) -> None:
    """After `backward` and `forward_rates`: the slope of the root's rate in every slot's value.

    It is `backward` differentiated along the rates, and is complete for a step in the same way.
    """
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3 - 1, -1, -1):
        variable, low, high = steps[3 * step], steps[3 * step + 1], steps[3 * step + 2]
        slope, own, p = slopes[first + step], rate_slopes[first + step], values[variable]
        rate_slopes[variable] += own * (values[high] - values[low])
        rate_slopes[variable] += slope * (rates[high] - rates[low])
        rate_slopes[low] += own * (1 - p) - slope * rates[variable]
        rate_slopes[high] += own * p + slope * rates[variable]


def allocate(
    steps: Array[int], roots: Array[int], places: Array[int], free: Array[int], plan: Array[int]
) -> int:
    """Give each step a place that is reused once its value is dead, so that lanes stay in cache.

    Works backwards: a value comes alive at its last use, and no two live values share a place.
    `plan` gets each step's three operands and its own place, or −1. Gives the number of places.
    """
    first = len(places) - len(steps) // 3
    used, spare = first, 0
    for slot in range(len(places)):
        places[slot] = slot if slot < first else -1
    for root in roots:
        if places[root] < 0:
            places[root], used = used, used + 1
    for step in range(len(steps) // 3 - 1, -1, -1):
        plan[4 * step + 3] = place = places[first + step]
        for field in range(3 if place >= 0 else 0):
            operand = steps[3 * step + field]
            if places[operand] < 0 and spare:
                spare -= 1
                places[operand] = free[spare]
            elif places[operand] < 0:
                places[operand], used = used, used + 1
            plan[4 * step + field] = places[operand]
        if place >= 0:
            free[spare], spare = place, spare + 1
    return used


def forward_lanes(
    plan: Plan, cases: Matrix, start: int, stop: int, lanes: Matrix, results: Matrix, rule: int
) -> None:
    """`forward` on the columns from `start` to `stop`, one in each lane. Only ever run compiled.

    Lanes never mix, so the processor can take several at once, and threads can share `results`.
    """
    steps, roots, _ = plan
    lanes[FALSE, :], lanes[TRUE, :] = 0, 1
    for begin in range(start, stop, lanes.shape[1]):
        width = min(lanes.shape[1], stop - begin)
        for row in range(cases.shape[0]):
            for lane in range(width):
                lanes[2 + row, lane] = cases[row, begin + lane]
        for step in range(len(steps) // 4):
            if steps[4 * step + 3] < 0:
                continue
            p, value = lanes[steps[4 * step]], lanes[steps[4 * step + 3]]
            low, high = lanes[steps[4 * step + 1]], lanes[steps[4 * step + 2]]
            if rule == SHANNON:
                for lane in range(len(value)):
                    value[lane] = (1 - p[lane]) * low[lane] + p[lane] * high[lane]
            else:
                for lane in range(len(value)):
                    product = p[lane] * high[lane]
                    value[lane] = low[lane] + product if rule == SUM else max(low[lane], product)
        for index in range(len(roots)):
            for lane in range(width):
                results[index, begin + lane] = lanes[roots[index], lane]
