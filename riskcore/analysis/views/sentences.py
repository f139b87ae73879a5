"""Results as sentences. Each must stay true and grammatical for any study."""

from collections.abc import Iterable

from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.equal_weights import EqualWeights
from riskcore.analysis.verdict import undercount
from riskcore.analysis.views import calibration, units
from riskcore.content.headings import METHOD_NAMES
from riskcore.content.wording import (
    alike,
    between,
    chance,
    chance_with_odds,
    counted,
    how_often,
    listed,
    share,
    shortened,
)
from riskcore.study.durations import after_over, in_words
from riskcore.study.model import Event, Method
from riskcore.tree.importance import ranks
from riskcore.tree.paths import CriticalPath

# An approximation further than this from the exact value gets a warning.
FAR_OFF = 0.1
# More names than this go in a list or a table, and not in a sentence.
MOST_NAMES = 2


def quoted(event: Event, longest: int = 90) -> str:
    return f"“{shortened(event.name, longest)}”"


def names(
    analysis: Analysis, events: Iterable[str], most: int = MOST_NAMES, joiner: str = "and"
) -> str:
    return listed((quoted(analysis.events[event]) for event in events), most, joiner)


def over(period: str) -> str:
    return f" over {after_over(period)}" if period else ""


def is_on_demand(analysis: Analysis) -> bool:
    """Whether every cause fails on demand, so that the top's probability is for no period."""
    kinds = {event.implied_kind for event in analysis.study.events if event.id in analysis.sourced}
    return kinds == {"on-demand"}


def span(analysis: Analysis) -> str:
    """What the top's probability is for: " over one year", " on demand", or nothing."""
    return " on demand" if is_on_demand(analysis) else over(analysis.period.words)


def top_chance(analysis: Analysis, *beside: float) -> str:
    return "below 10⁻³⁰⁰" if analysis.is_too_small else chance_with_odds(analysis.figure, *beside)


def happens(frequency: float) -> str:
    """ "happens about once in 5 years (0.20 a year)"."""
    if not frequency:
        return "never happens"
    return f"happens about {how_often(frequency)}" + f" ({chance(frequency)})" * (frequency < 0.95)


def likelihood(analysis: Analysis, longest_name: int = 90, beside: Iterable[float] = ()) -> str:
    name = quoted(analysis.top, longest_name)
    how = "" if analysis.method == "exact" else f" ({METHOD_NAMES[analysis.method].lower()})"
    if analysis.has_frequency:
        low = f" That is too low: {why}." if (why := undercount(analysis)) else ""
        return f"{name} {happens(analysis.figure)}{how}.{low}"
    subject = f"The probability of {name}{span(analysis)}"
    return f"{subject} is {top_chance(analysis, *beside)}{how}."


def at_least_once(analysis: Analysis) -> str:
    if not analysis.has_frequency:
        return ""
    time = in_words(analysis.study.settings.mission_years)
    return f"The chance that it happens at least once in {time} is {chance(analysis.probability)}."


def fall(size: float) -> str:
    """Of something that could still happen, so never 100%."""
    return share(min(size, 0.9999))


def as_counted(analysis: Analysis) -> str:
    """A route that the frequency leaves out may need no such cause."""
    return " by the routes counted so far" * bool(undercount(analysis))


def without(analysis: Analysis, event: str, subject: str) -> str:
    """What goes with an event. Of a common cause's member, that can be told in two ways."""
    if analysis.is_needed(event):
        return "it could not happen" + as_counted(analysis)
    text = f"{subject} would be {fall(analysis.shares_of([event])[event])} lower"
    groups = [group for group in analysis.study.common_causes if event in group.members]
    if groups and groups[0].id in analysis.events:
        (whole,) = analysis.shares_without([[event]])
        text += (
            f", or {share(whole)} if its share in {quoted(analysis.events[groups[0].id])} went "
            "too, as in a what-if or a measure"
        )
    return text


def main_causes(analysis: Analysis) -> tuple[list[str], list[str]]:
    """The causes that matter most, with any whose importance reads the same; and the barriers that
    were passed over. One on every route has 100% however good it is, so it is no main cause."""
    shares = analysis.basic_shares
    causes = [event for event in analysis.ranks if shares[event] > 0]
    barriers = [event for event in causes if analysis.ranks[event] == 1]
    if (
        is_on_demand(analysis)
        or len(barriers) == len(causes)
        or not all(
            analysis.events[event].implied_kind == "on-demand" and analysis.is_needed(event)
            for event in barriers
        )
    ):
        barriers = []
    causes = causes[len(barriers) :]
    first = causes[0] if causes else ""
    return [
        event
        for event in causes
        if analysis.ranks[event] == analysis.ranks[first]
        or share(shares[event]) == share(shares[first])
    ], barriers


def is_tie(analysis: Analysis, events: Iterable[str]) -> bool:
    return len({analysis.ranks[event] for event in events}) == 1


def apart_from(barriers: list[str]) -> str:
    return f"Apart from the barrier{'s' * (len(barriers) > 1)} on every route"


def leading_cause(analysis: Analysis) -> str:
    leaders, barriers = main_causes(analysis)
    if not analysis.top.gate or not leaders:
        return ""
    who, effect = names(analysis, leaders), without(analysis, leaders[0], "it")
    its = f"{apart_from(barriers)}, its" if barriers else "Its"
    if len(leaders) == 1:
        return f"{its} main cause is {who}: without that, {effect}."
    tie = "tie" if is_tie(analysis, leaders) else "are about level"
    return f"{its} main causes {tie}: {who}. With just one of them ruled out, {effect}."


def around(figure: float, low: float, high: float) -> str:
    """As `between`. Nobody can place 4.6 × 10⁻⁷ in “under 0.001% to 0.0037%”, so an estimate
    that is a power of ten gets both ends of its range, in its own notation."""
    text = between(low, high)
    if not text.startswith("under") or "×" not in chance(figure):
        return text
    start, end = alike(low, high)
    return f"{start.removesuffix(' a year')} to {end}"


def with_range(analysis: Analysis, longest_name: int = 90) -> str:
    """A large tree's range waits to be asked for."""
    found = None if analysis.is_large else result_range(analysis)
    ends = f" Its range is {around(analysis.figure, found.p5, found.p95)}." if found else ""
    return likelihood(analysis, longest_name, [found.p95] if found else []) + ends


def headline(analysis: Analysis, *, has_range: bool = True) -> str:
    size = with_range(analysis) if has_range else likelihood(analysis)
    return f"{size} {leading_cause(analysis)}".strip()


def basis(analysis: Analysis) -> str:
    if not analysis.judged_events:
        return ""
    text = "This rests on expert judgement, which ranks causes better than it predicts a frequency."
    if corrected := calibration.footing(analysis):
        return f"{text} {corrected}"
    if analysis.study.settings.curve != "onisawa" or not analysis.rated_events:
        return text
    lacks_period = analysis.period.has_ratings and not analysis.period.stated
    unstated = " No period was stated for the ratings." * lacks_period
    return f"{text} Onisawa's curve, which turns the words into figures, is uncalibrated.{unstated}"


def approximation_error(analysis: Analysis, method: Method) -> float:
    """An approximation's distance from the exact value, as a fraction of it."""
    exact, approximate = analysis.figure_by("exact"), analysis.figure_by(method)
    return (approximate - exact) / exact if exact else float("inf") if approximate else 0.0


def far_off(analysis: Analysis, method: Method) -> str:
    if method == "exact" or abs(error := approximation_error(analysis, method)) <= FAR_OFF:
        return ""
    value, exact = analysis.figure_by(method), analysis.figure_by("exact")
    is_beyond = value > 1 and not analysis.has_frequency
    distance = f"{error:.0%} above" if 0 < error < 10 else "far from"
    return (
        f"The {METHOD_NAMES[method].lower()} gives {chance(value)}, {distance} the exact "
        f"{chance(exact)}{', and is not a probability at all' * is_beyond}."
    )


def protection_note(analysis: Analysis) -> str:
    if analysis.tree.is_coherent:
        return ""
    return (
        "The tree has NOT or XOR gates, or a probability table. The exact probability allows for "
        "them, but cut sets keep only the failures, and an event that protects has a negative "
        "importance."
    )


def common_cause_note(analysis: Analysis) -> str:
    if not any(group.id in analysis.events for group in analysis.study.common_causes):
        return ""
    return (
        "The importance of a common cause's member is of its own failures alone. A what-if or a "
        "measure on it changes the common cause too, which is a share of the least likely member, "
        "and so does more."
    )


def worths_note(analysis: Analysis) -> str:
    """How to read the importance table."""
    text = (
        "Birnbaum: the rise in the top event as a cause goes from impossible to certain. RAW: how "
        "many times likelier the top event is with it certain. RRW: how many times rarer "
        "without it."
    )
    if analysis.has_frequency:
        text = (
            "Birnbaum: for what occurs, the chance that the top event follows each time; for what "
            "fails on demand, how many more times a year the top event happens as it goes from "
            "never failing to always failing. RAW: how many times as often the top event happens "
            "if it always fails. What occurs cannot be made certain, and so has no RAW. RRW: how "
            "many times rarer the top event is without it."
        )
    is_tested = any(
        units.is_tested(analysis.events[e], analysis.sourced[e].figure) for e in analysis.ranks
    )
    return text + " A proof-tested event is shown with its probability on demand." * is_tested


def cut_set_summary(analysis: Analysis) -> str:
    orders = analysis.cut_sets_by_order
    if not orders:
        return "No combination of causes leads to the top event."
    if 0 in orders:
        return "The top event happens even when nothing fails."
    sizes = listed((f"{n:,} with {counted(order, 'cause')}" for order, n in orders.items()), 6)
    verb = "leads" if analysis.cut_set_count == 1 else "lead"
    combinations = counted(analysis.cut_set_count, "smallest combination")
    if len(orders) == 1:
        sizes = f"{'each ' * (analysis.cut_set_count > 1)}with {counted(min(orders), 'cause')}"
        return f"{combinations} of causes {verb} to the top event, {sizes}."
    return f"{combinations} of causes {verb} to the top event: {sizes}."


def path_summary(analysis: Analysis, paths: list[CriticalPath]) -> str:
    if not paths or analysis.figure == 0:
        return f"No path through gates leads to {quoted(analysis.top)}."
    order = ranks({path.start: path.importance for path in paths})
    leaders = [gate for gate, rank in order.items() if rank == 1]
    less = "less frequent" if analysis.has_frequency else "less likely"
    effect = f"would be {fall(paths[0].importance)} {less}"
    if analysis.is_needed(paths[0].start):
        effect = "could not happen" + as_counted(analysis)
    if len(paths[0].gates) == 1:
        return f"All causes of {quoted(analysis.top)} sit directly under it, so there is one path."
    if cause := _cause_above_paths(analysis, paths):
        return (
            f"{names(analysis, [cause])} by itself matters more than any path: without that, "
            f"{without(analysis, cause, 'the risk')}. The most critical "
            f"{'paths run' if len(leaders) > 1 else 'path runs'} through "
            f"{names(analysis, leaders)}: without {'one of them' if len(leaders) > 1 else 'that'}, "
            f"{without(analysis, paths[0].start, 'the risk')}."
        )
    if len(leaders) > 1:
        return (
            f"The most critical paths tie, through {names(analysis, leaders)}: with just one of "
            f"them ruled out, the top event {effect}."
        )
    return (
        f"The most critical path runs through {names(analysis, leaders)}: without that, the top "
        f"event {effect}."
    )


def _cause_above_paths(analysis: Analysis, paths: list[CriticalPath]) -> str | None:
    """Only gates start paths, so a cause beside them, under an OR, can outweigh them all."""
    events = analysis.events
    above = {gate for path in paths for gate in path.gates[: path.gates.index(path.start)]}
    beside = {c for gate in above if events[gate].gate == "OR" for c in events[gate].inputs}
    causes = sorted(c for c in beside if not events[c].gate and events[c].applies == "yes")
    order = ranks({paths[0].start: paths[0].importance, **analysis.shares_of(causes)})
    return next(iter(order)) if order[paths[0].start] > 1 else None


def branch_leaders(analysis: Analysis, path: CriticalPath) -> list[str]:
    """The branch's own leading causes, where a cause beside it leads only because every route
    needs it, and so says nothing of this path. Otherwise none."""
    events = analysis.events
    below = [cause for gate in path.gates[1:] for cause in events[gate].inputs]
    if not all(event not in below and analysis.is_needed(event) for event in path.leading_events):
        return []
    own = [e for e in analysis.ranks if e in below and analysis.basic_shares[e] > 0]
    return [event for event in own if analysis.ranks[event] == analysis.ranks[own[0]]]


def path_story(analysis: Analysis, path: CriticalPath) -> str:
    """From the deepest gate up to the top, then the cause to look at first."""
    steps = [shortened(analysis.events[gate].name, 90) for gate in reversed(path.gates)]
    if len(steps) > 10:
        steps = [*steps[:4], f"{len(steps) - 7} more gates", *steps[-3:]]
    story = f"{' → '.join(steps)}." if len(steps) > 1 else ""
    if not path.leading_events:
        return story
    leaders = branch_leaders(analysis, path) or path.leading_events
    size, who = share(analysis.basic_shares[leaders[0]]), names(analysis, leaders)
    below = {cause for gate in path.gates[1:] for cause in analysis.events[gate].inputs}
    if below and below.isdisjoint(leaders):
        who += ", beside this branch and directly under the top event"
    if len(leaders) == 1:
        return f"{story} The leading cause along it is {who}, with an importance of {size}.".strip()
    return (
        f"{story} The leading causes along it are {who}, with an importance of {size} each.".strip()
    )


def equal_weights_summary(analysis: Analysis, comparison: EqualWeights) -> str:
    rows = comparison.events
    if all(abs(row.relative_difference) < 1e-9 for row in rows):
        return "Giving every expert the same weight changes nothing in this study."
    real, equal = chance(comparison.figure), chance(comparison.equal_figure)
    top = f"stay at about {real}" if real == equal else f"be {equal} instead of {real}"
    before = [row.event for row in rows if row.rank == 1]
    after = [row.event for row in rows if row.equal_rank == 1]
    verb = "still lead" if before == after else "lead"
    moved = sum(row.rank != row.equal_rank for row in rows)
    return (
        f"If every expert counted equally, the top event would {top}. {names(analysis, after)} "
        f"would {verb}, and {moved or 'none'} of {counted(len(rows), 'cause')} would change rank."
    )


def brief_label(event: Event, most: int) -> str:
    """The name is cut short, and the id kept."""
    name = shortened(event.name, most)
    return f"{name} ({shortened(event.id, 12)})" if event.description else name
