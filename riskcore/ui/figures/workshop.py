"""Charts for the projector during a workshop."""

from collections.abc import Sequence

import plotly.graph_objects as go

from riskcore.drawing import palette
from riskcore.ui.figures.common import event_label, figure, ranked_bars
from riskcore.ui.text import chart_text
from riskcore.wording import chance, share
from riskcore.workshop.agreement import Disagreement, Spread


def spread_chart(spread: Spread) -> go.Figure:
    names = [*(chart_text(term.name, 18) for term, _ in spread.counts), "Can't judge"]
    counts = [*(count for _, count in spread.counts), spread.abstentions]
    bars = go.Bar(
        x=list(range(len(names))),
        y=counts,
        text=[str(count or "") for count in counts],
        textposition="outside",
        textfont={"size": 26},
        marker={"color": [*palette.ramp(len(spread.counts)), palette.GREY]},
        hoverinfo="skip",
    )
    labels = [name.replace(" ", "<br>", 1) for name in names]
    x = {"tickvals": bars.x, "ticktext": labels, "tickfont": {"size": 19}, "tickangle": 0}
    return figure([bars], 320, x=x, y={"visible": False, "range": [0, max(*counts, 1) * 1.2]})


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
