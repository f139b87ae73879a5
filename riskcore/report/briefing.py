"""The answers for a manager, in order. A figure has two digits, unless a limit needs more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.route import enough_alone, live_causes, main_route, needed_count
from riskcore.analysis.sensitivity.what_if import tornado
from riskcore.analysis.verdict import limits, undercount, verdict
from riskcore.analysis.views import (
    calibration,
    performance,
    rankings,
    robustness,
    sentences,
    spread,
    verdicts,
    what_if,
)
from riskcore.analysis.views.sentences import names, quoted
from riskcore.content.blocks import Point
from riskcore.content.charts import Bar
from riskcore.content.wording import counted, share, shortened
from riskcore.drawing import palette
from riskcore.methods import METHODS
from riskcore.report.advice import action
from riskcore.report.sections.comparison import since
from riskcore.report.small_tree import small_tree
from riskcore.report.subject import Subject
from riskcore.study.durations import in_words
from riskcore.tree.importance import ranks
from riskcore.workshop.agreement import standings

VERDICT_QUESTION = "Is the risk tolerable?"
_CAUSES, _MOST_BESIDE_A_CHART = 6, 3
_TRANSLATED = (
    "Ratings that were given on an earlier scale were translated to today's. That can change the "
    "ranking and hide disagreement, so ask the panel again."
)


def briefing(subject: Subject) -> list[Point]:
    return list(answers(subject))


def decision_first(subject: Subject) -> list[Point]:
    """For whoever signs: the verdict and the actions, and then what they rest on. A verdict has
    given the figure, so the rest of that answer goes with how far it can be trusted."""
    found = {answer: _tidied(point) for answer in ANSWERS if (point := answer(subject))}
    found[trust] = _with_swings(subject.analysis, found[trust])
    if is_tolerable in found:
        size, doubt = found.pop(how_likely), found[trust]
        has_range = result_range(subject.analysis) is not None
        told = [size.finding, *size.details] if has_range else _footing(subject)
        found[trust] = doubt = _tidied(replace(doubt, details=[" ".join(told), *doubt.details]))
        if len(doubt.details) > _MOST_BESIDE_A_CHART:  # the last of them says what it shows
            found[trust] = replace(doubt, visual=None)
    elif not (found[how_likely].visual or subject.robustness) and found[trust].visual:
        # With no range to draw, the figure would stand alone on its slide.
        size, doubt = found[how_likely], found.pop(trust)
        told = [*size.details, " ".join([doubt.finding, *doubt.details])]
        found[how_likely] = replace(size, details=told, visual=doubt.visual)
    leading = [is_tolerable, how_likely, *[action] * bool(subject.advice)]
    return [found[answer] for answer in dict.fromkeys([*leading, *ANSWERS]) if answer in found]


def _with_swings(analysis: Analysis, point: Point) -> Point:
    """Fixed inputs leave nothing to say of trust, but for how far the result hangs on each."""
    if point.details or analysis.is_large or not (swings := tornado(analysis, 2)):
        return point
    told = [robustness.swing_sentence(analysis, swings)]
    chart = what_if.tornado_bars(analysis, swings[:_CAUSES], has_ids=False)
    bars = [_halved_or_doubled(bar) for bar in chart.bars]
    return replace(point, details=told, visual=replace(chart, bars=bars))


def _halved_or_doubled(bar: Bar) -> Bar:
    group = "Cause halved" if bar.colour == palette.BLUE else "Cause doubled"
    return replace(bar, group=group, twin=bar.twin and _halved_or_doubled(bar.twin))


def _tidied(point: Point) -> Point:
    return replace(point, details=list(filter(None, point.details)))


def answers(subject: Subject) -> Iterator[Point]:
    """One at a time, so that a page shows the first while the slower ones are worked out."""
    for answer in ANSWERS:
        if point := answer(subject):
            yield _tidied(point)


def _worst(analysis: Analysis) -> list[str]:
    return [line for method in METHODS for line in method.worst(analysis)]


def _listed(analysis: Analysis, events: Sequence[str]) -> list[str]:
    """Names that are too many for a sentence."""
    items = [shortened(analysis.events[event].name, 90) for event in events]
    if len(items) > _CAUSES:
        return [*items[: _CAUSES - 1], f"and {len(items) - _CAUSES + 1:,} more"]
    return items if len(items) > sentences.MOST_NAMES else []


def is_tolerable(subject: Subject) -> Point | None:
    if (found := verdict(analysis := subject.analysis)) is None:
        return None
    return Point(
        VERDICT_QUESTION,
        verdicts.headline(found),
        [*verdicts.reasons(analysis, found), *_worst(analysis)],
        verdicts.picture(analysis, found),
    )


def _footing(subject: Subject) -> list[str]:
    analysis, settings, found = subject.analysis, subject.study.settings, []
    if subject.robustness or any(model.updates_panel for model in subject.study.data):
        is_pure = len(analysis.judged_events) == len(analysis.quantified.given)
        how = "on expert judgement, not on records" if is_pure else "partly on expert judgement"
        curve = ", with words turned into figures by a rule of thumb (Onisawa's uncalibrated curve)"
        curve *= settings.curve == "onisawa"
        if subject.study.estimates and not calibration.judged_events(analysis):
            curve = ""  # numbers go through none
        if corrected := calibration.footing(analysis):
            found.append(f"The estimate rests {how.removesuffix(', not on records')}. {corrected}")
        else:
            found.append(f"The estimate rests {how}{curve}.")
    if not (analysis.period.words or settings.period or sentences.is_on_demand(analysis)):
        what = "ratings are taken to be for" if analysis.has_frequency else "rates act over"
        mission = f"; {what} {in_words(settings.mission_years)}"
        found.append(f"No period was stated{mission * analysis.period.has_rates}.")
    return found


def how_likely(subject: Subject) -> Point:
    analysis, found = subject.analysis, result_range(subject.analysis)
    details = [spread.range_sentence(analysis, "The range to quote")]
    if found:
        details += [
            spread.outside_note(analysis, found),
            spread.fixed_note(analysis, has_names=False),
        ]
    details += _footing(subject)
    # A verdict has drawn the range, and named the worst outcome.
    is_opening = limits(analysis) is None
    details += _worst(analysis) if is_opening else []
    picture = spread.range_picture([("", analysis.figure, found)]) if found and is_opening else None
    if analysis.has_frequency:
        finding = (
            sentences.likelihood(analysis)
            if undercount(analysis)
            else f"{quoted(analysis.top)} {sentences.happens(analysis.figure)}."
        )
        return Point("How often does it happen?", finding, details, picture)
    size = sentences.top_chance(analysis, *([found.p95] if found else []))
    finding = f"{quoted(analysis.top)} has a probability of {size}"
    period = sentences.span(analysis)
    comma = "," if period and "about" in size else ""
    return Point("How likely is it?", f"{finding}{comma}{period}.", details, picture)


def _is_order_moot(analysis: Analysis) -> bool:
    """Whether a cause leads only by the tree's shape, or by a hair."""
    leaders = [event for event, rank in analysis.ranks.items() if rank == 1]
    main = sentences.main_causes(analysis)[0]
    return all(map(analysis.is_needed, leaders)) or len(main) > len(leaders)


def _beside_barriers(analysis: Analysis, barriers: list[str], best: list[str]) -> tuple[str, str]:
    who = counted(len(best), "cause") if _listed(analysis, best) else names(analysis, best)
    which = counted(len(barriers), "failure") if barriers[2:] else names(analysis, barriers)
    effect = sentences.without(analysis, best[0], "the risk")
    verb, each = ("are", "each") if barriers[1:] else ("is", "it")
    return (
        f"{sentences.apart_from(barriers)}, {who} matter{'s' * (len(best) == 1)} most.",
        f"With {'just one of them' if best[1:] else 'that'} ruled out, {effect}. {which} {verb} on "
        f"every route, so {each} has 100% however rare it is.",
    )


def causes(subject: Subject) -> Point:
    question, analysis = "What are the main causes?", subject.analysis
    counted_causes = [event for event in analysis.ranks if analysis.basic_shares[event] > 0]
    if not analysis.top.gate:
        return Point(question, "The event was not broken down into causes.")
    if not counted_causes:
        return Point(question, "Removing any one cause would not make it less likely.")
    leaders, barriers = sentences.main_causes(analysis)
    effect = sentences.without(analysis, leaders[0], "the risk")
    is_many = len(leaders) > sentences.MOST_NAMES
    if barriers:
        finding, detail = _beside_barriers(analysis, barriers, leaders)
    elif len(leaders) == 1:
        # A safeguard may be named for itself, and "without it" would then say the opposite.
        is_safeguard = analysis.events[leaders[0]].implied_kind == "on-demand"
        gone = "With that failure ruled out" if is_safeguard else "Without that cause"
        finding, detail = f"The main cause is {names(analysis, leaders)}.", f"{gone}, {effect}."
    else:
        tie = "tie" if sentences.is_tie(analysis, leaders) else "are about level"
        shared = f"{counted(len(leaders), 'cause')} {tie} for first place."
        finding = shared if is_many else f"{names(analysis, leaders)} {tie} as the main causes."
        detail = f"With just one of them ruled out, {effect}."
    shares = {event: analysis.basic_shares[event] for event in counted_causes[:_CAUSES]}
    bars = rankings.event_bars(analysis, shares, rankings.IN_BRIEF, has_ids=False)
    cut = robustness.cut_tie_sentence(analysis, list(shares))
    cut *= min(shares.values()) > 0.1 * max(shares.values())  # a tie of trifles is no news
    overlap = "Causes can act together, so the bars add up to over 100%."
    overlap *= sum(shares.values()) > 1.01
    return Point(question, finding, [detail, cut, overlap], bars)  # the bars name those that tie


def routes(subject: Subject) -> Point:
    question, analysis = "How does it come about?", subject.analysis
    if not analysis.top.gate or not any(own > 0 for own in analysis.basic_shares.values()):
        return Point(question, "No route through the tree stands out.")
    route = main_route(analysis)
    parts, steps, items = route.parts, list(route.steps), _listed(analysis, route.parts)
    what = f"{len(parts):,} things" if items else names(analysis, parts)
    details = [f"That route alone gives {share(route.share)} of the risk."] * (not route.is_only)
    key = "Main route"
    if len(parts) > 1:
        finding = f"{'It' if route.is_only else 'The main route'} takes {what} together."
        # "Together" promises a second line of defence, which a shared cause defeats.
        if alone := enough_alone(analysis):
            more = f", and so is each of {counted(len(alone) - 1, 'other cause')}"
            more = {1: "", 2: f", and so is {names(analysis, alone[1:2])}"}.get(len(alone), more)
            details.append(f"But {names(analysis, alone[:1])} is enough by itself{more}.")
    elif analysis.events[parts[0]].gate and route.is_only:
        finding, details, leaders = _several_ways(analysis, parts[0])
        steps, key = [*steps, *((parts[0], cause) for cause in leaders)], "Matters most"
    elif analysis.events[parts[0]].gate:
        finding = f"The main route is through {what}."
    else:
        finding = f"The {'only' if route.is_only else 'main'} route is {what} by itself."
    picture, left_out = small_tree(analysis, steps, key)
    # Without its lead-in, the list would read as what is left out.
    details += [left_out, *["The route takes all of these:"] * bool(items)]
    return Point(question, finding, details, picture, items)


def _several_ways(analysis: Analysis, gate: str) -> tuple[str, list[str], list[str]]:
    """Where no route gives most: what it takes, what matters most, and which causes those are."""
    causes, count = live_causes(analysis, gate), needed_count(analysis, gate)
    # The main cause was named just before, and a branch holds several.
    has_branches = any(analysis.events[cause].gate for cause in causes)
    noun = ("branch", "branches") if has_branches else ("cause", "causes")
    is_top, size = gate == analysis.top.id, counted(len(causes), *noun)
    whose = f"the top event's {size}" if is_top else f"the {size} of {names(analysis, [gate])}"
    ways = {len(causes): "It takes all of {}.", None: "It depends on {}."}
    ways[1] = "Any one of {} is enough."
    finding = ways.get(count, f"It takes any {count} of {{}} together.").format(whose)
    shares = analysis.shares_of(causes)
    leaders = [cause for cause, rank in ranks(shares).items() if rank == 1 and shares[cause] > 0]
    if len(leaders) in (0, len(causes)):
        return finding, ["They matter equally."] * (len(leaders) > 1), []
    effect = sentences.without(analysis, leaders[0], "the risk")
    who = f"{len(leaders):,}" if _listed(analysis, leaders) else names(analysis, leaders)
    most = "matters most: with that" if len(leaders) == 1 else "matter most: with any one"
    return finding, [f"Of these, {who} {most} {noun[0]} ruled out, {effect}."], leaders


def trust(subject: Subject) -> Point:
    question, analysis, checks = "How far can we trust it?", subject.analysis, subject.robustness
    # On a large tree this takes long, and is left to the report's section on uncertainty.
    leads = [] if analysis.is_large else subject.leads
    advice = spread.find_out_sentence(analysis, leads) if leads else ""
    chart = spread.find_out_chart(analysis, leads, _CAUSES, has_ids=False)
    if checks is None:
        figures = "figures" if analysis.has_frequency else "probabilities"
        finding = f"The result is only as good as the {figures} that were entered."
        return Point(question, finding, [advice], chart)
    raters = analysis.raters
    checks.work_out()
    ranking = robustness.manager_sentence(checks)
    if len(raters) == 1:
        finding = "Treat it with care: it rests on one expert's judgement."
    elif len(analysis.ranks) < 2 or not checks.leaders:
        finding = f"It rests on the judgement of {counted(len(raters), 'expert')}."
    elif _is_order_moot(analysis):
        finding = f"The estimate is rough: it rests on {counted(len(raters), 'expert')}' judgement."
        ranking = ""
    elif firm := sum(verdict.survives for verdict in checks.leaders):
        tied = len(checks.leaders)
        who = "The main cause" if tied == 1 else f"The {tied:,} tied main causes"
        who = who if firm == tied else f"Of the {tied:,} tied main causes, {firm:,}"
        nearly = "nearly " * any(own.survives and own.frequency < 1 for own in checks.leaders)
        stays = f"stay{'s' * (firm == 1)} first with {nearly}every weighting and method tried"
        finding = f"{who} {stays}. The estimate itself is rough."
    else:
        finding = "The estimate is rough, and which cause comes first is not certain."
    details = [ranking, robustness.sole_rater_sentence(checks)]
    details = [*details * (len(raters) > 1), performance.trust_sentence(subject.study, analysis)]
    held = standings(subject.study, subject.study.rounds, None)
    if any(own.is_translated for own in held) or (subject.study.translated_words and not held):
        details.insert(0, _TRANSLATED)
    return Point(question, finding, [*details, advice], chart)


ANSWERS = (is_tolerable, how_likely, causes, routes, trust, action, since)
