"""Importance and cut sets, in charts."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from riskcore.analysis.result import Analysis, CutSet
from riskcore.analysis.views import units
from riskcore.analysis.views.sentences import brief_label
from riskcore.content.charts import Axis, Bar, Bars, Curves, Series
from riskcore.content.wording import chance, counted, share
from riskcore.drawing import palette
from riskcore.study.graph import event_categories
from riskcore.tree.importance import ranks

IMPORTANCE = "Importance: how much lower the top event would be without it"
IN_BRIEF = "Fall in risk without it"


def event_bars(
    analysis: Analysis,
    values: Mapping[str, float],
    title: str,
    text: Callable[[float], str] = share,
    *,
    has_ids: bool = True,
) -> Bars:
    category, colours = event_categories(analysis.study), palette.category_colours(analysis.study)
    groups = {event: category.get(event, analysis.events[event].category) for event in values}
    colours = colours if any(groups.values()) else {"": palette.BLUE}
    names = {e: analysis.events[e].label if has_ids else analysis.events[e].name for e in values}
    bars = [Bar(names[e], v, text(v), colours[groups[e]], groups[e]) for e, v in values.items()]
    return Bars(Axis(title, "probability"), bars)


def leading(shares: Mapping[str, float], most: int = 12) -> dict[str, float]:
    return {event: shares[event] for event in islice(ranks(shares), most)}


def category_bars(analysis: Analysis, values: Mapping[str, float], title: str) -> Bars:
    colours = palette.category_colours(analysis.study)
    bars = [Bar(name or "No category", v, share(v), colours[name]) for name, v in values.items()]
    return Bars(Axis(title, "probability"), bars)


def figures_against_importance(analysis: Analysis) -> dict[str, Curves]:
    """By title. Frequencies and probabilities cannot share an axis, so each have a chart."""
    groups: dict[str, dict[str, float]] = {}
    for event in (event for event in analysis.sourced if event in analysis.events):
        if (figure := units.event_figure(analysis, event)) > 0:
            groups.setdefault(units.noun(figure), {})[event] = figure
    return {
        f"{noun.capitalize()} against importance": _scatter(analysis, groups[noun])
        for noun in sorted(groups)
    }


def _scatter(analysis: Analysis, points: Mapping[str, float]) -> Curves:
    """Leaders are named where their labels have room; the rest show on hovering."""
    shares, named = analysis.basic_shares, list[str]()
    room = 0.06 * max(abs(shares[event]) for event in points)
    for leader in islice((event for event in analysis.ranks if event in points), 8):
        if all(abs(shares[leader] - shares[other]) > room for other in named):
            named.append(leader)
    # A label runs towards the middle, so that none is cut off at an edge.
    middle, series = math.sqrt(min(points.values())) * math.sqrt(max(points.values())), []
    for category, colour in palette.category_colours(analysis.study).items():
        own = [e for key in points if (e := analysis.events[key]).category == category]
        halves = (
            [e for e in own if (points[e.id] < middle) == is_left] for is_left in (True, False)
        )
        series += [
            Series(
                category or "No category",
                [points[event.id] for event in members],
                [shares[event.id] for event in members],
                colour,
                "points",
                is_listed=not number,
                labels=[brief_label(event, 45) * (event.id in named) for event in members],
                side="center right" if points[members[0].id] < middle else "center left",
                hints=[
                    f"{brief_label(event, 52)}: {chance(points[event.id])}" for event in members
                ],
            )
            for number, members in enumerate(filter(None, halves))
        ]
    model = next(iter(points.values()))
    x = units.axis(f"{units.noun(model).capitalize()} of the event", model, is_logarithmic=True)
    return Curves(x, Axis("Importance", "probability"), series)


def order_bars(analysis: Analysis) -> Bars:
    orders = analysis.cut_sets_by_order.items()
    bars = [Bar(counted(order, "cause"), n, f"{n:,}", palette.BLUE) for order, n in orders]
    return Bars(Axis("Minimal cut sets"), bars)


def cumulative_chart(analysis: Analysis, cut_sets: Sequence[CutSet]) -> Curves:
    shares, hints = [0, *(found.cumulative_share for found in cut_sets)], [""]
    for number, found in enumerate(cut_sets, start=1):
        causes = " + ".join(brief_label(analysis.events[event], 30) for event in found.events)
        hints.append(f"First {number}: {share(found.cumulative_share)}\n{causes}")
    counts = range(len(shares))
    line = Series("", counts, shares, palette.BLUE, is_listed=False, is_filled=True, hints=hints)
    x = Axis("Cut sets counted, likeliest first", "whole")
    return Curves(x, Axis("Cumulative share", "probability", ends=(0, 1.03)), [line])
