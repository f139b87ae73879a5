"""What the check of a study finds in its frequencies, demands and stated meanings."""

from collections.abc import Iterator

from riskcore.analysis import dimensions, sources
from riskcore.analysis.check import Check, Finding
from riskcore.analysis.check_rules import named
from riskcore.analysis.views.sentences import quoted
from riskcore.content.headings import KIND_NAMES
from riskcore.content.wording import Yearly, how_often
from riskcore.elicitation.panel import corrected_term_figure, ordered_terms, term_figure
from riskcore.study.graph import bottom_up, occurring, top_events
from riskcore.study.kinds import is_stated
from riskcore.study.model import Event
from riskcore.tree.solver import TooLargeError

_SHOWN = 3


def _sets(sets: list[list[Event]]) -> str:
    more = f"; and {len(sets) - _SHOWN} more" * (len(sets) > _SHOWN)
    return "; ".join(named(events) or "what is always true" for events in sets[:_SHOWN]) + more


def _about(sets: list[list[Event]]) -> list[str]:
    return [" & ".join(sorted(event.label for event in events)) or "always" for events in sets]


def _cut_sets(check: Check) -> Iterator[Finding]:
    if not (analysis := check.analysis) or not analysis.has_frequency:
        return
    pairs: list[list[Event]] = []
    states: list[list[Event]] = []
    try:
        pairs = dimensions.at_once(analysis.quantified)
        states = dimensions.states(analysis.quantified)
    except TooLargeError:
        message = "This tree has too many cut sets to check that each has one cause that occurs."
        mend = "Check that no AND joins two causes that occur and have no duration."
        yield Finding("cut sets unchecked", [analysis.top.label], message, mend)
    if pairs:
        message = (
            "These would have to occur at the same instant, and so add nothing to the frequency: "
            f"{_sets(pairs)}."
        )
        yield Finding("at once", _about(pairs), message, dimensions.AT_ONCE)
    # A cause with no kind has a finding of its own, which names it once and gives the mend.
    blank = {event.id for event in check.study.events if not event.implied_kind}
    if states := [own for own in states if not any(event.id in blank for event in own)]:
        message = (
            f"The frequency of {quoted(analysis.top)} leaves these out, as nothing says how often "
            f"they occur: {_sets(states)}."
        )
        yield Finding("a state", _about(states), message, dimensions.A_STATE)


def _without_kind(check: Check) -> Iterator[Finding]:
    if analysis := check.analysis:
        rows = analysis.tree.rows if analysis.has_frequency else {}
        own = [event for event in check.study.events if event.id in rows]
    else:  # as in an import's preview, where only what is typed or rated can be told
        tops = top_events(check.study)
        yearly = occurring(check.events, *tops) & set(tops)
        below = {event.id for event in bottom_up(check.events, *yearly, in_play=True)}
        causes = (e for e in check.study.events if e.id in below and not e.gate)
        own = [e for e in causes if e.is_typed or check.study.ratings.get(e.id)]
    if blank := [event for event in own if not event.implied_kind]:
        message = f"With no kind, these count as conditions: {named(blank)}."
        mend = (
            "Say whether each occurs, or fails on demand. “Propose kinds”, under the fault "
            "tree, does so for all."
        )
        if rates := [event for event in own if event.occurs and not event.kind]:
            message += f" That is because a frequency is given for {named(rates)}."
        # Where every cut set has a brief cause that occurs, no condition could set it off.
        may_hold = any(event.duration_hours or event.test_interval_hours for event in own)
        is_low = dimensions.has_state(analysis.quantified) if analysis else False
        if is_low or (rates and (may_hold or not analysis)):
            mend = f"A condition sets nothing off, so the result may be far too low. {mend}"
        yield Finding("no kind", [event.label for event in blank], message, mend)


def _idle_intervals(check: Check) -> Iterator[Finding]:
    tested = (e for e in check.study.events if e.test_interval_hours and e.id in check.sourced)
    if idle := [e for e in tested if not isinstance(check.sourced[e.id].figure, Yearly)]:
        message = f"The test interval of {named(idle)} is not used: a probability is given already."
        mend = "Give the frequency of the hidden failure instead, or clear the interval."
        yield Finding("idle interval", [event.label for event in idle], message, mend)


def _idle_meanings(check: Check) -> Iterator[Finding]:
    is_rated = any(found.source == sources.PANEL for found in check.sourced.values())
    if is_rated and check.study.settings.curve == "onisawa" and is_stated(check.study.scale):
        message = "The scale states what its words mean, but Onisawa's curve is used instead."
        mend = "Set the curve to “stated”."
        yield Finding("meanings not used", ["onisawa"], message, mend, "scale")


def _beyond_the_words(check: Check) -> Iterator[Finding]:
    """Onisawa's curve stops near once in ten years, so a fixed frequency can dwarf every rating."""
    study, sourced = check.study, check.sourced
    causes = [e for e in study.events if e.occurs and e.id in check.in_play and e.id in sourced]
    if study.settings.curve != "onisawa" or is_stated(study.scale) or not study.scale:
        return
    if not any(sourced[event.id].source == sources.PANEL for event in causes):
        return
    word, fixed = ordered_terms(study)[-1], max(causes, key=lambda event: event.frequency or 0)
    most = term_figure(word, "occurs", study)
    is_corrected = most != corrected_term_figure(word, "occurs", study)
    if most and not is_corrected and (fixed.frequency or 0) > most:
        message = (
            f"Even “{word.name}” counts as only {how_often(most)}, while {quoted(fixed)} is fixed "
            f"at {how_often(fixed.frequency or 0)}. So the rated causes may be far too rare."
        )
        mend = (
            "Choose a scale whose words state how often they mean, and ask the experts again: "
            "converted to the nearest figure, their ratings stay as rare."
        )
        yield Finding("beyond the words", [fixed.label], message, mend, "scale")


def _questions_of_rounds(check: Check) -> Iterator[Finding]:
    """On the stated curve, a word answers one of two questions."""
    latest = {a.event: held for held in check.rounds if held.closed_at for a in held.answers}
    for event in check.study.events if latest else ():
        asked = latest[event.identity].kinds.get(event.identity) if event.identity in latest else ""
        is_rated = event.id in check.sourced and check.sourced[event.id].source == sources.PANEL
        if asked and is_rated and asked != event.implied_kind:
            message = (
                f"{quoted(event)} was rated as “{KIND_NAMES[asked]}”, but is now "
                f"“{KIND_NAMES[event.implied_kind]}”, so the same words mean something else."
            )
            mend = "Put its kind back, or ask the experts again."
            yield Finding("question of a round", [f"{event.label}: {asked}"], message, mend)


RULES = (
    _cut_sets,
    _without_kind,
    _idle_intervals,
    _idle_meanings,
    _beyond_the_words,
    _questions_of_rounds,
)
