"""From a tree's logic to its diagram: module by module, racing variable orders where it is hard."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from riskcore.long_work import progress
from riskcore.study.errors import Problem, StudyError
from riskcore.tree import engine
from riskcore.tree.diagram import Diagram
from riskcore.tree.logic import Logic, flattened, grouped, modules, users_of
from riskcore.tree.machine import Machine
from riskcore.tree.program import ORDERS, Program, Shape, write_program

# Work is counted in the kernel's steps, so that the same tree always fares the same. Five million
# take about a second. The clock is only a backstop, for slow computers.
FULL_BUDGET, QUICK_BUDGET, _MOST_SECONDS = 40_000_000, 8_000_000, 22
_MOST_NODES = 2**24  # 400 MB for each of the two attempts that run at once
_ALONE_WORK, _TRIAL_WORK, _LONGEST_SLICE = 15_000, 3_000_000, 400_000
# A module with more variables than this gets a race of its own.
_HEAVY = 150


class TooLargeError(StudyError):
    """The solver's budget ran out."""

    def __init__(self, *problems: Problem) -> None:
        message = "This tree is too large or too interlinked to solve within the solver's budget."
        super().__init__(
            *problems or [Problem(message, "Analyse its branches as top events of their own.")]
        )


@dataclass
class _Budget:
    limit: int
    doing: str
    deadline: float
    spent: int = 0

    def check(self, work: int) -> None:
        if self.spent + work >= self.limit or time.monotonic() > self.deadline:
            raise TooLargeError
        progress(self.doing, (self.spent + work) / self.limit)


def solve(
    logic: Logic, leaves: int, wanted: Sequence[int], limit: int, *, as_cut_sets: bool = False
) -> Diagram:
    """One diagram with a root for each wanted node: its function, or its minimal cut sets."""
    for simplify in (flattened, grouped) if len(wanted) == 1 else (grouped,):
        logic, renamed = simplify(logic, leaves, uppermost(logic, wanted))
        wanted = [renamed[node] for node in wanted]
    tops = uppermost(logic, wanted)
    shape = _shape(logic, leaves, tops)
    doing = "Finding the cut sets" if as_cut_sets else "Solving the tree"
    budget = _Budget(limit, doing, time.monotonic() + _MOST_SECONDS)
    slots = {node: node for node in range(2 + leaves)}
    parts, next_slot, asked = [np.zeros(0, dtype=np.int32)], 2 + leaves, set(wanted)
    for roots in _jobs(shape, leaves, tops):
        program, machine = _race(shape, roots, asked, budget, as_cut_sets=as_cut_sets)
        built = {
            gate: int(machine.registers[register]) for gate, register in program.registers.items()
        }
        sources = [slots[node] if node in slots else -built[node] for node in program.variables]
        steps, found = machine.extract(list(built.values()), sources, next_slot)
        slots |= zip(built, found, strict=True)
        parts.append(steps)
        next_slot += len(steps) // 3
    return Diagram(
        leaves,
        np.concatenate(parts),
        np.array([slots[node] for node in wanted], dtype=np.int32),
        budget.spent,
    )


def uppermost(logic: Logic, nodes: Sequence[int]) -> list[int]:
    """Those of the nodes that lie below none of the others."""
    if len(nodes) == 1:
        return list(nodes)
    users = users_of(logic, set(nodes))
    return [node for node in dict.fromkeys(nodes) if users[node] == [-1]]


def _shape(logic: Logic, leaves: int, tops: Sequence[int]) -> Shape:
    is_variable = [True] * (2 + leaves) + modules(logic, tops)[2 + leaves :]
    weight = [1.0] * len(is_variable)
    for gate in range(2 + leaves, len(weight)):
        if not is_variable[gate]:
            weight[gate] = sum([weight[node] for node in logic.inputs[gate]])
    return Shape(logic, is_variable, weight, list(map(len, users_of(logic, tops))))


def _jobs(shape: Shape, leaves: int, tops: Sequence[int]) -> Iterator[list[int]]:
    """Light modules go together; tops that are no modules go last, as they may share events."""
    light: list[int] = []
    for gate in range(2 + leaves, len(shape.weight)):
        if shape.is_variable[gate]:
            if sum([shape.weight[node] for node in shape.logic.inputs[gate]]) > _HEAVY:
                yield from filter(None, [light, [gate]])
                light = []
            else:
                light.append(gate)
    yield from filter(None, [light, sorted(top for top in tops if not shape.is_variable[top])])


def _race(
    shape: Shape, roots: Sequence[int], asked: set[int], budget: _Budget, *, as_cut_sets: bool
) -> tuple[Program, Machine]:
    """One order alone; then two at a time; then the two that got furthest, to the end."""

    def attempt(order: int) -> tuple[Program, Machine]:
        program = write_program(shape, roots, order, asked, as_cut_sets=as_cut_sets)
        if len(program.steps) > engine.UNCOMPILED_WORK:
            engine.use_compiler()
        return program, Machine(len(program.variables), program.steps, _MOST_NODES)

    def run(entrants: list[tuple[Program, Machine]], until: int) -> tuple[Program, Machine] | None:
        machines = [machine for _, machine in entrants]
        reached = started = min(machine.work for machine in machines)
        while reached < until and not all(machine.is_full for machine in machines):
            budget.check(reached - started)
            if budget.spent + reached > _ALONE_WORK:
                engine.count_long_work(_ALONE_WORK * len(machines))
            longest = _LONGEST_SLICE if engine.is_compiled() else _ALONE_WORK
            reached = min(reached + min(max(reached // 4, _ALONE_WORK), longest), until)
            spread = engine.POOL.map if len(machines) > 1 and engine.is_compiled() else map
            list(spread(Machine.advance, machines, [reached] * len(machines)))
            if finished := [entrant for entrant in entrants if entrant[1].is_finished]:
                winner = min(finished, key=lambda entrant: entrant[1].work)
                budget.spent += max(winner[1].work - started, 0)
                return winner
        budget.spent += reached - started
        return None

    field = [attempt(0)]
    ease = 4 * len(field[0][0].steps)  # what even an easy program of this length takes
    winner = run(field, _ALONE_WORK + ease)
    while not winner and len(field) < len(ORDERS):
        field += [attempt(order) for order in range(len(field), len(field) // 2 * 2 + 2)]
        winner = run(field[-2:], _TRIAL_WORK + ease)
    if not winner:
        field = sorted(field, key=lambda entrant: -entrant[1].done)[:2]
        winner = run(field, budget.limit)
    if not winner:
        raise TooLargeError
    return winner
