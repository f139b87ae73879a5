"""A probability from the capacity model: a facility's, a stage's or the system's overload."""

from collections.abc import Sequence

from riskcore.study.capacity.periods import period_named
from riskcore.study.model import Event, Study


def figures(study: Study, events: Sequence[Event]) -> dict[str, float]:
    if not study.overloads:
        return {}
    from riskcore.analysis.sources import reliability

    wanted, systems, found = {event.id for event in events}, reliability.systems(study), {}
    for link in (link for link in study.overloads if link.event in wanted):
        stages = systems[period_named(study, link.period)]
        own = [
            stage.betas()[[stage.ids.index(link.of)]] for stage in stages if link.of in stage.ids
        ]
        part = (
            reliability.series(own[0])
            if own
            else reliability.whole([s for s in stages if link.of in ("", s.name)])
        )
        found[link.event] = part.probability
    return found
