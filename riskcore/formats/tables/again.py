"""A tree imported into a study that has one. Outline numbers shift, so names say which is which."""

import secrets
from collections.abc import Sequence

from riskcore.content.wording import listed
from riskcore.sheets.cells import Names
from riskcore.sheets.ledger import Ledger
from riskcore.study import edits
from riskcore.study.errors import repeated
from riskcore.study.model import Event, Study

_MOST_NAMED = 12


def followed(study: Study, events: Sequence[Event], ledger: Ledger) -> tuple[Study, list[Event]]:
    """The study with each event under the id that its name has now, so that ratings and measures
    stay with their causes; and the new events, of which none takes another's identity."""
    old, new = _by_name(study.events), _by_name(events)
    moved = {old[name]: new[name] for name in old if new.get(name, old[name]) != old[name]}
    place, arrived = ledger.places.get(("events", ""), ""), set(moved.values())
    names = {event.id: event.name for event in events}
    if renamed := [
        f"“{event.name}” is now “{names[event.id]}”"
        for event in study.events
        if study.ratings.get(event.id)
        and event.id not in moved.keys() | arrived
        and event.description
        and Names.key(names.get(event.id, event.name)) != Names.key(event.name)
    ]:
        message = f"These keep their id, and so their ratings: {listed(renamed, _MOST_NAMED)}."
        ledger.tell(place, message, "If one is another cause, rate it again.")
    if not moved:
        return study, list(events)
    told = [f"“{names[now]}” from {was} to {now}" for was, now in moved.items()]
    message = f"Ratings and measures follow what has a new id: {listed(told, _MOST_NAMED)}."
    ledger.tell(place, message, is_harmless=True)
    # An event whose id another has taken is gone, and what it had must not pass to that one.
    ids = moved | {key: secrets.token_hex(6) for key in arrived - moved.keys()}
    study = edits.with_events(study, [e.but(id=ids.get(e.id, e.id)) for e in study.events], ids)
    vacated = moved.keys() - arrived
    return study, [e.but(key=secrets.token_hex(6)) if e.id in vacated else e for e in events]


def _by_name(events: Sequence[Event]) -> dict[str, str]:
    named = [(Names.key(event.description), event.id) for event in events if event.description]
    shared = set(repeated(name for name, _ in named))
    return {name: key for name, key in named if name not in shared}


def with_earlier_kinds(events: Sequence[Event], study: Study) -> list[Event]:
    """A sheet that says nothing of a cause's kind clears neither that nor its times."""
    earlier = {event.id: event for event in study.events}

    def kept(event: Event) -> Event:
        was = earlier.get(event.id)
        times = (event.duration_hours, event.test_interval_hours)
        if not was or was.gate or event.gate or event.kind or times != (None, None):
            return event
        if was.occurs:
            kind = was.kind if event.frequency is not None else "occurs"
            return event.but(kind=kind, duration_hours=was.duration_hours)
        interval = was.test_interval_hours if event.probability is None else None
        if event.frequency is not None and interval is None:
            return event
        return event.but(kind=was.kind, test_interval_hours=interval)

    return list(map(kept, events))
