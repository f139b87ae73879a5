"""A figure is a probability or a frequency. Headings, axes and comparisons follow which it is."""

from collections.abc import Iterable

import numpy as np

from riskcore.analysis.quantified_tree import hidden_share
from riskcore.analysis.result import Analysis
from riskcore.content.charts import Axis
from riskcore.content.wording import Yearly
from riskcore.study.durations import HOURS_IN_YEAR
from riskcore.study.model import Event


def noun(figure: float) -> str:
    return "frequency" if isinstance(figure, Yearly) else "probability"


def nouns(figures: Iterable[object]) -> str:
    """For a column: "probability", "frequency", or "frequency or probability"."""
    found = {noun(figure) for figure in figures if isinstance(figure, float)}
    return " or ".join(sorted(found)) or "probability"


def axis(title: str, model: float, *, is_logarithmic: bool = False) -> Axis:
    """In the unit of the figure `model`."""
    if isinstance(model, Yearly):
        return Axis(f"{title} (times a year)", "frequency", is_logarithmic)
    return Axis(title, "probability", is_logarithmic)


def top_axis(model: float, *, is_logarithmic: bool = False) -> Axis:
    title = f"{noun(model).capitalize()} of the top event"
    return axis(title, model, is_logarithmic=is_logarithmic)


def are_alike(*figures: float) -> bool:
    return len(set(map(noun, figures))) < 2


def difference(before: float, after: float) -> float | None:
    return after / before - 1 if before and are_alike(before, after) else None


def is_tested(event: Event, given: float) -> bool:
    """Whether the figure given is the rate of a hidden failure, which proof tests find."""
    return isinstance(given, Yearly) and not event.occurs and bool(event.test_interval_hours)


def in_tree(event: Event, given: float) -> float:
    """A proof-tested event is given a rate, but counts with its probability on demand."""
    if not is_tested(event, given):
        return given
    return float(hidden_share(np.array(given * (event.test_interval_hours or 0) / HOURS_IN_YEAR)))


def event_figure(analysis: Analysis, event: str) -> float:
    """Of a basic event."""
    return in_tree(analysis.events[event], analysis.sourced[event].figure)
