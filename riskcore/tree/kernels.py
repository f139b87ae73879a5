"""The solver's inner loops. They run as plain Python, or compiled by numba (see `engine`).

So they take only flat arrays and integers, allocate nothing, and neither recurse nor call each
other. A node is four integers: its variable, its low and high children, and the next node in its
hash bucket. In a binary decision diagram a node is a Boolean function. In a zero-suppressed one it
is a family of sets, with FALSE the empty family and TRUE the one that holds only the empty set.
"""

from typing import Any

import numpy as np

FALSE, TRUE = 0, 1
LAST_VARIABLE = 2**31 - 1  # that of FALSE and TRUE
# On functions; from a monotone or any function to its minimal sets; and on families.
AND, OR, XOR, MINIMAL, MINIMAL_OF_ANY, EXCEPT, WITHOUT_SUPERSETS = range(1, 8)
FINISHED, PAUSED, FULL = range(3)
FRAME = 5  # operation, two operands, phase, and the low result
SHANNON, SUM, LIKELIEST = range(3)
LANES = 32
# Hash multipliers. Only bits 32 and up of their sum are used, where 64-bit overflow does no harm.
_A, _B, _C = 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9, 0x14D049BB133111EB


def run(
    program: Any,
    registers: Any,
    nodes: Any,
    buckets: Any,
    cache: Any,
    stack: Any,
    state: Any,
    steps: int,
) -> int:
    """Carry out (operation, register, register) triples, each filling the next free register.

    Its state is in the arrays, so it can stop after `steps`, or when `nodes` is full, and go on.
    """
    position, top, count, result, work = state[0], state[1], state[2], state[3], 0
    first_result = len(registers) - len(program) // 3
    bucket_mask, cache_mask = len(buckets) - 1, len(cache) // 4 - 1
    status = FINISHED
    while top >= 0 or 3 * position < len(program):
        if top < 0:
            top = 0
            stack[0], stack[3] = program[3 * position], 0
            stack[1], stack[2] = (
                registers[program[3 * position + 1]],
                registers[program[3 * position + 2]],
            )
        operation, a, b, phase = stack[top], stack[top + 1], stack[top + 2], stack[top + 3]
        if phase == 0:
            if work >= steps:
                status = PAUSED
                break
            result = -1
            if operation <= XOR:
                if a > b:
                    a, b = b, a
                if a == b:
                    result = FALSE if operation == XOR else a
                elif a == FALSE:
                    result = FALSE if operation == AND else b
                elif a == TRUE and operation != XOR:
                    result = b if operation == AND else TRUE
            elif operation <= MINIMAL_OF_ANY:
                if a <= TRUE:
                    result = a
            elif a == FALSE:
                result = FALSE
            else:
                while nodes[4 * b] < nodes[4 * a]:  # sets with a variable that `a` lacks
                    b = nodes[4 * b + 1]
                if b == FALSE:
                    result = a
                elif a == b or (b == TRUE and operation == WITHOUT_SUPERSETS):
                    result = FALSE
            if result < 0:
                entry = 4 * (((a * _A + b * _B + operation * _C) >> 32) & cache_mask)
                if cache[entry] == a and cache[entry + 1] == b and cache[entry + 2] == operation:
                    result = cache[entry + 3]
                else:
                    work += 1
                    stack[top + 1], stack[top + 2] = a, b
        if phase > 0 or result < 0:
            variable = min(nodes[4 * a], nodes[4 * b])
            on_a, on_b = nodes[4 * a] == variable, nodes[4 * b] == variable
            goes_deeper = True
            if phase == 0:
                a, b = nodes[4 * a + 1] if on_a else a, nodes[4 * b + 1] if on_b else b
            elif phase == 1:
                stack[top + 4] = result
                a = nodes[4 * a + 2] if on_a else a
                b = nodes[4 * b + 2] if on_b else b if operation <= XOR else FALSE
            elif phase == 2 and operation == WITHOUT_SUPERSETS:
                a, b = result, nodes[4 * b + 1] if on_b else b
            elif phase == 2 and MINIMAL <= operation <= MINIMAL_OF_ANY:
                # Of a monotone function, a set that is not minimal is itself one of the low sets.
                operation = EXCEPT if operation == MINIMAL else WITHOUT_SUPERSETS
                a, b = result, stack[top + 4]
            else:
                goes_deeper = False
            if goes_deeper:
                stack[top + 3] = phase + 1
                top += FRAME
                stack[top], stack[top + 1], stack[top + 2], stack[top + 3] = operation, a, b, 0
                continue
            low, high = stack[top + 4], result
            if high == (low if operation <= XOR else FALSE):
                result = low
            else:
                if 4 * count == len(nodes):
                    status = FULL
                    break
                bucket = ((low * _A + high * _B + variable * _C) >> 32) & bucket_mask
                result = buckets[bucket]
                # Buckets list the newest first, and no node is older than its children.
                youngest = max(low, high)
                while result > youngest and not (
                    nodes[4 * result + 1] == low
                    and nodes[4 * result + 2] == high
                    and nodes[4 * result] == variable
                ):
                    result = nodes[4 * result + 3]
                if result <= youngest:
                    result = count
                    count += 1
                    nodes[4 * result], nodes[4 * result + 1], nodes[4 * result + 2] = (
                        variable,
                        low,
                        high,
                    )
                    nodes[4 * result + 3], buckets[bucket] = buckets[bucket], result
            entry = 4 * (((a * _A + b * _B + operation * _C) >> 32) & cache_mask)
            cache[entry], cache[entry + 1], cache[entry + 2], cache[entry + 3] = (
                a,
                b,
                operation,
                result,
            )
        top -= FRAME
        if top < 0:
            registers[first_result + position] = result
            position += 1
    state[0], state[1], state[2], state[3] = position, top, count, result
    state[4] += work
    return status


def rehash(nodes: Any, count: int, buckets: Any, old_cache: Any, cache: Any) -> None:
    """Fill empty, larger tables."""
    for node in range(2, count):
        mixed = nodes[4 * node + 1] * _A + nodes[4 * node + 2] * _B + nodes[4 * node] * _C
        bucket = (mixed >> 32) & (len(buckets) - 1)
        nodes[4 * node + 3], buckets[bucket] = buckets[bucket], node
    for old in range(0, len(old_cache), 4):
        mixed = old_cache[old] * _A + old_cache[old + 1] * _B + old_cache[old + 2] * _C
        entry = 4 * ((mixed >> 32) & (len(cache) // 4 - 1))
        for field in range(4 if old_cache[old + 2] else 0):
            cache[entry + field] = old_cache[old + field]


def mark(nodes: Any, marks: Any) -> int:
    """Mark all that lies below the marked nodes, and count them."""
    marked = 0
    for node in range(len(marks) - 1, 1, -1):
        if marks[node]:
            marks[nodes[4 * node + 1]] = marks[nodes[4 * node + 2]] = 1
            marked += 1
    return marked


def extract(nodes: Any, slots: Any, sources: Any, steps: Any, first_slot: int) -> int:
    """Write the marked nodes as (variable, low, high) slots, turning each mark into a slot.

    Variable v's own node is 2 + v. Its source is a slot, or for a module built here, −root.
    """
    written = 0
    slots[FALSE], slots[TRUE] = FALSE, TRUE
    for node in range(2 + len(sources), len(slots)):
        if slots[node]:
            for field in range(3):
                operand = nodes[4 * node + field] + (0 if field else 2)
                while 2 <= operand < 2 + len(sources) and sources[operand - 2] < 0:
                    operand = -sources[operand - 2]
                is_variable = 2 <= operand < 2 + len(sources)
                steps[3 * written + field] = sources[operand - 2] if is_variable else slots[operand]
            slots[node] = first_slot + written
            written += 1
    return written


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
    """Evaluate the columns from `start` to `stop`, LANES at a time. Only ever run compiled."""
    lanes[FALSE, :], lanes[TRUE, :] = 0, 1
    for begin in range(start, stop, LANES):
        width = min(LANES, stop - begin)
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
