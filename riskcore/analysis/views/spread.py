"""The spread of a sampled result, in sentences, tables and charts."""

from collections.abc import Mapping, Sequence

import numpy as np

from riskcore.analysis import monte_carlo
from riskcore.analysis.monte_carlo import Summary
from riskcore.analysis.ranges import Lead, result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import calibration, numbers, units
from riskcore.analysis.views.sentences import around, names, quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.tables import Table, columns
from riskcore.content.wording import Yearly, alike, between, chance, how_often, share
from riskcore.drawing import palette, plots
from riskcore.tree.diagram import Floats

FIXED = "The inputs are fixed, so the result has no range."
FIND_OUT = "What to find out next"
FIND_OUT_EXPLAINED = (
    "Each event in turn is taken as known, at the median of its own range, while the others stay "
    "uncertain. The shares overlap, and do not add up. What is found may also move the result."
)
# Less than this is within the sampling error.
_LEAST_NARROWING = 0.01


def in_words(found: Summary, figure: float) -> str:
    """As `around`, but a frequency is "from once in 70 years to 3 times a year" first."""
    figures = around(figure, found.p5, found.p95)
    if not isinstance(found.p5, Yearly) or how_often(found.p5) == how_often(found.p95):
        return figures
    words = f"from {how_often(found.p5)} to {how_often(found.p95)}"
    return f"{words} ({figures})" if found.p5 < 0.95 else words


def _told(found: Summary, figure: float, subject: str) -> str:
    if chance(found.p5) == chance(found.p95):
        return "Its uncertain inputs hardly move it, so its range is too narrow to quote."
    return f"{subject} is {in_words(found, figure)}: nine chances in ten that it lies there."


def range_sentence(analysis: Analysis, subject: str = "Its range") -> str:
    """The one range."""
    found = result_range(analysis)
    return FIXED if found is None else _told(found, analysis.figure, subject)


def outside_note(analysis: Analysis, found: Summary) -> str:
    figure = analysis.figure
    if found.p5 <= figure <= found.p95 or chance(figure) in (chance(found.p5), chance(found.p95)):
        return ""
    if calibration.corrected_events(analysis):
        why = "it takes each cause at its middle, and a miss upwards adds more than one downwards"
    elif analysis.judged_events:
        why = "it takes each event at the panel's pooled view, and the range takes in every view"
    elif figure > found.p95:
        why = "it is an average, and rare cases make up most of it"
    else:
        why = "it takes each input at its average"
    return (
        f"The estimate itself lies {'above' if figure > found.p95 else 'below'} that range: {why}."
    )


def fixed_note(analysis: Analysis, *, has_names: bool = True) -> str:
    """For a result with a range: the inputs that add nothing to it."""
    network = analysis.quantified
    widths = np.ptp(next(monte_carlo.sampled_inputs(network, 64)), axis=1)
    if not (fixed := [event for event in analysis.adjustable if not widths[network.rows[event]]]):
        return ""
    some = f"the {len(fixed):,} causes" if fixed[1:] else "the one cause"
    who = names(analysis, fixed) if has_names else some
    given = "which was given" if len(fixed) == 1 else "which were each given"
    given = f", {given}" if has_names else f" that {'has' if len(fixed) == 1 else 'have'}"
    return f"The range leaves out any doubt about {who}{given} a fixed figure."


def range_picture(rows: Sequence[tuple[str, float, Summary | None]]) -> Picture:
    """Figures of one unit, each by name and with its range if it has one."""
    unit = "Times a year" if isinstance(rows[0][1], Yearly) else "Probability"
    ends = [
        (n, own.p5, x, own.p95) if own and not own.is_fixed else (n, x, x, x) for n, x, own in rows
    ]
    bars = "; the bar holds nine chances in ten" * any(low < high for _, low, _, high in ends)
    return plots.ranges(ends, unit + bars)


def spread_summary(analysis: Analysis, found: Summary) -> str:
    figure = analysis.figure
    lead = f"{quoted(analysis.top)} has a {units.noun(figure)} of {chance(figure)}."
    return f"{lead} {FIXED if found.is_fixed else _told(found, analysis.figure, 'Its range')}"


def spread_notes(analysis: Analysis, found: Summary) -> list[str]:
    """The mean, and what the range does not say."""
    median, average = alike(found.p50, found.mean)
    mean = f"Half the draws are below {median}, and their mean is {average}."
    has_factors = calibration.corrected_events(analysis) or analysis.estimated_events
    if has_factors and found.mean > 1.05 * analysis.figure:
        mean += (
            " The mean lies above the estimate because errors are factors: ten times more adds "
            "more than ten times less takes away."
        )
    elif analysis.rated_events and found.mean > 1.05 * analysis.figure:
        mean += (
            " The mean lies above the estimate because the curve from words to figures is "
            "convex: a step up the scale adds more than a step down takes away."
        )
    if analysis.figure > 10 * found.p50:
        mean += " A few rare draws carry most of the mean, so a sampled mean settles slowly."
    return list(filter(None, [outside_note(analysis, found), mean, fixed_note(analysis)]))


def correlation_note(analysis: Analysis) -> str:
    return f"{_spread_of_words(analysis)} {numbers.spread(analysis)}".strip()


def _spread_of_words(analysis: Analysis) -> str:
    if not analysis.rated_events:
        return ""
    plain, corrected = calibration.uncalibrated_events(analysis), calibration.spread(analysis)
    if not plain:
        return corrected
    text = (
        f"{corrected} Any other" if corrected else "A"
    ) + " judged event's range comes from the experts' disagreement and their words' vagueness."
    if len(plain) > 1:
        text += (
            " A panel tends to err the same way on every event, so judged events are drawn with a "
            f"correlation of {analysis.study.settings.panel_correlation:g}. That is assumed, not "
            "measured."
        )
    if analysis.study.settings.curve == "onisawa":
        text += f" {'For these, ' * bool(corrected)}Onisawa's curve is uncalibrated, and the range "
        text += "leaves out its error."
    return text


def spread_table(analysis: Analysis, found: Summary) -> Table:
    rows = [
        ("The estimate, without sampling", analysis.figure),
        ("Mean of the draws", found.mean),
        ("Its sampling error", found.standard_error),
    ]
    rows += [("5th percentile", found.p5), ("Median", found.p50), ("95th percentile", found.p95)]
    heading = units.noun(analysis.figure).capitalize()
    return Table("The range", [("Figure", "text"), (heading, "probability")], rows)


def histogram(
    named_draws: Mapping[str, Floats],
    model: float,
    title: str = "",
    mark: tuple[str, float] | None = None,
) -> Curves:
    """In the unit of the figure `model`, over a logarithmic axis where the draws span decades. The
    lowest bin takes all below it."""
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
    x_axis = units.axis(title or units.noun(model).capitalize(), model, is_logarithmic=is_wide)
    return Curves(x_axis, y_axis, series)


def telling(leads: Sequence[Lead]) -> list[Lead]:
    return [lead for lead in leads if lead.narrowing >= _LEAST_NARROWING]


def find_out_sentence(analysis: Analysis, leads: Sequence[Lead]) -> str:
    if not telling(leads):
        return "Knowing any one event better would hardly narrow the range."
    first = leads[0]
    who = quoted(analysis.events[first.event])
    if first.narrowing > 0.99:
        return f"Find out about {who} next: the range comes from it."
    size = share(first.narrowing, 0)
    close = [lead.event for lead in leads[1:] if lead.narrowing > 0.9 * first.narrowing]
    other = f"any of {len(close)} other causes"
    if len(close) == 1:
        other = quoted(analysis.events[close[0]])
    rivals = f" Finding out about {other} would do about as much." * bool(close)
    effect = f"knowing how likely it is would narrow the range by {size}"
    return f"Find out about {who} next: {effect}.{rivals}"


def find_out_chart(
    analysis: Analysis, leads: Sequence[Lead], most: int = 10, *, has_ids: bool = True
) -> Bars | None:
    bars = []
    for lead in telling(leads)[:most]:
        event, size = analysis.events[lead.event], lead.narrowing
        bars.append(Bar(event.label if has_ids else event.name, size, share(size), palette.BLUE))
    axis = Axis("How much narrower the range would be if it were known", "probability")
    return Bars(axis, bars) if bars else None


def find_out_table(analysis: Analysis, leads: Sequence[Lead]) -> Table:
    return Table(
        FIND_OUT,
        [
            *columns("text", "Event", "Id"),
            ("Range narrower by", "share"),
            *columns("text", "Its own range", "The result's range, if it were known"),
        ],
        [
            (
                *(event.name, event.id, lead.narrowing),
                between(units.in_tree(event, lead.own.p5), units.in_tree(event, lead.own.p95)),
                between(lead.low, lead.high),
            )
            for lead in telling(leads)
            for event in [analysis.events[lead.event]]
        ],
        printed_rows=10,
    )


def time_chart(analysis: Analysis) -> Curves | None:
    """None where nothing depends on time."""
    if not analysis.period.has_rates:
        return None
    years, means, spreads = zip(*monte_carlo.over_time(analysis), strict=True)
    series = [
        Series("Probability", years, means, palette.BLUE),
        Series("5% to 95%", years, [spread.p95 for spread in spreads], palette.GREY, "dashed"),
        Series(
            "5%", years, [spread.p5 for spread in spreads], palette.GREY, "dashed", is_listed=False
        ),
    ]
    title = "Chance of at least one by then" if analysis.has_frequency else "Probability by then"
    return Curves(Axis("Years from the start"), Axis(title, "probability"), series)
