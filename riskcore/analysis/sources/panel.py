"""A probability from the panel's ratings."""

from collections.abc import Sequence

from riskcore.elicitation.panel import estimates
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.model import Event, Study


def probabilities(study: Study, events: Sequence[Event]) -> dict[str, float]:
    found = {} if weight_gaps(study) else estimates(study)
    return {event.id: found[event.id].probability for event in events if event.id in found}
