"""What all charts share. Streamlit supplies the light or dark template."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Plotly peeks at pandas without importing it, and fails if another thread is halfway through that.
import pandas  # noqa: F401
import plotly.graph_objects as go
import streamlit as st

from riskcore.content.wording import chance
from riskcore.study.model import Event
from riskcore.ui.shared.text import chart_text

_CONFIG = {
    "showSendToCloud": False,
    "displaylogo": False,
    "modeBarButtonsToRemove": ["lasso2d", "select2d"],
}
BAR_PITCH_PX = 25


def figure(
    traces: Iterable[Any],
    height_px: int,
    *,
    x: Mapping[str, Any],
    y: Mapping[str, Any],
    **layout: Any,
) -> go.Figure:
    axis = {"automargin": True, "tickfont": {"size": 13}}
    return go.Figure(
        list(traces),
        {
            "height": height_px,
            "margin": {"l": 10, "r": 20, "t": 10, "b": 10},
            "font": {"size": 13},
            "legend": {
                "orientation": "h",
                # Placed by the container, it has the whole width and takes room only at the top.
                "y": 1,
                "yanchor": "top",
                "yref": "container",
                "x": 0.98,
                "xanchor": "right",
                "xref": "container",
                "font": {"size": 13},
            },
            "xaxis": {**axis, **x},
            "yaxis": {**axis, **y},
            **layout,
        },
    )


def show_chart(chart: go.Figure, description: str) -> None:
    st.plotly_chart(chart, config=_CONFIG, key=description, alt=description)


def event_label(event: Event, most: int = 52) -> str:
    name = chart_text(event.name, most)
    return f"{name} ({chart_text(event.id, 12)})" if event.description else name


def rows_axis(labels: Sequence[str]) -> dict[str, Any]:
    """Rows are placed by number, since two of them may have the same label."""
    rows = len(labels)
    return {
        "tickvals": list(range(rows)),
        "ticktext": labels,
        "range": [rows - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }


def linear_axis(title: str, values: Iterable[float]) -> dict[str, Any]:
    """For probabilities."""
    is_tiny = 0 < max(values, default=0) < 1e-3
    ticks = {"exponentformat": "power", "minexponent": 2} if is_tiny else {"tickformat": "~%"}
    return {"title": title, "showgrid": True, **ticks}


def probability_axis(title: str, values: Iterable[float]) -> dict[str, Any]:
    """A logarithmic axis whose ticks read like every other probability in the product."""
    positive = [value for value in values if value > 0] or [0.01]
    low, high = math.floor(math.log10(min(positive))), math.ceil(math.log10(max(positive)))
    steps = (1, 2, 5) if high - low <= 3 else (1,)
    decades = range(high, low - 1, -max(1, (high - low) // 7))
    ticks = [step * 10.0**decade for decade in decades for step in steps]
    labels = [chance(tick, 1) for tick in ticks]
    title += " (logarithmic scale)"
    return {"title": title, "type": "log", "tickvals": ticks, "ticktext": labels, "showgrid": True}


def warm_up() -> None:
    """Plotly loads each kind of trace on first use."""
    figure([go.Scatter(), go.Heatmap(), go.Bar()], 100, x={}, y={}).to_json()
