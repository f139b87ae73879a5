"""A study's trees, compiled together, with a probability for each independent variable."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.dependencies import DEPENDENCY, Expansion
from riskcore.analysis.sources import Sourced
from riskcore.study.graph import events_by_id
from riskcore.study.model import Method
from riskcore.tree.compiled import compile_tree
from riskcore.tree.diagram import Floats
from riskcore.tree.importance import changed_cases
from riskcore.tree.solver import FULL_BUDGET


class QuantifiedTree:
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
        """Split, in place, each common cause out of its members: β times the least likely one. That
        is Fleming's beta factor where they are alike, and leaves them independent at β = 0."""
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
