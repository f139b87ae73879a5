"""The one period that a result is for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from riskcore.analysis import sources
from riskcore.content.wording import Yearly
from riskcore.study.durations import in_words, years_in
from riskcore.study.graph import events_by_id
from riskcore.study.model import Study


@dataclass(frozen=True)
class Period:
    """A study states a period, and its mission time follows. Only a file can give both."""

    stated: str
    mission_years: float
    has_rates: bool
    has_ratings: bool

    @classmethod
    def of(cls, study: Study, sourced: Mapping[str, sources.Sourced]) -> Self:
        return cls(
            study.settings.period,
            study.settings.mission_years,
            bool(sources.timed(study, sourced)) or _any_occurs(study, sourced),
            # A stated meaning has its own unit, and needs no period.
            (study.settings.curve == "onisawa" and _any_rated_over_period(study, sourced))
            or _any_estimated_over_period(study, sourced),
        )

    @property
    def stated_years(self) -> float | None:
        return years_in(self.stated)

    def lasts(self, years: float) -> bool:
        # A month is 730 hours here, and 720 or 744 elsewhere.
        return math.isclose(self.stated_years or 0, years, rel_tol=0.02)

    @property
    def agrees(self) -> bool:
        return self.lasts(self.mission_years)

    @property
    def years(self) -> float:
        return self.mission_years if self.has_rates else self.stated_years or self.mission_years

    @property
    def words(self) -> str:
        """Never a period that the figure was not worked out for. Blank where there is none."""
        if self.agrees or not self.has_rates:
            return self.stated
        if self.stated and self.stated_years is None:
            return f"{self.stated} (taken as {in_words(self.mission_years)})"
        return "" if self.has_ratings else in_words(self.mission_years)


def _any_rated_over_period(study: Study, sourced: Mapping[str, sources.Sourced]) -> bool:
    rated = {key for key, own in sourced.items() if own.source == sources.PANEL}
    return any(event.id in rated and event.implied_kind != "on-demand" for event in study.events)


def _any_estimated_over_period(study: Study, sourced: Mapping[str, sources.Sourced]) -> bool:
    estimated = {key for key, own in sourced.items() if own.source == sources.NUMBERS}
    return any(event.id in estimated and not event.implied_kind for event in study.events)


def _any_occurs(study: Study, sourced: Mapping[str, sources.Sourced]) -> bool:
    events = events_by_id(study)
    return any(events[key].occurs for key, own in sourced.items() if isinstance(own.figure, Yearly))
