"""What the check of a study finds in its bow-ties."""

import math
import re
from collections.abc import Iterator

from riskcore.analysis.check import Check, Finding
from riskcore.analysis.check_rules import named
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import quoted
from riskcore.content.wording import chance, shortened, significant
from riskcore.methods.bowtie.model import event_tree_gaps
from riskcore.study.bowtie.event_trees import initiating_events
from riskcore.study.durations import in_words
from riskcore.study.errors import StudyError
from riskcore.study.model import Event
from riskcore.study.numbers import is_currency

# A frequency and a tree further apart than this are two answers, not one rounded.
_APART = 1.25


def _frequencies(check: Check) -> Iterator[Finding]:
    study, years = check.study, check.period.years
    for initiator in study.initiators:
        event, expected = check.events[initiator.top], initiator.frequency * years
        if (own := _probability(check, event)) is None:
            continue
        if not -math.expm1(-expected) / _APART <= own <= expected * _APART:
            message = (
                f"{quoted(event)} has a frequency of {significant(initiator.frequency, 2)} a year, "
                f"which is {chance(-math.expm1(-expected))} over {in_words(years)}; but its "
                f"{'tree gives' if event.gate else 'probability is'} {chance(own)}. Its outcomes "
                "follow the frequency."
            )
            mend = "Clear the frequency, or mend whichever of the two is wrong."
            about = f"{event.label}: {initiator.frequency:g} a year"
            yield Finding("frequency", [about], message, mend, "initiators")
    yearly = {initiator.top for initiator in study.initiators}
    others = [check.events[top] for top in initiating_events(study) if top not in yearly]
    if yearly and others and not math.isclose(years, 1):
        message = (
            f"The outcomes of {named(others)} are for {in_words(years)}, but those of an "
            "initiator with a frequency are for one year, so their total is of neither."
        )
        mend = "Give every initiator a frequency, or none."
        yield Finding("mixed outcomes", [in_words(years)], message, mend, "initiators")


def _probability(check: Check, event: Event) -> float | None:
    if check.analysis and check.analysis.top.id == event.id:
        return check.analysis.probability
    try:
        return Analysis(check.study, event.id).probability
    except StudyError:  # an initiator with a frequency needs no probability
        return None


def _unfinished_event_trees(check: Check) -> Iterator[Finding]:
    for top in initiating_events(check.study) if check.analysis else ():
        if missing := event_tree_gaps(check.study, top):
            event, first = check.events[top], missing[0]
            message = f"The outcomes of {quoted(event)} are left out. {first.message}"
            yield Finding("outcomes left out", [event.label], message, first.mend, first.table)


def _doubtful_amounts(check: Check) -> Iterator[Finding]:
    for outcome in check.study.outcomes:
        figures = re.findall(
            r"(?<![\d,])(?<!\d\.)[1-9]\d{0,2}\.\d\d0(?![\d%])", outcome.consequence
        )
        if figures and is_currency(outcome.unit):
            message = (
                f"In the consequence of “{shortened(outcome.name, 60)}”, {figures[0]} is read as "
                f"{float(figures[0]):g}."
            )
            mend = f"Write {figures[0].replace('.', '')} if the point separates thousands."
            yield Finding("amount", [f"{outcome.id}: {figures[0]}"], message, mend, "outcomes")


def _idle_tolerances(check: Check) -> Iterator[Finding]:
    units = {"", "deaths", *(outcome.unit for outcome in check.study.outcomes)}
    for line in check.study.tolerances if check.study.outcomes else ():
        if line.unit not in units:
            message = f"The line “{line.name}” is in {line.unit}, and no outcome is."
            mend = "Spell the unit as the outcomes do."
            yield Finding("idle tolerance", [line.name], message, mend, "tolerances")


RULES = (_frequencies, _unfinished_event_trees, _doubtful_amounts, _idle_tolerances)
