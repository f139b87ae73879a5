"""Evaluating a finished diagram. See `diagram` for its steps and slots."""

from typing import Any

import numpy as np

from riskcore.tree.kernels import FALSE, TRUE

SHANNON, SUM, LIKELIEST = range(3)


def forward(steps: Any, values: Any, rule: int) -> None:
    """Fill in the values of the last slots, one for each step."""
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3):
        p, low, high = (
            values[steps[3 * step]],
            values[steps[3 * step + 1]],
            values[steps[3 * step + 2]],
        )
        if rule == SHANNON:  # no subtraction of children, so tiny probabilities keep their digits
            values[first + step] = (1 - p) * low + p * high
        else:
            values[first + step] = low + p * high if rule == SUM else np.maximum(low, p * high)


def backward(steps: Any, values: Any, slopes: Any) -> None:
    """Carry a root's slope of 1 down to every slot."""
    first = len(values) - len(steps) // 3
    for step in range(len(steps) // 3 - 1, -1, -1):
        variable, low, high = steps[3 * step], steps[3 * step + 1], steps[3 * step + 2]
        slope, p = slopes[first + step], values[variable]
        slopes[variable] += slope * (values[high] - values[low])
        slopes[low] += slope * (1 - p)
        slopes[high] += slope * p


def allocate(steps: Any, roots: Any, places: Any, free: Any, plan: Any) -> int:
    """Give each step a place that is reused once its value is dead, so that lanes stay in cache.

    Works backwards: a value comes alive at its last use. Returns how many places there are.
    """
    first = len(places) - len(steps) // 3
    used, spare = first, 0
    for slot in range(len(places)):
        places[slot] = slot if slot < first else -1
    for root in roots:
        if places[root] < 0:
            places[root], used = used, used + 1
    for step in range(len(steps) // 3 - 1, -1, -1):
        plan[4 * step + 3] = own = places[first + step]
        for field in range(3 if own >= 0 else 0):
            operand = steps[3 * step + field]
            if places[operand] < 0 and spare:
                spare -= 1
                places[operand] = free[spare]
            elif places[operand] < 0:
                places[operand], used = used, used + 1
            plan[4 * step + field] = places[operand]
        if own >= 0:
            free[spare], spare = own, spare + 1
    return used


def forward_lanes(
    plan: Any, roots: Any, cases: Any, start: int, stop: int, lanes: Any, results: Any, rule: int
) -> None:
    """Evaluate the columns from `start` to `stop`, one in each lane. Only ever run compiled."""
    lanes[FALSE, :], lanes[TRUE, :] = 0, 1
    for begin in range(start, stop, lanes.shape[1]):
        width = min(lanes.shape[1], stop - begin)
        for row in range(cases.shape[0]):
            for lane in range(width):
                lanes[2 + row, lane] = cases[row, begin + lane]
        for step in range(len(plan) // 4):
            if plan[4 * step + 3] < 0:
                continue
            p, low, high = (
                lanes[plan[4 * step]],
                lanes[plan[4 * step + 1]],
                lanes[plan[4 * step + 2]],
            )
            own = lanes[plan[4 * step + 3]]
            if rule == SHANNON:
                for lane in range(len(own)):
                    own[lane] = (1 - p[lane]) * low[lane] + p[lane] * high[lane]
            else:
                for lane in range(len(own)):
                    product = p[lane] * high[lane]
                    own[lane] = low[lane] + product if rule == SUM else max(low[lane], product)
        for index in range(len(roots)):
            for lane in range(width):
                results[index, begin + lane] = lanes[roots[index], lane]
