"""What the rules of every part ask of ids: that they exist, and that they follow a renaming."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from riskcore.study.errors import Faults, identifiers, suggest
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Study
from riskcore.study.record import Record

R = TypeVar("R", bound=Record)


def unknown_event(study: Study, name: str, kind: str = "event") -> Iterator[tuple[str, str]]:
    def fits(event: Event) -> bool:
        return kind == "event" or bool(event.gate) == (kind == "gate")

    if not (name in (events := events_by_id(study)) and fits(events[name])):
        fitting = (event.id for event in study.events if fits(event))
        yield (
            f"“{name}” is not one of the study's {kind}s.",
            suggest(name, fitting, "Use an id from the events table."),
        )


def own_ids(study: Study, kind: str, ids: list[str]) -> Faults:
    yield from identifiers(kind, ids)
    taken = {event.id for event in study.events} if ids else set()
    for key in (key for key in ids if key in taken or set(key) & set(",;=")):
        yield (
            key,
            f"The {kind} cannot have the id {key}.",
            "Use one that no event has, without , ; or =.",
        )


def kept(records: Sequence[R], field: str, ids: Mapping[str, str]) -> list[R]:
    return [new for record in records if (new := followed(record, field, ids))]


def followed(record: R, field: str, ids: Mapping[str, str]) -> R | None:
    old = getattr(record, field)
    return record if not old else record.but(**{field: ids[old]}) if old in ids else None
