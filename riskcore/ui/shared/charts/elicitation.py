"""Charts of the scale, the weights and the steps from ratings to a probability."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.wording import chance, listed, share
from riskcore.drawing import palette
from riskcore.elicitation import fuzzy
from riskcore.elicitation.panel import Estimate, ordered_terms, term_probability, term_score
from riskcore.elicitation.weights import expert_weights
from riskcore.study.model import Study
from riskcore.ui.shared.charts.common import figure, probability_axis, rows_axis
from riskcore.ui.shared.text import chart_text

_POSSIBILITY = {
    "title": "Possibility, from impossible (0) to certain (1)",
    "range": [-0.02, 1.02],
    "dtick": 0.1,
}
_MEMBERSHIP = {"title": "Membership", "tickvals": [0, 0.5, 1], "range": [0, 1.32]}


def _shape(corners: Sequence[float], colour: str, name: str, **style: Any) -> go.Scatter:
    return go.Scatter(
        x=[float(corner) for corner in fuzzy.as_trapezoid(corners)],
        y=[0, 1, 1, 0],
        mode="lines",
        fill="tozeroy",
        name=name,
        **{"line": {"color": colour}, "fillcolor": palette.translucent(colour, 0.25), **style},
    )


def _above(corners: Sequence[float], text: str) -> dict[str, Any]:
    return {
        "x": (corners[1] + corners[-2]) / 2,
        "y": 1,
        "yanchor": "bottom",
        "text": text,
        "showarrow": False,
    }


def membership_chart(study: Study) -> go.Figure:
    terms = ordered_terms(study)
    labels = [
        f"{chart_text(t.name, 18)}<br><b>{chance(term_probability(t, study.settings))}</b>"
        for t in terms
    ]
    return figure(
        (
            _shape(t.corners, colour, chart_text(t.name))
            for t, colour in zip(terms, palette.ramp(len(terms)), strict=True)
        ),
        230,
        x=_POSSIBILITY,
        y=_MEMBERSHIP,
        showlegend=False,
        annotations=[
            _above(term.corners, label) for term, label in zip(terms, labels, strict=True)
        ],
    )


def weights_chart(study: Study) -> Bars:
    weights = expert_weights(study)
    colours = dict(zip(dict.fromkeys(x.group for x in study.experts), cycle(palette.SERIES)))
    return Bars(
        Axis("Weight"),
        [
            Bar(x.label, weights[x.id], share(weights[x.id], 1), colours[x.group], x.group)
            if x.id in weights
            else Bar(x.label, 0, "rated nothing", colours[x.group], x.group)
            for x in study.experts
        ],
    )


def opinions_chart(study: Study, estimate: Estimate) -> go.Figure:
    terms = ordered_terms(study)
    traces, annotations = [], []
    for term, colour in zip(terms, palette.ramp(len(terms)), strict=True):
        if raters := [
            x for x, t in zip(estimate.experts, estimate.terms, strict=True) if t == term
        ]:
            traces.append(_shape(term.corners, colour, chart_text(term.name), showlegend=False))
            who = chart_text(listed(raters, 3), 22)
            annotations.append(_above(term.corners, f"{chart_text(term.name, 14)}<br>{who}"))
    line = {"color": palette.GREEN, "width": 3}
    traces.append(_shape(estimate.aggregate.tolist(), palette.GREEN, "Aggregate", line=line))
    name, dashed = f"Crisp score {estimate.score:.3f}", {**line, "dash": "dot", "width": 2}
    traces.append(
        go.Scatter(x=[estimate.score] * 2, y=[0, 1], mode="lines", name=name, line=dashed)
    )
    return figure(traces, 300, x=_POSSIBILITY, y=_MEMBERSHIP, annotations=annotations)


def onisawa_chart(study: Study, estimate: Estimate) -> go.Figure:
    terms = ordered_terms(study)
    marks = [term_score(term, study.settings) for term in terms]
    scores = np.linspace(min(0.04, estimate.score or 1), 1, 200)
    curve = fuzzy.onisawa(scores)
    traces = [
        go.Scatter(
            x=scores, y=curve, mode="lines", name="Onisawa's curve", line={"color": palette.GREY}
        ),
        go.Scatter(
            x=marks,
            y=fuzzy.onisawa(marks),
            mode="markers+text",
            name="The scale's terms",
            text=[chart_text(term.term, 8) for term in terms],
            textposition="bottom right",
            cliponaxis=False,
            marker={"color": palette.GREY},
        ),
        go.Scatter(
            x=[estimate.score],
            y=[estimate.probability],
            mode="markers+text",
            name="This event",
            text=[f"<b>{chance(estimate.probability)}</b>"],
            textposition="top left",
            cliponaxis=False,
            showlegend=False,
            marker={"color": palette.GREEN, "size": 13},
        ),
    ]
    return figure(
        traces,
        300,
        x={**_POSSIBILITY, "title": "Crisp score"},
        y=probability_axis("Probability", curve),
    )


def similarity_chart(estimate: Estimate) -> go.Figure:
    names = [chart_text(expert, 14) for expert in estimate.experts]
    cells = go.Heatmap(
        z=estimate.similarity,
        zmin=0,
        zmax=1,
        colorscale=[[0, "#f7fbff"], [1, palette.BLUE]],
        texttemplate="%{z:.3f}",
        hoverinfo="z",
        showscale=False,
        xgap=2,
        ygap=2,
    )
    across = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "side": "top",
        "zeroline": False,
    }
    return figure([cells], 50 + 26 * len(names), x=across, y=rows_axis(names))
