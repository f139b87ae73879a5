"""From modules to a list of two-operand steps for the kernel, under one variable order."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from riskcore.tree.kernels import AND, FALSE, MINIMAL, MINIMAL_OF_ANY, OR, TRUE, XOR
from riskcore.tree.logic import VOTE, Logic


@dataclass(frozen=True)
class Shape:
    """What the orders go by."""

    logic: Logic
    is_variable: Sequence[bool]  # a basic event or a module
    weight: Sequence[float]  # the variables below a gate, counted each time they appear
    uses: Sequence[int]


# Each sorts a gate's inputs for a depth-first walk. No one order suits every tree.
ORDERS: tuple[Callable[[Shape], Callable[[int], float]], ...] = (
    lambda shape: lambda node: -shape.weight[node],
    lambda shape: shape.weight.__getitem__,
    lambda shape: lambda node: -shape.uses[node],
    lambda shape: lambda node: shape.is_variable[node],
)


@dataclass(frozen=True)
class Program:
    variables: list[int]  # the nodes that they stand for, first in the order first
    steps: list[int]
    registers: dict[int, int]  # where each gate's result is


def write_program(
    shape: Shape, roots: Sequence[int], order: int, asked: Collection[int], *, as_cut_sets: bool
) -> Program:
    """`roots` are modules or tops, inner ones first. Results are kept for them and the `asked`."""
    logic, is_variable, key = shape.logic, shape.is_variable, ORDERS[order](shape)
    operands, variables, gates = {TRUE: TRUE}, list[int](), list[int]()
    seen = {TRUE}
    for root in roots:
        own, pending = [root], sorted(logic.inputs[root], key=key)[::-1]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                if is_variable[node]:
                    operands[node] = 2 + len(variables)
                    variables.append(node)
                else:
                    own.append(node)
                    pending += sorted(logic.inputs[node], key=key)[::-1]
        gates += sorted(own)
    steps: list[int] = []
    first = 2 + len(variables)

    def step(operation: int, left: int, right: int) -> int:
        steps.extend((operation, left, right))
        return first + len(steps) // 3 - 1

    registers: dict[int, int] = {}
    highest = dict(operands)  # the first variable that each depends on
    to_sets = MINIMAL_OF_ANY if any(logic.kinds[gate] == XOR for gate in gates) else MINIMAL
    for gate in dict.fromkeys(gates):
        # Adding each input above the result so far keeps a wide gate linear, not quadratic.
        inputs = sorted(logic.inputs[gate], key=highest.__getitem__, reverse=True)
        result, *rest = [operands[node] for node in inputs]
        if (kind := logic.kinds[gate]) == VOTE:
            votes = logic.votes[gate]
            reached = [TRUE, result] + [FALSE] * (votes - 1)
            for done, operand in enumerate(rest, start=2):
                for count in range(min(votes, done), max(votes - len(inputs) + done, 1) - 1, -1):
                    reached[count] = step(
                        OR, step(AND, operand, reached[count - 1]), reached[count]
                    )
            result = reached[votes]
        else:
            for operand in rest:
                result = step(kind, operand, result)
        if is_variable[gate] or gate in asked:
            # At once, so that a module's nodes are older than all those that stand on it.
            registers[gate] = step(to_sets, result, FALSE) if as_cut_sets else result
        if not is_variable[gate]:
            operands[gate], highest[gate] = result, highest[inputs[-1]]
    return Program(variables, steps, registers)
