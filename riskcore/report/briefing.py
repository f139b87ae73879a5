"""The five answers for a manager, in order. No figure here has more than two digits."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from riskcore.analysis.missing import gaps
from riskcore.analysis.monte_carlo import summarise
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.alpha_cuts import AlphaCut
from riskcore.analysis.views import rankings, robustness, sentences, what_if
from riskcore.analysis.views.sentences import names, quoted
from riskcore.content.blocks import Point
from riskcore.content.charts import Axis, Bars, Picture
from riskcore.content.wording import chance, counted, listed, money, shortened, significant
from riskcore.drawing import look
from riskcore.drawing.outline import pruned, unfold
from riskcore.drawing.svg import draw_tree
from riskcore.report.subject import Subject
from riskcore.study.durations import in_words
from riskcore.tree.paths import CriticalPath

_CAUSES, _PATHS, _SMALL_FRAME = 6, 4, (640, 290)


def briefing(subject: Subject) -> list[Point]:
    points = (
        how_likely(subject),
        causes(subject.analysis),
        routes(subject.analysis),
        trust(subject),
        action(subject),
    )
    return [replace(point, details=list(filter(None, point.details))) for point in points]


def _beside_assessed(rows: Sequence[tuple[str, float]]) -> Bars | None:
    bars = what_if.top_event_bars(rows, ["As assessed"], Axis("Probability", "probability"))
    return bars if len(rows) > 1 else None


def _range(subject: Subject) -> tuple[float, float, str] | None:
    """One range, however many kinds of doubt there are, and what it covers."""
    ends, reasons = list[float](), []
    if subject.robustness:
        (_, low), (_, high) = subject.robustness.extremes
        if chance(low) != chance(high):
            ends += [low, high]
            reasons.append("it moves that far with fewer experts, or other weights or methods")
    if subject.draws is not None:
        spread = summarise(subject.draws)
        ends += [spread.p5, spread.p95]
        reasons.append("its uncertain inputs keep it there nine times in ten")
    if len(reasons) > 1:
        reasons = [
            "that covers fewer experts, other weights or methods, and nine in ten draws of its "
            "uncertain inputs, each taken alone"
        ]
    return (min(*ends, subject.analysis.figure), max(ends), reasons[0]) if ends else None


def _vagueness(subject: Subject, cuts: Sequence[AlphaCut]) -> str:
    """The experts' words at their widest, as a caution and not as a rival range."""
    if not cuts:
        return ""
    value, low, high = subject.analysis.figure, cuts[0].low, cuts[0].high
    ways = [
        f"{significant(more / less, 1 if 3 < more / less < 10 else 2)} times {way}"
        for more, less, way in ((high, value, "higher"), (value, low, "lower"))
        if less and more > 1.5 * less
    ]
    if not ways:
        return ""
    return f"Words are vague, too: read at their extremes, they put the figure {' or '.join(ways)}."


def how_likely(subject: Subject) -> Point:
    analysis, settings = subject.analysis, subject.study.settings
    details, bars = [], [("As assessed", analysis.figure)]
    if quoted_range := _range(subject):
        low, high, why = quoted_range
        if analysis.figure > high * 1.01:
            details.append(
                "Quote this average, though rare cases make up most of it: 19 times in 20, its "
                f"uncertain inputs put it below {chance(high)}."
            )
        else:
            details.append(f"The range to quote is {chance(low)} to {chance(high)}: {why}.")
            bars = [("Low end", low), *bars, ("High end", high)]
    elif not subject.robustness:
        details.append("It follows from the probabilities entered, which came with no range.")
    if subject.robustness or any(model.updates_panel for model in subject.study.data):
        is_pure = len(analysis.rated_events) == len(analysis.quantified.given)
        details.append(
            "It rests on expert judgement, not on records."
            if is_pure
            else "It rests partly on expert judgement."
        )
    if not analysis.period.words and not settings.period:
        mission = f"; rates act over {in_words(settings.mission_years)}"
        details.append(f"No period was stated{mission * analysis.period.has_rates}.")
    if subject.earlier:
        name, earlier = subject.earlier
        is_comparable = any(e.id == analysis.top.id for e in earlier.events) and not gaps(
            earlier, analysis.top.id
        )
        if is_comparable:
            bars.append((name[0].upper() + name[1:], Analysis(earlier, analysis.top.id).figure))
            details.append(f"Against {name}, it {what_if.movement(bars[-1][1], analysis.figure)}.")
        else:
            details.append(f"There was no result for it in {name}.")
    finding = f"{quoted(analysis.top)} has a probability of {sentences.top_chance(analysis)}"
    period = sentences.over(analysis.period.words)
    comma = "," if period and "about" in sentences.top_chance(analysis) else ""
    return Point("How likely is it?", f"{finding}{comma}{period}.", details, _beside_assessed(bars))


def causes(analysis: Analysis) -> Point:
    question = "What are the main causes?"
    counted_causes = [event for event in analysis.ranks if analysis.basic_shares[event] > 0]
    if not analysis.top.gate:
        return Point(question, "The event was not broken down into causes.")
    if not counted_causes:
        return Point(question, "Removing any one cause would not make it less likely.")
    leaders = [event for event in counted_causes if analysis.ranks[event] == 1]
    effect = sentences.without(analysis, leaders[0], "the risk")
    if len(leaders) == 1:
        finding, detail = f"The main cause is {names(analysis, leaders)}.", f"Without it, {effect}."
    else:
        finding, detail = (
            f"{names(analysis, leaders)} tie as the main causes.",
            f"Without any one of them, {effect}.",
        )
    shares = {event: analysis.basic_shares[event] for event in counted_causes[:_CAUSES]}
    bars = rankings.event_bars(analysis, shares, rankings.IN_BRIEF, has_ids=False)
    return Point(question, finding, [detail], bars)


def routes(analysis: Analysis) -> Point:
    question = "How does it come about?"
    paths = [path for path in analysis.critical_paths() if path.importance > 0]
    if not paths:
        return Point(question, "No route through the tree stands out.")
    leaders = [p.start for p in paths if p.importance >= paths[0].importance * (1 - 1e-9)]
    if leaders == [analysis.top.id]:
        ways = {"OR": "Any one of its {} is enough.", "AND": "It takes all of its {} together."}
        causes = [c for c in analysis.top.inputs if analysis.events[c].applies != "no"]
        is_plain = len(causes) > 1 and analysis.quantified.logic[analysis.top.id] == analysis.top
        finding = (
            is_plain and ways.get(analysis.top.gate or "")
        ) or "Its causes lead to it directly."
        finding = finding.format(counted(len(causes), "cause"))
    elif len(leaders) == 1:
        finding = f"The main route is through {names(analysis, leaders)}."
    elif analysis.is_needed(paths[0].start):
        finding = f"It takes {names(analysis, leaders)} together."
    else:
        finding = f"The main routes are through {names(analysis, leaders)}."
    detail = "Only the leading routes are drawn, each down to its main cause."
    picture = _small_tree(analysis, paths[:_PATHS], leaders)
    return Point(question, finding, [detail], picture)


def _small_tree(
    analysis: Analysis, paths: Sequence[CriticalPath], leaders: Sequence[str]
) -> Picture:
    chains, first = list[Sequence[str]](), list[Sequence[str]]()
    is_flat = len(paths[0].gates) == 1  # it then has room for more than its leaders
    for path in paths:
        steps = path.chains(analysis.events)[1:][: _CAUSES if is_flat else 2]
        end = max(map(path.gates.index, [path.start, *(gate for gate, _ in steps)]))
        chains += (own := [path.gates[: end + 1], *steps])
        first += own if path.start in leaders else []
    if is_flat:
        direct = [event for event in analysis.ranks if event in analysis.top.inputs]
        chains += [(analysis.top.id, event) for event in direct[:_CAUSES]]
    appearance = look.with_paths(analysis.figures, first, {})
    appearance = replace(
        appearance, has_ids=False, legend=[("Main route", appearance.legend[0][1])]
    )
    root = pruned(unfold(analysis.study, analysis.top.id), chains)
    return draw_tree(root, appearance, "compact", _SMALL_FRAME)


def trust(subject: Subject) -> Point:
    question, analysis, checks = "How far can we trust it?", subject.analysis, subject.robustness
    if checks is None:
        return Point(question, "The result is as good as the probabilities that were entered.")
    raters = analysis.raters
    if len(raters) == 1:
        finding = "Treat it with care: it rests on one expert's judgement."
    elif len(analysis.ranks) < 2 or not checks.leaders:
        finding = f"It rests on the judgement of {counted(len(raters), 'expert')}."
    elif any(verdict.survives for verdict in checks.leaders):
        finding = "The main cause holds under every check; the figure itself is rough."
    else:
        finding = "The figure is rough, and the checks disagree on the main cause."
    details = [robustness.manager_sentence(checks) if len(raters) > 1 else ""]
    details += [
        robustness.sole_rater_sentence(checks) if len(raters) > 1 else "",
        _vagueness(subject, checks.cuts),
    ]
    rows = [("As assessed", checks.analysis.figure)]
    rows += robustness.farthest(checks.analysis, checks.people, _CAUSES)
    return Point(question, finding, details, _beside_assessed(rows))


def action(subject: Subject) -> Point:
    question, analysis, settings = "What should we do?", subject.analysis, subject.study.settings
    if subject.frontier is None:
        targets = [
            event for event in islice(analysis.adjustable, 2) if analysis.basic_shares[event] > 0
        ]
        if not targets:
            return Point(
                question, "No measures have been costed, and no single cause would lower the risk."
            )
        (halved,) = analysis.figures_with([{e: analysis.sourced[e].figure / 2 for e in targets}])
        which = "both" if len(targets) > 1 else "it"
        detail = (
            f"No measures have been costed. With {which} halved, "
            f"the risk {what_if.movement(analysis.figure, halved)}."
        )
        rows = [("As assessed", analysis.figure), (f"With {which} halved", halved)]
        return Point(
            question,
            f"Look first for ways to prevent {names(analysis, targets)}.",
            [detail],
            _beside_assessed(rows),
        )
    best = subject.frontier.best(settings.budget)
    caveats = what_if.measure_caveats(subject.study, subject.frontier)
    chart = what_if.cost_curve(subject.study, subject.frontier)
    if not best.measures:
        return Point(
            question, what_if.package_summary(analysis, best, settings.budget), [caveats], chart
        )
    chosen = listed((f"“{shortened(m.name, 60)}” ({money(m.cost, '')})" for m in best.measures), 5)
    limit = (
        "No budget was set, so this is every measure that helps."
        if settings.budget is None
        else f"No {'other set' if subject.frontier.is_proven else 'set found'} does more within "
        f"{money(settings.budget, settings.currency)}, if each works as assumed."
    )
    finding = (
        f"For {money(best.cost, settings.currency)}, the risk "
        f"{what_if.movement(analysis.figure, best.figure)}."
    )
    return Point(question, finding, [f"Pay for {chosen}.", limit, caveats], chart)
