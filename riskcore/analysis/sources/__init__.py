"""Where basic events get their probabilities.

A source is a module with `probabilities(study, events)`, which answers for those of the events
that it can, and with `samples(study, events, rng, size)` if it has distributions. An event
takes the first source in SOURCES that answers.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.analysis.sources import data, fixed, formula, overload, panel
from riskcore.study.formulas.values import timed_events
from riskcore.study.model import Study

FIXED, CAPACITY, DATA, FORMULA, PANEL = "Fixed", "Capacity", "Data", "Formula", "Panel"
SOURCES = {FIXED: fixed, CAPACITY: overload, DATA: data, FORMULA: formula, PANEL: panel}
NAMES = {
    FIXED: "fixed probability",
    CAPACITY: "overload",
    DATA: "data model",
    FORMULA: "formula",
    PANEL: "ratings",
}


@dataclass(frozen=True, slots=True)
class Sourced:
    probability: float
    source: str


def resolve(study: Study) -> dict[str, Sourced]:
    """The probability of each basic event that applies and has one."""
    found: dict[str, Sourced] = {}
    waiting = [event for event in study.events if not event.gate and event.applies == "yes"]
    for name, source in SOURCES.items():
        if answers := source.probabilities(study, waiting):
            found |= {key: Sourced(value, name) for key, value in answers.items()}
            waiting = [event for event in waiting if event.id not in answers]
    return found


def sample(
    study: Study, sourced: Mapping[str, Sourced], rng: np.random.Generator, size: int
) -> Iterator[tuple[str, Any]]:
    """Draws of the events whose source has a distribution."""
    for name, source in SOURCES.items():
        if hasattr(source, "samples"):
            events = [e for e in study.events if e.id in sourced and sourced[e.id].source == name]
            yield from source.samples(study, events, rng, size)


def offered(study: Study) -> dict[str, list[str]]:
    """The sources that each event has been given, in order: only the first of them counts."""
    given = {
        FIXED: [event.id for event in study.events if event.probability is not None],
        CAPACITY: [link.event for link in study.overloads],
        DATA: [model.event for model in study.data],
        FORMULA: [event.id for event in study.events if event.expression],
        PANEL: [event for event, row in study.ratings.items() if row],
    }
    found: dict[str, list[str]] = {}
    for source, events in given.items():
        for event in events:
            found.setdefault(event, []).append(source)
    return found


def timed(study: Study, sourced: Mapping[str, Sourced]) -> list[str]:
    """Those of the events whose probability depends on the mission time."""
    by_source = {DATA: data.timed(study), FORMULA: timed_events(study)}
    return [event for event, found in sourced.items() if event in by_source.get(found.source, ())]
