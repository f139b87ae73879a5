"""Where basic events get their probabilities.

A source is a module with `probabilities(study, events)`, which answers for those of the events
that it can, and with `samples(study, events, rng, size)` if it has distributions. An event
takes the first source in SOURCES that answers.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.sources import capacity, data, fixed, formula, panel
from riskcore.study.model import Study

FIXED, DATA, FORMULA, PANEL = "Fixed", "Data", "Formula", "Panel"
SOURCES = {FIXED: fixed, "Capacity": capacity, DATA: data, FORMULA: formula, PANEL: panel}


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
