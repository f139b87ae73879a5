"""What the check of a study finds in its tree, its panel, its period and its result."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from riskcore.analysis import sources
from riskcore.analysis.check import Check, Finding
from riskcore.analysis.limit_units import has_limits, judged_tops
from riskcore.analysis.verdict import limits, misfit, undercount
from riskcore.analysis.views.sentences import far_off, quoted
from riskcore.content.wording import chance, listed, shortened
from riskcore.elicitation.panel import ordered_terms
from riskcore.elicitation.weights import raters
from riskcore.study.bowtie.event_trees import initiating_events
from riskcore.study.durations import HOURS_IN_YEAR, in_words, years_in
from riskcore.study.formulas.expressions import Call, evaluate, parse, parts
from riskcore.study.formulas.values import mission_hours, parameter_values
from riskcore.study.graph import top_events
from riskcore.study.measured import leads_on
from riskcore.study.model import Event
from riskcore.study.names import alike

_NAMED, _MOST_ALIKE = 12, 20
_AGEING = re.compile(r"\b(?:exponential|Weibull|periodic-test)\(")
_RISING = ("very low", "low", "medium", "high", "very high")


def _labels(events: Iterable[Event]) -> list[str]:
    return [event.label for event in events]


def named(events: Iterable[Event]) -> str:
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
            f"{named(others)} {_is(others)} under no gate, and so left out of the result for "
            f"{quoted(check.events[shown])}."
            if len(others) < len(tops)
            else f"The study has {len(tops)} top events: {named(tops)}."
        )
        mend = "Put each branch under its gate. If several top events are meant, dismiss this."
        yield Finding("several tops", _labels(tops), message, mend)


def _loose_events(check: Check) -> Iterator[Finding]:
    placed = {*check.roots, *(cause for event in check.study.events for cause in event.inputs)}
    if loose := [e for e in check.study.events if e.id not in placed and e.applies != "no"]:
        message = f"Under no gate, and so not counted: {named(loose)}."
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
        message = f"{named(twins)} have like names, but count as independent causes."
        yield Finding("same name", [" = ".join(sorted(_labels(twins)))], message, mend)
    if rest := [event for twins in groups[_MOST_ALIKE:] for event in twins]:
        message = f"Another {len(rest):,} causes have namesakes too: {named(rest)}."
        yield Finding("same name", _labels(rest), message, mend)


def _absent_experts(check: Check) -> Iterator[Finding]:
    study = check.study
    active = raters(study) if any(study.ratings.values()) or study.estimates else []
    absent = [expert.label for expert in study.experts if expert not in active]
    if absent and (active or check.analysis):
        message = f"{listed(absent, _NAMED)} rated nothing, and {_is(absent)} given no weight."
        mend = "Enter the missing ratings, or take whoever was absent off the panel."
        yield Finding("rated nothing", absent, message, mend, "experts")


def _unused_weights(check: Check) -> Iterator[Finding]:
    weights = {expert.weight for expert in raters(check.study)} - {None}
    hows = {"equal": "equally", "criteria": "by the criteria"}
    # Nobody weights by performance by accident, and the typed weights are the way back.
    how = hows.get(check.study.settings.weighting)
    if len(weights) > 1 and (check.study.ratings or check.study.estimates) and how:
        message = f"The experts' typed weights are not used: they count {how}."
        mend = "If that is meant, clear them. If not, choose the weighting “Typed directly”."
        yield Finding("weights not used", [how], message, mend, "experts")


def _was_refined(check: Check, event: str) -> bool:
    """Whether each word is a round's, and its expert has since answered a round in numbers, if only
    that they cannot judge. Words and then numbers is the usual way, and loses nobody."""
    study, key = check.study, check.events[event].identity
    ids = {expert.identity: expert.id for expert in study.experts}
    words: dict[str | None, str] = {}
    refined: dict[str | None, str] = {}
    for held in check.rounds:
        for answer in (answer for answer in held.answers if answer.event == key):
            expert = ids.get(answer.expert)
            if key in held.numbers:
                refined[expert] = words.get(expert, "")
            else:
                words[expert] = answer.term
    return study.ratings.get(event, {}).items() <= refined.items()


def _overridden(check: Check) -> Iterator[Finding]:
    updated = {model.event for model in check.study.data if model.updates_panel}
    lost: dict[tuple[str, str], list[Event]] = {}
    for event, (first, *others) in sources.offered(check.study).items():
        for source in others if check.events[event].applies == "yes" else ():
            if (first, source) == (sources.NUMBERS, sources.PANEL) and _was_refined(check, event):
                continue
            if first == sources.DATA and event in updated and source in sources.JUDGED:
                if source == sources.PANEL and sources.NUMBERS in others:
                    lost.setdefault((source, sources.NUMBERS), []).append(check.events[event])
            else:
                lost.setdefault((source, first), []).append(check.events[event])
    for (source, first), events in lost.items():
        unused, used = sources.NAMES[source], sources.NAMES[first]
        if any(event.frequency is not None for event in events):
            used = "fixed figure"
        message = (
            f"The {unused} of {named(events)} {'are' if source in sources.JUDGED else 'is'} not "
            f"used: {'its' if len(events) == 1 else 'each one’s'} {used} "
            f"{'come' if first == sources.NUMBERS else 'comes'} first."
        )
        table = {sources.DATA: "data", sources.CAPACITY: "overloads"}.get(first, "events")
        mend = f"If that is not meant, clear the {used}."
        if first == sources.NUMBERS:
            mend = "An expert who gave only a word plays no part there: ask each for numbers."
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
        message = (
            f"No length can be read in the period “{stated}”, so the mission time is {mission}"
        )
        mend = "Write one number and its unit, such as 30 months, or give the mission time."
    elif not stated and not is_default and period.has_rates and period.has_ratings:
        message = f"Rates act over a mission time of {mission}, but the ratings have no period"
        mend = "State the period that the experts rated for."
    else:
        return
    yield Finding("period", [f"{stated} / {mission}"], f"{message}.", mend, "data")


def _period_of_rounds(check: Check) -> Iterator[Finding]:
    """Of the rounds that gave the answers which stand. A kept one is as old as it was."""
    latest: dict[str, dict[str, str]] = {}
    for held in (held for held in check.rounds if held.closed_at):
        before = latest
        latest = before | {answer.event: {} for answer in held.answers}
        for answer in held.answers:
            earlier = before.get(answer.event, {}) if answer.via == "kept" else {}
            latest[answer.event][answer.expert] = earlier.get(answer.expert, held.period)
    now = check.study.settings.period
    for asked in dict.fromkeys(period for own in latest.values() for period in own.values()):
        if asked and (years_in(asked) or asked.casefold()) != (years_in(now) or now.casefold()):
            message = (
                f"The experts were asked about “{shortened(asked, 60)}”, but the study's period is "
                f"now {f'“{shortened(now, 60)}”' if now else 'blank'}."
            )
            mend = "Put the period back, or hold a new round: ratings do not scale with time."
            yield Finding("period of a round", [f"{asked} / {now}"], message, mend, "ratings")


def _times_in_formulas(check: Check) -> Iterator[Finding]:
    """A formula that spells out its own time, or whose rate is likely not per hour."""
    study, period = check.study, check.period
    events = [e for e in study.events if e.id in check.in_play and _AGEING.search(e.expression)]
    values, own_time, certain = parameter_values(study) if events else {}, [], []
    used = {key for key, found in check.sourced.items() if found.source == sources.FORMULA}
    for event in (event for event in events if event.id in used):
        calls = (part for part in parts(parse(event.expression)) if isinstance(part, Call))
        times = [call.arguments[-1] for call in calls if _AGEING.match(f"{call.function}(")]
        years = (evaluate(time, values, mission_hours(study)) / HOURS_IN_YEAR for time in times)
        if period.stated_years and not all(map(period.lasts, years)):
            own_time.append(event)
        if not event.occurs and check.sourced[event.id].figure > 1 - 1e-6:
            certain.append(event)
    if own_time:
        message = f"The formula of {named(own_time)} is for another time than “{period.stated}”."
        mend = "Write system-mission-time() for its time, unless that is a test interval."
        yield Finding("time in a formula", _labels(own_time), message, mend)
    if certain:
        message = f"By its rate, {named(certain)} {_is(certain)} all but certain to happen."
        mend = "A formula's rates are per hour: divide a yearly one by 8760."
        yield Finding("rate", _labels(certain), message, mend)


def _lopsided_common_causes(check: Check) -> Iterator[Finding]:
    for group in check.study.common_causes:
        own = {m: check.sourced[m].figure for m in group.members if m in check.sourced}
        if own and own[least := min(own, key=own.__getitem__)] < max(own.values()) / 100:
            message = (
                f"The common cause {group.id} counts for little: it is a share of its least likely "
                f"member, {named([check.events[least]])}, at {chance(own[least])}."
            )
            mend = "Group only causes that are about as likely as each other."
            yield Finding("common cause", [f"{group.id}: {least}"], message, mend, "common_causes")


def _order_of_scale(check: Check) -> Iterator[Finding]:
    names = [term.name for term in ordered_terms(check.study) if term.name.casefold() in _RISING]
    for lower, higher in pairwise(names):
        if _RISING.index(lower.casefold()) > _RISING.index(higher.casefold()):
            message = f"On the scale, “{higher}” is likelier than “{lower}”."
            mend = "Give each word its own corners."
            yield Finding("order of the scale", [f"{lower} < {higher}"], message, mend, "scale")


def _idle_measures(check: Check) -> Iterator[Finding]:
    groups = [set(group.members) for group in check.study.common_causes]
    bearing = check.in_play.union(*(members for members in groups if members & check.in_play))
    for measure in check.study.measures:
        events = map(check.events.__getitem__, [*measure.reductions, *measure.barrier_on])
        idle = [event for event in events if event.id not in bearing or event.applies != "yes"]
        lone = (
            check.events[line] for line in measure.barrier_on if not leads_on(check.study, line)
        )
        idle += [event for event in lone if not event.gate and event not in idle]
        if idle or not (measure.reductions or measure.barrier_on or measure.mitigations):
            what = f"{named(idle)}, which {_is(idle)} not counted" if idle else "no event"
            message = f"The measure “{shortened(measure.name, 60)}” acts on {what}."
            mend = "Give it the events that it makes rarer."
            yield Finding("idle measure", [f"{measure.name}: {what}"], message, mend, "measures")


def _result(check: Check) -> Iterator[Finding]:
    if (analysis := check.analysis) is None:
        return
    if message := far_off(analysis, analysis.method):
        yield Finding(
            "approximation", [analysis.method], message, "Use the exact method.", "method"
        )
    for gate in map(analysis.events.__getitem__, analysis.gates):
        off = [cause for cause in gate.inputs if analysis.events[cause].applies == "no"]
        if gate.gate == "AND" and off and analysis.quantified.logic[gate.id].gate == "AND":
            message = (
                f"{quoted(gate)} can never happen: it needs all its causes, and "
                f"{quoted(analysis.events[off[0]])} does not apply."
            )
            mend = "If that is a barrier which the site lacks, mark it as always true."
            yield Finding("never happens", [gate.label], message, mend)
    if analysis.is_too_small:
        message = "The top event can happen, but its probability is too small to compute or rank."
        yield Finding("too small", [analysis.top.label], message, "Check the smallest inputs.")
    elif analysis.figure == 0:
        message = "The top event cannot happen as the study stands, so no cause has a share in it."
        mend = "Check the causes that have no chance, or do not apply."
        yield Finding("cannot happen", [analysis.top.label], message, mend)


def _limits(check: Check) -> Iterator[Finding]:
    if (analysis := check.analysis) and (why := misfit(analysis)):
        is_top = analysis.top.id in judged_tops(analysis.study)
        mend = "State them again for this result." if is_top else "Look at the top event for one."
        if is_top and undercount(analysis):
            mend = "Mend the kinds and durations of those causes first."
        yield Finding("limits", [why], f"{why} So there is no verdict.", mend, "limits")
    elif analysis and (stated := limits(analysis)):
        # A return period that was typed bare would make any risk tolerable.
        highest = stated.tolerable or stated.acceptable or 0
        if highest > max(1, 100 * analysis.figure):
            message = f"A limit is {highest:g} times a year, far above the result."
            mend = f"If you meant “once in {highest:g} years”, write that."
            yield Finding("limits", [f"{highest:g} a year"], message, mend, "limits")
    elif has_limits(check.study) and not check.study.events:
        message = "The limits are not used: there is no top event to judge."
        yield Finding("limits", ["no tree"], message, "Add a fault tree, or clear them.")


RULES = (
    _several_tops,
    _loose_events,
    _same_names,
    _result,
    _limits,
    _period,
    _period_of_rounds,
    _times_in_formulas,
    _lopsided_common_causes,
    _order_of_scale,
    _overridden,
    _absent_experts,
    _unused_weights,
    _idle_measures,
)
