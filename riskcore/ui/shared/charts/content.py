"""The report's own charts and drawings, on a page."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from riskcore.content.charts import Axis, Bars, Curves, Picture, Visual
from riskcore.content.wording import tick
from riskcore.ui.shared.charts.bars import show_bars
from riskcore.ui.shared.charts.common import figure, linear_axis, probability_axis, show_chart
from riskcore.ui.shared.component import component
from riskcore.ui.shared.text import chart_text


def show_visual(visual: Visual, description: str, height_px: int | None = None) -> None:
    if isinstance(visual, Picture):
        height = min(visual.height_px + 16, height_px or 600)
        data = {
            "svg": visual.svg,
            "width": visual.width_px,
            "height": visual.height_px,
            "frame": f"{height:.0f}px",
            "still": True,
        }
        component("canvas")(key=description, data=data)
    elif isinstance(visual, Bars):
        show_bars(visual, description)
    else:
        chart = _curves(visual)
        show_chart(chart.update_layout(height=height_px) if height_px else chart, description)


def _axis(axis: Axis, values: Sequence[float]) -> dict[str, Any]:
    title = chart_text(axis.title, 80)
    if axis.kind == "probability":
        return (
            probability_axis(title, values) if axis.is_logarithmic else linear_axis(title, values)
        )
    return {
        "title": title,
        "type": "log" if axis.is_logarithmic else "linear",
        "showgrid": True,
        "exponentformat": "power" if axis.is_logarithmic else "none",
    }


def _curves(chart: Curves) -> go.Figure:
    def read(axis: Axis, value: float) -> str:
        return tick(
            float(f"{value:.3g}") if abs(value) < 1000 else round(value),
            is_probability=axis.kind == "probability",
        )

    traces = [
        go.Scatter(
            x=list(series.x),
            y=list(series.y),
            name=chart_text(series.name, 50),
            showlegend=series.is_listed,
            mode="markers" if series.style == "points" else "lines",
            marker={"color": series.colour, "size": 10},
            line={
                "color": series.colour,
                "shape": "hv" if series.style == "steps" else "linear",
                **({"dash": "dash", "width": 1.3} if series.style == "dashed" else {}),
            },
            hovertext=[
                f"{chart_text(series.name)}: {read(chart.x, x)}, {read(chart.y, y)}"
                for x, y in zip(series.x, series.y, strict=True)
            ],
            hoverinfo="text",
        )
        for series in chart.series
    ]
    x = _axis(chart.x, [value for series in chart.series for value in series.x])
    y = _axis(chart.y, [value for series in chart.series for value in series.y])
    # A short legend goes above, where it takes none of the width.
    beside = {"legend": {"x": 1.01, "y": 1, "yanchor": "top", "font": {"size": 13}}}
    listed = sum(series.is_listed for series in chart.series)
    return figure(
        traces,
        360,
        x=x,
        y={**y, "rangemode": "tozero"},
        showlegend=listed > 1,
        **(beside if listed > 3 else {}),
    )
