"""The record of a workshop, from a study that holds its rounds.

A report also says who gave which rating in which round. So a reason goes here without its rating
or its round, and reasons and cards go in alphabetical order.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import counted, listed, local_time
from riskcore.study.graph import events_by_id
from riskcore.study.model import Answer, Card, Event, Round, Study
from riskcore.workshop import agreement, asking, rounds, views
from riskcore.workshop.agreement import Spread

_OUTCOMES = {
    "set-aside": "set aside",
    "merged": "merged",
    "accepted": "accepted",
    "": "still undecided",
}


@dataclass(frozen=True)
class Rerating:
    event: Event
    spreads: dict[int, Spread]  # by round
    now: Spread | None  # if the ratings that stand are not those of its last round


def was_held(study: Study) -> bool:
    return bool(study.rounds or study.cards or study.agreements)


def _given(held: Round) -> list[Answer]:
    return [answer for answer in held.answers if answer.via != "kept"]


def _is_carried_in(held: Round) -> bool:
    """Ratings from before the meeting become a first round, in which nobody was asked."""
    return bool(held.answers) and not _given(held) and not held.is_follow_up


def asked_rounds(study: Study) -> list[Round]:
    return [held for held in study.rounds if not _is_carried_in(held)]


def _answer_counts(study: Study, held: Round) -> dict[str, int]:
    """For everyone who was on the panel then."""
    joined = [] if held.closed_at else [expert.identity for expert in study.experts]
    counts = Counter(answer.expert for answer in _given(held))
    return {expert: counts[expert] for expert in [*held.experts, *joined, *counts]}


def _people(study: Study) -> dict[str, tuple[str, list[int | None]]]:
    """Each one's name, and their number of answers in each round that asked them."""
    names = {key: name for held in study.rounds for key, name in held.experts.items()}
    names |= {expert.identity: expert.label for expert in study.experts}
    counts = [_answer_counts(study, held) for held in asked_rounds(study)]
    return {
        key: (names.get(key, key), [own.get(key) for own in counts])
        for key in dict.fromkeys(key for own in counts for key in own)
    }


def attendance_summary(study: Study, *, has_names: bool) -> str:
    if not (people := _people(study)):
        return "No round of rating was held."
    silent = [name for name, counts in people.values() if not any(counts)]
    who = listed(silent, 12) if has_names else f"{len(silent):,}"
    return (
        f"{len(people) - len(silent):,} of {counted(len(people), 'expert')} answered, in "
        f"{counted(len(asked_rounds(study)), 'round')}." + f" {who} gave no answer." * bool(silent)
    )


def turnout_table(study: Study) -> Table:
    def row(held: Round) -> list[Cell]:
        counts, given = list(_answer_counts(study, held).values()), _given(held)
        answered, abstentions = sum(map(bool, counts)), sum(answer.abstains for answer in given)
        return [held.number, len(counts), answered, counts.count(0), len(given), abstentions]

    names = ("Round", "Experts asked", "Took part", "Gave none", "Answers", "Of those, can't judge")
    return Table("Turnout", columns("count", *names), [row(held) for held in asked_rounds(study)])


def attendance_table(study: Study) -> Table:
    return Table(
        "Answers by each expert",
        [("Expert", "text"), *((f"Round {held.number}", "count") for held in asked_rounds(study))],
        [[name, *counts] for name, counts in _people(study).values()],
    )


def schedule_table(study: Study) -> Table:
    def row(held: Round) -> list[Cell]:
        if _is_carried_in(held):
            return [held.number, "Not asked: the ratings that the study already had", None, None]
        kind = "Follow-up: the earlier ratings were shown" if held.is_follow_up else "Blind"
        kind = "Follow-up, with answers in numbers" if held.is_follow_up and held.numbers else kind
        opened, closed = (
            moment and local_time(datetime.fromisoformat(moment))
            for moment in (held.opened_at, held.closed_at)
        )
        return [held.number, kind, opened, closed or "Still open, and not in the result"]

    named = columns("count", "Round") + columns("text", "Kind", "Opened", "Closed")
    return Table("When and how", named, [row(held) for held in study.rounds])


def questions_table(study: Study) -> Table:
    """With the names that the experts saw."""
    asked: dict[tuple[str, str, str], dict[str, bool]] = defaultdict(dict)
    for held in asked_rounds(study):
        answered = dict.fromkeys(answer.event for answer in _given(held))
        for event in held.events | answered:
            words = asking.recorded_wording(held, event)
            asked[event, held.events.get(event, event), words][str(held.number)] = event in answered
    return Table(
        "Questions asked",
        columns("text", "Event", "Question", "In round", "Unanswered in round"),
        [
            [name, words, ", ".join(own), ", ".join(n for n in own if not own[n]) or None]
            for (_, name, words), own in asked.items()
        ],
    )


def reratings(study: Study) -> list[Rerating]:
    rated: dict[str, list[Round]] = defaultdict(list)
    for held in (held for held in study.rounds if held.closed_at):
        for key in {a.event for a in (held.answers if _is_carried_in(held) else _given(held))}:
            rated[key].append(held)
    found = []
    for event in (event for event in study.events if len(rated[event.identity]) > 1):
        own = rated[event.identity]
        spreads = {held.number: agreement.spread(study, held, event) for held in own}
        today = rounds.as_they_stand(study, [event])
        last, standing = (
            {(a.expert, a.term, a.numbers) for a in answers if not a.abstains}
            for answers in (spreads[own[-1].number].answers, today.answers)
        )
        is_same = last == standing and own[-1].scale == study.scale
        now = None if is_same else agreement.spread(study, today, event)
        found.append(Rerating(event, spreads, now))
    return found


def _votes(spread: Spread) -> str:
    counts = [*((t.name, n) for t, n in spread.counts), ("Can't judge", spread.abstentions)]
    parts = [views.said(spread, answer) for answer in spread.answers if answer.numbers]
    parts += [f"{name}: {count}" for name, count in counts if count]
    return "; ".join(parts) or "No ratings"


def changes_table(study: Study, found: Sequence[Rerating]) -> Table:
    def rows(own: Rerating) -> Iterator[list[Cell]]:
        name, event = own.event.name, own.event
        for number, spread in own.spreads.items():
            notes = [a.note for a in study.agreements if (a.event, a.round) == (event.id, number)]
            yield [name, str(number), _votes(spread), spread.figure, " ".join(notes) or None]
        if event.gate or event.is_typed:
            now = "Broken down into causes" if event.gate else "A fixed figure takes their place"
            yield [name, "Now", now, None, None]
        elif own.now:
            yield [name, "Now", _votes(own.now), own.now.figure, None]

    return Table(
        "Events rated again",
        [
            *columns("text", "Event", "Round", "Ratings"),
            ("Figure, at today's weights", "probability"),
            ("Agreed after it", "text"),
        ],
        [row for own in found for row in rows(own)],
    )


def reasons_table(found: Sequence[Rerating]) -> Table:
    def reasons(own: Rerating) -> list[str]:
        given = {(a.reason, a.expert) for spread in own.spreads.values() for a in spread.answers}
        counts = Counter(reason for reason, _ in given if reason)
        return [f"{text} ({n} people)" if n > 1 else text for text, n in sorted(counts.items())]

    rows = [[own.event.name, reason] for own in found for reason in reasons(own)]
    return Table("Reasons given", columns("text", "Event", "Reason"), rows)


def notes_table(study: Study, found: Sequence[Rerating]) -> Table:
    """The notes that `changes_table` has no row for."""
    shown = {(own.event.id, number) for own in found for number in own.spreads}
    events = events_by_id(study)
    return Table(
        "Also agreed" if found else "What was agreed",
        [("Event", "text"), ("After round", "count"), ("Agreed", "text")],
        [
            [
                events[a.event].name if a.event else f"{a.name or 'An event'} (since deleted)",
                a.round or None,
                a.note,
            ]
            for a in study.agreements
            if (a.event, a.round) not in shown
        ],
    )


def changes_summary(found: Sequence[Rerating]) -> str:
    if not found:
        return "No event was rated in a second round."
    names = listed(f"“{own.event.name}”" for own in found)
    return f"The panel rated {counted(len(found), 'event')} again: {names}."


def causes_summary(study: Study) -> str:
    counts = Counter[str](card.outcome for card in study.cards)
    parts = [f"{counts[key]:,} {words}" for key, words in _OUTCOMES.items() if counts[key]]
    return f"The experts proposed {counted(len(study.cards), 'cause')}: {listed(parts)}."


def causes_tables(study: Study) -> Iterator[Table]:
    names = {event.name for event in study.events}

    def cells(card: Card) -> dict[str, str]:
        gone = "Renamed or deleted" * (card.became not in names)
        more = {
            "set-aside": {"Reason": card.reason or "None given"},
            "merged": {"The same as": card.became, "Reused under": card.under, "Now": gone},
            "accepted": {
                "Reworded as": card.became * (card.became != card.text),
                "Moved under": card.under * (card.under != card.asked),
                "Now": gone,
            },
        }
        return {"Proposed": card.text, "As a cause of": card.asked, **more.get(card.outcome, {})}

    cards = sorted(study.cards, key=lambda c: (c.asked, c.text.casefold(), c.text, c.id))
    for outcome, words in _OUTCOMES.items():
        if rows := [cells(card) for card in cards if card.outcome == outcome]:
            body = [[cell or None for cell in row.values()] for row in rows]
            yield Table(f"Causes {words}", columns("text", *rows[0]), body)
