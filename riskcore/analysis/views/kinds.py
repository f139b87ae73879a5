"""A cause's own figure in words, and what a change of its kind did to it."""

import math

from riskcore.analysis import sources
from riskcore.analysis.sources.numbers import pooled
from riskcore.analysis.views.sentences import quoted
from riskcore.analysis.views.units import in_tree
from riskcore.content.wording import Yearly, between, chance, counted, how_often, like, one_in
from riskcore.elicitation.curves import as_frequency, rated_years
from riskcore.elicitation.questions import question
from riskcore.study import edits
from riskcore.study.durations import HOURS_IN_YEAR, after_over, in_words
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Kind, Study


def own_figures(study: Study) -> dict[str, float]:
    """Of the basic events, as a tree takes them: a proof-tested one's is its chance of failing."""
    events = events_by_id(study)
    return {key: in_tree(events[key], own.figure) for key, own in sources.resolve(study).items()}


def with_unit(figure: float, kind: Kind, study: Study) -> str:
    if isinstance(figure, Yearly):
        return f"{chance(figure)} ({how_often(figure)})"
    if kind == "on-demand":
        return f"{chance(figure)} of demands ({one_in(figure)})"
    return f"{chance(figure)} over {after_over(study.settings.period) or 'the period'}"


def time_text(hours: float | None) -> str:
    return in_words(hours / HOURS_IN_YEAR) if hours else ""


def read_back(study: Study, event: Event) -> str:
    """The figure that a basic event has now, with its unit and where it comes from."""
    if (own := sources.resolve(study).get(event.id)) is None:
        return ""
    figure = with_unit(in_tree(event, own.figure), event.implied_kind, study)
    if own.source == sources.NUMBERS and (pool := pooled(study, event.id)):
        ends = between(*(like(own.figure, end) for end in pool.quantile([0.05, 0.95]).tolist()))
        who = counted(len(pool.shares), "answer")
        return f"From {who} in numbers, pooled: {figure}. Nine chances in ten: {ends}."
    if own.source != sources.FIXED:
        return f"From its {sources.NAMES[own.source]}: {figure}."
    if event.frequency is not None and event.test_interval_hours:
        rate, interval = chance(own.figure), time_text(event.test_interval_hours)
        return f"Failing unseen {rate}, with {interval} between tests, it fails {figure}."
    if event.probability is not None and event.occurs:
        return f"Typed as {chance(event.probability)} over {in_words(own.years)}: {figure}."
    return f"Read as {figure}."


def change_kind(study: Study, event_id: str, kind: Kind) -> Study:
    """A chance over the period and a frequency convert into each other. No frequency follows from
    a share of demands, nor the other way round, so such a figure is cleared."""
    event = edits.find_event(study, event_id)
    if (was := event.implied_kind) == kind:
        return study
    probability, frequency, years = event.probability, event.frequency, rated_years(study.settings)
    if kind == "occurs":
        if not was and probability is not None and probability < 1:
            frequency = float(as_frequency(probability, years))
        probability = None  # a hidden failure's rate is a frequency already, and stays
    elif was == "occurs" and kind:
        probability = frequency = None
    elif frequency is not None:
        probability = -math.expm1(-frequency * years) if was == "occurs" else None
        frequency = None
    return edits.change_event(
        study,
        event_id,
        kind=kind,
        probability=probability,
        frequency=frequency,
        duration_hours=None,
        test_interval_hours=None,
        source="" if event.is_typed and probability is frequency is None else event.source,
    )


def kind_notes(before: Study, after: Study) -> list[str]:
    """For each cause that has changed its kind: what became of the figure that it had."""
    old = events_by_id(before)
    changed = [
        event
        for event in after.events
        if event.id in old and not event.gate and old[event.id].implied_kind != event.implied_kind
    ]
    if not changed:
        return []
    was, now, notes = own_figures(before), own_figures(after), []
    for event in changed:
        earlier, parts = old[event.id], []
        then, since = (
            with_unit(figures[event.id], own.implied_kind, after) if event.id in figures else ""
            for own, figures in ((earlier, was), (event, now))
        )
        if earlier.is_typed and not event.is_typed:
            parts.append(f"Its typed {then or 'figure'} does not answer that, and is cleared.")
        elif then and since:
            parts.append(f"It had {then}, and now has {since}.")
        if earlier.source and not event.source:
            parts.append(f"Its source, “{earlier.source}”, is cleared with it.")
        if ratings := len(after.ratings.get(event.id, ())):
            parts.append(
                f"Its {counted(ratings, 'rating')} answered another question: ask the experts "
                "again, unless they meant this one."
            )
        if any(row.item == event.id for row in set(before.estimates) - set(after.estimates)):
            parts.append("The experts' numbers answered another question, and are cleared.")
        if earlier.duration_hours and not event.duration_hours:
            parts.append("Its duration is cleared.")
        if earlier.test_interval_hours and not event.test_interval_hours:
            parts.append("Its test interval is cleared.")
        if parts:
            asked = question(event.implied_kind, after.settings.period)
            notes.append(f"{quoted(event)} is now asked “{asked}” {' '.join(parts)}")
    return notes
