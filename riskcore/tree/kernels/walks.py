"""Depth-first walks: from a study's events to a graph, and from a graph's gates to a program."""

from typing import Any

from riskcore.tree.kernels import (
    ALWAYS,
    AND,
    FALSE,
    LAST_VARIABLE,
    LEAF,
    MINIMAL,
    MINIMAL_OF_ANY,
    NEVER,
    NOT,
    OR,
    TRUE,
    XOR,
    floats,
    integers,
)


def gather(kinds: Any, starts: Any, inputs: Any, roots: Any) -> Any:
    """The events below the roots, each after its inputs; each one's node; the number of basic
    events; and their graph, which wants the first root. A gate that lacks inputs is basic too."""
    size, room = len(kinds), 2 * len(kinds) + len(inputs)
    order, nodes, own = integers(size), integers(size), integers(len(inputs))
    count = _walk(
        starts, inputs, integers(size), floats(size), roots, nodes, integers(room), own, order
    )
    size = 2
    for index in range(count):
        event = order[index] = ~order[index]
        kind = kinds[event]
        needed = -kind if kind < 0 else 2 if kind == XOR else 1
        if kind >= NEVER:
            nodes[event] = TRUE if kind == ALWAYS else FALSE
        elif kind == LEAF or starts[event + 1] - starts[event] < needed:
            nodes[event] = size
            size += 1
    new_kinds, new_starts, new_inputs = integers(count + 2), integers(count + 3), integers(room)
    leaves, end, placed, wanted = size - 2, 0, integers(count), integers(1)
    for index in range(count):
        event = order[index]
        if not nodes[event] and kinds[event] != NEVER:
            for edge in range(starts[event], starts[event + 1]):
                new_inputs[end] = nodes[inputs[edge]]
                end += 1
            if kinds[event] == NOT:
                new_inputs[end] = TRUE
                end += 1
            nodes[event], new_kinds[size] = size, XOR if kinds[event] == NOT else kinds[event]
            size += 1
            new_starts[size] = end
        placed[index] = nodes[event]
    wanted[0] = nodes[roots[0]]
    graph = (new_kinds[:size], new_starts[: size + 1], new_inputs[:end], wanted)
    return order[:count], placed, leaves, graph


def program(
    kinds: Any,
    starts: Any,
    inputs: Any,
    is_variable: Any,
    is_wanted: Any,
    keys: Any,
    roots: Any,
    as_cut_sets: bool,
    room: Any,
    highest: Any,
) -> Any:
    """The variables, as a walk meets them that takes inputs by their `keys`; the steps for
    `diagrams.run`; the modules and wanted gates; and the register of each of those.

    `room` and `highest` are shared by a tree's programs, so that each costs only its own size.
    """
    size = len(kinds)
    seen, operands, order = room[:size], room[size : 2 * size], room[2 * size : 4 * size]
    own, pending = room[4 * size : 4 * size + len(inputs)], room[4 * size + len(inputs) :]
    count = _walk(starts, inputs, is_variable, keys, roots, seen, pending, own, order)
    variables, kept, registers = integers(count), integers(count), integers(count)
    # Each node's register, and the first variable that it depends on.
    operands[TRUE], highest[TRUE] = TRUE, LAST_VARIABLE
    first, most, finish = 2, 0, MINIMAL
    for node in order[:count]:
        if node > TRUE:
            variables[first - 2], operands[node], highest[node] = node, first, first
            first += 1
        elif node < 0:
            width, votes = starts[~node + 1] - starts[~node], -kinds[~node]
            most += width * (2 * min(votes, width - votes + 1) if votes > 0 else 1)
            finish = MINIMAL_OF_ANY if kinds[~node] == XOR else finish
    steps, written, found = integers(3 * most), 0, 0
    for node in order[:count]:
        gate = ~node
        if gate < 0:
            continue
        # Adding each input above the result so far keeps a wide gate linear, not quadratic.
        width = _sort_inputs(starts, inputs, gate, highest, own)
        result, written = _combine(kinds[gate], own[:width], operands, first, steps, written)
        if not is_variable[gate]:
            operands[gate], highest[gate] = result, highest[own[0]]
        if is_variable[gate] or is_wanted[gate]:
            if as_cut_sets:
                # At once, so that a module's nodes are older than all those that stand on it.
                steps[3 * written], steps[3 * written + 1] = finish, result
                result, written = first + written, written + 1
            kept[found], registers[found] = gate, result
            found += 1
    return variables[: first - 2], steps[: 3 * written], kept[:found], registers[:found]


def _combine(kind: int, own: Any, operands: Any, first: int, steps: Any, written: int) -> Any:
    """Write one gate's steps, last input first. Gives its register, and the steps so far."""
    width, result = len(own), operands[own[len(own) - 1]]
    if kind > 0:
        for place in range(width - 2, -1, -1):
            steps[3 * written], steps[3 * written + 1] = kind, operands[own[place]]
            steps[3 * written + 2], result = result, first + written
            written += 1
        return result, written
    reached = integers(1 - kind)  # the register for at least so many of the inputs so far
    reached[0], reached[1] = TRUE, result
    for done in range(2, width + 1):
        for votes in range(min(-kind, done), max(done - kind - width, 1) - 1, -1):
            steps[3 * written], steps[3 * written + 1] = AND, operands[own[width - done]]
            steps[3 * written + 2], steps[3 * written + 3] = reached[votes - 1], OR
            steps[3 * written + 4], steps[3 * written + 5] = first + written, reached[votes]
            reached[votes] = first + written + 1
            written += 2
    return reached[-kind], written


def _walk(
    starts: Any,
    inputs: Any,
    is_end: Any,
    keys: Any,
    roots: Any,
    seen: Any,
    pending: Any,
    own: Any,
    order: Any,
) -> int:
    """List what lies below the roots, each once and after its inputs. Gives how many there are.

    An end is listed as it is, and not entered unless it is a root. Any other is listed as ~node.
    `seen` is all zeros, before and after.
    """
    count = 0
    for root in roots:
        pending[0], depth = root, 1
        while depth:
            depth -= 1
            node = pending[depth]
            if node < 0 or (is_end[node] and depth and not seen[node]):
                order[count] = node
                count += 1
                if node >= 0:
                    seen[node] = 1
            elif not seen[node]:
                seen[node], pending[depth] = 1 - is_end[node], ~node
                depth += 1
                for place in range(_sort_inputs(starts, inputs, node, keys, own) - 1, -1, -1):
                    pending[depth] = own[place]
                    depth += 1
    for index in range(count):
        seen[max(order[index], ~order[index])] = 0
    return count


def _sort_inputs(starts: Any, inputs: Any, gate: int, keys: Any, own: Any) -> int:
    """Put a gate's inputs in `own`, by rising key and then as listed. Gives how many there are."""
    gap = width = starts[gate + 1] - starts[gate]
    for place in range(width):
        own[place] = starts[gate] + place
    while gap > 1:  # Shell's sort
        gap = gap // 3 if gap > 12 else 1
        for place in range(gap, width):
            edge, hole = own[place], place
            key = keys[inputs[edge]]
            while hole >= gap:
                other = own[hole - gap]
                if keys[inputs[other]] < key or (keys[inputs[other]] == key and other < edge):
                    break
                own[hole], hole = other, hole - gap
            own[hole] = edge
    for place in range(width):
        own[place] = inputs[own[place]]
    return int(width)
