"""Noisy gates, probability tables and common causes, as plain gates over extra variables.

Those variables' ids hold a semicolon, which no id of the study can. Those with a description are
shown to users.
"""

from collections.abc import Iterable
from typing import Any

from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Study
from riskcore.study.validation import inputs_needed

DEPENDENCY = "Dependency"


class Expansion:
    def __init__(self, study: Study) -> None:
        self.study, self.events = study, dict(events_by_id(study))
        # A common cause's member stands for its own failure alone; this gate is the whole of it.
        self.whole: dict[str, str] = {}
        # A path or an outcome of an event tree happens whenever this top event does.
        self.follows: dict[str, str] = {}
        for group in study.common_causes:
            # All are down together only until the first is put right.
            hours = [
                self.events[m].duration_hours or 0 for m in group.members if self.events[m].occurs
            ]
            timing = {"kind": "occurs", "duration_hours": min(hours)} if hours else {}
            self.add(group.id, description=group.description or "Common cause", **timing)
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
