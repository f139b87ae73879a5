"""Charts for the projector during a workshop."""

from collections.abc import Sequence

import plotly.graph_objects as go

from riskcore.drawing import palette
from riskcore.report.content import Bar
from riskcore.ui.figures.common import event_label, ranked_bars
from riskcore.wording import chance, share
from riskcore.workshop.agreement import Disagreement, Spread


def spread_columns(spread: Spread) -> list[Bar]:
    counts = [*((term.name, n) for term, n in spread.counts), ("Can't judge", spread.abstentions)]
    colours = [*palette.ramp(len(spread.counts)), palette.GREY]
    return [
        Bar(name, count, str(count or ""), colour)
        for (name, count), colour in zip(counts, colours, strict=True)
    ]


def discussion_chart(found: Sequence[Disagreement]) -> go.Figure:
    labels = [event_label(row.event) for row in found]
    if found[0].top_range is None:
        values = [row.agreement or 0 for row in found]
        return ranked_bars(labels, values, list(map(share, values)), "Agreement")
    texts = [" to ".join(map(chance, row.top_range or ())) for row in found]
    title = "The top event, from the event's lowest rating to its highest"
    ends = [sorted(row.top_range or (0, 0)) for row in found]
    # Scaled by the high ends, then each bar is cut back to start at its low end.
    chart = ranked_bars(labels, [high for _, high in ends], texts, title)
    return chart.update_traces(base=[low for low, _ in ends], x=[high - low for low, high in ends])
