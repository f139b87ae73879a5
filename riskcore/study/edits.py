"""Changes to a study. Each returns a new study and keeps references whole."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from riskcore.study import kinds, quantiles, references
from riskcore.study.errors import StudyError, suggest
from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.identity import same_identities
from riskcore.study.model import (
    Event,
    Expert,
    Gate,
    Item,
    Kind,
    Quantiles,
    Study,
    Term,
    Translation,
)


def free_id(prefix: str, taken: Iterable[str]) -> str:
    used = set(taken)
    return next(f"{prefix}{number}" for number in count(1) if f"{prefix}{number}" not in used)


def find_event(study: Study, event_id: str) -> Event:
    events = events_by_id(study)
    if event_id not in events:
        mend = suggest(event_id, events, "Use an id from the events table.")
        raise StudyError.of(f"The study has no event {event_id}.", mend)
    return events[event_id]


def with_settings(study: Study, **changes: Any) -> Study:
    return quantiles.without_outdated(study, study.but(settings=study.settings.but(**changes)))


def with_events(
    study: Study, events: Sequence[Event], renamed: Mapping[str, str] | None = None
) -> Study:
    """Replace the events. References follow `renamed` ids; only basic events keep ratings."""
    renamed = renamed or {}
    events = same_identities(study.events, events, renamed)
    if renamed:
        events = [e.but(inputs=[renamed.get(cause, cause) for cause in e.inputs]) for e in events]
    ids = _new_ids((event.id for event in events), renamed)
    return _without_outdated(study, references.follow_events(study.but(events=events), ids), ids)


def with_items(
    study: Study, items: Sequence[Item], renamed: Mapping[str, str] | None = None
) -> Study:
    """Replace the items. Answers follow `renamed` ids, and leave with their item, kind or unit."""
    renamed = renamed or {}
    items = same_identities(study.items, items, renamed)
    ids = _new_ids((item.id for item in items), renamed)
    # An anchor's words would correct the curve of a kind that they were not given for.
    kept = [item for item in study.items if item.id in ids]
    other = quantiles.reworded(
        study.but(items=[item.but(id=ids[item.id]) for item in kept]), study.but(items=items)
    )
    same = {item.id: ids[item.id] for item in kept if ids[item.id] not in other}
    events = {event.id: event.id for event in study.events}
    return references.follow_questions(study.but(items=items), events | same)


def change_item(study: Study, item_id: str, **changes: Any) -> Study:
    changed = _find_item(study, item_id).but(**changes)
    items = [changed if item.id == item_id else item for item in study.items]
    return with_items(study, items, {item_id: changed.id} if changed.id != item_id else None)


def _find_item(study: Study, item_id: str) -> Item:
    items = {item.id: item for item in study.items}
    if item_id not in items:
        mend = suggest(item_id, items, "Use an id from the items table.")
        raise StudyError.of(f"The study has no item {item_id}.", mend)
    return items[item_id]


def taken_ids(study: Study) -> list[str]:
    """Events and items share one set of ids."""
    return [record.id for record in (*study.events, *study.items)]


def _without_outdated(before: Study, after: Study, ids: Mapping[str, str]) -> Study:
    if not after.estimates:
        return after
    under_new_ids = [event.but(id=ids[event.id]) for event in before.events if event.id in ids]
    return quantiles.without_outdated(after.but(events=under_new_ids), after)


def with_experts(
    study: Study, experts: Sequence[Expert], renamed: Mapping[str, str] | None = None
) -> Study:
    """Replace the experts. Ratings follow `renamed` ids, and leave with their expert."""
    renamed = renamed or {}
    experts = same_identities(study.experts, experts, renamed)
    new_ids = _new_ids((expert.id for expert in experts), renamed)
    return references.follow_experts(study.but(experts=experts), new_ids)


def _new_ids(ids: Iterable[str], renamed: Mapping[str, str]) -> dict[str, str]:
    """Old id to new, for those that remain. Taking over a deleted id inherits nothing from it."""
    was = {new: old for old, new in renamed.items()}
    return {was.get(new, new): new for new in ids if new in was or new not in renamed}


def without_experts(study: Study, *expert_ids: str) -> Study:
    known = [expert.id for expert in study.experts]
    for expert_id in expert_ids:
        if expert_id not in known:
            mend = suggest(expert_id, known, "Use an id from the experts table.")
            raise StudyError.of(f"The study has no expert {expert_id}.", mend)
    return with_experts(study, [e for e in study.experts if e.id not in expert_ids])


def change_event(study: Study, event_id: str, **changes: Any) -> Study:
    changed = find_event(study, event_id).but(**changes)
    return with_events(study, [changed if e.id == event_id else e for e in study.events])


def with_figure(event: Event, figure: float, *, is_yearly: bool) -> Event:
    """The event with this typed in place of whatever it had, and of the same kind."""
    return event.but(
        applies="yes",
        kind=event.implied_kind,
        probability=None if is_yearly else figure,
        frequency=figure if is_yearly else None,
        test_interval_hours=event.test_interval_hours if is_yearly else None,
    )


def with_proposed_kinds(study: Study) -> Study:
    """Give each basic event that has no kind the one that its place in the tree suggests."""
    return fill_kinds(study, {key: found.kind for key, found in kinds.proposals(study).items()})


def fill_kinds(study: Study, chosen: Mapping[str, Kind]) -> Study:
    """Only blank kinds are filled. A chance over the period stays, and gives the frequency of an
    event that now occurs."""
    events = [
        event.but(kind=chosen[event.id]) if event.id in chosen and not event.implied_kind else event
        for event in study.events
    ]
    return quantiles.without_outdated(study, study.but(events=events))


def follow_places(
    before: Study, after: Study, *event_ids: str
) -> tuple[Study, list[Event], list[str]]:
    """After these events got a new place or a new gate, in a study that uses kinds.

    A new cause takes the kind of the cause that it breaks down, or else the one proposed. An
    earlier one follows a changed proposal, unless somebody has answered for it or chosen against
    the last. This gives the study, the earlier causes that followed, and the ids of those held.
    """
    if not (event_ids and kinds.uses_kinds(before)):
        return after, [], []
    was, now = kinds.proposals(before), kinds.proposals(after)
    old = {event.id: event.implied_kind for event in before.events}
    inherited = {
        cause: old[gate.id]
        for gate in after.events
        if old.get(gate.id) == "on-demand" or (old.get(gate.id) and gate.gate == "OR")
        for cause in gate.inputs
    }
    answered = {*after.ratings, *(model.event for model in after.data)}
    answered |= {row.item for row in after.estimates}
    answered |= {link.event for link in after.overloads}
    answered |= {change.event for scenario in after.scenarios for change in scenario.changes}
    answered |= {member for group in after.common_causes for member in group.members}
    changed, held = {}, []
    for event in bottom_up(events_by_id(after), *event_ids):
        if event.gate:
            continue
        kind = now[event.id].kind
        has_figure = event.id in answered or event.is_typed or event.expression
        if event.id not in was:
            if not (event.implied_kind or has_figure):  # a pasted copy has its own
                changed[event.id] = event.but(kind=inherited.get(event.id, kind))
        elif event.implied_kind == was[event.id].kind != kind:
            times = event.duration_hours is not None or event.test_interval_hours is not None
            if has_figure or times:
                held.append(event.id)
            else:
                changed[event.id] = event.but(kind=kind)
    followed = [event for event in changed.values() if event.id in was]
    return after.but(events=[changed.get(e.id, e) for e in after.events]), followed, held


def set_gate(study: Study, event_id: str, gate: Gate | None) -> Study:
    event = find_event(study, event_id)
    votes = (event.votes or 2) if gate == "VOTE" else None
    names = (*kinds.OF_CAUSES, "source", "in_numbers") if gate and not event.gate else ()
    cleared = {name: Event.model_fields[name].default for name in names}
    return change_event(study, event_id, gate=gate, votes=votes, **cleared)


def add_event(study: Study, description: str, gate: Gate | None, parent: str | None) -> Study:
    """Add a cause under `parent`, or a new top event. The new event is the study's last."""
    taken = taken_ids(study)
    if parent is None:
        event_id = "TE" if "TE" not in taken else free_id("TE", [*taken, "TE1"])
    else:
        event_id = free_id("IE" if gate else "BE", taken)
    study = study.but(events=[*study.events, Event(id=event_id, description=description)])
    study = set_gate(study, event_id, gate)
    return study if parent is None else attach(study, event_id, parent)


def attach(study: Study, event_id: str, parent: str, before: str | None = None) -> Study:
    """Make an event an input of `parent` too: last, or `before` another. A basic event that gains
    a cause becomes an OR."""
    if not find_event(study, parent).gate:
        study = set_gate(study, parent, "OR")
    inputs = list(find_event(study, parent).inputs)
    inputs.insert(inputs.index(before) if before in inputs else len(inputs), event_id)
    return change_event(study, parent, inputs=inputs)


def reuse(study: Study, event_id: str, parent: str, before: str | None = None) -> Study:
    """As `attach`, but it says in the user's terms why an event cannot go there."""
    event, gate = find_event(study, event_id), find_event(study, parent)
    if event_id in gate.inputs:
        raise StudyError.of(f"It is already a cause of “{gate.name}”, and counts once.")
    if gate in bottom_up(events_by_id(study), event_id):
        why = "it is this very event" if event == gate else f"“{gate.name}” is one of its causes"
        raise StudyError.of(f"It cannot be reused here: {why}, and nothing causes itself.")
    return attach(study, event_id, parent, before)


def detach(study: Study, event_id: str, parent: str) -> Study:
    inputs = [cause for cause in find_event(study, parent).inputs if cause != event_id]
    return change_event(study, parent, inputs=inputs)


def delete_event(study: Study, event_id: str) -> Study:
    """Delete an event everywhere, with the causes below it that nothing else uses."""
    events = events_by_id(study)
    below = {event.id for event in bottom_up(events, find_event(study, event_id).id)}
    cut = {
        event.id: event.but(inputs=[cause for cause in event.inputs if cause != event_id])
        for event in study.events
    }
    below -= {question.event for question in study.questions} - {event_id}
    kept = {event.id for event in bottom_up(cut, *(e for e in events if e not in below))}
    return with_events(study, [event for event in cut.values() if event.id in kept])


def rate(study: Study, answers: Iterable[tuple[str, str, str | None]]) -> Study:
    """Record (event or item, expert, term) answers. A term of None is an abstention."""
    ratings = {event: dict(row) for event, row in study.ratings.items()}
    for event, expert, term in answers:
        if term:
            ratings.setdefault(event, {})[expert] = term
        else:
            ratings.get(event, {}).pop(expert, None)
    return study.but(ratings={event: row for event, row in ratings.items() if row})


def estimate(study: Study, answers: Iterable[tuple[str, str, Sequence[float] | None]]) -> Study:
    """Record (event or item, expert, values) answers, with a value for each of the study's levels.
    None is an abstention."""
    rows = {(row.item, row.expert): row for row in study.estimates}
    for item, expert, values in answers:
        if values:
            rows[item, expert] = Quantiles(item=item, expert=expert, values=tuple(values))
        else:
            rows.pop((item, expert), None)
    return study.but(estimates=list(rows.values()))


def terms_in_use(study: Study) -> list[Term]:
    used = {term for row in study.ratings.values() for term in row.values()}
    used |= {change.term for scenario in study.scenarios for change in scenario.changes}
    return [term for term in study.scale if term.term in used]


def change_scale(study: Study, scale: Sequence[Term], becomes: Mapping[str, str | None]) -> Study:
    """Switch scales. `becomes` must say what each term in use turns into; None clears it.

    Even a code that both scales share needs an entry, because its meaning differs.
    """
    if unmapped := [term.term for term in terms_in_use(study) if term.term not in becomes]:
        message = f"Ratings use {', '.join(unmapped)}, which would change meaning."
        raise StudyError.of(message, "Choose what each becomes on the new scale.", "scale")
    answers = [
        (event, expert, becomes[term])
        for event, row in study.ratings.items()
        for expert, term in row.items()
    ]
    study = references.map_changes(study, lambda c: c.but(term=becomes.get(c.term) or ""))
    names = {term.term: term.name for term in scale}
    words = [
        Translation(earlier_word=term.name, became=names.get(becomes.get(term.term) or "", ""))
        for term in study.scale
    ]
    # Once ratings are changed, a comparison could no longer tell this from a change of mind.
    if any(word.became not in ("", word.earlier_word) for word in words):
        study = study.but(translated_words=words)
    return rate(study, answers).but(scale=scale)
