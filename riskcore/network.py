"""A study's events as one Boolean network of independent variables, compiled and given numbers.

Noisy gates, probability tables and common causes become plain gates over extra variables. Their
ids hold a semicolon, which no id of the study can. Those with a description are shown to users.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from riskcore import sources
from riskcore.sources import Sourced
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Method, Study
from riskcore.study.validation import inputs_needed
from riskcore.tree.compiled import compile_tree
from riskcore.tree.diagram import Floats
from riskcore.tree.importance import changed_cases
from riskcore.tree.solver import FULL_BUDGET

DEPENDENCY = "Dependency"


class Expansion:
    def __init__(self, study: Study) -> None:
        self.study, self.events = study, dict(events_by_id(study))
        # A common cause's member stands for its own failure alone; this gate is the whole of it.
        self.whole: dict[str, str] = {}
        for group in study.common_causes:
            self.add(group.id, description=group.description or "Common cause")
            for member in (m for m in group.members if self.events[m].applies == "yes"):
                self.whole[member] = self.add(
                    f"{member};whole", gate="OR", inputs=(member, group.id)
                )
        for event in study.events if self.whole else ():
            self.events[event.id] = event.but(
                inputs=[self.whole.get(cause, cause) for cause in event.inputs]
            )
        for gate in dict.fromkeys(link.gate for link in study.links):
            self._reshape(gate, self._noisy)
        for gate in dict.fromkeys(row.gate for row in study.gate_tables):
            self._reshape(gate, self._tabled)

    def add(self, key: str, **fields: Any) -> str:
        self.events[key] = Event(id=key, **fields)
        return key

    def negated(self, key: str) -> str:
        return self.add(f"{key};not", gate="NOT", inputs=(key,))

    def _reshape(self, key: str, ways: Any) -> None:
        gate = self.events[key]
        if len(gate.inputs) >= inputs_needed(gate):
            self.events[key] = gate.but(gate="OR", votes=None, inputs=ways(gate))

    def _own_logic(self, gate: Event, inputs: Iterable[str]) -> str:
        return self.add(f"{gate.id};logic", gate=gate.gate, votes=gate.votes, inputs=tuple(inputs))

    def _noisy(self, gate: Event) -> list[str]:
        inputs, leaks = {cause: cause for cause in gate.inputs}, []
        for link in (link for link in self.study.links if link.gate == gate.id):
            text = (
                f"{self.events[link.input].name} takes effect on {gate.name}"
                if link.input
                else f"{gate.name} with no listed cause"
            )
            own = self.add(
                f"{gate.id};link {link.input}" if link.input else f"{gate.id};leak",
                description=text,
                probability=link.probability,
            )
            if cause := self.whole.get(link.input, link.input):
                inputs[cause] = self.add(f"{own};on", gate="AND", inputs=(cause, own))
            else:
                leaks.append(own)
        return [self._own_logic(gate, inputs.values()), *leaks]

    def _tabled(self, gate: Event) -> list[str]:
        ways, unlisted = [], []
        for number, row in enumerate(
            (row for row in self.study.gate_tables if row.gate == gate.id), start=1
        ):
            true = {self.whole.get(cause, cause) for cause in row.inputs}
            own = self.add(
                f"{gate.id};row {number}",
                description=f"Row {number} of the table of {gate.name}",
                probability=row.probability,
            )
            case = self.add(
                f"{own};case",
                gate="AND",
                inputs=[c if c in true else self.negated(c) for c in gate.inputs],
            )
            ways.append(self.add(f"{own};on", gate="AND", inputs=(case, own)))
            unlisted.append(self.negated(case))
        return [
            *ways,
            self.add(
                f"{gate.id};otherwise",
                gate="AND",
                inputs=(self._own_logic(gate, gate.inputs), *unlisted),
            ),
        ]


class Network:
    def __init__(self, expansion: Expansion, top: str, *others: str) -> None:
        self.study, self.whole, self.logic = expansion.study, expansion.whole, expansion.events
        groups = self.study.common_causes
        self.tree = compile_tree(self.logic, *(self.whole.get(key, key) for key in (top, *others)))
        rows, own = self.tree.rows, events_by_id(self.study)
        resolved = sources.resolve(self.study)
        extra = {key: self.logic[key] for key in rows if key not in own}
        # The study's events, and the extra variables that users see.
        self.events = {**own, **{key: event for key, event in extra.items() if event.description}}
        self.sourced = {key: found for key, found in resolved.items() if key in rows}
        self.sourced |= {
            key: Sourced(e.probability, DEPENDENCY)
            for key, e in extra.items()
            if e.probability is not None
        }
        # A common cause's member outside the tree still bounds it, and so is an input too.
        shared = [group for group in groups if group.id in rows]
        outside = {
            m: resolved[m] for g in shared for m in g.members if m in resolved and m not in rows
        }
        self.rows = (
            {**rows, **{key: len(rows) + n for n, key in enumerate(outside)}} if outside else rows
        )
        self.given = self.sourced | outside
        self._groups = [
            (rows[group.id], group.beta, [self.rows[m] for m in group.members if m in self.rows])
            for group in shared
        ]
        # As the study gives them, and then as the tree's independent variables.
        self.inputs = np.array(
            [self.given[key].probability if key in self.given else np.nan for key in self.rows]
        ).reshape(-1, 1)
        self.case = self.independent(self.inputs.copy())
        self.sourced |= {g.id: Sourced(float(self.case[rows[g.id], 0]), DEPENDENCY) for g in shared}

    def independent(self, cases: Floats) -> Floats:
        """Split, in place, each common cause out of its members: β times the least likely one."""
        for row, beta, members in self._groups:
            cases[row] = beta * cases[members].min(axis=0)
            cases[members] -= cases[row]
        return cases[: len(self.tree.rows)]

    def changed(self, changes: Sequence[Mapping[str, float]]) -> Iterator[Floats]:
        """One case for each set of changed probabilities, in blocks."""
        return map(self.independent, changed_cases(self.inputs, self.rows, changes))

    def probabilities(self, method: Method = "exact", limit: int = FULL_BUDGET) -> dict[str, float]:
        return self._named(self.tree.event_probabilities(self.case, method, limit))

    def sampled(self, cases: Floats, keys: Sequence[str]) -> Floats:
        """These events' exact probabilities in each case."""
        place = {event: row for row, event in enumerate(self.tree.events)}
        return self.tree.all_probabilities(cases)[[place[self.whole.get(key, key)] for key in keys]]

    def posteriors(self, evidence: Mapping[str, bool]) -> dict[str, float]:
        facts = {self.whole.get(key, key): seen for key, seen in evidence.items()}
        return self._named(self.tree.posteriors(self.case, facts))

    def _named(self, values: dict[str, float]) -> dict[str, float]:
        return values | {
            member: values[whole] for member, whole in self.whole.items() if whole in values
        }
