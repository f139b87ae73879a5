"""Coded accident factors, in sentences, tables and charts."""

from collections.abc import Sequence
from itertools import cycle, islice

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.equal_weights import spearman
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.tables import Table, columns
from riskcore.content.wording import Yearly, counted, listed, share, shortened
from riskcore.drawing import palette, plots
from riskcore.methods.human_factors import model
from riskcore.methods.human_factors.model import Comparison, Tally
from riskcore.study.graph import events_by_id
from riskcore.study.model import Study


def _colours(tally: Tally) -> dict[str, str]:
    return dict(zip(tally.levels, cycle(palette.SERIES)))


def finding(tally: Tally) -> str:
    if not tally.total:
        return "No factor has been counted yet."
    most = max(tally.levels.values())
    leaders = [
        f"“{shortened(level, 50)}”" for level, count in tally.levels.items() if count == most
    ]
    return (
        f"{listed(leaders)} {'holds' if len(leaders) == 1 else 'each hold'} "
        f"{share(tally.share(most))} of the {counted(tally.total, 'occurrence')}, the most "
        "of any level."
    )


def details(tally: Tally) -> str:
    if not tally.total:
        return ""
    (_, _, factor), count = next(iter(tally.factors.items()))
    each = (
        f" That is from {counted(tally.accidents, 'accident')}, with "
        f"{tally.total / tally.accidents:.1f} occurrences each."
        if tally.accidents
        else ""
    )
    return f"No factor is commoner than “{shortened(factor, 70)}” ({count:,}).{each}"


def ranked(tally: Tally, of: str) -> Bars:
    """`of` is "Levels", "Subcategories" or "Factors"."""
    counts: dict[tuple[str, ...], int] = {
        (level,): count
        for level, count in sorted(tally.levels.items(), key=lambda pair: -pair[1])
        if count
    }
    counts = (
        counts
        if of == "Levels"
        else dict((tally.subcategories if of == "Subcategories" else tally.factors).items())
    )
    bars = [
        Bar(
            key[-1] or "No subcategory",
            tally.share(count),
            f"{share(tally.share(count))} ({count:,})",
            _colours(tally)[key[0]],
        )
        for key, count in islice(counts.items(), 12)
    ]
    return Bars(Axis("Share of the occurrences", "probability"), bars)


def sunburst(tally: Tally) -> Picture:
    counts: dict[str, dict[str, int]] = {level: {} for level in tally.levels}
    for (level, name), count in tally.subcategories.items():
        counts[level][name or "No subcategory"] = count
    return plots.rings(counts, _colours(tally), "Shares by level and subcategory")


def _is_yearly(rows: Sequence[Comparison]) -> bool:
    return any(isinstance(row.figure, Yearly) for row in rows)


def _what(rows: Sequence[Comparison]) -> str:
    return "frequency a year" if _is_yearly(rows) else "probability"


def panel_chart(rows: Sequence[Comparison]) -> Curves:
    x, y = [row.figure for row in rows], [row.count for row in rows]
    points = Series("Events", x, y, palette.BLUE, "points", is_listed=False)
    x_axis = Axis(
        f"The panel's {_what(rows)}", "frequency" if _is_yearly(rows) else "probability", True
    )
    return Curves(x_axis, Axis("Times on record"), [points])


def level_table(tally: Tally) -> Table:
    rows = [
        (level, name, count)
        for level, total in tally.levels.items()
        for name, count in [
            ("All", total),
            *((s, n) for (own, s), n in tally.subcategories.items() if own == level),
        ]
        if total
    ]
    return Table(
        "Levels and subcategories",
        [
            *columns("text", "Level", "Subcategory"),
            ("Count", "count"),
            ("Share", "share"),
            ("For each accident", "number"),
        ],
        [
            [
                level,
                name,
                count,
                tally.share(count),
                count / tally.accidents if tally.accidents else None,
            ]
            for level, name, count in rows
        ],
    )


def factor_table(tally: Tally) -> Table:
    return Table(
        "Factors",
        [*columns("text", "Factor", "Level"), ("Count", "count"), ("Share", "share")],
        [[k[2], k[0], n, tally.share(n)] for k, n in tally.factors.items()],
        10,
    )


def pair_table(tally: Tally) -> Table:
    return Table(
        "Factors that occur together",
        [
            *columns("text", "Factor", "Its level", "With", "That one's level"),
            ("Accidents", "count"),
            ("Times as often as by chance", "number"),
        ],
        [[a[2], a[0], b[2], b[0], count, lift] for a, b, count, lift in tally.pairs],
        10,
    )


def panel_summary(study: Study, rows: Sequence[Comparison]) -> str:
    correlation = spearman([row.count for row in rows], [row.figure for row in rows])
    if correlation is None:
        return "Too few rated events differ in their counts to compare the records with the panel."
    first, text = (
        rows[0],
        f"Over {counted(len(rows), 'event')}{' that occur' * _is_yearly(rows)}, the records' and "
        f"the panel's rankings have a correlation of {correlation:.2f}.",
    )
    gap = (
        f" They differ most on {quoted(events_by_id(study)[first.event])}: rank "
        f"{first.record_rank} in the records, {first.panel_rank} with the panel."
    )
    return text + gap * (first.record_rank != first.panel_rank)


def panel_table(study: Study, rows: Sequence[Comparison]) -> Table:
    events = events_by_id(study)
    return Table(
        "Records against the panel",
        [
            ("Event", "text"),
            ("Count", "count"),
            (f"Panel's {_what(rows)}", "probability"),
            *columns("count", "Rank in the records", "Rank with the panel"),
        ],
        [[events[r.event].label, r.count, r.figure, r.record_rank, r.panel_rank] for r in rows],
        10,
    )


def importance_table(analysis: Analysis) -> Table:
    rows = [
        (level, name or "All", value) for (level, name), value in model.importance(analysis).items()
    ]
    return Table(
        "Importance for the top event",
        [*columns("text", "Level", "Subcategory"), ("Importance", "share")],
        rows,
    )
