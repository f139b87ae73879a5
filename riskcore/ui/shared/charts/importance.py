"""Charts of importance, cut sets and the effect of the weights."""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice

import plotly.graph_objects as go

from riskcore.analysis.result import Analysis, CutSet
from riskcore.analysis.sensitivity.equal_weights import EqualWeights
from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.wording import chance, change, counted, share
from riskcore.drawing import palette
from riskcore.study.graph import event_categories
from riskcore.tree.importance import ranks
from riskcore.ui.shared.charts.common import event_label, figure, probability_axis
from riskcore.ui.shared.text import chart_text

_IMPORTANCE = "Importance: how much lower the top event would be without it"
MOST_BARS, MOST_LINES = 12, 15


def event_bars(
    analysis: Analysis, values: Mapping[str, float], text: Callable[[float], str], title: str
) -> Bars:
    category, colours = event_categories(analysis.study), palette.category_colours(analysis.study)
    groups = {event: category.get(event, "") for event in values}
    if not any(groups.values()):
        colours = {"": palette.BLUE}
    return Bars(
        Axis(title),
        [
            Bar(analysis.events[e].label, value, text(value), colours[groups[e]], groups[e])
            for e, value in values.items()
        ],
    )


def importance_chart(analysis: Analysis, shares: Mapping[str, float]) -> Bars:
    leading = {event: shares[event] for event in islice(ranks(shares), MOST_BARS)}
    return event_bars(analysis, leading, share, _IMPORTANCE)


def category_bars(
    analysis: Analysis, values: Mapping[str, float], title: str = _IMPORTANCE
) -> Bars:
    colours = palette.category_colours(analysis.study)
    return Bars(
        Axis(title),
        [Bar(name or "No category", v, share(v), colours[name]) for name, v in values.items()],
    )


def probability_against_importance(analysis: Analysis) -> go.Figure:
    points = {e: s.probability for e, s in analysis.sourced.items() if s.probability > 0}
    # Leaders are named where their labels have room; the rest show on hovering.
    shares, named = analysis.basic_shares, list[str]()
    room = 0.06 * max(map(abs, shares.values()), default=0)
    for event in islice(analysis.ranks, 8):
        if all(abs(shares[event] - shares[other]) > room for other in named):
            named.append(event)
    traces = []
    for category, colour in palette.category_colours(analysis.study).items():
        if members := [
            analysis.events[e] for e in points if analysis.events[e].category == category
        ]:
            traces.append(
                go.Scatter(
                    x=[points[e.id] for e in members],
                    y=[analysis.basic_shares[e.id] for e in members],
                    mode="markers+text",
                    name=chart_text(category, 30) or "No category",
                    marker={"color": colour, "size": 11, "opacity": 0.85},
                    text=[event_label(e, 45) + " " if e.id in named else "" for e in members],
                    textposition="middle left",
                    cliponaxis=False,
                    hovertext=[f"{event_label(e)}: {chance(points[e.id])}" for e in members],
                    hoverinfo="text",
                )
            )
    x = probability_axis("Probability of the event", points.values())
    return figure(traces, 390, x=x, y={"title": "Importance", "tickformat": "~%"})


def orders_chart(by_order: Mapping[int, int]) -> Bars:
    return Bars(
        Axis("Minimal cut sets"),
        [Bar(counted(order, "cause"), n, f"{n:,}", palette.BLUE) for order, n in by_order.items()],
    )


def cumulative_chart(analysis: Analysis, cut_sets: Sequence[CutSet]) -> go.Figure:
    line = go.Scatter(
        x=list(range(len(cut_sets) + 1)),
        y=[0, *(found.cumulative_share for found in cut_sets)],
        mode="lines+markers" if len(cut_sets) < 30 else "lines",
        line={"color": palette.BLUE},
        fill="tozeroy",
        hovertext=[
            "",
            *(
                " + ".join(event_label(analysis.events[e], 30) for e in found.events)
                for found in cut_sets
            ),
        ],
        hovertemplate="First %{x}: %{y:.0%}<br>%{hovertext}<extra></extra>",
    )
    x = {"title": "Cut sets counted, likeliest first", "dtick": 1 if len(cut_sets) < 10 else None}
    return figure(
        [line], 300, x=x, y={"title": "Cumulative share", "tickformat": "~%", "range": [0, 1.03]}
    )


def difference_chart(analysis: Analysis, comparison: EqualWeights) -> Bars:
    rated = [row for row in comparison.events if row.event in analysis.rated_events]
    largest = sorted(rated, key=lambda row: -abs(row.relative_difference))[:MOST_LINES]
    values = {
        row.event: row.relative_difference
        for row in sorted(largest, key=lambda row: -row.relative_difference)
    }
    title = "Probability with the real weights, against equal weights"
    return event_bars(analysis, values, change, title)


def rank_change_chart(analysis: Analysis, comparison: EqualWeights) -> go.Figure:
    """Each cause gets a line of its own on both sides, so that tied ones do not overlap."""
    before = comparison.events[:MOST_LINES]
    after = sorted(before, key=lambda row: row.equal_rank)
    colours = palette.category_colours(analysis.study)
    traces = [
        go.Scatter(
            x=[0, 1],
            y=[place, after.index(row)],
            mode="lines+markers",
            line={
                "color": colours[analysis.events[row.event].category],
                "width": 1 if row.rank == row.equal_rank else 3,
            },
            hoverinfo="skip",
        )
        for place, row in enumerate(before)
    ]
    places = {
        "tickvals": list(range(len(before))),
        "range": [len(before) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }
    left = [f"{event_label(analysis.events[r.event], 46)}  <b>{r.rank}</b>" for r in before]
    right = [f"<b>{r.equal_rank}</b>  {event_label(analysis.events[r.event], 46)}" for r in after]
    return figure(
        [*traces, go.Scatter(x=[1], y=[0], yaxis="y2", opacity=0, hoverinfo="skip")],
        50 + 24 * len(before),
        x={
            "tickvals": [0, 1],
            "ticktext": ["Rank with real weights", "Rank with equal weights"],
            "side": "top",
            "range": [-0.03, 1.03],
            "zeroline": False,
        },
        y={**places, "ticktext": left},
        yaxis2={
            **places,
            "ticktext": right,
            "side": "right",
            "overlaying": "y",
            "automargin": True,
            "tickmode": "array",
            "tickfont": {"size": 13},
        },
        showlegend=False,
    )
