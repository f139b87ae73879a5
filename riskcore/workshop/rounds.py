"""The rules of a round. The study may change while one is open, so all of this reads it afresh."""

from collections.abc import Collection, Iterable

from riskcore.study import edits
from riskcore.study.errors import StudyError, refuse
from riskcore.study.graph import events_by_id, events_to_rate
from riskcore.study.model import Answer, Event, Kind, Round, Study
from riskcore.workshop import asking

LONGEST_REASON = 1000
CANNOT_JUDGE = "I can't judge"


def places(study: Study) -> dict[str, list[str]]:
    """Where each event sits: the names of the gates above it, nearest first, four at most."""
    events = events_by_id(study)
    parent = {cause: gate.id for gate in reversed(study.events) for cause in gate.inputs}
    found = {}
    for event_id in events:
        chain = [event_id]
        while chain[-1] in parent and len(chain) <= 4:
            chain.append(parent[chain[-1]])
        found[event_id] = [events[gate].name for gate in chain[1:]]
    return found


def begin(
    study: Study, number: int, at: str, reopened: Collection[str] = (), *, is_led: bool = False
) -> Round:
    """A blind round on every event, or a follow-up on the `reopened` ids."""
    events = [event for event in events_to_rate(study) if not reopened or event.id in reopened]
    for lacks, what, mend in (
        (not events, "no event to rate", "Add basic events without a fixed figure."),
        (not study.experts, "no experts", "Add them on the Experts page."),
        (not study.scale, "no scale", "Choose one on the Ratings page."),
    ):
        if lacks:
            raise StudyError.of(f"The study has {what}.", mend)
    refuse(asking.unaskable(study, events))
    return Round(
        number=number,
        opened_at=at,
        is_follow_up=bool(reopened),
        period=study.settings.period,
        scale=study.scale,
        events={event.identity: event.name for event in events},
        experts={expert.identity: expert.label for expert in study.experts},
        kinds=asking.kinds_of(events),
        led_to=events[0].identity if is_led else "",
    )


def covered(study: Study, held: Round) -> list[Event]:
    return [e for e in events_to_rate(study) if not held.is_follow_up or e.identity in held.events]


def agenda(study: Study, held: Round) -> list[Event]:
    """The events being asked about now. One that joined with no question waits for its kind."""
    askable = asking.askable_kinds(study)
    return [event for event in covered(study, held) if event.implied_kind in askable]


def position(events: list[Event], held: Round) -> int:
    """How far a led round has got. If its event was removed, that is the one after it."""
    identities = [event.identity for event in events]
    planned = list(held.events)
    onward = planned[planned.index(held.led_to) :] if held.led_to in planned else [held.led_to]
    return next((identities.index(e) for e in onward if e in identities), max(len(events) - 1, 0))


def refusal(study: Study, held: Round, answer: Answer, asked: Kind | None = None) -> str:
    """Why an open round cannot take this answer; blank if it can. `asked` is the kind whose
    question was shown, by default the one in this study."""
    events = agenda(study, held)
    identities = [event.identity for event in events]
    if answer.event not in identities:
        return "This event is no longer in the round."
    if asked is None:
        asked = events[identities.index(answer.event)].implied_kind
    if asked != held.kinds.get(answer.event, ""):
        return "The question about this event has changed. Answer the new one."
    if answer.expert not in {expert.identity for expert in study.experts}:
        return "This expert is no longer on the panel."
    if answer.term and answer.term not in {term.term for term in held.scale}:
        return "That term is not on the scale."
    if len(answer.reason) > LONGEST_REASON:
        return f"A reason can have at most {LONGEST_REASON:,} characters."
    if answer.via == "phone" and answer.event in held.revealed:
        return "The answers to this event have been revealed, so it is too late to change them."
    if (
        answer.via == "phone"
        and held.led_to
        and identities.index(answer.event) > position(events, held)
    ):
        return "The facilitator has not reached this event yet."
    return ""


def standing_ratings(study: Study, events: Iterable[Event], at: str) -> list[Answer]:
    return [
        Answer(event=event.identity, expert=expert.identity, term=term, at=at, via="kept")
        for event in events
        for expert in study.experts
        if (term := study.ratings.get(event.id, {}).get(expert.id))
    ]


def completed(study: Study, held: Round, at: str = "") -> Round:
    """The round as it would stand if closed now. In a follow-up, silence keeps the last answer."""
    events = agenda(study, held)
    given = {(answer.event, answer.expert) for answer in held.answers}
    earlier = standing_ratings(study, events, at) if held.is_follow_up else []
    return held.but(
        closed_at=at,
        events=held.events | {event.identity: event.name for event in events},
        experts=held.experts | {expert.identity: expert.label for expert in study.experts},
        answers=[*held.answers, *(a for a in earlier if (a.event, a.expert) not in given)],
    )


def applied(study: Study, held: Round) -> Study:
    """The study with a completed round as its ratings. An event nobody answered keeps its own,
    and so does one that left the round and changed its kind."""
    terms = {(answer.event, answer.expert): answer.term for answer in held.answers}
    panel = {expert.identity for expert in study.experts}
    answered = {event for event, expert in terms if expert in panel}
    return edits.rate(
        study,
        [
            (event.id, expert.id, terms.get((event.identity, expert.identity)))
            for event in study.events
            if event.identity in answered
            and not event.gate
            and event.implied_kind == held.kinds.get(event.identity, "")
            for expert in study.experts
        ],
    )
