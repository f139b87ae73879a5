"""Building a decision diagram.

A node is four integers: its variable, its low and high children, and the next node in its hash
bucket. In a binary decision diagram a node is a Boolean function. In a zero-suppressed one (Minato
1993) it is a family of sets: FALSE is the empty family, and TRUE holds only the empty set.
"""

from riskcore.tree.kernels import AND, FALSE, MIX_A, MIX_B, MIX_C, TRUE, XOR
from riskcore.tree.kernels.arrays import Array, Program, integers

# The operations after AND, OR and XOR: a monotone or any function's minimal sets; two on families.
MINIMAL, MINIMAL_OF_ANY, EXCEPT, WITHOUT_SUPERSETS = range(XOR + 1, XOR + 5)
LAST_VARIABLE = 2**31 - 1  # that of FALSE and TRUE
FINISHED, PAUSED, FULL = range(3)
POSITION, STACK_TOP, NODE_COUNT, RESULT, WORK = range(5)  # the fields of a run's state
FRAME = 5  # operation, two operands, phase, and the low result
# A node's bucket lies near its younger child's number, and so is mostly in the processor's cache.
_NEAR = 1023


def run(
    program: Array[int],
    registers: Array[int],
    nodes: Array[int],
    buckets: Array[int],
    cache: Array[int],
    stack: Array[int],
    state: Array[int],
    most_work: int,
) -> int:
    """Carry out (operation, register, register) triples, each filling the next free register.

    Each splits its operands on their first variable and caches the result (Bryant 1986; for minimal
    sets, Rauzy 1993), on an explicit stack. No two nodes are equal, and none is redundant or older
    than its children. All state is in the arrays, so a run that is paused or full can go on.
    """
    position, top, count = state[POSITION], state[STACK_TOP], state[NODE_COUNT]
    result, work, first_result = state[RESULT], 0, len(registers) - len(program) // 3
    bucket_mask, cache_mask = len(buckets) - 1, len(cache) // 4 - 1
    status, near = FINISHED, _NEAR | bucket_mask >> 8
    while top >= 0 or 3 * position < len(program):
        if top < 0:
            top = 0
            stack[0], stack[3] = program[3 * position], 0
            stack[1] = registers[program[3 * position + 1]]
            stack[2] = registers[program[3 * position + 2]]
        operation, a, b, phase = stack[top], stack[top + 1], stack[top + 2], stack[top + 3]
        if phase == 0:
            if work >= most_work:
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
                    nodes[4 * result] = variable
                    nodes[4 * result + 1], nodes[4 * result + 2] = low, high
                    nodes[4 * result + 3], buckets[bucket] = buckets[bucket], result
            entry = 4 * (((a * MIX_A + b * MIX_B + operation * MIX_C) >> 32) & cache_mask)
            cache[entry], cache[entry + 1] = a, b
            cache[entry + 2], cache[entry + 3] = operation, result
        top -= FRAME
        if top < 0:
            registers[first_result + position] = result
            position += 1
    state[POSITION], state[STACK_TOP], state[NODE_COUNT] = position, top, count
    state[RESULT], state[WORK] = result, state[WORK] + work
    return status


def rehash(nodes: Array[int], count: int, variables: int, buckets: Array[int]) -> None:
    """Write the constants and each variable's own node, and link all nodes into empty buckets.

    They go in by age, so that each bucket lists the newest first, as `run` needs.
    """
    for node in range(2 + variables):
        nodes[4 * node] = node - 2 if node > TRUE else LAST_VARIABLE
        nodes[4 * node + 1], nodes[4 * node + 2] = FALSE, TRUE
    mask = len(buckets) - 1
    for node in range(2, count):
        mixed = nodes[4 * node + 1] * MIX_A + nodes[4 * node + 2] * MIX_B + nodes[4 * node] * MIX_C
        youngest = max(nodes[4 * node + 1], nodes[4 * node + 2])
        bucket = (youngest + (mixed >> 32 & (_NEAR | mask >> 8))) & mask
        nodes[4 * node + 3], buckets[bucket] = buckets[bucket], node


def move_cache(old_cache: Array[int], cache: Array[int]) -> None:
    """Hash each used entry into a larger cache. A clash may lose a result, but falsifies none."""
    for old in range(0, len(old_cache), 4):
        mixed = old_cache[old] * MIX_A + old_cache[old + 1] * MIX_B + old_cache[old + 2] * MIX_C
        entry = 4 * ((mixed >> 32) & (len(cache) // 4 - 1))
        for field in range(4 if old_cache[old + 2] else 0):
            cache[entry + field] = old_cache[old + field]


def extract(
    nodes: Array[int], registers: Array[int], program: Program, slots: Array[int], first_slot: int
) -> Array[int]:
    """The nodes below the kept gates, as (variable, low, high) slots from `first_slot` on.

    Marks from the newest down, then copies from the oldest up, so a step uses only earlier slots.
    `slots` has those of the variables that were not built here, and gets the kept gates'.
    """
    (variables, _, kept, results), count = program, len(nodes) // 4
    places, last, marked = integers(count), 2 + len(variables), 0
    for index in range(len(kept)):
        root = registers[results[index]]
        places[root], slots[kept[index]] = 1, -root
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
    for index in range(len(kept)):
        slot = places[registers[results[index]]]
        while slot < 0:
            slot = places[-slot]
        slots[kept[index]] = slot
    return steps
