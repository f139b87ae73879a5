"""A fault tree compiled to decision diagrams, once for each structure."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np

from riskcore.long_work import many_objects
from riskcore.study.errors import Problem, StudyError
from riskcore.study.graph import bottom_up
from riskcore.study.model import Event, Method
from riskcore.study.validation import EXACT_INPUTS
from riskcore.tree import cut_sets, kernels
from riskcore.tree.bounds import Interval, bounds
from riskcore.tree.diagram import Diagram, Floats
from riskcore.tree.logic import VOTE, Logic, flattened, modules
from riskcore.tree.solver import FULL_BUDGET, TooLargeError, solve, uppermost

_APPROXIMATIONS = {"rare-event": cut_sets.rare_event, "mcub": cut_sets.upper_bound}
_KINDS = {
    "AND": kernels.AND,
    "OR": kernels.OR,
    "XOR": kernels.XOR,
    "NOT": kernels.XOR,
    "VOTE": VOTE,
}
_CONSTANTS = {"no": kernels.FALSE, "always": kernels.TRUE}
# An id, a gate or "yes", "no" or "always", a number of votes, and inputs: all that the diagrams
# depend on. Names and probabilities are left out, so that changing them compiles nothing.
Structure = tuple[tuple[str, str, int, tuple[str, ...]], ...]


def inputs_needed(event: Event) -> int:
    return event.votes or EXACT_INPUTS.get(event.gate or "", 1)


def compile_tree(events: Mapping[str, Event], top: str, *others: str) -> "CompiledTree":
    """`others` are further events to solve with it. A gate that still lacks inputs is compiled as
    a basic event, whose probability is unknown."""
    structure = tuple(
        (event.id, event.gate, event.votes or 0, event.inputs)
        if event.gate and event.applies == "yes" and len(event.inputs) >= inputs_needed(event)
        else (event.id, event.applies, 0, ())
        for event in bottom_up(events, top, *others, in_play=True)
    )
    return remembered(structure, top)


class CompiledTree:
    """Each diagram is built on first use. A `limit` is the most work that may go into that."""

    def __init__(self, structure: Structure, top: str) -> None:
        self._structure, self.top = structure, top
        self.events = [entry[0] for entry in structure]
        self.gates = [entry[0] for entry in structure if entry[3]]
        self.is_coherent = not any(entry[1] in ("NOT", "XOR") for entry in structure)
        # Each basic event's row in a matrix of cases.
        self.rows = {
            e: row for row, e in enumerate(entry[0] for entry in structure if entry[1] == "yes")
        }
        self._diagrams: dict[tuple[bool, bool], Diagram] = {}
        self._failed_at: dict[tuple[bool, bool], int] = {}
        self._cut_at: dict[str, CompiledTree] = {}

    def case(self, probabilities: Mapping[str, float]) -> Floats:
        """One column of a matrix of cases. An unknown probability is NaN."""
        return np.array([probabilities.get(event, np.nan) for event in self.rows]).reshape(-1, 1)

    def diagram(
        self, *, of_all: bool = False, as_cut_sets: bool = False, limit: int = FULL_BUDGET
    ) -> Diagram:
        """With one root for the top, or `of_all` events in order."""
        key = (of_all, as_cut_sets)
        if key not in self._diagrams:
            if limit <= self._failed_at.get(key, -1):
                raise TooLargeError
            try:
                with many_objects():
                    logic, nodes = self._logic
                    wanted = list(nodes.values()) if of_all else [nodes[self.top]]
                    self._diagrams[key] = solve(
                        logic, len(self.rows), wanted, limit, as_cut_sets=as_cut_sets
                    )
            except TooLargeError:
                self._failed_at[key] = limit
        if key not in self._diagrams:
            raise TooLargeError  # outside the handler, whose traceback would keep the tables alive
        return self._diagrams[key]

    def top_probability(self, cases: Floats, method: Method = "exact") -> Floats:
        result: Floats = _evaluate(self.diagram(as_cut_sets=method != "exact"), cases, method)[0]
        return result

    def birnbaum(self, cases: Floats) -> Floats:
        return self.diagram().slopes(cases, np.arange(2, 2 + len(self.rows), dtype=np.int32))

    def all_probabilities(
        self, cases: Floats, method: Method = "exact", limit: int = FULL_BUDGET
    ) -> Floats:
        """One row for each of `events`."""
        return _evaluate(
            self.diagram(of_all=True, as_cut_sets=method != "exact", limit=limit), cases, method
        )

    def event_probabilities(
        self, case: Floats, method: Method = "exact", limit: int = FULL_BUDGET
    ) -> dict[str, float]:
        return dict(
            zip(
                self.events, self.all_probabilities(case, method, limit)[:, 0].tolist(), strict=True
            )
        )

    def module_slopes(self, case: Floats, limit: int) -> dict[str, float]:
        """The top's slope in each gate that shares nothing with the rest of the tree."""
        logic, nodes = self._logic
        is_module, names = (
            modules(logic, uppermost(logic, list(nodes.values()))),
            Counter(nodes.values()),
        )
        diagram = self.diagram(of_all=True, limit=limit)
        slopes = diagram.slopes(case, diagram.roots, self.events.index(self.top))[:, 0].tolist()
        return {
            e: slope
            for (e, node), slope in zip(nodes.items(), slopes, strict=True)
            if is_module[node] and names[node] == 1
        }

    def top_with_gate_forced(
        self, gate: str, probabilities: Mapping[str, float], method: Method
    ) -> list[float]:
        """The top's probability with a gate false, then true, wherever it is used."""
        tree = self._cut_at.get(gate) or CompiledTree(
            tuple((gate, "yes", 0, ()) if e[0] == gate else e for e in self._structure), self.top
        )
        if len(self.events) < 300:  # larger ones would hold too much memory
            self._cut_at[gate] = tree
        cases = tree.case(probabilities).repeat(2, axis=1)
        cases[tree.rows[gate]] = (0, 1)
        return list(map(float, tree.top_probability(cases, method)))

    def posteriors(self, case: Floats, evidence: Mapping[str, bool]) -> dict[str, float]:
        """Every event's exact probability, given that some did or did not happen."""
        logic, nodes = self._new_logic()
        facts = [
            nodes[e] if seen else logic.gate(kernels.XOR, [kernels.TRUE, nodes[e]])
            for e, seen in evidence.items()
        ]
        given = logic.gate(kernels.AND, facts)
        wanted = [given, *(logic.gate(kernels.AND, [given, node]) for node in nodes.values())]
        chance, *joint = (
            solve(logic, len(self.rows), wanted, FULL_BUDGET).evaluate(case)[:, 0].tolist()
        )
        if chance == 0:
            message = "This evidence is impossible: the study gives it no chance of all being true."
            raise StudyError(Problem(message, "Remove one of its statements."))
        return {e: min(1.0, both / chance) for e, both in zip(self.events, joint, strict=True)}

    def bounds(self, case: Floats) -> Interval:
        logic, nodes = self._logic
        flat, renamed = flattened(logic, len(self.rows), [nodes[self.top]])
        return bounds(flat, case[:, 0].tolist(), renamed[nodes[self.top]])

    @cached_property
    def _logic(self) -> tuple[Logic, dict[str, int]]:
        return self._new_logic()

    def _new_logic(self) -> tuple[Logic, dict[str, int]]:
        logic, nodes = Logic.with_leaves(len(self.rows)), dict[str, int]()
        for event, kind, votes, inputs in self._structure:
            if inputs:
                operands: Sequence[int] = [nodes[cause] for cause in inputs] + [kernels.TRUE] * (
                    kind == "NOT"
                )
                nodes[event] = logic.gate(_KINDS[kind], operands, votes)
            else:
                nodes[event] = 2 + self.rows[event] if kind == "yes" else _CONSTANTS[kind]
        return logic, nodes


remembered = lru_cache(maxsize=8)(CompiledTree)


def _evaluate(diagram: Diagram, cases: Floats, method: Method) -> Floats:
    if method == "exact":
        return np.minimum(diagram.evaluate(cases), 1)
    return _APPROXIMATIONS[method](diagram, cases)
