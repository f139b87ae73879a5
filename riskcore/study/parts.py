"""The optional parts of a study. Each has a folder here, with its `records` and its `rules`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from riskcore.study.bowtie import rules as bowtie
from riskcore.study.capacity import rules as capacity
from riskcore.study.data_models import rules as data_models
from riskcore.study.dependencies import rules as dependencies
from riskcore.study.errors import Faults
from riskcore.study.fire import rules as fire
from riskcore.study.human_factors import rules as human_factors
from riskcore.study.model import Study


class Rules(Protocol):
    @property
    def RULES(self) -> Sequence[tuple[str, Callable[[Study], Faults]]]:  # noqa: N802
        """Each with the table whose rows it judges."""

    def follow_events(
        self, study: Study, ids: Mapping[str, str], basic: Mapping[str, str]
    ) -> Study:
        """From old ids to new: of all the events that remain, and of those that are basic."""


PARTS: tuple[Rules, ...] = (data_models, dependencies, bowtie, fire, human_factors, capacity)
