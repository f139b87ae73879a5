"""What-ifs, in sentences, tables and charts."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.what_if import Swing, targets
from riskcore.analysis.views import units
from riskcore.analysis.views.naming import event_names, expert_names
from riskcore.analysis.views.sentences import names
from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import (
    Yearly,
    alike,
    chance,
    comparable,
    listed,
    share,
    shortened,
    significant,
)
from riskcore.drawing import palette
from riskcore.study.graph import events_by_id
from riskcore.study.model import Change, Scenario, Study


def called(analysis: Analysis) -> dict[str, str]:
    """With the events that only the analysis has, such as a common cause."""
    return {key: event.name for key, event in analysis.events.items()} | event_names(analysis.study)


def target_name(study: Study, change: Change) -> str:
    experts = expert_names(study)
    if change.category:
        return f"All {change.category} events" + (
            "" if targets(study, change) else " (there are none now)"
        )
    if change.kind == "weight":
        return f"Weight of {experts[change.expert]}"
    event = event_names(study)[change.event]
    return f"{event}, rated by {experts[change.expert]}" if change.kind == "rating" else event


def describe(study: Study, change: Change) -> str:
    value, terms = change.value or 0, {term.term: term.name for term in study.scale}
    events = events_by_id(study)
    acted_on = [events[key] for key in targets(study, change)]
    is_hidden = bool(acted_on) and not any(event.occurs for event in acted_on)
    effect = {
        "probability": f"set to {chance(value)}"
        + " over the period" * any(event.occurs for event in acted_on),
        "frequency": f"set to {'fail unseen ' * is_hidden}{chance(Yearly(value))}",
        "scale": f"× {value:g}",
        "remove": "removed",
        "certain": "made certain",
        "barrier": f"a new barrier, which fails {chance(value)} of demands",
        "rating": terms.get(change.term, "abstains"),
        "weight": share(value),
    }
    return f"{shortened(target_name(study, change), 70)}: {effect[change.kind]}"


def movement(before: float, after: float) -> str:
    """ "falls from 4.5% to 2.9% (37% lower)"."""
    if not units.are_alike(before, after):
        return (
            f"goes from a {units.noun(before)} of {chance(before)} to a {units.noun(after)} of "
            f"{chance(after)}, which cannot be compared"
        )
    if math.isclose(before, after, rel_tol=1e-9):
        return f"stays at {chance(before)}"
    verb, how = "falls" if after < before else "rises", ""
    if before and after:
        ratio, more = after / before, "often" if isinstance(after, Yearly) else "likely"
        how = (
            f"{share(abs(ratio - 1))} {'lower' if ratio < 1 else 'higher'}"
            if ratio < 2
            else f"{significant(ratio, 2)} times as {more}"
        )
    start, end = comparable(before, after)
    if start == end:
        return f"is {how}, at about {end}"
    return f"{verb} from {start} to {end}" + (f" ({how})" if how else "")


def scenario_summary(baseline: Analysis, changed: Analysis) -> str:
    before, after = (
        [e for e, rank in a.ranks.items() if rank == 1 and a.basic_shares[e] > 0]
        for a in (baseline, changed)
    )
    verb = "still lead" if before == after else "then lead"
    lead = (
        f" {names(changed, after)} {verb}{'s' if len(after) == 1 else ''}."
        if after and len(changed.ranks) > 1
        else ""
    )
    return f"The top event {movement(baseline.figure, changed.figure)}.{lead}"


def tornado_summary(analysis: Analysis, swings: Sequence[Swing]) -> str:
    first = swings[0]
    if first.top_at_low == first.top_at_high:
        return "No single event moves the top event within this range."
    ends = " to ".join(alike(first.top_at_low, first.top_at_high))
    return f"No event moves the top event more than {names(analysis, [first.event])}: from {ends}."


def comparison_table(baseline: Analysis, changed: Analysis) -> Table:
    def before(event: str) -> list[Cell]:
        return [
            units.event_figure(baseline, event) if event in baseline.ranks else None,
            baseline.basic_shares.get(event),
            baseline.ranks.get(event),
        ]

    rows = []
    for event, rank in changed.ranks.items():
        after: list[Cell] = [units.event_figure(changed, event), changed.basic_shares[event], rank]
        rows.append(
            [
                changed.events[event].name,
                event,
                *(c for pair in zip(before(event), after, strict=True) for c in pair),
            ]
        )
    noun = units.nouns(cell for row in rows for cell in row[2:4])
    noun = "figure" if " or " in noun else noun
    return Table(
        "Baseline and what-if",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", f"Baseline {noun}", f"What-if {noun}"),
            *columns("share", "Baseline importance", "What-if importance"),
            *columns("count", "Baseline rank", "What-if rank"),
        ],
        rows,
    )


def scenario_table(baseline: Analysis, results: Mapping[str, Analysis | None]) -> Table:
    rows: list[list[Cell]] = []
    for scenario in baseline.study.scenarios:
        what = (
            "; ".join(describe(baseline.study, change) for change in scenario.changes)
            or "No changes"
        )
        if result := results[scenario.name]:
            difference = units.difference(baseline.figure, result.figure)
            leaders = [
                result.events[e].name
                for e, rank in result.ranks.items()
                if rank == 1 and result.figure
            ]
            rows.append([scenario.name, result.figure, difference, listed(leaders, 2), what])
        else:
            rows.append([scenario.name, None, None, "No result with these changes", what])
    return Table(
        "Scenarios",
        [
            ("Scenario", "text"),
            ("Top event", "probability"),
            ("Difference", "change"),
            *columns("text", "Main cause", "Changes"),
        ],
        rows,
    )


def tornado_table(analysis: Analysis, swings: Sequence[Swing]) -> Table:
    return Table(
        "One event at a time",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", "Low", "High", "Top event at low", "Top event at high"),
        ],
        [
            [
                *(analysis.events[s.event].name, s.event),
                *(units.in_tree(analysis.events[s.event], end) for end in (s.low, s.high)),
                *(s.top_at_low, s.top_at_high),
            ]
            for s in swings
        ],
    )


def best_scenario_summary(baseline: float, rows: Sequence[tuple[str, float]]) -> str:
    name, lowest = min(rows, key=lambda row: row[1])
    lead = "In the best scenario," if len(rows) > 1 else "In"
    return f"{lead} “{shortened(name, 80)}”, the top event {movement(baseline, lowest)}."


def _digits(values: Sequence[float]) -> int:
    """Two, as in the sentences, unless that would make different values look the same."""
    return 2 if len({chance(v) for v in values}) == len({chance(v, 3) for v in values}) else 3


def top_event_bars(
    rows: Sequence[tuple[str, float]], stressed: Collection[str], axis: Axis, digits: int = 2
) -> Bars:
    colours = dict.fromkeys(stressed, palette.BLUE)
    told = zip(rows, alike(*(figure for _, figure in rows), digits=digits), strict=True)
    return Bars(axis, [Bar(n, p, text, colours.get(n, palette.GREY)) for (n, p), text in told])


def beside_baseline(baseline: Analysis, others: Sequence[tuple[str, float]]) -> Bars:
    rows = [("Baseline", baseline.figure), *others]
    return top_event_bars(
        rows, dict(others), units.top_axis(baseline.figure), _digits([p for _, p in rows])
    )


def ranking_bars(baseline: Analysis, changed: Analysis) -> Bars:
    bars, named = [], called(changed)
    for event, rank in islice(changed.ranks.items(), 8):
        before, after = baseline.basic_shares.get(event, 0), changed.basic_shares[event]
        was = baseline.ranks.get(event)
        moved = "" if was == rank else f" (was {was})" if was else " (new)"
        label = f"{rank}{moved}. {named[event]}"
        text = f"{share(before)} → {share(after)}" if was else share(after)
        twin = Bar("", before, "", palette.GREY, "Baseline")
        bars.append(Bar(label, after, text, palette.BLUE, "What-if", twin=twin))
    return Bars(Axis("Rank and importance", "probability"), bars)


def waterfall_bars(study: Study, scenario: Scenario, values: Sequence[float]) -> Bars:
    texts = dict(zip(values, alike(*values, digits=_digits(values)), strict=True))
    bars = [Bar("Baseline", values[0], texts[values[0]], palette.GREY)]
    for change, (before, after) in zip(scenario.changes, pairwise(values), strict=True):
        colour = palette.VERMILION if after > before else palette.BLUE
        text = f"to {texts[after]}"
        bars.append(Bar(describe(study, change), after, text, colour, start=before))
    bars.append(Bar(scenario.name, values[-1], texts[values[-1]], palette.GREY))
    return Bars(units.top_axis(values[0]), bars)


def tornado_bars(analysis: Analysis, swings: Sequence[Swing], *, has_ids: bool = True) -> Bars:
    """With `has_ids`, namesakes are told apart."""
    top, bars, named = analysis.figure, [], called(analysis)
    figures = [end for swing in swings[:12] for end in (swing.top_at_low, swing.top_at_high)]
    texts = dict(zip(figures, alike(*figures, digits=3), strict=True))
    for swing in swings[:12]:
        event, low, high = analysis.events[swing.event], swing.top_at_low, swing.top_at_high
        label = named[event.id] if has_ids else event.name
        ends = (
            Bar(label, low, texts[low], palette.BLUE, "Event at its low end", top),
            Bar(label, high, texts[high], palette.VERMILION, "At its high end", top),
        )
        left, right = sorted(ends, key=lambda bar: bar.value)
        bars.append(replace(right, twin=left))
    title = f"{units.noun(top).capitalize()} of the top event, now {chance(top, 3)}"
    return Bars(replace(units.top_axis(top), title=title), bars)
