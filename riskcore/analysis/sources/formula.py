"""A probability from a formula, such as a failure rate over the mission time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from riskcore.study.errors import StudyError
from riskcore.study.formulas.values import draws_of, parameter_values, value_of
from riskcore.study.model import Event, Study


def figures(study: Study, events: Sequence[Event]) -> dict[str, float]:
    values = parameter_values(study)
    return {e.id: value_of(study, e.expression, values) for e in events if e.expression}


def samples(
    study: Study, events: Sequence[Event], rng: np.random.Generator, size: int
) -> Iterator[tuple[str, Any]]:
    try:
        for event, draws in draws_of(study, events, rng, size):
            if np.isnan(draws.min()):
                raise ValueError(event.label)
            yield event.id, draws
    except ValueError as error:
        message = f"Some random draws leave a formula with no value ({error})."
        raise StudyError.of(
            message, "Use a deviate that stays in range, such as a lognormal for a rate."
        ) from None
