"""Charts of what-ifs, measures and robustness."""

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.alpha_cuts import AlphaCut
from riskcore.analysis.sensitivity.measures import Frontier, Package
from riskcore.analysis.sensitivity.random_weights import RandomWeights
from riskcore.analysis.sensitivity.what_if import Swing
from riskcore.analysis.views.what_if import cost_heading
from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.wording import chance, listed, share
from riskcore.drawing import palette
from riskcore.ui.shared.charts.common import (
    BAR_PITCH_PX,
    event_label,
    figure,
    linear_axis,
    probability_axis,
    rows_axis,
)
from riskcore.ui.shared.text import chart_text

_MOST_ROWS = 10


def _marker_line(value: float, text: str) -> dict[str, Any]:
    line = {"color": palette.GREY, "dash": "dash", "width": 1.5}
    return {
        "shapes": [
            {
                "type": "line",
                "x0": value,
                "x1": value,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": line,
                "layer": "below",
            }
        ],
        "annotations": [
            {
                "x": value,
                "yref": "paper",
                "y": 1,
                "yanchor": "bottom",
                "text": text,
                "showarrow": False,
            }
        ],
        "margin": {"l": 10, "r": 20, "t": 24, "b": 10},
    }


def _bars(x: Sequence[float], name: str, colour: str, **style: Any) -> go.Bar:
    return go.Bar(
        x=x,
        y=list(range(len(x))),
        name=name,
        orientation="h",
        marker={"color": colour},
        hoverinfo="skip",
        **style,
    )


def _digits(values: Sequence[float]) -> int:
    """Two, as in the sentences, unless that would make different values look the same."""
    return 2 if len({chance(v) for v in values}) == len({chance(v, 3) for v in values}) else 3


def top_event_bars(baseline: float, rows: Sequence[tuple[str, float]]) -> Bars:
    digits = _digits([baseline, *(value for _, value in rows)])
    return Bars(
        Axis("Probability of the top event"),
        [
            Bar("Baseline", baseline, chance(baseline, digits), palette.GREY),
            *(Bar(name, value, chance(value, digits), palette.BLUE) for name, value in rows),
        ],
    )


def waterfall_chart(name: str, steps: Sequence[str], values: Sequence[float]) -> go.Figure:
    labels = ["<b>Baseline</b>", *map(chart_text, steps), f"<b>{chart_text(name)}</b>"]
    digits = _digits(values)
    bars = go.Waterfall(
        orientation="h",
        measure=["absolute", *["relative"] * len(steps), "total"],
        x=[values[0], *(after - before for before, after in pairwise(values)), 0],
        y=list(range(len(labels))),
        text=[
            chance(values[0], digits),
            *(f"to {chance(value, digits)}" for value in values[1:]),
            chance(values[-1], digits),
        ],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        increasing={"marker": {"color": palette.VERMILION}},
        decreasing={"marker": {"color": palette.BLUE}},
        totals={"marker": {"color": palette.GREY}},
        connector={"line": {"color": palette.GREY, "width": 1}},
    )
    x = {
        **linear_axis("Probability of the top event", values),
        "range": [0, max(values) * 1.18 or 1],
    }
    return figure([bars], 90 + 32 * len(labels), x=x, y=rows_axis(labels))


def tornado_chart(analysis: Analysis, swings: Sequence[Swing]) -> go.Figure:
    top, shown = analysis.probability, swings[:12]
    ends = {
        "Event at its low end": ([s.top_at_low for s in shown], palette.BLUE),
        "At its high end": ([s.top_at_high for s in shown], palette.VERMILION),
    }
    traces = [
        _bars(
            [v - top for v in values],
            name,
            colour,
            base=top,
            text=[chance(v, 3) for v in values],
            textposition="outside",
            cliponaxis=False,
        )
        for name, (values, colour) in ends.items()
    ]
    every = [top, *(value for values, _ in ends.values() for value in values)]
    room = (max(every) - min(every)) * 0.1 or top * 0.1 or 0.01
    x = {
        **linear_axis("Probability of the top event", every),
        "range": [min(every) - room, max(every) + room],
    }
    labels = [event_label(analysis.events[swing.event]) for swing in shown]
    return figure(
        traces,
        max(190, 100 + BAR_PITCH_PX * len(shown)),
        x=x,
        y=rows_axis(labels),
        barmode="overlay",
    )


def _point(x: float, y: float, text: str, position: str) -> go.Scatter:
    marker = {"color": palette.VERMILION, "size": 13}
    return go.Scatter(
        x=[x],
        y=[y],
        mode="markers+text",
        text=[text],
        textposition=position,
        marker=marker,
        cliponaxis=False,
        hoverinfo="skip",
    )


def sweep_chart(
    analysis: Analysis, event: str, values: Sequence[float], tops: Sequence[float]
) -> go.Figure:
    hover = [
        f"{chance(value)} gives {chance(top, 3)}" for value, top in zip(values, tops, strict=True)
    ]
    line = go.Scatter(
        x=values,
        y=tops,
        mode="lines",
        line={"color": palette.BLUE},
        hovertext=hover,
        hoverinfo="text",
    )
    today = _point(analysis.sourced[event].probability, analysis.probability, "Now", "top center")
    x = probability_axis(f"Probability of {event_label(analysis.events[event])}", values)
    return figure(
        [line, today],
        380,
        x=x,
        y={**linear_axis("Top event", tops), "rangemode": "tozero"},
        showlegend=False,
    )


def frontier_chart(analysis: Analysis, frontier: Frontier, best: Package) -> go.Figure:
    risks = [package.probability for package in frontier.packages]
    steps = go.Scatter(
        x=[package.cost for package in frontier.packages],
        y=risks,
        mode="lines+markers" if len(risks) < 80 else "lines",
        line={"shape": "hv", "color": palette.BLUE},
        hovertext=[
            f"{chance(p.probability, 3)}: "
            + listed((chart_text(m.name, 30) for m in p.measures), 4)
            for p in frontier.packages
        ],
        hoverinfo="text",
    )
    chosen = _point(
        best.cost,
        best.probability,
        f"Best within the budget: {chance(best.probability)}",
        "bottom left" if best.cost > frontier.packages[-1].cost / 2 else "top right",
    )
    y = {**linear_axis("Remaining probability", risks), "range": [0, max(risks) * 1.15 or 1]}
    return figure(
        [steps, chosen],
        300,
        x={"title": chart_text(cost_heading(analysis.study)), "tickformat": ","},
        y=y,
        showlegend=False,
    )


def histogram(values: Any, marked: float, title: str, mark: str) -> go.Figure:

    counts, edges = np.histogram(values, bins=40 if np.ptp(values) > 1e-9 * np.max(values) else 1)
    bars = go.Bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts / len(values),
        marker={"color": palette.BLUE},
        hoverinfo="skip",
    )
    return figure(
        [bars],
        340,
        x=linear_axis(title, edges),
        y={"title": "Share of the draws", "tickformat": "~%"},
        bargap=0.05,
        **_marker_line(marked, mark),
    )


def rank_intervals(analysis: Analysis, random: RandomWeights) -> go.Figure:
    shown = dict(islice(random.ranks.items(), _MOST_ROWS))
    spans = _bars(
        [r.worst - r.best + 0.8 for r in shown.values()],
        "",
        palette.BLUE,
        base=[r.best - 0.4 for r in shown.values()],
        text=[share(r.in_top_five) for r in shown.values()],
        textposition="outside",
        cliponaxis=False,
        width=0.55,
    )
    worst = max(r.worst for r in shown.values())
    x = {
        "title": "Rank in 9 of 10 draws, and how often in the top five",
        "dtick": 1 + worst // 16,
        "tick0": 1,
        "range": [0.4, worst + 2],
        "showgrid": True,
    }
    return figure(
        [spans], 340, x=x, y=rows_axis([event_label(analysis.events[event], 34) for event in shown])
    )


def possibility_chart(cuts: Sequence[AlphaCut]) -> go.Figure:
    outline = [
        *((cut.low, cut.level) for cut in cuts),
        *((cut.high, cut.level) for cut in reversed(cuts)),
    ]
    shape = go.Scatter(
        x=[x for x, _ in outline],
        y=[y for _, y in outline],
        mode="lines",
        fill="tozeroy",
        line={"color": palette.BLUE},
        hovertext=[chance(x) for x, _ in outline],
        hoverinfo="text",
    )
    x = probability_axis("Probability of the top event", (x for x, _ in outline))
    return figure([shape], 320, x=x, y={"title": "Possibility α", "range": [0, 1.05]})
