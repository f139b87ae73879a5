"""A study as its tables, with nothing left out. `tables` reads them back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from riskcore.formats import records
from riskcore.formats.records import COLUMNS
from riskcore.study.model import Study, Term

Value = str | float | None
# Each table's header, then its rows.
Tables = dict[str, list[list[Value]]]


def study_tables(study: Study) -> Tables:
    """Only the tables that hold something, and always `settings` and `events`."""
    criteria = [band.criterion for band in study.criteria]
    criteria += [name for expert in study.experts for name in expert.profile]
    extra = {"experts": list(dict.fromkeys(criteria)), "ratings": [x.id for x in study.experts]}
    found: Tables = {}
    for table, rows in _rows(study).items():
        header = [*COLUMNS[table], *extra.get(table, [])]
        if body := [[_value(row.get(column)) for column in header] for row in rows]:
            found[table] = [list(header), *body]
    always: Tables = {"settings": [], "events": [list(COLUMNS["events"])]}
    return always | found


def _rows(study: Study) -> dict[str, Iterable[Mapping[str, Any]]]:
    def terms(scale: Sequence[Term], **more: object) -> list[dict[str, Any]]:
        return [{**more, **dict(t), **dict(zip("abcd", t.corners, strict=False))} for t in scale]

    rated = [
        e
        for e in study.events
        if e.id in study.ratings or not (e.gate or e.probability is not None)
    ]
    return {
        "settings": ({"setting": name, "value": value} for name, value in study.settings),
        "events": ({**records.event_cells(e), "probability": e.probability} for e in study.events),
        "experts": ({**expert.profile, **dict(expert)} for expert in study.experts),
        "criteria": map(dict, study.criteria),
        "scale": terms(study.scale),
        "ratings": ({**study.ratings.get(e.id, {}), "event": e.id} for e in rated if study.experts),
        "measures": ({**records.measure_cells(m), "cost": m.cost} for m in study.measures),
        "scenarios": (
            {"scenario": scenario.name, **change}
            for scenario in study.scenarios
            for change in [*map(dict, scenario.changes)] or [{}]
        ),
        "rounds": ({"round": held.number, **dict(held)} for held in study.rounds),
        "round_names": (
            {
                "round": held.number,
                kind: key,
                "name": name,
                "revealed": (kind == "event" and key in held.revealed) or None,
            }
            for held in study.rounds
            for kind, names in (
                ("event", dict.fromkeys(held.revealed) | held.events),
                ("expert", held.experts),
            )
            for key, name in names.items()
        ),
        "round_scales": (
            row for held in study.rounds for row in terms(held.scale, round=held.number)
        ),
        "answers": (
            {"round": held.number, **dict(a)} for held in study.rounds for a in held.answers
        ),
    }


def _value(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == "" else value
