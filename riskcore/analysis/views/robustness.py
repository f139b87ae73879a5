"""How far to trust the result, in sentences, tables and charts."""

from collections.abc import Sequence
from itertools import islice

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.alpha_cuts import AlphaCut
from riskcore.analysis.sensitivity.equal_weights import EqualWeights
from riskcore.analysis.sensitivity.random_weights import RandomWeights
from riskcore.analysis.sensitivity.robustness import Robustness, Verdict
from riskcore.analysis.sensitivity.variations import Result, Variation
from riskcore.analysis.sensitivity.what_if import Swing
from riskcore.analysis.views import units
from riskcore.analysis.views.rankings import event_bars
from riskcore.analysis.views.sentences import MOST_NAMES, as_counted, brief_label, names
from riskcore.content.charts import Axis, Bar, Bars, Picture
from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import alike, chance, change, counted, listed, share, shortened
from riskcore.drawing import palette, plots

METHODS_EXPLAINED = (
    "A linear pool combines the ratings by the experts' weights alone. Similarity also favours "
    "those who agree with the others, the more so the lower β is. Centre of area and max-min are "
    "two accepted ways of turning the combined rating into one score."
)


def _when(name: str) -> str:
    return shortened(name[0].lower() + name[1:], 70)


def _leaders(result: Result) -> list[str]:
    return [event for event, rank in result.ranks.items() if rank == 1]


def size_sentence(checks: Robustness) -> str:
    (why_low, low), (why_high, high) = checks.extremes
    if chance(low) == chance(high):
        return f"The top event stays at about {chance(low)} under every check."
    least, most = alike(low, high)
    return f"The top event stays between {least} ({_when(why_low)}) and {most} ({_when(why_high)})."


def range_sentence(baseline: Analysis, variations: Sequence[Variation]) -> str:
    found = sorted((v.result.figure, v.name) for v in variations if v.result)
    if not found:
        return "Nobody can be left out: some events would then have no rating."
    (low, why_low), (high, why_high) = found[0], found[-1]
    if chance(low) == chance(high):
        return (
            f"The top event is about {chance(low)} in each case, against {chance(baseline.figure)}."
        )
    least, most = alike(low, high)
    return f"The top event runs from {least} {_when(why_low)} to {most} {_when(why_high)}."


def leader_sentence(checks: Robustness) -> str:
    analysis, verdicts = checks.analysis, checks.leaders
    if not verdicts or len(analysis.ranks) < 2:
        return ""
    leaders = [verdict.event for verdict in verdicts]
    if all(map(analysis.is_needed, leaders)):  # no check could fail, so none is claimed
        verb, whom = ("come", "them") if leaders[1:] else ("comes", "it")
        return (
            f"{names(analysis, leaders)} {verb} first whatever the ratings, since the top event "
            f"cannot happen without {whom}{as_counted(analysis)}."
        )
    if firm := [verdict.event for verdict in verdicts if verdict.survives]:
        verb = "stays first" if len(firm) == 1 else "stay joint first"
        often = share(min(verdict.frequency for verdict in verdicts if verdict.survives))
        return (
            f"{names(analysis, firm)} {verb} with any one choice changed, and in {often} of "
            "random weightings."
        )
    first = verdicts[0]
    tied = f", which ties with {counted(len(leaders) - 1, 'other cause')}," * bool(leaders[1:])
    text = f"The lead of {names(analysis, [first.event])}{tied} is not firm."
    if not first.upsets:
        return f"{text} It is first for only {share(first.frequency)} of random weights."
    rivals = names(analysis, _rivals(first), joiner="or")
    return f"{text} It is overtaken {_upsets(first)}. {rivals} then comes first."


def top_five_sentences(checks: Robustness) -> list[str]:
    """One for each cause whose place is in doubt."""
    analysis, lines = checks.analysis, []
    if firm := [verdict.event for verdict in checks.top_five if verdict.survives]:
        is_few = len(firm) <= MOST_NAMES
        who = names(analysis, firm) if is_few else f"Of the main causes, {len(firm):,}"
        tie = " They are more than five because some tie." * (len(firm) > 5)
        lines.append(
            f"{who} {'stays' if len(firm) == 1 else 'stay'} in the top five with any one choice "
            f"changed, and in at least nine in ten random weightings.{tie}"
        )
    loose = [verdict for verdict in checks.top_five if not verdict.survives]
    for verdict in loose[:5]:  # ties can put many more in the top five
        who, others = names(analysis, [verdict.event]), len(verdict.upsets) - 1
        if verdict.upsets:
            more = f" It does so in {counted(others, 'other check')} too." * bool(others)
            lines.append(
                f"{shortened(verdict.upsets[0].name, 70)}, {who} leaves the top five.{more}"
            )
        else:
            often = share(verdict.frequency)
            lines.append(f"{who} is in the top five for only {often} of random weights.")
    if len(loose) > 5:
        lines.append(f"The place of {counted(len(loose) - 5, 'more cause')} is in doubt too.")
    return lines


def _upsets(verdict: Verdict) -> str:
    first, *others = verdict.upsets
    return _when(first.name) + f", and in {counted(len(others), 'other check')}" * bool(others)


def _rivals(verdict: Verdict) -> list[str]:
    found = (e for upset in verdict.upsets if upset.result for e in _leaders(upset.result))
    return list(dict.fromkeys(found))


def manager_sentence(checks: Robustness) -> str:
    """The ranking's firmness, with no word on methods."""
    analysis = checks.analysis
    if not checks.leaders or len(analysis.ranks) < 2:
        return ""
    if firm := [verdict.event for verdict in checks.leaders if verdict.survives]:
        nearly = any(own.survives and own.frequency < 1 for own in checks.leaders)
        others = f"{'nearly ' * nearly}all other weights{' and methods' * bool(checks.methods)}"
        return (
            f"{names(analysis, firm)} stayed {'joint ' * (len(firm) > 1)}first when any one expert "
            f"was left out, and with {others} tried."
        )
    leaders = [verdict.event for verdict in checks.leaders]
    found = dict.fromkeys(event for verdict in checks.leaders for event in _rivals(verdict))
    rivals = [event for event in found if event not in leaders]
    rival = names(analysis, rivals[:1]) if rivals else "Another cause"
    rival = f"Another cause, such as {rival}," if len(rivals) > 1 else rival
    what = f"{rival} comes first"
    if len(leaders) > 1 and not rivals:
        what = f"{names(analysis, leaders)} do not stay joint first"
    near = [v.event for v in checks.top_five if v.survives and v.event in leaders]
    stay = f" {names(analysis, near)} {'stay' if len(near) > 1 else 'stays'} in the top five."
    how = "in some of the checks, which leave out an expert or change the weights or methods"
    return f"{what} {how}.{stay * bool(near)}"


def cut_tie_sentence(analysis: Analysis, shown: Sequence[str]) -> str:
    """Where a list of the main causes ends in the middle of a tie."""
    last, ranks = analysis.ranks[shown[-1]] if shown else 0, analysis.ranks
    cut = [event for event, rank in ranks.items() if rank == last and event not in shown]
    if not cut:
        return ""
    verbs = "are not shown, but matter" if len(cut) > 1 else "is not shown, but matters"
    return f"{names(analysis, cut)} {verbs} as much as {names(analysis, shown[-1:])}."


def sole_rater_sentence(checks: Robustness) -> str:
    events = dict.fromkeys(event for variation in checks.people for event in variation.unrated)
    if not events:
        return ""
    verb = "rests" if len(events) == 1 else "each rest"
    return (
        f"{names(checks.analysis, events)} {verb} on one expert or one group alone, who could not "
        "be left out."
    )


def swing_sentence(analysis: Analysis, swings: Sequence[Swing]) -> str:
    """Of a tornado that halves and doubles, the widest swing first."""
    ends = [(chance(swing.top_at_low), chance(swing.top_at_high)) for swing in swings]
    if ends[0][0] == ends[0][1]:
        return "Halving or doubling any one cause hardly moves the result."
    widest = [swing.event for swing, own in zip(swings, ends, strict=True) if own == ends[0]]
    who = counted(len(widest), "cause") if widest[MOST_NAMES:] else names(analysis, widest)
    low, high = alike(swings[0].top_at_low, swings[0].top_at_high)
    which = "one of them" if widest[1:] else "that"
    return (
        f"The result hangs most on {who}. With {which} halved it would be {low}, and with that "
        f"doubled {high}."
    )


def possibility_sentence(cuts: Sequence[AlphaCut]) -> str:
    if not cuts or chance(cuts[0].low) == chance(cuts[0].high):
        return ""
    least, most = alike(cuts[0].low, cuts[0].high)
    return (
        f"The pooled words are vague enough to allow {least} to "
        f"{most}. That is a range of possibility, not of confidence. Pooling "
        "averages the experts' disagreement away, so the result's own range can reach beyond it."
    )


def verdict_sentences(checks: Robustness) -> list[str]:
    sentences = [
        leader_sentence(checks),
        *top_five_sentences(checks),
        size_sentence(checks),
        sole_rater_sentence(checks),
        possibility_sentence(checks.cuts),
    ]
    return [sentence for sentence in sentences if sentence]


def variation_table(title: str, baseline: Analysis, variations: Sequence[Variation]) -> Table:
    def cells(variation: Variation) -> list[Cell]:
        if (result := variation.result) is None:
            return [
                None,
                None,
                f"No result: nobody else rated {names(baseline, variation.unrated)}",
            ]
        return [
            result.figure,
            units.difference(baseline.figure, result.figure),
            listed(baseline.events[e].name for e in _leaders(result)),
        ]

    return Table(
        title,
        [
            ("Variation", "text"),
            ("Top event", "probability"),
            ("Difference", "change"),
            ("Ranked first", "text"),
        ],
        [[variation.name, *cells(variation)] for variation in variations],
    )


def rank_table(analysis: Analysis, random: RandomWeights) -> Table:
    return Table(
        "Ranks under random weights",
        [
            *columns("text", "Event", "Id"),
            *columns("count", "Rank", "Best (5%)", "Median", "Worst (95%)"),
            *columns("share", "First", "In the top five"),
        ],
        [
            [
                analysis.events[e].name,
                e,
                analysis.ranks[e],
                r.best,
                r.median,
                r.worst,
                r.first,
                r.in_top_five,
            ]
            for e, r in random.ranks.items()
        ],
    )


def alpha_cut_table(cuts: Sequence[AlphaCut]) -> Table:
    return Table(
        "The top event's range of possibility",
        [("Possibility α", "typed"), *columns("probability", "From", "To")],
        [[round(cut.level, 6), cut.low, cut.high] for cut in cuts],
    )


def results_of(variations: Sequence[Variation]) -> list[tuple[str, float]]:
    return [(v.name, v.result.figure) for v in variations if v.result]


def farthest(
    baseline: Analysis, variations: Sequence[Variation], most: int
) -> list[tuple[str, float]]:
    rows = results_of(variations)
    return sorted(rows, key=lambda row: -abs(row[1] - baseline.figure))[:most]


def random_sentence(random: RandomWeights, weightings: str) -> str:
    low, _, high = alike(*random.percentiles)
    size = f"about {low}" if low == high else f"between {low} and {high}"
    return f"In 90% of {weightings} of the panel, the top event is {size}."


def rank_changes(analysis: Analysis, comparison: EqualWeights) -> Picture:
    colours, rows = palette.category_colours(analysis.study), []
    for row in comparison.events[:15]:
        event = analysis.events[row.event]
        rows.append((brief_label(event, 46), row.rank, row.equal_rank, colours[event.category]))
    return plots.slopes(rows, ("Rank with real weights", "Rank with equal weights"))


def difference_bars(analysis: Analysis, comparison: EqualWeights) -> Bars:
    rated = [row for row in comparison.events if row.event in analysis.judged_events]
    largest = sorted(rated, key=lambda row: -abs(row.relative_difference))[:15]
    largest.sort(key=lambda row: -row.relative_difference)
    noun = units.nouns(row.figure for row in largest).capitalize()
    title = f"{noun} with the real weights, against equal weights"
    return event_bars(analysis, {r.event: r.relative_difference for r in largest}, title, change)


def rank_bars(analysis: Analysis, random: RandomWeights) -> Bars:
    bars = []
    for event, r in islice(random.ranks.items(), 10):
        span = f"{r.best} to {r.worst}" if r.worst > r.best else str(r.best)
        label, text = analysis.events[event].label, f"{span} ({share(r.in_top_five)})"
        bars.append(Bar(label, r.worst + 0.4, text, palette.BLUE, start=r.best - 0.4))
    return Bars(Axis("Rank in 9 of 10 draws (and how often in the top five)", "whole"), bars)
