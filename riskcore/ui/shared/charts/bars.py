"""Bar charts as plain HTML. Names wrap, and nobody waits for Plotly in front of a room."""

import html
from collections.abc import Sequence

import streamlit as st

from riskcore.content.charts import Bar, Bars
from riskcore.ui.shared.text import chart_text


def show_bars(chart: Bars, description: str, starts: Sequence[float] = ()) -> None:
    """Each bar runs to its value, from 0 or from its own start."""
    values = [*(starts or [0]), *(bar.value for bar in chart.bars)]
    low, span = min(values), max(values) - min(values) or 1
    groups = {bar.group: bar.colour for bar in chart.bars if bar.group}
    keys = "".join(
        f'<span><i style="background: {colour}"></i>{chart_text(group, 30)}</span>'
        for group, colour in groups.items()
    )
    rows = "".join(
        f"<div><bdi>{chart_text(bar.label, 120)}</bdi><p>"
        f'<i style="margin-left: {(min(bar.value, start) - low) / span:.2%}; '
        f'width: {abs(bar.value - start) / span:.2%}; background: {bar.colour}"></i>'
        f"<b>{chart_text(bar.text)}</b></p></div>"
        for bar, start in zip(chart.bars, starts or [0] * len(chart.bars), strict=True)
    )
    longest = max((len(bar.text) for bar in chart.bars), default=0)
    st.html(
        f'<figure class="bars" aria-label="{html.escape(description)}" style="--text: {longest}ch">'
        f"<figcaption><span>{chart_text(chart.axis.title, 80)}</span><div>{keys}</div>"
        f"</figcaption>{rows}</figure>"
    )


def show_columns(bars: Sequence[Bar], description: str) -> None:
    """Upright, and large enough for a projector."""
    tallest = max(bar.value for bar in bars) or 1
    columns = "".join(
        f"<div><p><b>{chart_text(bar.text)}</b>"
        f'<i style="height: {0.85 * bar.value / tallest:.1%}; background: {bar.colour}"></i></p>'
        f"<bdi>{chart_text(bar.label, 30)}</bdi></div>"
        for bar in bars
    )
    st.html(f'<figure class="columns" aria-label="{html.escape(description)}">{columns}</figure>')
