"""Depth-first walks: from a study's events to a graph, and from a graph's gates to a program."""

from typing import NamedTuple

from riskcore.tree.kernels import ALWAYS, AND, FALSE, LEAF, NEVER, NOT, OR, TRUE, XOR
from riskcore.tree.kernels.arrays import Array, Graph, Program, floats, integers
from riskcore.tree.kernels.diagrams import LAST_VARIABLE, MINIMAL, MINIMAL_OF_ANY


class Gathered(NamedTuple):
    events: Array[int]  # each after its inputs
    nodes: Array[int]  # each one's node in the graph
    leaves: int
    graph: Graph


class Workspace(NamedTuple):
    seen: Array[int]  # all zeros, before and after a walk
    pending: Array[int]
    causes: Array[int]  # one gate's inputs, sorted
    order: Array[int]


def gather(events: Graph) -> Gathered:
    """From events in any order, number those below the wanted ones as a `Graph` requires.

    The new graph wants the first of them. A gate that lacks inputs becomes a basic event.
    """
    kinds, starts, inputs, roots = events
    size, room = len(kinds), 2 * len(kinds) + len(inputs)
    order, nodes = integers(size), integers(size)
    workspace = Workspace(nodes, integers(room), integers(len(inputs)), order)
    count = _walk(events, integers(size), floats(size), roots, workspace)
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
    graph = Graph(new_kinds[:size], new_starts[: size + 1], new_inputs[:end], wanted)
    return Gathered(order[:count], placed, leaves, graph)


def program(
    graph: Graph,
    is_variable: Array[int],
    is_wanted: Array[int],
    keys: Array[float],
    roots: Array[int],
    as_cut_sets: bool,
    room: Array[int],
    highest: Array[float],
) -> Program:
    """Order the variables as a walk meets them that takes inputs by their `keys`, and write each
    gate as two-operand steps. A step reads only registers that are filled before it.

    `room` and `highest` are shared by a tree's programs, so that each costs only its own size.
    """
    (kinds, starts, inputs, _), size = graph, len(graph.kinds)
    seen, operands, order = room[:size], room[size : 2 * size], room[2 * size : 4 * size]
    causes, pending = room[4 * size : 4 * size + len(inputs)], room[4 * size + len(inputs) :]
    count = _walk(graph, is_variable, keys, roots, Workspace(seen, pending, causes, order))
    variables, kept, registers = integers(count), integers(count), integers(count)
    # Each node's register, and the first variable that it depends on.
    operands[TRUE], highest[TRUE] = TRUE, LAST_VARIABLE
    first, most_steps, minimise = 2, 0, MINIMAL
    for node in order[:count]:
        if node > TRUE:
            variables[first - 2], operands[node], highest[node] = node, first, first
            first += 1
        elif node < 0:
            width, votes = starts[~node + 1] - starts[~node], -kinds[~node]
            most_steps += width * (2 * min(votes, width - votes + 1) if votes > 0 else 1)
            minimise = MINIMAL_OF_ANY if kinds[~node] == XOR else minimise
    steps, written, found = integers(3 * most_steps), 0, 0
    for node in order[:count]:
        gate = ~node
        if gate < 0:
            continue
        # Adding each input above the result so far keeps a wide gate linear, not quadratic.
        width = _sort_inputs(starts, inputs, gate, highest, causes)
        written = _combine(kinds[gate], causes[:width], operands, first, steps, written)
        result = first + written - 1
        if not is_variable[gate]:
            operands[gate], highest[gate] = result, highest[causes[0]]
        if is_variable[gate] or is_wanted[gate]:
            if as_cut_sets:
                # At once, so that a module's nodes are older than all those that stand on it.
                steps[3 * written], steps[3 * written + 1] = minimise, result
                result, written = first + written, written + 1
            kept[found], registers[found] = gate, result
            found += 1
    return Program(variables[: first - 2], steps[: 3 * written], kept[:found], registers[:found])


def _combine(
    kind: int, causes: Array[int], operands: Array[int], first: int, steps: Array[int], written: int
) -> int:
    """Write a gate's steps, last input first, ending on its result. Gives the steps so far.

    For a vote, at least k occur if this input and k − 1 of the others do, or k of the others.
    """
    width, result = len(causes), operands[causes[len(causes) - 1]]
    if kind > 0:
        for place in range(width - 2, -1, -1):
            steps[3 * written], steps[3 * written + 1] = kind, operands[causes[place]]
            steps[3 * written + 2], result = result, first + written
            written += 1
        return written
    reached = integers(1 - kind)  # the register for at least so many of the inputs so far
    reached[0], reached[1] = TRUE, result
    for done in range(2, width + 1):
        for votes in range(min(-kind, done), max(done - kind - width, 1) - 1, -1):
            steps[3 * written], steps[3 * written + 1] = AND, operands[causes[width - done]]
            steps[3 * written + 2], steps[3 * written + 3] = reached[votes - 1], OR
            steps[3 * written + 4], steps[3 * written + 5] = first + written, reached[votes]
            reached[votes] = first + written + 1
            written += 2
    return written


def _walk(
    graph: Graph, is_end: Array[int], keys: Array[float], roots: Array[int], workspace: Workspace
) -> int:
    """List in `order` what lies below the roots, each once and after its inputs. Gives how many.

    An end is listed as it is, and not entered unless it is a root. Any other is listed as ~node.
    """
    (_, starts, inputs, _), (seen, pending, causes, order) = graph, workspace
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
                for place in range(_sort_inputs(starts, inputs, node, keys, causes) - 1, -1, -1):
                    pending[depth] = causes[place]
                    depth += 1
    for index in range(count):
        seen[max(order[index], ~order[index])] = 0
    return count


def _sort_inputs(
    starts: Array[int], inputs: Array[int], gate: int, keys: Array[float], causes: Array[int]
) -> int:
    """Put a gate's inputs in `causes`, by rising key and then as listed. Gives how many."""
    gap = width = starts[gate + 1] - starts[gate]
    for place in range(width):
        causes[place] = starts[gate] + place
    while gap > 1:  # Shell's sort
        gap = gap // 3 if gap > 12 else 1
        for place in range(gap, width):
            edge, hole = causes[place], place
            key = keys[inputs[edge]]
            while hole >= gap:
                other = causes[hole - gap]
                if keys[inputs[other]] < key or (keys[inputs[other]] == key and other < edge):
                    break
                causes[hole], hole = other, hole - gap
            causes[hole] = edge
    for place in range(width):
        causes[place] = inputs[causes[place]]
    return width
