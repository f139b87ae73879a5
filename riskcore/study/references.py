"""Everything that refers to an event or an expert by id, kept in step when ids change or go.

Each function takes old ids to new ones. A reference to an id that is not there is dropped.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from riskcore.study.model import Change, Study
from riskcore.study.record import Record

T = TypeVar("T")
R = TypeVar("R", bound=Record)


def follow_events(study: Study, ids: Mapping[str, str]) -> Study:
    """`study` has its new events. What only a basic event can have goes once it is a gate."""
    inputs = {event.id: event.inputs for event in study.events if event.gate}
    basic = {old: new for old, new in ids.items() if new not in inputs}

    def listed(keys: Sequence[str], known: Mapping[str, str]) -> list[str]:
        return [known[key] for key in keys if key in known]

    links = _kept(_kept(study.links, "gate", ids), "input", ids)
    rows = [
        r.but(inputs=listed(r.inputs, ids))
        for r in _kept(study.gate_tables, "gate", ids)
        if set(r.inputs) <= set(ids)
    ]
    groups = [group.but(members=listed(group.members, basic)) for group in study.common_causes]
    study = study.but(
        ratings=_rekeyed(study.ratings, basic),
        measures=[m.but(reductions=_rekeyed(m.reductions, basic)) for m in study.measures],
        data=_kept(study.data, "event", basic),
        covariates=_kept(study.covariates, "event", basic),
        links=[k for k in links if k.gate in inputs and k.input in ("", *inputs[k.gate])],
        gate_tables=[r for r in rows if r.gate in inputs and set(r.inputs) <= set(inputs[r.gate])],
        common_causes=[group for group in groups if len(group.members) > 1],
        factors=[
            row.but(event=basic.get(row.event, "")) if row.event else row for row in study.factors
        ],
        overloads=_kept(study.overloads, "event", basic),
        initiators=_kept(study.initiators, "top", ids),
        questions=[q.but(event=ids.get(q.event, "")) for q in _kept(study.questions, "top", ids)],
        outcomes=_kept(study.outcomes, "top", ids),
        evidence=_kept(study.evidence, "id", {**{o.id: o.id for o in study.outcomes}, **ids}),
    )
    return map_changes(
        without_lost_findings(study), lambda change: _followed(change, "event", basic)
    )


def without_lost_findings(study: Study) -> Study:
    known = {event.id for event in study.events} | {outcome.id for outcome in study.outcomes}
    return study.but(evidence=[finding for finding in study.evidence if finding.id in known])


def _kept(records: Sequence[R], field: str, ids: Mapping[str, str]) -> list[R]:
    return [new for record in records if (new := _followed(record, field, ids))]


def follow_experts(study: Study, experts: Mapping[str, str]) -> Study:
    rows = ((event, _rekeyed(row, experts)) for event, row in study.ratings.items())
    study = study.but(ratings={event: row for event, row in rows if row})
    return map_changes(study, lambda change: _followed(change, "expert", experts))


def map_changes(study: Study, alter: Callable[[Change], Change | None]) -> Study:
    scenarios = [s.but(changes=list(filter(None, map(alter, s.changes)))) for s in study.scenarios]
    return study.but(scenarios=scenarios)


def _followed(record: R, field: str, ids: Mapping[str, str]) -> R | None:
    old = getattr(record, field)
    return record if not old else record.but(**{field: ids[old]}) if old in ids else None


def _rekeyed(values: Mapping[str, T], ids: Mapping[str, str]) -> dict[str, T]:
    return {ids[key]: value for key, value in values.items() if key in ids}
