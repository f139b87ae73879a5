"""A workshop's results in sentences, tables and charts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from riskcore.analysis.views import units
from riskcore.analysis.views.naming import event_names
from riskcore.analysis.views.sentences import quoted
from riskcore.content import tables
from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import (
    between,
    chance,
    chance_with_odds,
    comparable,
    counted,
    local_time,
    one_in,
    share,
)
from riskcore.drawing import palette
from riskcore.study.errors import Problem
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Answer, Kind, Round, Study
from riskcore.workshop import asking, numbers
from riskcore.workshop.agreement import Disagreement, Spread, Standing
from riskcore.workshop.rounds import CANNOT_JUDGE

_ROUTES = {
    "phone": "Phone",
    "facilitator": "Facilitator",
    "form": "Excel form",
    "kept": "Kept from before",
}


def by_name(study: Study, problems: Sequence[Problem]) -> list[Problem]:
    labels, names = {event.id: event.label for event in study.events}, event_names(study)
    return [
        replace(own, message=own.message.replace(labels[own.key], f"“{names[own.key]}”"))
        if own.key in labels and labels[own.key] != own.key
        else own
        for own in problems
    ]


def _together(figure: float, kind: Kind) -> str:
    if kind == "on-demand" and 0 < figure <= 0.99:
        return f"fails about {one_in(figure)} times that it is needed"
    return chance_with_odds(figure)


def spread_summary(spread: Spread) -> str:
    if all(answer.abstains for answer in spread.answers):
        return "Nobody rated this event."
    result = (
        "Weights are missing"
        if spread.figure is None
        else f"Together: {_together(spread.figure, spread.kind)}"
        + ", as corrected by the known questions" * spread.is_corrected
    )
    if spread.pool and spread.asks:
        pool = numbers.range_text(numbers.rounded(spread.pool), spread.kind, spread.asks)
        result = f"Together: {pool} (a 90% range)"
    if spread.figure is not None and spread.unweighted:
        result += f", without {counted(spread.unweighted, 'expert')} whose weight is missing"
    return f"{result}." + (
        ""
        if spread.agreement is None
        else f" Agreement: {share(spread.agreement)}, where 100% is all alike."
    )


def said(spread: Spread, answer: Answer, *, has_range: bool = True) -> str:
    if answer.numbers and not has_range:
        return numbers.text(answer.numbers[1], spread.kind, spread.asks)
    if answer.numbers and spread.asks:
        return numbers.range_text(answer.numbers, spread.kind, spread.asks)
    return next((term.name for term, _ in spread.counts if term.term == answer.term), "Can't judge")


def truth_line(spread: Spread) -> str:
    """Blank but at the reveal of a known question."""
    if (item := spread.known) is None or item.truth is None:
        return ""
    ranges = [answer.numbers for answer in spread.answers if answer.numbers]
    inside = sum(lowest < item.truth <= highest for lowest, _, highest in ranges)
    return (
        f"Known answer: {numbers.text(item.truth, spread.kind, spread.asks)}."
        + f" It is inside {inside} of {counted(len(ranges), 'range')}." * bool(ranges)
        + f" Source: {item.source}" * bool(item.source)
    )


def spread_notes(spread: Spread) -> list[str]:
    kept = sum(answer.via == "kept" for answer in spread.answers)
    return [
        *[f"With {counted(kept, 'rating')} kept from before."] * bool(kept),
        *[f"{spread.abstentions} could not judge."] * bool(spread.asks and spread.abstentions),
        *["Everyone counts equally until the round is closed."] * spread.is_weighted_equally,
    ]


def spread_ranges(spread: Spread) -> dict[str, Any] | None:
    """To draw. The ranges go by best guess, so that their order tells nobody's."""
    given = [answer.numbers for answer in spread.answers if answer.numbers]
    if not (given and spread.asks):
        return None
    truth = spread.known.truth if spread.known else None
    return numbers.drawing(given, spread.pool, truth, spread.kind, spread.asks)


def discussion_summary(found: Sequence[Disagreement], rated_again: Collection[str] = ()) -> str:
    if not found:
        return "No event has differing ratings, so there is nothing to reopen."
    if (first := next((row for row in found if row.event.id not in rated_again), None)) is None:
        return "Every event with differing ratings has been rated again. The differences may stand."
    lead = f"Discuss {quoted(first.event)} next."
    if first is not found[0]:
        lead = f"Of the events not yet rated again, discuss {quoted(first.event)} next."
    ratings = f"Its ratings run from {first.lowest.name} to {first.highest.name}"
    if first.top_range is None:
        return f"{lead} {ratings}, and no other has less agreement."
    low, high = comparable(*first.top_range)
    effect = (
        f"moves the top event from {low} to {high}" if low != high else "hardly moves the top event"
    )
    return f"{lead} {ratings}, which {effect}."


def trend_summary(standings: Sequence[Standing]) -> str:
    """A round keeps its answers, but not its result: no figure here is given as that day's."""
    held, now = [s for s in standings if not s.is_now], standings[-1]
    first, last, texts = held[0], held[-1], []
    lead = f"In {counted(len(held), 'round')}"
    if len({frozenset(term.corners for term in own.held.scale) for own in held}) > 1:
        texts.append("The rounds used different scales, so their agreement cannot be compared.")
    elif first.agreement is not None and last.agreement is not None:
        before, after = share(first.agreement), share(last.agreement)
        moved = f"stayed at {after}" if before == after else f"went from {before} to {after}"
        alone = f"The panel's agreement in the round was {after}."
        texts.append(f"{lead}, the panel's agreement {moved}." if held[1:] else alone)
    if last.figure is not None:
        figure = chance(last.figure)
        if first.figure is not None and chance(first.figure) != figure:
            figure = f"{chance(first.figure)} after the first round, and {figure} after the last"
        whose = "Worked out again today, the" if now.is_now else "The"
        texts.append(f"{whose} answers give an estimate of {figure}.")
    elif now.figure is not None and not now.is_translated:
        texts.append("The last round's answers give no figure on today's scale and questions.")
    if now.is_translated:
        texts.append(
            "Ratings given on an earlier scale have been translated to today's. That alone moves "
            "the agreement, so it cannot be compared between the two scales."
        )
    if now.is_now and now.figure is not None:
        texts.append(f"Today the top event is {chance(now.figure)}.")
    if now.changed_outside:
        count = "at least " * now.is_translated + counted(now.changed_outside, "rating")
        was = "was" if now.changed_outside == 1 else "were"
        texts.append(f"Outside the rounds, {count} {was} added or changed.")
    return " ".join(texts) or f"{lead}, no result was reached."


def discussion_table(study: Study, found: Sequence[Disagreement]) -> Table:
    names = event_names(study)
    return _without_blanks(
        "What to discuss next",
        [
            *columns("text", "Event", "Lowest rating", "Highest rating"),
            ("Agreement", "share"),
            *columns("probability", "Top event at lowest", "At highest", "Swing"),
        ],
        [
            [
                names[row.event.id],
                row.lowest.name,
                row.highest.name,
                row.agreement,
                *(row.top_range or (None, None)),
                row.swing,
            ]
            for row in found
        ],
    )


def _without_blanks(
    title: str, heads: Sequence[tuple[str, tables.Kind]], rows: Sequence[Sequence[Cell]]
) -> Table:
    """A column with no figure in any row is left out."""
    kept = [n for n in range(len(heads)) if not rows or any(row[n] is not None for row in rows)]
    return Table(title, [heads[n] for n in kept], [[row[n] for n in kept] for row in rows])


def blanks_sentence(standings: Sequence[Standing]) -> str:
    if all(spread.is_comparable for own in standings for spread in own.spreads.values()):
        return ""
    return (
        "A figure is left blank where the experts were asked another question than today's, "
        "or in words with no stated meaning."
    )


def rounds_table(standings: Sequence[Standing]) -> Table:
    def row(own: Standing) -> list[Cell]:
        if own.is_now:
            return ["Now", None, None, None, own.agreement, own.figure]
        held = own.held
        events = len({answer.event for answer in held.answers})
        new = sum(answer.via != "kept" for answer in held.answers)
        return [held.number, _time(held.closed_at), events, new, own.agreement, own.figure]

    return _without_blanks(
        "Rounds",
        [
            *columns("text", "Round", "Closed"),
            *columns("count", "Events", "New answers"),
            ("Panel's agreement", "share"),
            ("Top event, on today's tree", "probability"),
        ],
        list(map(row, standings)),
    )


def event_tables(study: Study, standings: Sequence[Standing]) -> list[Table]:
    """Each event's figure, and the agreement on it. Side by side, they would not fit a page."""
    names = ["Now" if own.is_now else f"Round {own.held.number}" for own in standings]
    events, called, heads = events_to_rate(study), event_names(study), columns("text", "Event")
    figures: list[list[Cell]] = []
    agreements: list[list[Cell]] = []
    for event in events:
        spreads = [standing.spreads.get(event.id) for standing in standings]
        figures.append([called[event.id], *(s.figure if s else None for s in spreads)])
        agreements.append([called[event.id], *(s.agreement if s else None for s in spreads)])
    noun = "Estimate" if any(event.implied_kind for event in events) else "Probability"
    both = (
        _without_blanks(f"{noun}, round by round", heads + columns("probability", *names), figures),
        _without_blanks("Agreement, round by round", heads + columns("share", *names), agreements),
    )
    return [table for table in both if table.rows and table.columns[1:]]


def answers_table(held: Round) -> Table:
    terms = {term.term: term.name for term in held.scale} | {"": CANNOT_JUDGE}
    has_questions = bool(held.kinds or held.numbers)

    def asked(answer: Answer) -> list[str]:
        return [asking.recorded_wording(held, answer.event)] * has_questions

    def rating(answer: Answer) -> str:
        if not answer.numbers:
            return terms[answer.term]
        kind = held.kinds.get(answer.event, "")
        return numbers.range_text(answer.numbers, kind, held.numbers[answer.event])

    return Table(
        f"Answers in round {held.number}",
        columns(
            "text",
            "Event",
            "Expert",
            *["Question"] * has_questions,
            "Rating",
            "Reason",
            "When",
            "By",
        ),
        [
            [
                held.events.get(a.event, a.event),
                held.experts.get(a.expert, a.expert),
                *asked(a),
                rating(a),
                a.reason,
                _time(a.at),
                _ROUTES[a.via],
            ]
            for a in held.answers
        ],
    )


def _time(moment: str) -> str:
    return local_time(datetime.fromisoformat(moment)) if moment else ""


def spread_bars(spread: Spread, names: Mapping[str, str]) -> Bars:
    """In rows where the words come with their meanings, which are too long for a column."""
    counts = [*((names[t.term], n) for t, n in spread.counts), ("Can't judge", spread.abstentions)]
    colours = [*palette.ramp(len(spread.counts)), palette.GREY]
    bars = [Bar(name, n, str(n or ""), c) for (name, n), c in zip(counts, colours, strict=True)]
    return Bars(Axis("Experts", "whole"), bars, is_upright=not spread.kind)


def discussion_bars(study: Study, found: Sequence[Disagreement]) -> Bars:
    names = event_names(study)
    ranges = [(names[row.event.id], row.top_range) for row in found if row.top_range]
    if not ranges:
        agreed = [(names[r.event.id], r.agreement) for r in found if r.agreement is not None]
        bars = [Bar(label, value, share(value), palette.BLUE) for label, value in agreed]
        return Bars(Axis("Agreement", "probability"), bars)
    bars = [
        Bar(label, max(ends), between(*ends), palette.BLUE, start=min(ends))
        for label, ends in ranges
    ]
    title = "The top event, from the event's lowest rating to its highest"
    return Bars(units.axis(title, ranges[0][1][0]), bars)
