"""A fault tree compiled to decision diagrams, once for each structure."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from riskcore.study.errors import Problem, StudyError
from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.model import Applies, Event, Gate, Method, Study
from riskcore.study.validation import EXACT_INPUTS
from riskcore.tree import cut_sets
from riskcore.tree.builder import FALSE, TRUE, Builder
from riskcore.tree.diagram import Diagram, Floats

# Variable 0 belongs to no event. It stands in for a gate while that gate is forced.
_FORCED = 0
_APPROXIMATIONS = {"rare-event": cut_sets.rare_event, "mcub": cut_sets.upper_bound}


class _Node(NamedTuple):
    """All that the diagrams depend on. Names and probabilities are left out of the cache's key."""

    id: str
    gate: Gate | None
    votes: int | None
    inputs: tuple[str, ...]
    applies: Applies


def inputs_needed(event: Event) -> int:
    return event.votes or EXACT_INPUTS.get(event.gate or "", 1)


def compile_tree(study: Study, top: str) -> "CompiledTree":
    """A gate that still lacks inputs is compiled as a variable, whose probability is unknown."""
    return _compile(
        tuple(
            _Node(event.id, event.gate, event.votes, event.inputs, event.applies)
            if event.gate and event.applies == "yes" and len(event.inputs) >= inputs_needed(event)
            else _Node(event.id, None, None, (), event.applies)
            for event in bottom_up(events_by_id(study), top, in_play=True)
        )
    )


@lru_cache(maxsize=16)
def _compile(nodes: tuple[_Node, ...]) -> "CompiledTree":
    return CompiledTree(nodes)


class CompiledTree:
    """Each diagram is built on first use, by a builder of its own, so threads can share this."""

    def __init__(self, nodes: tuple[_Node, ...]) -> None:
        self._nodes = nodes
        self.top = nodes[-1].id
        self.events = [node.id for node in nodes]
        self.gates = [node.id for node in nodes if node.gate]
        self.is_coherent = not any(node.gate in ("NOT", "XOR") for node in nodes)
        # Each basic event's row in a matrix of cases.
        self.rows = {event: row for row, event in enumerate(self._variable_order(), start=1)}
        self._forced_diagrams: dict[bool, Diagram] = {}

    def case(self, probabilities: Mapping[str, float]) -> Floats:
        """One column of a matrix of cases. An unknown probability is NaN."""
        return np.array([[0.0], *([probabilities.get(event, np.nan)] for event in self.rows)])

    def top_probability(self, cases: Floats, method: Method = "exact") -> Floats:
        diagram = self.top_diagram if method == "exact" else self.cut_set_diagram
        result: Floats = _evaluate(diagram, cases, method)[0]
        return result

    def birnbaum(self, cases: Floats) -> Floats:
        return self.top_diagram.birnbaum(cases)

    def event_probabilities(self, case: Floats, method: Method = "exact") -> dict[str, float]:
        diagram = self._every_event if method == "exact" else self._every_family
        return dict(zip(self.events, _evaluate(diagram, case, method)[:, 0].tolist(), strict=True))

    def top_with_gates_forced(self, case: Floats, method: Method) -> Floats:
        """One row for each gate: the top's probability with that gate false, then true."""
        is_exact = method == "exact"
        if is_exact not in self._forced_diagrams:
            builder, functions = self._build()
            roots = [self._force(builder, functions, gate) for gate in self.gates]
            roots = roots if is_exact else [builder.minimal_sets(root) for root in roots]
            self._forced_diagrams[is_exact] = Diagram.extract(builder, roots)
        cases = np.repeat(case, 2, axis=1)
        cases[_FORCED] = (0, 1)
        return _evaluate(self._forced_diagrams[is_exact], cases, method)

    def posteriors(self, case: Floats, evidence: Mapping[str, bool]) -> dict[str, float]:
        """Every event's exact probability, given that some did or did not happen."""
        builder, functions = self._build()
        facts = [
            functions[e] if seen else builder.negate(functions[e]) for e, seen in evidence.items()
        ]
        given = builder.combine("AND", facts)
        roots = [given, *(builder.apply("AND", given, functions[event]) for event in self.events)]
        chance, *joint = Diagram.extract(builder, roots).probability(case)[:, 0].tolist()
        if chance == 0:
            stated = ", ".join(f"{event}={str(seen).lower()}" for event, seen in evidence.items())
            message = f"The evidence {stated} is impossible in this tree."
            raise StudyError(Problem(message, "Remove one of its statements."))
        return {e: min(1.0, both / chance) for e, both in zip(self.events, joint, strict=True)}

    @cached_property
    def top_diagram(self) -> Diagram:
        builder, functions = self._build()
        return Diagram.extract(builder, [functions[self.top]])

    @cached_property
    def cut_set_diagram(self) -> Diagram:
        builder, functions = self._build()
        return Diagram.extract(builder, [builder.minimal_sets(functions[self.top])])

    @cached_property
    def _every_event(self) -> Diagram:
        builder, functions = self._build()
        return Diagram.extract(builder, list(functions.values()))

    @cached_property
    def _every_family(self) -> Diagram:
        builder, functions = self._build()
        return Diagram.extract(builder, [builder.minimal_sets(f) for f in functions.values()])

    def _variable_order(self) -> list[str]:
        """Depth first, a gate's own basic events before its branches: related events stay close."""
        nodes = {node.id: node for node in self._nodes}
        seen: dict[str, None] = {}
        pending = list(nodes)  # the top comes off first; the rest is for causes of unfinished gates
        while pending:
            if (event := pending.pop()) not in seen:
                seen[event] = None
                pending += sorted(nodes[event].inputs, key=lambda e: bool(nodes[e].gate))[::-1]
        return [e for e in seen if not nodes[e].gate and nodes[e].applies == "yes"]

    def _build(self) -> tuple[Builder, dict[str, int]]:
        builder = Builder()
        functions: dict[str, int] = {}
        for node in self._nodes:
            functions[node.id] = self._function(builder, node, [functions[e] for e in node.inputs])
        return builder, functions

    def _force(self, builder: Builder, functions: Mapping[str, int], gate: str) -> int:
        """The top's function with one gate replaced by the spare variable, wherever it is used."""
        changed = {gate: builder.literal(_FORCED)}
        for node in self._nodes:
            if not changed.keys().isdisjoint(node.inputs):
                inputs = [changed.get(cause, functions[cause]) for cause in node.inputs]
                changed[node.id] = self._function(builder, node, inputs)
        return changed.get(self.top, functions[self.top])

    def _function(self, builder: Builder, node: _Node, inputs: list[int]) -> int:
        if node.applies != "yes":
            return TRUE if node.applies == "always" else FALSE
        if node.gate is None:
            return builder.literal(self.rows[node.id])
        if node.gate == "NOT":
            return builder.negate(inputs[0])
        if node.gate == "VOTE":
            return builder.at_least(node.votes or 0, inputs)
        return builder.combine(node.gate, inputs)


def _evaluate(diagram: Diagram, cases: Floats, method: Method) -> Floats:
    if method == "exact":
        return np.minimum(diagram.probability(cases), 1)
    return _APPROXIMATIONS[method](diagram, cases)
