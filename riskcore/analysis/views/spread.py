"""The spread of a sampled result, in sentences, tables and charts."""

from collections.abc import Mapping

import numpy as np

from riskcore.analysis import monte_carlo
from riskcore.analysis.monte_carlo import Summary
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Series
from riskcore.content.tables import Table
from riskcore.content.wording import chance
from riskcore.drawing import palette
from riskcore.tree.diagram import Floats


def spread_summary(analysis: Analysis, found: Summary) -> str:
    text = (
        f"{quoted(analysis.top)} has a probability of {chance(analysis.probability)}. Nine draws "
        "in ten lie between "
        f"{chance(found.p5)} and {chance(found.p95)}, and half are below {chance(found.p50)}."
    )
    is_skewed = analysis.probability > 10 * found.p50
    return (
        text
        + " A few rare draws carry most of the mean, so a sampled mean settles slowly." * is_skewed
    )


def spread_table(analysis: Analysis, found: Summary) -> Table:
    rows = [
        ("Without sampling", analysis.probability),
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
    found = list(monte_carlo.drivers(analysis).items())[:10]
    return Bars(
        Axis("Rank correlation with the result"),
        [Bar(analysis.events[e].label, r, f"{r:z.2f}", palette.BLUE) for e, r in found],
    )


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
