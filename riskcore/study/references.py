"""Everything that refers to an event or an expert by id, kept in step when ids change or go.

Each function takes old ids to new ones. A reference to an id that is not there is dropped.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from riskcore.study.model import Change, Study

T = TypeVar("T")


def follow_events(study: Study, basic: Mapping[str, str]) -> Study:
    study = study.but(
        ratings=_rekeyed(study.ratings, basic),
        measures=[m.but(reductions=_rekeyed(m.reductions, basic)) for m in study.measures],
    )
    return map_changes(study, lambda change: _followed(change, "event", basic))


def follow_experts(study: Study, experts: Mapping[str, str]) -> Study:
    rows = ((event, _rekeyed(row, experts)) for event, row in study.ratings.items())
    study = study.but(ratings={event: row for event, row in rows if row})
    return map_changes(study, lambda change: _followed(change, "expert", experts))


def map_changes(study: Study, alter: Callable[[Change], Change | None]) -> Study:
    scenarios = [s.but(changes=list(filter(None, map(alter, s.changes)))) for s in study.scenarios]
    return study.but(scenarios=scenarios)


def _followed(change: Change, field: str, ids: Mapping[str, str]) -> Change | None:
    old = getattr(change, field)
    return change if not old else change.but(**{field: ids[old]}) if old in ids else None


def _rekeyed(values: Mapping[str, T], ids: Mapping[str, str]) -> dict[str, T]:
    return {ids[key]: value for key, value in values.items() if key in ids}
