"""Where basic events get their probabilities.

A source is a module with `probabilities(study, events)`, which answers for those of the events
that it can. An event takes the first source in SOURCES that answers.
"""

from dataclasses import dataclass

from riskcore.sources import fixed, formula, panel
from riskcore.study.model import Study

FIXED, FORMULA, PANEL = "Fixed", "Formula", "Panel"
SOURCES = {FIXED: fixed.probabilities, FORMULA: formula.probabilities, PANEL: panel.probabilities}


@dataclass(frozen=True)
class Sourced:
    probability: float
    source: str


def resolve(study: Study) -> dict[str, Sourced]:
    """The probability of each basic event that applies and has one."""
    found: dict[str, Sourced] = {}
    for name, source in SOURCES.items():
        waiting = [
            event
            for event in study.events
            if not event.gate and event.applies == "yes" and event.id not in found
        ]
        found |= {key: Sourced(value, name) for key, value in source(study, waiting).items()}
    return found
