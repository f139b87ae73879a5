"""The check of a study: whatever does not reach the result, or is likely a slip, with its mend.

Validation refuses what cannot be computed. This finds what can, but perhaps not as was meant.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from riskcore import sources
from riskcore.analysis import Analysis
from riskcore.bowtie.model import event_tree_gaps
from riskcore.elicitation.weights import raters
from riskcore.report.findings import far_off, quoted
from riskcore.sources.period import Period
from riskcore.study.durations import in_words, years_in
from riskcore.study.errors import Problem, StudyError
from riskcore.study.event_trees import initiating_events
from riskcore.study.graph import bottom_up, events_by_id, top_events
from riskcore.study.model import Dismissal, Event, ImportNote, Round, Study
from riskcore.study.names import alike
from riskcore.study.numbers import is_currency
from riskcore.study.periods import forecast_periods, order_doubt
from riskcore.wording import chance, listed, shortened, significant

# A frequency and a tree further apart than this are two answers, not one rounded.
_APART = 1.25
_NAMED, _MOST_ALIKE = 12, 20


@dataclass(frozen=True)
class Finding:
    kind: str
    # A dismissal holds for these alone, so the finding returns when something new joins them.
    about: Sequence[str]
    message: str
    mend: str
    table: str = "events"  # where it is mended
    reason: str = ""  # why it was dismissed

    def __str__(self) -> str:
        return f"{self.message} {self.mend}".strip()


class Check:
    """Without an analysis, it finds what needs no result. `rounds` default to the study's own."""

    def __init__(
        self, study: Study, analysis: Analysis | None = None, rounds: Sequence[Round] = ()
    ) -> None:
        self.study, self.analysis, self.rounds = study, analysis, rounds or study.rounds
        self.events = events_by_id(study)
        reasons = {(row.finding, row.about): row.reason for row in study.dismissed}
        self.open: list[Finding] = []
        self.dismissed: list[Finding] = []
        for finding in (finding for rule in RULES for finding in rule(self)):
            given = [reasons.get((finding.kind, about.strip())) for about in finding.about]
            if None in given:
                self.open.append(finding)
            else:
                self.dismissed.append(replace(finding, reason=given[0] or ""))

    @cached_property
    def sourced(self) -> dict[str, sources.Sourced]:
        return sources.resolve(self.study)

    @cached_property
    def roots(self) -> list[str]:
        """The events that some result starts from."""
        barriers = (question.event for question in self.study.questions if question.event)
        return [*top_events(self.study), *initiating_events(self.study), *barriers]

    @cached_property
    def in_play(self) -> set[str]:
        return {event.id for event in bottom_up(self.events, *self.roots, in_play=True)}

    @cached_property
    def period(self) -> Period:
        return Period.of(self.study, {e: s for e, s in self.sourced.items() if e in self.in_play})


def dismiss(study: Study, finding: Finding, reason: str) -> Study:
    rows = [Dismissal(finding=finding.kind, about=about, reason=reason) for about in finding.about]
    return study.but(dismissed=[*reopen(study, finding).dismissed, *rows])


def reopen(study: Study, finding: Finding) -> Study:
    own = {(finding.kind, about.strip()) for about in finding.about}
    return study.but(dismissed=[r for r in study.dismissed if (r.finding, r.about) not in own])


def with_import_notes(study: Study, source: str, cautions: Iterable[Problem]) -> Study:
    """What a reader left out stays beside the result, until that file is imported afresh."""
    new = [
        ImportNote(source=source, place=c.place, message=c.message, mend=c.mend) for c in cautions
    ]
    kept = [note for note in study.import_notes if note.source != source]
    return study if (*kept, *new) == study.import_notes else study.but(import_notes=[*kept, *new])


def _labels(events: Iterable[Event]) -> list[str]:
    return [event.label for event in events]


def _named(events: Iterable[Event]) -> str:
    """With ids, by which a file's rows are found and namesakes are told apart."""
    return listed((quoted(e) + f" ({e.id})" * bool(e.description) for e in events), _NAMED)


def _is(things: Sequence[object]) -> str:
    return "is" if len(things) == 1 else "are"


def _several_tops(check: Check) -> Iterator[Finding]:
    """Tops that each have an event tree, and the trees of barriers, are plainly meant."""
    barriers = {question.event for question in check.study.questions}
    shown = check.analysis.top.id if check.analysis else ""
    tops = [check.events[top] for top in top_events(check.study) if top not in barriers]
    tops = [top for top in tops if top.applies != "no" or top.id == shown]
    if len(tops) > 1 and not {top.id for top in tops} <= set(initiating_events(check.study)):
        others = [top for top in tops if top.id != shown]
        message = (
            f"{_named(others)} {_is(others)} under no gate, and so left out of the result for "
            f"{quoted(check.events[shown])}."
            if len(others) < len(tops)
            else f"The study has {len(tops)} top events: {_named(tops)}."
        )
        mend = "Put each branch under its gate. If several top events are meant, dismiss this."
        yield Finding("several tops", _labels(tops), message, mend)


def _loose_events(check: Check) -> Iterator[Finding]:
    placed = {*check.roots, *(cause for event in check.study.events for cause in event.inputs)}
    if loose := [e for e in check.study.events if e.id not in placed and e.applies != "no"]:
        message = f"Under no gate, and so not counted: {_named(loose)}."
        yield Finding(
            "under no gate", _labels(loose), message, "Put each under a gate, or delete it."
        )


def _same_names(check: Check) -> Iterator[Finding]:
    shared = [set(group.members) for group in check.study.common_causes]
    groups = []
    for group in alike([event for event in check.study.events if event.applies == "yes"]):
        ids = {event.id for event in group}
        # A gate may be named for a cause of its own, and two like gates over the same causes agree.
        logics = {
            (event.gate_text, frozenset(event.inputs)) if event.inputs else event.id: event
            for event in group
            if ids.isdisjoint(event.inputs)
        }
        twins = list(logics.values())
        if len(twins) > 1 and not any({e.id for e in twins} <= members for members in shared):
            groups.append(twins)
    mend = (
        "If it is one cause, reuse one in every place and delete the rest: an AND above them can "
        "make the result far too low. If not, name them apart."
    )
    for twins in groups[:_MOST_ALIKE]:
        message = f"{_named(twins)} have like names, but count as independent causes."
        yield Finding("same name", [" = ".join(sorted(_labels(twins)))], message, mend)
    if rest := [event for twins in groups[_MOST_ALIKE:] for event in twins]:
        message = f"Another {len(rest):,} causes have namesakes too: {_named(rest)}."
        yield Finding("same name", _labels(rest), message, mend)


def _absent_experts(check: Check) -> Iterator[Finding]:
    study = check.study
    active = raters(study) if any(study.ratings.values()) else []
    absent = [expert.label for expert in study.experts if expert not in active]
    if absent and (active or check.analysis):
        message = f"{listed(absent, _NAMED)} rated nothing, and {_is(absent)} given no weight."
        mend = "Enter the missing ratings, or take whoever was absent off the panel."
        yield Finding("rated nothing", absent, message, mend, "experts")


def _unused_weights(check: Check) -> Iterator[Finding]:
    weights = {expert.weight for expert in raters(check.study)} - {None}
    if len(weights) > 1 and check.study.ratings and check.study.settings.weighting != "direct":
        how = "equally" if check.study.settings.weighting == "equal" else "by the criteria"
        message = f"The experts' typed weights are not used: they count {how}."
        mend = "Set the weighting to “direct” (typed directly), or clear the weights."
        yield Finding("weights not used", [how], message, mend, "experts")


def _overridden(check: Check) -> Iterator[Finding]:
    updated = {model.event for model in check.study.data if model.updates_panel}
    lost: dict[tuple[str, str], list[Event]] = {}
    for event, (first, *others) in sources.offered(check.study).items():
        for source in others if check.events[event].applies == "yes" else ():
            if (first, source) != (sources.DATA, sources.PANEL) or event not in updated:
                lost.setdefault((source, first), []).append(check.events[event])
    for (source, first), events in lost.items():
        unused, used = sources.NAMES[source], sources.NAMES[first]
        message = (
            f"The {unused} of {_named(events)} {'are' if source == sources.PANEL else 'is'} not "
            f"used: {'its' if len(events) == 1 else 'each one’s'} {used} comes first."
        )
        table = {sources.DATA: "data", sources.CAPACITY: "overloads"}.get(first, "events")
        mend = f"Clear the {used} to use the {unused}."
        yield Finding(f"{unused} overridden", _labels(events), message, mend, table)


def _period(check: Check) -> Iterator[Finding]:
    period = check.period
    stated, mission = shortened(period.stated, 60), in_words(period.mission_years)
    is_default = period.mission_years == 1
    if period.agrees or (is_default and not period.has_rates):
        return
    if period.stated_years:
        message = f"The period is “{stated}”, but the mission time is {mission}" + (
            f": rates act over {mission}" if period.has_rates else ", and plays no part"
        )
        message += ", and are mixed with ratings for the period" * (
            period.has_rates and period.has_ratings
        )
        mend = "Make them agree. A period that is given alone sets the mission time."
    elif stated and is_default:
        message = f"The period “{stated}” states no length, so the mission time is {mission}"
        mend = "Write the period as a length of time, or give the mission time that it stands for."
    elif not stated and not is_default and period.has_rates and period.has_ratings:
        message = f"Rates act over a mission time of {mission}, but the ratings have no period"
        mend = "State the period that the experts rated for."
    else:
        return
    yield Finding("period", [f"{stated} / {mission}"], f"{message}.", mend, "data")


def _period_of_rounds(check: Check) -> Iterator[Finding]:
    """Of the rounds that gave some event its latest answers."""
    latest = {a.event: held for held in check.rounds if held.closed_at for a in held.answers}
    now = check.study.settings.period
    for asked in dict.fromkeys(held.period for held in latest.values()):
        if asked and (years_in(asked) or asked.casefold()) != (years_in(now) or now.casefold()):
            message = (
                f"The experts were asked about “{shortened(asked, 60)}”, but the study's period is "
                f"now {f'“{shortened(now, 60)}”' if now else 'blank'}."
            )
            mend = "Put the period back, or hold a new round: ratings do not scale with time."
            yield Finding("period of a round", [f"{asked} / {now}"], message, mend, "ratings")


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
            f"The outcomes of {_named(others)} are for {in_words(years)}, but those of an "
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


def _idle_measures(check: Check) -> Iterator[Finding]:
    groups = [set(group.members) for group in check.study.common_causes]
    bearing = check.in_play.union(*(members for members in groups if members & check.in_play))
    for measure in check.study.measures:
        events = map(check.events.__getitem__, measure.reductions)
        idle = [event for event in events if event.id not in bearing or event.applies != "yes"]
        if idle or not measure.reductions:
            what = f"{_named(idle)}, which {_is(idle)} not counted" if idle else "no event"
            message = f"The measure “{shortened(measure.name, 60)}” acts on {what}."
            mend = "Give it the events that it makes rarer."
            yield Finding("idle measure", [f"{measure.name}: {what}"], message, mend, "measures")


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


def _idle_fire_inputs(check: Check) -> Iterator[Finding]:
    fire = check.study.fire
    if fire is None and (check.study.tanks or check.study.gauges):
        message = "The study has tanks or gauges, but no fire for them."
        yield Finding("no fire", ["fire"], message, "Describe the fire, or remove them.", "fire")
    if fire and fire.diameter_m and fire.volume_m3:
        message = "The volume spilled is not used: the pool's diameter comes first."
        yield Finding("pool size", ["volume"], message, "Clear one of the two.", "fire")


def _order_of_periods(check: Check) -> Iterator[Finding]:
    if (doubt := order_doubt(check.study)) and forecast_periods(check.study):
        yield Finding("order of periods", [doubt.message], doubt.message, doubt.mend, doubt.table)


def _result(check: Check) -> Iterator[Finding]:
    if (analysis := check.analysis) is None:
        return
    if message := far_off(analysis, analysis.method):
        yield Finding(
            "approximation", [analysis.method], message, "Use the exact method.", "method"
        )
    for gate in map(analysis.events.__getitem__, analysis.gates):
        off = [cause for cause in gate.inputs if analysis.events[cause].applies == "no"]
        if gate.gate == "AND" and off and analysis.network.logic[gate.id].gate == "AND":
            message = (
                f"{quoted(gate)} can never happen: it needs all its causes, and "
                f"{quoted(analysis.events[off[0]])} does not apply."
            )
            mend = "If that is a safeguard which the site lacks, mark it as always true."
            yield Finding("never happens", [gate.label], message, mend)
    if analysis.is_too_small:
        message = "The top event can happen, but its probability is too small to compute or rank."
        yield Finding("too small", [analysis.top.label], message, "Check the smallest inputs.")
    elif analysis.probability == 0:
        message = "The top event cannot happen as the study stands, so no cause has a share in it."
        mend = "Check the causes that have no chance, or do not apply."
        yield Finding("cannot happen", [analysis.top.label], message, mend)


def _import_notes(check: Check) -> Iterator[Finding]:
    for note in check.study.import_notes:
        yield Finding("import", [str(note)], str(note), note.mend, "import_notes")


RULES = (
    _several_tops,
    _loose_events,
    _same_names,
    _result,
    _period,
    _period_of_rounds,
    _frequencies,
    _overridden,
    _absent_experts,
    _unused_weights,
    _unfinished_event_trees,
    _idle_measures,
    _doubtful_amounts,
    _idle_tolerances,
    _idle_fire_inputs,
    _order_of_periods,
    _import_notes,
)
