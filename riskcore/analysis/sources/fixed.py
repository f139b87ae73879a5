"""A probability typed in directly. It takes precedence over ratings, which are kept."""

from collections.abc import Sequence

from riskcore.study.model import Event, Study


def probabilities(_study: Study, events: Sequence[Event]) -> dict[str, float]:
    return {event.id: event.probability for event in events if event.probability is not None}
