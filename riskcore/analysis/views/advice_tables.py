"""The advice on measures, in tables and a chart."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from riskcore.analysis.sensitivity.advice import Advice, Choice, LeftOut
from riskcore.analysis.sensitivity.measures import Frontier, chosen
from riskcore.analysis.views import units
from riskcore.analysis.views.advice import (
    MOST_NAMED,
    NOT_SET,
    OTHER_CHOICES,
    assignments,
    further,
    gain_heading,
    gain_of,
    loss_cell,
    loss_column,
    loss_text,
    per_time,
    risk_name,
    spared,
)
from riskcore.analysis.views.measures import cost_heading, effect
from riskcore.analysis.views.verdicts import limit_words
from riskcore.content.charts import Axis, Curves, Series
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import chance, listed, shortened
from riskcore.drawing import palette
from riskcore.study.model import Measure, Study

# Over a wider ratio, the lowest limit or figure cannot be told from 0 on a linear axis.
_WIDEST_LINEAR = 20


def _percentages(advice: Advice) -> list[float]:
    """Each gain, then their total, with the finding's digits. A gain that is too small for those
    keeps one of its own."""
    whole = float(gain_of(advice, advice.choice))
    digits = 0 if 0.0995 <= whole <= 0.99 else 1
    total = min(round(100 * whole, digits), 100 if whole >= 1 - 1e-12 else 99.9)
    gains = [100 * action.gain for action in advice.actions]
    own = [round(g, digits) if abs(g) >= 10**-digits else float(f"{g:z.1g}") for g in gains]
    return [*(own if own[1:] else [total]), total]


def action_table(advice: Advice) -> Table | None:
    if not advice.actions:
        return None
    losses = [action.loss_avoided or 0 for action in advice.actions]
    gains = _percentages(advice)
    has_loss = advice.choice.loss_avoided is not None
    headings = {"owners": "Owner", "dates": "By when"}
    given = {headings[what]: texts for what, texts in assignments(advice).items() if any(texts)}
    rows: list[list[Cell]] = [
        [
            *(a.measure.name, *(texts[n] or NOT_SET for texts in given.values())),
            *(a.measure.cost, gains[n], *loss_cell(advice, losses[n] if has_loss else None)),
        ]
        for n, a in enumerate(advice.actions)
    ]
    if len(rows) > 1:
        choice, blanks = advice.choice, [""] * len(given)
        avoided = loss_cell(advice, choice.loss_avoided)
        totals = [gains[-1], *avoided]
        sums = [sum(float(row[n] or 0) for row in rows) for n in range(-len(totals), 0)]
        adds_up = np.allclose(sums, [float(total or 0) for total in totals], atol=0)
        name = "Together" if adds_up else "Together (parts are rounded)"
        rows.append([name, *blanks, choice.cost, *totals])
    named = [*columns("text", "What", *given), _cost_column(advice)]
    named.append((gain_heading(advice), "typed"))
    return Table("Advised measures", [*named, *loss_column(advice)], rows)


def _cost_column(advice: Advice) -> tuple[str, Kind]:
    return cost_heading(Study(settings=advice.settings)), "typed"


def _why(advice: Advice, left: LeftOut) -> str:
    return {
        "slight": "It makes almost no difference",
        "budget": "The budget has no room for it",
        "unneeded": "The limit is reached without it",
        "overlap": "It adds little to the others",
        "partners": "It gains only with others, beyond the budget",
        "unvalued": f"{spared(left)}: judge it separately",
        "elsewhere": "It does not act on this top event",
        "worse": f"It raises the {risk_name(advice)}",
    }[left.reason]


def left_out_table(advice: Advice) -> Table | None:
    rows: list[list[Cell]] = [
        [
            *(
                left.measure.name,
                left.measure.cost,
                None if left.reason == "unvalued" else left.gain,
            ),
            *(*loss_cell(advice, left.loss_avoided), _why(advice, left)),
        ]
        for left in sorted(advice.left_out, key=lambda left: -left.gain)
    ]
    named: list[tuple[str, Kind]] = [("Measure", "text"), _cost_column(advice)]
    named += [(f"Takes off the {risk_name(advice)} that is left", "share"), *loss_column(advice)]
    return (
        Table("Left out, and what each would add", [*named, ("Why", "text")], rows)
        if rows
        else None
    )


def _names(measures: Iterable[Measure]) -> str:
    return "; ".join(measure.name for measure in measures) or "No measures"


def _set_text(advice: Advice, other: Choice) -> str:
    """A long set is easier to read as a change to the advised one."""
    own = advice.choice.measures
    more, fewer = (
        [m for m in other.measures if m not in own],
        [m for m in own if m not in other.measures],
    )
    if len(other.measures) <= max(MOST_NAMED, len(more) + len(fewer)):
        return _names(other.measures)
    changes = [
        f"{how}: {_names(found)}." for how, found in (("With", more), ("Without", fewer)) if found
    ]
    return " ".join(["The advised measures.", *changes])


def choice_table(advice: Advice) -> Table | None:
    near = "For a little more" if advice.aim else "Just over the budget"
    others = [(near, advice.stretch[0])] if advice.stretch else []
    others += [("Most loss avoided", advice.without_limits)] if advice.without_limits else []
    others += [(f"Cheapest that is {r.band}", r.cheapest) for r in advice.reaches if r.cheapest]
    others += [("Going further", beyond)] if (beyond := further(advice)) else []
    sets = [(["Advised"], advice.choice)]
    for name, other in others:  # a set has one row, under all its names
        if same := next((names for names, c in sets if c.measures == other.measures), None):
            same.append(name.lower())
        else:
            sets.append(([name], other))
    rows: list[list[Cell]] = [
        ["; ".join(own), c.cost, c.figure, *loss_cell(advice, c.loss_avoided), _set_text(advice, c)]
        for own, c in sets
    ]
    named: list[tuple[str, Kind]] = [("Set", "text"), _cost_column(advice)]
    named += [("Top event", "probability"), *loss_column(advice), ("Measures", "text")]
    return Table(OTHER_CHOICES, named, rows) if len(rows) > 1 else None


def measure_table(advice: Advice) -> Table:
    analysis = advice.options.analysis
    return Table(
        "Each measure by itself",
        [
            *columns("text", "Measure", "Chosen", "Owner"),
            _cost_column(advice),
            ("Top event", "probability"),
            ("Gain by itself" + ", of the top event" * advice.options.is_by_loss, "share"),
            *loss_column(advice),
            ("Reduces, or adds", "text"),
        ],
        [
            [
                *(own.name, "Yes" * (own in advice.choice.measures), own.owner, p.cost, p.figure),
                1 - p.figure / analysis.figure if analysis.figure else None,
                *loss_cell(advice, p.loss_avoided),
                effect(analysis.study, own),
            ]
            for p in sorted(advice.options.alone, key=lambda choice: choice.figure)
            for own in p.measures
        ],
    )


def frontier_table(study: Study, frontier: Frontier) -> Table:
    return Table(
        "The lowest top event at each cost",
        [(cost_heading(study), "typed"), ("Top event", "probability"), ("Measures", "text")],
        [[p.cost, p.figure, _names(p.measures)] for p in frontier.packages],
    )


def _lowest_losses(advice: Advice) -> list[tuple[float, float, Sequence[Measure]]]:
    options, found = advice.options, list[tuple[float, float, Sequence[Measure]]]()
    for n in np.lexsort((options.risks, options.costs)):
        if not found or options.risks[n] < found[-1][1] * (1 - 1e-9):
            measures = chosen(options.analysis.study, options.sets[n])
            found.append((float(options.costs[n]), float(options.risks[n]), measures))
    return found


def _limit_lines(advice: Advice, most_cost: float, most_risk: float) -> list[Series]:
    """A limit has no place on a scale of loss, so there the line is at the cost of reaching it."""
    lines = []
    for reach in advice.reaches:
        if not advice.options.is_by_loss:
            words = limit_words(advice.options.analysis, reach.limit)
            name = f"{reach.band.capitalize()} limit: {words}"
            x, y = [0, most_cost], [reach.limit] * 2
        elif reach.cheapest:
            name = f"Least cost to be {reach.band}"
            x, y = [reach.cheapest.cost] * 2, [0, most_risk]
        else:
            continue
        colour = palette.ORANGE if reach.band == "tolerable" else palette.GREEN
        lines.append(Series(name, x, y, colour, "dashed"))
    return lines


def cost_curve(advice: Advice) -> Curves:
    """Of whatever the measures were chosen by: the expected loss, or else the top event."""
    best, options = advice.choice, advice.options
    said: Callable[[float], str] = chance
    if options.is_by_loss and options.loss:
        points, said = _lowest_losses(advice), partial(loss_text, advice)
        left = max((options.loss_now or 0) - (best.loss_avoided or 0), 0)
        y = Axis(f"Expected loss ({options.loss.currency}{per_time(advice)})")
    else:
        points = [(p.cost, p.figure, p.measures) for p in options.frontier.packages]
        left, y = best.figure, units.axis(f"Remaining {units.noun(best.figure)}", best.figure)
    costs, risks = [cost for cost, _, _ in points], [risk for _, risk, _ in points]
    hints = [
        f"{said(risk)}: {listed(shortened(m.name, 30) for m in measures)}"
        for _, risk, measures in points
    ]
    # Its figure is in the legend, where no line can strike it through.
    advised = Series(f"Advised: {said(left)}", [best.cost], [left], palette.VERMILION, "points")
    limits = _limit_lines(advice, max(costs[-1], best.cost), risks[0])
    levels = [*risks, left, *(level for line in limits for level in line.y)]
    if 0 < _WIDEST_LINEAR * min(levels) < max(levels):
        y = replace(y, is_logarithmic=True)
    steps = Series("Lowest at each cost", costs, risks, palette.BLUE, "steps", hints=hints)
    return Curves(Axis(_cost_column(advice)[0]), y, [steps, advised, *limits])
