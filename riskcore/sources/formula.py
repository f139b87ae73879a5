"""A probability from a formula, such as a failure rate over the mission time."""

from collections.abc import Sequence

from riskcore.study.formulas import parameter_values, value_of
from riskcore.study.model import Event, Study


def probabilities(study: Study, events: Sequence[Event]) -> dict[str, float]:
    values = parameter_values(study)
    return {e.id: float(value_of(study, e.expression, values)) for e in events if e.expression}
