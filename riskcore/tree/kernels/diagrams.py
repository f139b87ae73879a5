"""Building a decision diagram.

A node is four integers: its variable, its low and high children, and the next node in its hash
bucket. In a binary decision diagram a node is a Boolean function. In a zero-suppressed one it is a
family of sets, with FALSE the empty family and TRUE the one that holds only the empty set.
"""

from typing import Any

from riskcore.tree.kernels import (
    AND,
    EXCEPT,
    FALSE,
    LAST_VARIABLE,
    MINIMAL,
    MINIMAL_OF_ANY,
    MIX_A,
    MIX_B,
    MIX_C,
    TRUE,
    WITHOUT_SUPERSETS,
    XOR,
    integers,
)

FINISHED, PAUSED, FULL = range(3)
FRAME = 5  # operation, two operands, phase, and the low result
# A node's bucket lies near its younger child's number, and so is mostly in the processor's cache.
_NEAR = 1023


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
    status, near = FINISHED, _NEAR | bucket_mask >> 8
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
                entry = 4 * (((a * MIX_A + b * MIX_B + operation * MIX_C) >> 32) & cache_mask)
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
                youngest, mixed = max(low, high), low * MIX_A + high * MIX_B + variable * MIX_C
                bucket = (youngest + (mixed >> 32 & near)) & bucket_mask
                result = buckets[bucket]
                # Buckets list the newest first, and no node is older than its children.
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
            entry = 4 * (((a * MIX_A + b * MIX_B + operation * MIX_C) >> 32) & cache_mask)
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


def rehash(nodes: Any, count: int, variables: int, buckets: Any) -> None:
    """Write the first nodes, the constants and each variable's own, and fill empty buckets."""
    for node in range(2 + variables):
        nodes[4 * node] = node - 2 if node > TRUE else LAST_VARIABLE
        nodes[4 * node + 1], nodes[4 * node + 2] = FALSE, TRUE
    mask = len(buckets) - 1
    for node in range(2, count):
        mixed = nodes[4 * node + 1] * MIX_A + nodes[4 * node + 2] * MIX_B + nodes[4 * node] * MIX_C
        youngest = max(nodes[4 * node + 1], nodes[4 * node + 2])
        bucket = (youngest + (mixed >> 32 & (_NEAR | mask >> 8))) & mask
        nodes[4 * node + 3], buckets[bucket] = buckets[bucket], node


def move_cache(old_cache: Any, cache: Any) -> None:
    for old in range(0, len(old_cache), 4):
        mixed = old_cache[old] * MIX_A + old_cache[old + 1] * MIX_B + old_cache[old + 2] * MIX_C
        entry = 4 * ((mixed >> 32) & (len(cache) // 4 - 1))
        for field in range(4 if old_cache[old + 2] else 0):
            cache[entry + field] = old_cache[old + field]


def extract(
    nodes: Any, count: int, roots: Any, kept: Any, variables: Any, slots: Any, first_slot: int
) -> Any:
    """The nodes below the roots, as (variable, low, high) slots from `first_slot` on.

    The roots are the results of the `kept` gates. `slots` has those of the variables that were not
    built here, and gets the gates'.
    """
    places, last, marked = integers(count), 2 + len(variables), 0
    for index in range(len(roots)):
        places[roots[index]], slots[kept[index]] = 1, -roots[index]
    for node in range(count - 1, last - 1, -1):
        if places[node]:
            places[nodes[4 * node + 1]] = places[nodes[4 * node + 2]] = 1
            marked += 1
    # Variable v's own node is 2 + v. For a module built here, it leads on to −root.
    places[FALSE], places[TRUE] = FALSE, TRUE
    for node in range(2, last):
        places[node] = slots[variables[node - 2]]
    steps, written = integers(3 * marked), 0
    for node in range(last, count):
        if places[node]:
            for field in range(3):
                slot = places[nodes[4 * node + field] + (0 if field else 2)]
                while slot < 0:
                    slot = places[-slot]
                steps[3 * written + field] = slot
            places[node] = first_slot + written
            written += 1
    for index in range(len(roots)):
        slot = places[roots[index]]
        while slot < 0:
            slot = places[-slot]
        slots[kept[index]] = slot
    return steps
