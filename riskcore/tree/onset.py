"""A tree just before one cause begins, and just after: for outcomes and evidence.

Each cause that occurs gains a twin, which is never present, and begins at the cause's own rate.
"The top was false, and now it and this path are true" is then one more gate, whose frequency is
Σ wᵢ P(the top is false without i, and the top and the path are true with i).
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from riskcore.content.wording import Yearly
from riskcore.study.errors import StudyError
from riskcore.tree.diagram import Diagram, Floats
from riskcore.tree.kernels import AND, FALSE, OR, TRUE, XOR
from riskcore.tree.logic import Gate, Logic
from riskcore.tree.solver import FULL_BUDGET, solve


class Onset:
    def __init__(
        self, logic: Logic, nodes: Mapping[str, int], rows: Sequence[int], lasting: Collection[int]
    ) -> None:
        """`rows` are of the causes that occur. Those that are `lasting` may be present already."""
        self._rows, self._leaves = list(rows), logic.leaves + len(rows)
        self._gates: list[Gate] = []
        before, after = list(range(2 + logic.leaves)), list(range(2 + logic.leaves))
        for twin, row in enumerate(rows, start=2 + logic.leaves):
            before[2 + row] = 2 + row if row in lasting else FALSE
            after[2 + row] = self._add(OR, [2 + row, twin]) if row in lasting else twin
        for gate in range(2 + logic.leaves, logic.size):
            kind, inputs = int(logic.kinds[gate]), logic.inputs_of(gate)
            was, now = ([own[node] for node in inputs] for own in (before, after))
            after.append(self._add(kind, now))
            before.append(after[-1] if was == now else self._add(kind, was))
        self._before = {event: before[node] for event, node in nodes.items()}
        self._after = {event: after[node] for event, node in nodes.items()}

    def cases(self, present: Floats, begins: Floats) -> tuple[Floats, Floats]:
        rates = begins[self._rows] / (1 - present[self._rows])
        return np.vstack([present, 0 * rates]), np.vstack([0 * present, rates])

    def ends(self, starts: Mapping[str, str]) -> Diagram:
        """A root for each key: that it holds just as its start begins."""
        return self._solve([self._as_begins([start], key) for key, start in starts.items()])

    def posteriors(
        self,
        present: Floats,
        begins: Floats,
        evidence: Mapping[str, bool],
        starts: Mapping[str, str],
    ) -> dict[str, float]:
        """`starts` holds all that has a frequency, each with the event that sets it off.

        If one of those happened, the evidence is of one occasion, and each event gets its chance of
        holding on it. Otherwise it is a standing state, and they keep a frequency, given that.
        """
        happened = [starts[key] for key, seen in evidence.items() if seen and key in starts]
        facts = [self._add(XOR, [int(not seen), self._after[e]]) for e, seen in evidence.items()]
        given = self._add(AND, [TRUE, *facts, *[self._not_yet(happened)] * bool(happened)])
        wanted = [
            self._add(
                AND,
                [
                    given,
                    node if happened or key not in starts else self._as_begins([starts[key]], key),
                ],
            )
            for key, node in self._after.items()
        ]
        diagram, cases = self._solve([given, *wanted]), self.cases(present, begins)
        often, likely = diagram.frequencies(*cases)[:, 0], diagram.evaluate(cases[0])[:, 0]
        whole, *joint = (often if happened else likely).tolist()
        if whole == 0:
            message = "This evidence is impossible" + (
                ", or needs two occurrences at once." if len(happened) > 1 else "."
            )
            mend = "Remove one of its statements" + ", or give durations" * (len(happened) > 1)
            raise StudyError.of(message, f"{mend}.")
        return {
            key: Yearly(rate / whole) if key in starts and not happened else min(1.0, both / whole)
            for key, both, rate in zip(self._after, joint, often[1:].tolist(), strict=True)
        }

    def _add(self, kind: int, inputs: Sequence[int]) -> int:
        self._gates.append(Gate(kind, inputs))
        return 1 + self._leaves + len(self._gates)

    def _not_yet(self, events: Iterable[str]) -> int:
        """Not all of these held before."""
        return self._add(
            XOR, [TRUE, self._add(AND, [TRUE, *map(self._before.__getitem__, events)])]
        )

    def _as_begins(self, starts: Iterable[str], key: str) -> int:
        return self._add(AND, [self._after[key], self._not_yet(starts)])

    def _solve(self, wanted: Sequence[int]) -> Diagram:
        kinds, starts = np.zeros(2 + self._leaves, np.int32), np.zeros(3 + self._leaves, np.int32)
        leaves = Logic(self._leaves, kinds, starts, starts[:0], starts[:0])
        return solve(leaves.with_gates(self._gates).asking(wanted), FULL_BUDGET)
