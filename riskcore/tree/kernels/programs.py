"""From gates to the two-operand steps that `diagrams.run` carries out."""

from typing import Any

from riskcore.tree.kernels import AND, FALSE, LAST_VARIABLE, OR, TRUE


def weigh(
    kinds: Any, starts: Any, inputs: Any, is_variable: Any, load: Any, weight: Any, cost: Any
) -> None:
    """The variables below each gate, counted each time they appear; the same, but 1 for a
    variable; and the most steps that the gate takes."""
    for node in range(len(kinds)):
        for edge in range(starts[node], starts[node + 1]):
            load[node] += weight[inputs[edge]]
        weight[node] = 1.0 if is_variable[node] else load[node]
        count, votes = starts[node + 1] - starts[node], -kinds[node]
        cost[node] = count * (2 * min(votes, count - votes + 1) if votes > 0 else 1)


def write_steps(
    kinds: Any,
    starts: Any,
    inputs: Any,
    is_variable: Any,
    is_kept: Any,
    variables: Any,
    gates: Any,
    finish: int,
    scratch: Any,
    steps: Any,
    results: Any,
) -> int:
    """Gives how many steps there are. Kept gates end with the operation `finish`, unless it is 0.

    The last three arrays may hold anything.
    """
    size, first, count = len(kinds), 2 + len(variables), 0
    # Each node's register, and the first variable that it depends on.
    operands, highest, own = scratch[:size], scratch[size : 2 * size], scratch[2 * size :]
    operands[TRUE], highest[TRUE] = TRUE, LAST_VARIABLE
    for index in range(len(variables)):
        operands[variables[index]] = highest[variables[index]] = 2 + index
    for index in range(len(gates)):
        gate = gates[index]
        kind, width = kinds[gate], starts[gate + 1] - starts[gate]
        for place in range(width):
            own[place] = inputs[starts[gate + 1] - 1 - place]
        # Adding each input above the result so far keeps a wide gate linear, not quadratic.
        gap = width
        while gap > 1:  # Shell's sort
            gap = gap // 3 if gap > 12 else 1
            for place in range(gap, width):
                node, hole = own[place], place
                while hole >= gap and highest[own[hole - gap]] < highest[node]:
                    own[hole] = own[hole - gap]
                    hole -= gap
                own[hole] = node
        result = operands[own[0]]
        if kind > 0:
            for place in range(1, width):
                steps[3 * count], steps[3 * count + 1] = kind, operands[own[place]]
                steps[3 * count + 2], result = result, first + count
                count += 1
        else:
            reached = own[width:]  # the register for at least so many of the inputs so far
            reached[0], reached[1] = TRUE, result
            for votes in range(2, 1 - kind):
                reached[votes] = FALSE
            for done in range(2, width + 1):
                for votes in range(min(-kind, done), max(done - kind - width, 1) - 1, -1):
                    steps[3 * count], steps[3 * count + 1] = AND, operands[own[done - 1]]
                    steps[3 * count + 2], steps[3 * count + 3] = reached[votes - 1], OR
                    steps[3 * count + 4], steps[3 * count + 5] = first + count, reached[votes]
                    reached[votes] = first + count + 1
                    count += 2
            result = reached[-kind]
        results[index] = result
        if finish and is_kept[gate]:
            # At once, so that a module's nodes are older than all those that stand on it.
            steps[3 * count], steps[3 * count + 1], steps[3 * count + 2] = finish, result, FALSE
            results[index] = first + count
            count += 1
        if not is_variable[gate]:
            operands[gate], highest[gate] = result, highest[own[width - 1]]
    return count
