"""All that one expert may see. The phone and the Excel form show this and nothing else."""

from collections import Counter
from dataclasses import dataclass, field

from riskcore.elicitation.panel import ordered_terms
from riskcore.elicitation.questions import question
from riskcore.study.model import Expert, Kind, Round, Study
from riskcore.workshop import asking, rounds


@dataclass(frozen=True)
class Choice:
    term: str
    name: str
    meaning: str


@dataclass(frozen=True)
class Item:
    event: str
    name: str
    leads_to: list[str]
    is_locked: bool
    term: str | None  # their own answer: None before it is given, blank for "I can't judge"
    reason: str
    # In a follow-up only: their own last rating, and how many gave each term.
    last_term: str
    group: dict[str, int]
    kind: Kind
    question: str
    meanings: dict[str, str]  # by term, as answers to that question
    note: str


@dataclass(frozen=True)
class ExpertView:
    title: str
    expert: str
    round: int | None = None  # None while no round is open
    # With the choices' meanings: of all the events, or if their kinds differ, of one with none.
    question: str = ""
    is_led: bool = False
    total: int = 0
    choices: list[Choice] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)


def expert_view(study: Study, held: Round | None, expert: Expert) -> ExpertView:
    title, name = study.settings.title, expert.role or expert.id
    if held is None:
        return ExpertView(title, name)
    events, places = rounds.agenda(study, held), rounds.places(study)
    own = {answer.event: answer for answer in held.answers if answer.expert == expert.identity}
    earlier = study.ratings if held.is_follow_up else {}
    reached = events[: rounds.position(events, held) + 1] if held.led_to else events
    kinds = {event.implied_kind for event in events}
    shared: Kind = next(iter(kinds)) if len(kinds) == 1 else ""
    meanings = {kind: asking.meanings(study, kind) for kind in kinds | {shared}}
    return ExpertView(
        title=title,
        expert=name,
        round=held.number,
        question=question(shared, held.period),
        is_led=bool(held.led_to),
        total=len(events),
        choices=[
            Choice(term.term, term.name, meanings[shared][term.term])
            for term in ordered_terms(study)
        ],
        items=[
            Item(
                event=event.identity,
                name=event.name,
                leads_to=places[event.id],
                is_locked=event.identity in held.revealed,
                term=own[event.identity].term if event.identity in own else None,
                reason=own[event.identity].reason if event.identity in own else "",
                last_term=earlier.get(event.id, {}).get(expert.id, ""),
                # Sorted, because the order of first mention would follow the panel's.
                group=dict(sorted(Counter(earlier.get(event.id, {}).values()).items())),
                kind=event.implied_kind,
                question=question(event.implied_kind, held.period),
                meanings=meanings[event.implied_kind],
                note=event.note,
            )
            for event in reached
        ],
    )
