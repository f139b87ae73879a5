"""People know events and experts by name. An id shows only where nothing else tells two apart."""

from collections import Counter
from collections.abc import Mapping

from riskcore.elicitation.questions import titles
from riskcore.study.model import Study


def _told_apart(names: Mapping[str, str]) -> dict[str, str]:
    uses = Counter(names.values())
    return {key: f"{name} ({key})" if uses[name] > 1 else name for key, name in names.items()}


def event_names(study: Study) -> dict[str, str]:
    own = {event.id: event.name for event in study.events} | titles(study.events)
    return _told_apart(own | {item.id: item.name for item in study.items})


def expert_names(study: Study) -> dict[str, str]:
    return _told_apart({expert.id: expert.role or expert.id for expert in study.experts})
