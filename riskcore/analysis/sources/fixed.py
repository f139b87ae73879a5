"""A probability or a frequency typed in directly. It comes before ratings, which are kept."""

from collections.abc import Sequence

from riskcore.content.wording import Yearly
from riskcore.study.model import Event, Study


def figures(_study: Study, events: Sequence[Event]) -> dict[str, float]:
    found = {event.id: event.probability for event in events if event.probability is not None}
    return found | {e.id: Yearly(e.frequency) for e in events if e.frequency is not None}
