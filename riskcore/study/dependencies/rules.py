"""What dependencies must satisfy, and how they follow their events."""

from collections.abc import Mapping

from riskcore.study.errors import Faults, repeated
from riskcore.study.graph import events_by_id
from riskcore.study.ids import kept, own_ids, unknown_event
from riskcore.study.model import Study


def _gate_entries(study: Study, entries: list[tuple[str, tuple[str, ...], float]]) -> Faults:
    events = events_by_id(study)
    for gate, inputs, probability in entries:
        yield from ((gate, *fault) for fault in unknown_event(study, gate, "gate"))
        for cause in (c for c in inputs if gate in events and c not in events[gate].inputs):
            yield gate, f"{cause} is not an input of {gate}.", "Name only its own inputs."
        if not 0 <= probability <= 1:
            yield gate, f"{gate} is given the probability {probability:g}.", "Use 0 to 1."
    for twice in repeated(
        f"{gate} ({' '.join(sorted(inputs)) or 'no input'})" for gate, inputs, _ in entries
    ):
        yield "", f"{twice} is listed twice.", "Keep one row."


def _links(study: Study) -> Faults:
    yield from _gate_entries(
        study, [(k.gate, (k.input,) * bool(k.input), k.probability) for k in study.links]
    )


def _gate_tables(study: Study) -> Faults:
    yield from _gate_entries(
        study, [(row.gate, row.inputs, row.probability) for row in study.gate_tables]
    )
    for gate in {row.gate for row in study.gate_tables} & {link.gate for link in study.links}:
        yield gate, f"{gate} is noisy, and has a probability table too.", "Keep one of them."


def _common_causes(study: Study) -> Faults:
    yield from own_ids(study, "common cause", [group.id for group in study.common_causes])
    for group in study.common_causes:
        yield from (
            (group.id, *f)
            for member in group.members
            for f in unknown_event(study, member, "basic event")
        )
        if len(group.members) < 2 or not 0 <= group.beta <= 1:
            yield (
                group.id,
                f"The common cause {group.id} is impossible.",
                "Give it two or more members, and a beta from 0 to 1.",
            )
    for member in repeated(member for group in study.common_causes for member in group.members):
        yield "", f"{member} is listed in common causes twice.", "Keep it in one."


def follow_events(study: Study, ids: Mapping[str, str], basic: Mapping[str, str]) -> Study:
    inputs = {event.id: event.inputs for event in study.events if event.gate}
    links = kept(kept(study.links, "gate", ids), "input", ids)
    rows = [
        row.but(inputs=[ids[key] for key in row.inputs])
        for row in kept(study.gate_tables, "gate", ids)
        if set(row.inputs) <= set(ids)
    ]
    groups = [
        g.but(members=[basic[m] for m in g.members if m in basic]) for g in study.common_causes
    ]
    return study.but(
        links=[k for k in links if k.gate in inputs and k.input in ("", *inputs[k.gate])],
        gate_tables=[r for r in rows if r.gate in inputs and set(r.inputs) <= set(inputs[r.gate])],
        common_causes=[group for group in groups if len(group.members) > 1],
    )


RULES = [("links", _links), ("gate_tables", _gate_tables), ("common_causes", _common_causes)]
