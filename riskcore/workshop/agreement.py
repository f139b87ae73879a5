"""How far the panel agrees, where that matters most, and how it moved between rounds."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from riskcore.analysis.result import Analysis
from riskcore.analysis.sources.data import after_records
from riskcore.content.wording import Yearly, like
from riskcore.elicitation import fuzzy
from riskcore.elicitation.anchors import corrections
from riskcore.elicitation.classical import performance
from riskcore.elicitation.curves import curve_for
from riskcore.elicitation.panel import corrected_term_figure, estimate, ordered_terms
from riskcore.elicitation.weights import known_scores
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Answer, Event, InNumbers, Item, Kind, Quantiles, Round, Study, Term
from riskcore.workshop import known, numbers
from riskcore.workshop.asking import LEVELS, is_same_question
from riskcore.workshop.rounds import as_they_stand, completed


@dataclass(frozen=True)
class Spread:
    """One event's answers in one round."""

    counts: list[tuple[Term, int]]  # in the scale's order
    abstentions: int
    agreement: float | None
    # In the event's own unit. None too if the answers were to another question, or in words that
    # have no meaning on today's curve.
    figure: float | None
    # By term and then by text, so that their order does not tell who gave them.
    answers: list[Answer]
    # Raters who have no weight yet, and so are not in the figure.
    unweighted: int = 0
    is_comparable: bool = True
    kind: Kind = ""
    # Asked in numbers, it has no counts, and its figure is the pool's median.
    asks: InNumbers | None = None
    pool: tuple[float, ...] | None = None
    # At a reveal only: the item, if it has a truth; and whether earned weights were set aside.
    known: Item | None = None
    is_weighted_equally: bool = False
    is_corrected: bool = False  # by anchors, so that the figure is not what the words say


@dataclass(frozen=True)
class Disagreement:
    event: Event
    lowest: Term
    highest: Term
    agreement: float | None
    # The top event with this one at its lowest and highest rating; None while there is no result.
    top_range: tuple[float, float] | None

    @property
    def swing(self) -> float | None:
        if self.top_range is None:
            return None
        low, high = self.top_range
        return like(low, abs(high - low))


@dataclass(frozen=True)
class Standing:
    """After one round: each event's latest spread, by event id, and what they add up to."""

    held: Round
    spreads: dict[str, Spread]
    agreement: float | None
    figure: float | None
    is_now: bool = False  # not a round, but the study, which has moved on since the last
    changed_outside: int = 0  # ratings that no round gave; after a translation, at least so many
    is_translated: bool = False


def agreement(given: Sequence[Term], scale: Sequence[Term]) -> float | None:
    """1 less the mean distance between two raters, as a share of the scale's whole width.

    It is 1 when all agree, 0 for two raters at opposite ends, and undefined for one.
    """
    if len(given) < 2:
        return None
    widest = 1 - fuzzy.similarity_matrix(np.array([term.corners for term in scale])).min()
    similarity = fuzzy.similarity_matrix(np.array([term.corners for term in given]))
    distance = 1 - fuzzy.average_agreement(similarity).mean()
    return max(0.0, float(1 - distance / widest)) if widest else 1.0


def spread(study: Study, held: Round, event: Event) -> Spread:
    """The answers of those still on the panel, aggregated as the study now prescribes."""
    ids = {expert.identity: expert.id for expert in study.experts}
    answers = [a for a in held.answers if a.event == event.identity and a.expert in ids]
    if event.identity in held.numbers:
        return _in_numbers(study, held, event, answers)
    terms = {term.term: term for term in ordered_terms(study.but(scale=held.scale))}
    given = {ids[answer.expert]: terms[answer.term] for answer in answers if answer.term}
    counts = Counter(answer.term for answer in answers)
    scores = known_scores(study)
    correction = corrections(study).get(event.implied_kind)
    curve = curve_for(event.implied_kind, held.scale, study.settings)
    # Today's anchors say nothing of another scale, and its bare figure would show a false trend.
    is_alike = is_same_question(held, event) and (not correction or held.scale == study.scale)
    curve = curve if is_alike else None
    weighted = given.keys() & scores.keys()
    return Spread(
        counts=[(term, counts[code]) for code, term in terms.items()],
        abstentions=counts[""],
        agreement=agreement(list(given.values()), held.scale),
        figure=estimate(given, scores, study.settings, curve, correction).figure
        if weighted and curve
        else None,
        unweighted=len(given) - len(weighted),
        is_comparable=curve is not None or not given,
        is_corrected=correction is not None,
        kind=event.implied_kind,
        answers=sorted(
            answers, key=lambda answer: ([*terms, ""].index(answer.term), answer.reason)
        ),
    )


def _in_numbers(study: Study, held: Round, event: Event, answers: Sequence[Answer]) -> Spread:
    ids, scores = {expert.identity: expert.id for expert in study.experts}, known_scores(study)
    given = [
        Quantiles(item=event.id, expert=ids[a.expert], values=a.numbers)
        for a in answers
        if a.numbers
    ]
    is_same, pool = is_same_question(held, event), None
    unweighted = sum(own.expert not in scores for own in given)
    found = performance(study.but(estimates=given, levels=LEVELS)) if is_same else None
    if found and unweighted < len(given):
        pool = tuple(found.pool(event.id, scores).quantile([0.05, 0.5, 0.95]).tolist())
    return Spread(
        counts=[],
        abstentions=len(answers) - len(given),
        agreement=None,
        figure=_in_unit(pool[1], event) if pool else None,
        answers=sorted(answers, key=lambda a: (a.abstains, a.numbers[1:2], a.numbers, a.reason)),
        unweighted=unweighted,
        is_comparable=is_same or not given,
        kind=held.kinds.get(event.identity, ""),
        asks=held.numbers[event.identity],
        pool=pool,
    )


def _in_unit(value: float, event: Event) -> float:
    return Yearly(value) if event.occurs else value


def revealed(study: Study, held: Round, event: Event) -> Spread:
    """An event of the open round. It rests on no truth but its own, and on that only once it has
    been revealed."""
    item = known.item_of(study, event) if event.identity in held.revealed else None
    seen = known.blind(study, but=event.identity if item and event.in_numbers else "")
    is_equal = seen.settings.weighting != study.settings.weighting
    return replace(
        spread(seen, completed(study, held, keeps=held.is_follow_up), event),
        known=item if item and item.truth is not None else None,
        is_weighted_equally=is_equal,
    )


def disagreement(study: Study, analysis: Analysis | None, event: Event) -> Disagreement | None:
    """In numbers, it runs from the lowest best guess to the highest."""
    if analysis and event.id not in analysis.quantified.rows:
        return None
    codes, order = list(study.ratings.get(event.id, {}).values()), ordered_terms(study)
    figures: list[float | None]
    if rows := [own.values for own in study.estimates if own.item == event.id]:
        guesses = sorted({values[1] for values in rows})
        if len(guesses) < 2 or study.levels != LEVELS:
            return None
        given = [Term(term=numbers.text(g, event.implied_kind), corners=()) for g in guesses]
        figures, alike = [_in_unit(g, event) for g in (guesses[0], guesses[-1])], None
    else:
        if len(set(codes)) < 2:
            return None
        given = [term for term in order for code in codes if code == term.term]
        figures = [corrected_term_figure(given[n], event.implied_kind, study) for n in (0, -1)]
        alike = agreement(given, order)
    ends = [after_records(study, {event.id: f}) for f in figures if f is not None]
    tops = analysis.figures_with(ends) if analysis and ends else None
    top_range = (tops[0], tops[1]) if tops else None
    return Disagreement(event, given[0], given[-1], alike, top_range)


def disagreements(study: Study, analysis: Analysis | None) -> list[Disagreement]:
    """Events whose raters differ, by how far that moves the top event, else by their agreement."""
    found = filter(None, (disagreement(study, analysis, e) for e in events_to_rate(study)))
    return sorted(found, key=lambda row: (-float(f"{row.swing or 0:.9e}"), row.agreement or 0))


def panel_agreement(study: Study) -> float | None:
    terms = {term.term: term for term in study.scale}
    estimated = {own.item for own in study.estimates}
    in_words = (event for event in events_to_rate(study) if event.id not in estimated)
    rows = (study.ratings.get(event.id, {}).values() for event in in_words)
    return _mean([agreement([terms[code] for code in row], study.scale) for row in rows])


def standings(study: Study, rounds: Sequence[Round], analysis: Analysis | None) -> list[Standing]:
    """Each closed round on today's tree and weights, so that only the ratings differ.

    They end with the current result: as one more, if the last round's ratings do not give it.
    """
    latest: dict[str, Spread] = {}
    found = []
    for held in (held for held in rounds if held.closed_at):
        for event in events_to_rate(study):
            if (own := spread(study, held, event)).answers:
                latest[event.id] = own
        figures = {event: s.figure for event, s in latest.items() if s.figure is not None}
        top = None
        # Today's ratings would otherwise stand in for those that cannot be compared.
        if analysis and all(
            s.is_comparable for event, s in latest.items() if event in analysis.quantified.rows
        ):
            top = analysis.figures_with([after_records(study, figures)])[0]
        found.append(
            Standing(held, dict(latest), _mean([s.agreement for s in latest.values()]), top)
        )
    if not found:
        return []
    last, now = found[-1], _now(study, found[-1], analysis)
    if now.changed_outside or now.is_translated or (analysis and last.figure is None):
        return [*found, replace(now, is_now=True)]
    return [*found[:-1], now]


def _now(study: Study, last: Standing, analysis: Analysis | None) -> Standing:
    def given(spreads: Mapping[str, Spread]) -> dict[tuple[str, str], object]:
        answers = (a for s in spreads.values() for a in s.answers if not a.abstains)
        return {(a.event, a.expert): a.term or a.numbers for a in answers}

    events = events_to_rate(study)
    held = as_they_stand(study, events)
    spreads = {event.id: spread(study, held, event) for event in events}
    before, after = given(last.spreads), given(spreads)
    # Only the last move is recorded, so a translation is taken to be
    # what most ratings in each old word became.
    became: dict[object, Counter[object]] = defaultdict(Counter)
    today = {(term.term, term.name) for term in study.scale}
    for own in last.spreads.values():
        words = frozenset((term.term, term.name) for term, _ in own.counts)
        for answer in own.answers if not words <= today else ():
            if answer.term and isinstance(after.get(key := (answer.event, answer.expert)), str):
                became[words, answer.term][after.pop(key)] += 1
                del before[key]
    changed = sum(before.get(key) != after.get(key) for key in before.keys() | after.keys())
    return Standing(
        last.held,
        spreads,
        panel_agreement(study),
        analysis.figure if analysis else None,
        changed_outside=changed + sum(new.total() - max(new.values()) for new in became.values()),
        is_translated=bool(became),
    )


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
