"""A comparison as sentences, a waterfall and tables."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import dropwhile

from riskcore.analysis.comparison import Comparison
from riskcore.analysis.comparison.effects import Step
from riskcore.analysis.comparison.move import INFERRED
from riskcore.analysis.comparison.words import sentence
from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.verdict import undercount
from riskcore.analysis.views import sentences, units
from riskcore.content.charts import Bar, Bars
from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import (
    Yearly,
    alike,
    chance,
    counted,
    like,
    listed,
    scientific,
    share,
    shortened,
    significant,
)
from riskcore.drawing.palette import BLUE, GREY, VERMILION

Names = tuple[str, str]  # of the earlier study and the later, as they read inside a sentence
_ORDER_MATTERS = "Each change's effect depends on those counted before it."
ORDER = (
    "The changes are made one after another, so their effects add up to the difference. "
    f"{_ORDER_MATTERS}"
)
_MOST_DETAILS = 40
_LEAST_WRITTEN_OUT = 1e-9


def _results(found: Comparison) -> tuple[Analysis, Analysis] | None:
    before, after = found.before.analysis, found.after.analysis
    return (before, after) if before and after else None


def _span(analysis: Analysis) -> str:
    return "" if analysis.has_frequency else sentences.span(analysis)


def figure_text(analysis: Analysis) -> str:
    return f"{chance(analysis.figure, 3)}{_span(analysis)}"


def _told(found: Comparison, value: float, digits: int = 2) -> str:
    """Every figure of one comparison is in the notation that its two results call for."""
    ends = [side.analysis.figure for side in (found.before, found.after) if side.analysis]
    if found.start is not None:
        ends[0] = found.start
    text, is_yearly = chance(value, digits), isinstance(value, Yearly)
    if not value or (value >= 0.1 and not is_yearly):
        return text
    if any("×" in end for end in alike(*ends)) or value < _LEAST_WRITTEN_OUT:
        return scientific(value, digits).removesuffix(" × 10⁰") + " a year" * is_yearly
    rounded = Decimal(f"{value:.{digits - 1}e}")
    return f"{rounded:,f} a year" if is_yearly else f"{rounded.scaleb(2):f}%"


def _from_to(found: Comparison, before: float, after: float) -> str:
    """ "from 0.020 to 0.030 a year (50% higher)", with the digits that tell the two apart."""
    for digits in (2, 3, 4):
        start, end = (_told(found, value, digits) for value in (before, after))
        if start != end:
            break
    text = f"from {start.removesuffix(' a year')} to {end}"
    if not (before and after):
        return text
    if (ratio := after / before) < 2:
        return f"{text} ({share(abs(ratio - 1))} {'lower' if ratio < 1 else 'higher'})"
    more = "often" if isinstance(after, Yearly) else "likely"
    return f"{text} ({significant(ratio, 2)} times as {more})"


def range_text(found: Comparison, analysis: Analysis) -> str:
    """In the unit of the effects. Blank if the result has no range."""
    if not (own := result_range(analysis)):
        return ""
    ends, span = [own.p5, own.p95], _span(analysis)
    if isinstance(found.start, Yearly) and not analysis.has_frequency and own.p95 < 1:
        years = analysis.period.stated_years or 1
        ends, span = [Yearly(-math.log1p(-end) / years) for end in ends], ""
    low, high = (_told(found, end) for end in ends)
    return f"{'about' if low == high else low.removesuffix(' a year') + ' to'} {high}{span}"


def moved_since(then: Analysis | None, now: Analysis) -> str:
    """Blank if the result reads as it did."""
    before, after = figure_text(then) if then else "none", figure_text(now)
    return f"the result has gone from {before} to {after}" * (before != after)


def is_like_for_like(found: Comparison) -> bool:
    """Whether both results are in one unit, and for one period."""
    if not (found.has_effects and (both := _results(found))):
        return False
    before, after = both
    if after.has_frequency or all(map(sentences.is_on_demand, both)):
        return True
    # "12 months" and "one year" are one period.
    is_as_long = math.isclose(before.period.years, after.period.years, rel_tol=0.02)
    are_timed = all(side.period.stated_years for side in both)
    is_same_kind = sentences.is_on_demand(before) == sentences.is_on_demand(after)
    return is_as_long and is_same_kind and (are_timed or _span(before) == _span(after))


def headline(found: Comparison, names: Names) -> str:
    if not (both := _results(found)):
        sides = zip(names, (found.before, found.after), strict=True)
        return f"There is no result in {' or in '.join(n for n, s in sides if not s.analysis)}."
    after = both[1]
    if found.start is None or not is_like_for_like(found):
        old, new = (
            f"a {units.noun(side.figure)} of {_told(found, side.figure)}{_span(side)}"
            for side in both
        )
        return f"Against {names[0]}, the top event goes from {old} to {new}."
    lead = f"Against {names[0]}, the estimate"
    if math.isclose(found.start, after.figure, rel_tol=1e-9):
        return f"{lead} stays at {_told(found, after.figure)}."
    verb = "falls" if after.figure < found.start else "rises"
    # A slide's title may be all that is read.
    but = ", but the way of estimating has changed" * bool(_ways(found))
    return f"{lead} {verb} {_from_to(found, found.start, after.figure)}{but}."


def cautions(found: Comparison, names: Names) -> list[str]:
    if not (both := _results(found)):
        sides = zip(names, (found.before, found.after), strict=True)
        return [f"In {name}: {side.lack}" for name, side in sides if not side.analysis]
    texts = [
        f"The {which} result is too low: {why}."
        for which, side in zip(("earlier", "later"), both, strict=True)
        if (why := undercount(side))
    ]
    if not found.is_same_event:
        texts.append(f"The top event is another one: it was {sentences.quoted(both[0].top)}.")
    if found.start is None:
        texts.append(
            "One result is a probability and one a frequency. These two cannot be compared, so "
            "no effects are given."
        )
    elif not is_like_for_like(found):
        texts.append(
            "The two figures are not for the same period, so their difference is not only a "
            "change in the risk."
        )
    texts += _by_way_of_estimating(found)
    if found.start and both[0].has_frequency != both[1].has_frequency:
        texts.append(
            f"The earlier result was a probability of {_told(found, both[0].figure)}"
            f"{_span(both[0])}. As a frequency, that is {_told(found, found.start)}."
        )
    return texts


def like_for_like_steps(found: Comparison) -> list[Step] | None:
    """Those that move the result once it is estimated in the later way. None if the way of
    estimating is tangled up with them."""
    steps = list(dropwhile(lambda step: all(step.change.ways), found.steps))
    rest = [step for step in steps if step.effect]
    return None if any(any(step.change.ways) for step in rest) else rest


def _ways(found: Comparison) -> list[str]:
    return list(dict.fromkeys(way for step in moving(found) for way in step.change.ways if way))


def _by_way_of_estimating(found: Comparison) -> list[str]:
    """A result that moves with the way of estimating must not pass for a change on the ground."""
    steps, rest = moving(found), like_for_like_steps(found)
    if not (named := _ways(found)):
        return []
    ways = f"the new way of estimating ({listed(named, 8)})"
    if rest is None:
        return [
            f"Part of the difference comes from {ways}, and need not be a change in the real "
            "risk. That part has no figure, since it cannot be told apart from other changes."
        ]
    why = "That need not be a change in the real risk."
    why += f" {INFERRED}" * any(INFERRED in step.change.details for step in steps)
    if not rest:
        return [f"All of the difference comes from {ways}. {why}"]
    start, middle, end = (
        figure or 0 for figure in (found.start, steps[-len(rest) - 1].figure, rest[-1].figure)
    )
    return [
        f"By itself, {ways} takes the result {_from_to(found, start, middle)}. {why}",
        f"Changes to the causes and the tree then take it {_from_to(found, middle, end)}.",
    ]


def effect_text(found: Comparison, effect: float | None) -> str:
    """ "+0.012 a year"; or, where the results read as percentages, "−1.2 points" of those."""
    if not effect:
        return "" if effect is None else "none"
    text = _told(found, like(effect, abs(effect))).replace("%", " points")
    return ("+" if effect > 0 else "\N{MINUS SIGN}") + text.replace("over ", "")


def moving(found: Comparison) -> list[Step]:
    return [step for step in found.steps if step.effect]


def largest(steps: Sequence[Step], most: int) -> list[Step]:
    return sorted(steps, key=lambda step: -abs(step.effect or 0))[:most]


def tally(found: Comparison) -> str:
    total = sum(step.count for step in found.steps)
    if not total:
        return "Nothing changed."
    lead = f"There {'is' if total == 1 else 'are'} {counted(total, 'change')}."
    still = total - sum(step.count for step in moving(found))
    if not (found.has_effects and still):
        return lead
    if still == total:
        return f"{lead} {'It does not move' if total == 1 else 'None moves'} the result."
    return f"{lead} Of these, {still:,} {'does' if still == 1 else 'do'} not move the result."


def waterfall(found: Comparison, names: Names, most: int = 12) -> Bars | None:
    """The largest effects in their order, then all the others as one. Where not all fit, the way
    of estimating is one bar, so that none of it is netted against a change on the ground."""
    if not (moving(found) and (both := _results(found))):
        return None
    after = both[1]
    steps, rows = moving(found), list[tuple[str, float]]()
    if len(steps) > most and (real := like_for_like_steps(found)) and len(real) < len(steps):
        total = math.fsum(step.effect or 0 for step in steps[: -len(real)])
        steps, rows, most = real, [("The new way of estimating", after.in_unit(total))], most - 1
    shown = {id(step) for step in largest(steps, most - (len(steps) > most))}
    rows += [(step.change.what, step.effect or 0) for step in steps if id(step) in shown]
    if rest := [step for step in steps if id(step) not in shown]:
        label = counted(sum(step.count for step in rest), "other change")
        rows.append((label, after.in_unit(math.fsum(step.effect or 0 for step in rest))))
    level = found.start or after.in_unit(0)
    first, last = _told(found, level), _told(found, after.figure)
    bars = [Bar(sentence(names[0]), level, first, GREY)]
    for label, effect in rows:
        # The axis and both ends give the unit, which leaves the bars more room.
        text, colour = (
            effect_text(found, effect).removesuffix(" a year"),
            VERMILION if effect > 0 else BLUE,
        )
        bars.append(Bar(label, level + effect, text, colour, start=level))
        level += effect
    bars.append(Bar(sentence(names[1]), after.figure, last, GREY))
    return Bars(units.top_axis(after.figure), bars)


def result_table(found: Comparison, names: Names, *, has_ranges: bool = True) -> Table:
    rows: list[Sequence[Cell]] = []
    for name, side in zip(names, (found.before, found.after), strict=True):
        if analysis := side.analysis:
            result = f"{_told(found, analysis.figure, 3)}{_span(analysis)}"
            if isinstance(found.start, Yearly) and not analysis.has_frequency:
                result = f"{_told(found, found.start, 3)} ({result})"
            ends = has_ranges and range_text(found, analysis)
            row = [sentence(name), analysis.top.name, result, ends or "none: its figures are fixed"]
        else:
            row = [sentence(name), "", "No result", ""]
        rows.append(row[: 3 + has_ranges])
    headings = ("Version", "Top event", "Result", "Range, 5% to 95%")[: 3 + has_ranges]
    return Table("Before and after", columns("text", *headings), rows)


def detail_lines(step: Step) -> list[str]:
    lines = step.change.details
    more = [f"and {len(lines) - _MOST_DETAILS:,} more"] * (len(lines) > _MOST_DETAILS)
    return [*(shortened(line, 300) for line in lines[:_MOST_DETAILS]), *more]


def change_tables(found: Comparison) -> list[Table]:
    def listing(title: str, steps: Sequence[Step]) -> Table:
        return Table(title, columns("text", "Change"), [[s.change.what] for s in steps], 200)

    if not found.has_effects:
        return [listing("What changed", found.steps)] * bool(found.steps)
    rows = [
        [step.change.what, effect_text(found, step.effect), _told(found, step.figure or 0, 3)]
        for step in moving(found)
    ]
    named = columns("text", "Change", "Effect", "Result after it")
    still = listing("Changes that do not move it", [s for s in found.steps if not s.effect])
    return [t for t in (Table("Changes that move the result", named, rows, 200), still) if t.rows]


def detail_table(found: Comparison) -> Table | None:
    """A row for each fact. A change is named on its first."""
    rows = [
        ["" if number else step.change.what, shortened(line, 300)]
        for step in found.steps
        for number, line in enumerate(step.change.details)
    ]
    return (
        Table("The changes in detail", columns("text", "Change", "Detail"), rows, 200)
        if rows
        else None
    )


def order_note(found: Comparison, *, is_brief: bool = False) -> str:
    steps = moving(found)
    has_points = any("points" in effect_text(found, step.effect) for step in steps)
    order = _ORDER_MATTERS if is_brief else ORDER
    last = found.after.analysis
    has_outcomes = found.has_effects and bool(found.steps and last and last.study.outcomes)
    is_joint = any("(together with" in step.change.what for step in steps)
    joint = "Changes that cannot be told apart have one effect together."
    outcomes = "Effects are on the top event: its outcomes may have moved in other ways."
    return " ".join(
        [order] * (len(steps) > 1)
        + [joint] * (is_joint and not is_brief)
        + ["Points are percentage points."] * has_points
        + [outcomes] * (has_outcomes and not is_brief)
    )
