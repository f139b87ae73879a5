"""The spread of a sampled result, in sentences, tables and charts."""

from collections.abc import Mapping, Sequence

import numpy as np

from riskcore.analysis import monte_carlo
from riskcore.analysis.monte_carlo import Summary
from riskcore.analysis.ranges import result_range, to_find_out
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.tables import Table
from riskcore.content.wording import Yearly, chance, share
from riskcore.drawing import palette, plots
from riskcore.tree.diagram import Floats

FIXED = "The inputs are fixed, so the result has no range."


def between(low: float, high: float) -> str:
    """ "0.88% to 37%", or "0.012 to 1.4 a year"."""
    return f"{chance(low).removesuffix(' a year')} to {chance(high)}"


def range_sentence(analysis: Analysis) -> str:
    """The one range."""
    if (found := result_range(analysis)) is None:
        return FIXED
    return f"Its range is {between(found.p5, found.p95)}: nine chances in ten that it lies there."


def range_picture(rows: Sequence[tuple[str, float, Summary | None]]) -> Picture:
    """Figures of one unit, each by name and with its range if it has one."""
    unit = "Times a year" if isinstance(rows[0][1], Yearly) else "Probability"
    ends = [
        (n, own.p5, x, own.p95) if own and not own.is_fixed else (n, x, x, x) for n, x, own in rows
    ]
    bars = "; the bar holds nine chances in ten" * any(low < high for _, low, _, high in ends)
    return plots.ranges(ends, unit + bars)


def spread_summary(analysis: Analysis, found: Summary) -> str:
    text = (
        f"{quoted(analysis.top)} has a probability of {chance(analysis.figure)}. Nine draws "
        "in ten lie between "
        f"{chance(found.p5)} and {chance(found.p95)}, and half are below {chance(found.p50)}."
    )
    is_skewed = analysis.figure > 10 * found.p50
    return (
        text
        + " A few rare draws carry most of the mean, so a sampled mean settles slowly." * is_skewed
    )


def spread_table(analysis: Analysis, found: Summary) -> Table:
    rows = [
        ("Without sampling", analysis.figure),
        ("Mean of the draws", found.mean),
        ("Its sampling error", found.standard_error),
    ]
    rows += [("5th percentile", found.p5), ("Median", found.p50), ("95th percentile", found.p95)]
    return Table("The spread", [("Figure", "text"), ("Probability", "probability")], rows)


def histogram(
    named_draws: Mapping[str, Floats],
    title: str = "Probability",
    mark: tuple[str, float] | None = None,
) -> Curves:
    """Over a logarithmic axis where the draws span decades. The lowest bin takes all below it."""
    every = np.concatenate(list(named_draws.values()))
    low, high = np.percentile(every, [0.2, 99.95]).tolist()
    is_wide = high > 300 * low
    low = max(low, high * 1e-30) if high > low else low * 0.99
    high = high * 1.01 or 1.0
    edges = np.geomspace(low, high, 51) if is_wide else np.linspace(low, high, 51)
    series = []
    for (name, draws), colour in zip(
        named_draws.items(), [palette.GREY, palette.BLUE][-len(named_draws) :], strict=True
    ):
        shares = (np.histogram(np.clip(draws, edges[0], edges[-1]), edges)[0] / len(draws)).tolist()
        x, y = [edges[0], *edges.tolist()], [0, *shares, 0]
        series.append(Series(name, x, y, colour, "steps", is_filled=True))
    if mark:
        heights = [0, 1.04 * max(series[-1].y)]
        series.append(Series(mark[0], [mark[1]] * 2, heights, palette.VERMILION, "dashed"))
    y_axis = Axis("Share of the draws", "probability")
    return Curves(Axis(title, "probability", is_wide), y_axis, series)


def driver_chart(analysis: Analysis) -> Bars:
    leads = to_find_out(analysis)[:10]
    bars = [
        Bar(analysis.events[x.event].label, x.narrowing, share(x.narrowing), palette.BLUE)
        for x in leads
    ]
    return Bars(Axis("How much narrower the range would be if it were known", "probability"), bars)


def time_chart(analysis: Analysis) -> Curves:
    years, means, spreads = zip(*monte_carlo.over_time(analysis), strict=True)
    series = [
        Series("Probability", years, means, palette.BLUE),
        Series("5% to 95%", years, [spread.p95 for spread in spreads], palette.GREY, "dashed"),
        Series(
            "5%", years, [spread.p5 for spread in spreads], palette.GREY, "dashed", is_listed=False
        ),
    ]
    return Curves(
        Axis("Years into the mission"), Axis("Probability by then", "probability"), series
    )
