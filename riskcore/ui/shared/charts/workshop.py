"""Charts for the projector during a workshop."""

from collections.abc import Sequence

from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.wording import chance, share
from riskcore.drawing import palette
from riskcore.ui.shared.charts.bars import show_bars
from riskcore.workshop.agreement import Disagreement, Spread


def spread_columns(spread: Spread) -> list[Bar]:
    counts = [*((term.name, n) for term, n in spread.counts), ("Can't judge", spread.abstentions)]
    colours = [*palette.ramp(len(spread.counts)), palette.GREY]
    return [
        Bar(name, count, str(count or ""), colour)
        for (name, count), colour in zip(counts, colours, strict=True)
    ]


def show_discussion(found: Sequence[Disagreement]) -> None:
    if found[0].top_range is None:
        title, ends = "Agreement", [(0.0, row.agreement or 0) for row in found]
        texts = [share(high) for _, high in ends]
    else:
        title = "The top event, from the event's lowest rating to its highest"
        ends = [(min(row.top_range or [0]), max(row.top_range or [0])) for row in found]
        texts = [" to ".join(map(chance, row.top_range or ())) for row in found]
    bars = [
        Bar(row.event.label, high, text, palette.BLUE)
        for row, (_, high), text in zip(found, ends, texts, strict=True)
    ]
    show_bars(Bars(Axis(title), bars), "The events to discuss next", [low for low, _ in ends])
