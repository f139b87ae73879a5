"""From a tree's logic to its diagram: module by module, racing variable orders where it is hard."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from riskcore.study.errors import Problem, StudyError
from riskcore.tree import engine
from riskcore.tree.builder import Builder
from riskcore.tree.diagram import Diagram
from riskcore.tree.kernels.arrays import Array
from riskcore.tree.logic import Logic
from riskcore.tree.program import SimplifiedLogic
from riskcore.tree.progress import progress

# Work is counted in the kernel's steps, so that the same tree always fares the same. Five million
# take about a second. The clock is only a backstop, for slow computers.
FULL_BUDGET, QUICK_BUDGET, _MOST_SECONDS = 40_000_000, 8_000_000, 22
_MOST_NODES = 2**24  # 400 MB for each of the two attempts that run at once
_SHORTEST_SLICE, _LONGEST_SLICE = 15_000, 400_000


class _Heat(NamedTuple):
    orders: tuple[int, ...]  # those that run together
    work: int


_HEATS = (
    _Heat((0,), 30_000),
    _Heat((0, 1), 200_000),
    _Heat((2, 3), 50_000),  # for trees that are hard for the first two orders, but easy for another
    _Heat((0, 1), 2_800_000),
    _Heat((2, 3), 2_950_000),
)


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
        if self.spent + work >= self.limit or engine.clock() > self.deadline:
            raise TooLargeError
        progress(self.doing, (self.spent + work) / self.limit)


def solve(logic: Logic, limit: int, *, as_cut_sets: bool = False) -> Diagram:
    """One diagram with a root for each wanted node: its function, or its minimal cut sets."""
    simplified = SimplifiedLogic(logic)
    doing = "Finding the cut sets" if as_cut_sets else "Solving the tree"
    budget = _Budget(limit, doing, engine.clock() + _MOST_SECONDS)
    slots = np.arange(simplified.logic.size, dtype=np.int32)
    parts, next_slot = [np.zeros(0, np.int32)], 2 + logic.leaves
    for roots in simplified.jobs:
        winner = _race(simplified, roots, budget, as_cut_sets=as_cut_sets)
        parts.append(winner.extract(slots, next_slot))
        next_slot += len(parts[-1]) // 3
    wanted = slots[simplified.logic.wanted]
    return Diagram(logic.leaves, np.concatenate(parts), wanted, budget.spent)


def _race(
    simplified: SimplifiedLogic, roots: Array[int], budget: _Budget, *, as_cut_sets: bool
) -> Builder:
    """The heats; then the two orders that got furthest, to the end."""

    def attempt(order: int) -> Builder:
        program = simplified.program(roots, order, as_cut_sets=as_cut_sets)
        if len(program.steps) > engine.UNCOMPILED_WORK:
            engine.use_compiler()
        return Builder(program, _MOST_NODES)

    def run(builders: list[Builder], most_work: int) -> Builder | None:
        """Each goes on from where it stands, by the same amount."""
        starts, done = {builder: builder.work for builder in builders}, 0
        while done < most_work and not all(builder.is_full for builder in builders):
            budget.check(done)
            if budget.spent + done > _SHORTEST_SLICE:
                engine.count_long_work(_SHORTEST_SLICE * len(builders))
            longest = _LONGEST_SLICE if engine.is_compiled() else _SHORTEST_SLICE
            done += min(max((max(starts.values()) + done) // 6, _SHORTEST_SLICE), longest)
            engine.together([partial(each.advance, starts[each] + done) for each in builders])
            if finished := [builder for builder in builders if builder.is_finished]:
                winner = min(finished, key=lambda builder: builder.work - starts[builder])
                budget.spent += winner.work - starts[winner]
                return winner
        budget.spent += done
        return None

    attempts, winner = [attempt(0)], None
    allowance = 4 * len(attempts[0].program.steps)  # what even an easy program of this length takes
    for orders, work in _HEATS:
        attempts += [attempt(order) for order in orders if order >= len(attempts)]
        if winner := run([attempts[order] for order in orders], work + allowance):
            break
    if not winner:
        attempts = sorted(attempts, key=lambda builder: -builder.share_done)[:2]
        winner = run(attempts, budget.limit)
    if not winner:
        raise TooLargeError
    for loser in set(attempts) - {winner}:
        loser.release()
    return winner
