"""Curves as a Plotly figure. Streamlit supplies the light or dark template."""

import math
from collections.abc import Sequence
from typing import Any

# Plotly peeks at pandas without importing it, and fails if another thread is halfway through that.
import pandas  # noqa: F401
import plotly.graph_objects as go

from riskcore.content.charts import Axis, Curves, Series
from riskcore.content.wording import chance, tick
from riskcore.drawing.palette import translucent
from riskcore.ui.shared.text import chart_text

CONFIG = {
    "showSendToCloud": False,
    "displaylogo": False,
    "modeBarButtonsToRemove": ["lasso2d", "select2d", "toImage"],
}
_FONT = {"size": 13}
# A short legend goes above, where it takes none of the width. Both leave the corner free.
_ABOVE = {"orientation": "h", "x": 0.93, "xanchor": "right", "xref": "container"}
_ABOVE |= {"y": 1, "yref": "container"}
_BESIDE = {"x": 1.01, "y": 0.94}


def figure(chart: Curves, height_px: int) -> go.Figure:
    listed = sum(series.is_listed for series in chart.series)
    layout = {
        "height": height_px,
        "margin": {"l": 10, "r": 20, "t": 10, "b": 10},
        "font": _FONT,
        "showlegend": listed > 1,
        "legend": {"font": _FONT, "yanchor": "top", **(_BESIDE if listed > 4 else _ABOVE)},
        "xaxis": _axis(chart.x, [x for series in chart.series for x in series.x]),
        "yaxis": _axis(chart.y, [y for series in chart.series for y in series.y]),
        "yaxis_rangemode": "tozero",
    }
    return go.Figure([_trace(chart, series) for series in chart.series], layout)


def _axis(axis: Axis, values: Sequence[float]) -> dict[str, Any]:
    found: dict[str, Any] = {
        "title": chart_text(axis.title, 80),
        "type": "log" if axis.is_logarithmic else "linear",
        "exponentformat": "power" if axis.is_logarithmic else "none",
        "range": axis.ends,
        "tickvals": list(axis.ticks) or None,
        "tickfont": _FONT,
        "automargin": True,
        "showgrid": True,
    }
    if axis.kind == "whole" and max(values, default=0) - min(values, default=0) < 10:
        found["dtick"] = 1
    elif axis.kind in ("probability", "frequency") and axis.is_logarithmic:
        is_yearly = axis.kind == "frequency"
        found["title"] += ", logarithmic" if is_yearly else " (logarithmic scale)"
        found["tickvals"] = ticks = _decades([value for value in values if value > 0] or [0.01])
        found["ticktext"] = [
            tick(value, is_probability=False) if is_yearly else chance(value, 1) for value in ticks
        ]
    elif axis.kind == "frequency" and 0 < max(values, default=0) < 1e-3:
        found |= {"exponentformat": "power", "minexponent": 2}
    elif axis.kind == "probability":
        is_tiny = 0 < max(values, default=0) < 1e-3
        found |= {"exponentformat": "power", "minexponent": 2} if is_tiny else {"tickformat": "~%"}
    return found


def _decades(values: Sequence[float]) -> list[float]:
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    steps = (1, 2, 5) if high - low <= 3 else (1,)
    decades = range(high, low - 1, -max(1, (high - low) // 7))
    return [step * 10.0**decade for decade in decades for step in steps]


def _lines(text: str) -> str:
    return "<br>".join(chart_text(line, 200) for line in text.splitlines())


def _trace(chart: Curves, series: Series) -> go.Scatter:
    def read(axis: Axis, value: float) -> str:
        rounded = float(f"{value:.3g}") if abs(value) < 1000 else round(value)
        unit = " a year" * (axis.kind == "frequency")
        return tick(rounded, is_probability=axis.kind == "probability") + unit

    name, is_dashed = chart_text(series.name, 50), series.style == "dashed"
    parts = {"lines": series.style != "points", "markers": series.is_marked, "text": series.labels}
    points = zip(series.x, series.y, strict=True)
    return go.Scatter(
        x=list(series.x),
        y=list(series.y),
        name=name,
        showlegend=series.is_listed,
        mode="+".join(part for part, is_drawn in parts.items() if is_drawn),
        marker={"color": series.colour, "size": 6 if parts["lines"] else 10},
        line={
            "color": series.colour,
            "shape": "hv" if series.style == "steps" else "linear",
            "dash": "dash" if is_dashed else None,
            "width": 1.3 if is_dashed else 2,
        },
        fill="tozeroy" if series.is_filled else None,
        fillcolor=translucent(series.colour, 0.3),
        text=list(map(_lines, series.labels)),
        textposition=series.side.replace("center ", "middle "),
        cliponaxis=not series.labels,
        hovertext=list(map(_lines, series.hints))
        or [f"{name}: {read(chart.x, x)}, {read(chart.y, y)}" for x, y in points],
        hoverinfo="text",
    )


def warm_up() -> None:
    """Plotly loads most of itself on first use."""
    figure(Curves(Axis(""), Axis(""), [Series("", [0], [0], "#000000")]), 100).to_json()
