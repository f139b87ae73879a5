"""A study's stages in each period: as operated, and with their demand reallocated."""

from collections.abc import Sequence
from functools import cached_property

from riskcore.analysis.sources import reliability
from riskcore.analysis.sources.reliability import Stage
from riskcore.content.wording import shortened
from riskcore.methods.capacity import reallocation
from riskcore.study.capacity.periods import past_periods
from riskcore.study.model import Study


class Capacity:
    def __init__(self, study: Study) -> None:
        self.study, self.target = study, study.settings.target_overload
        self.operated = reliability.systems(study)
        self.past = past_periods(study)
        self.names = {facility.id: shortened(facility.name, 60) for facility in study.facilities}

    @cached_property
    def reallocated(self) -> dict[str, list[Stage]]:
        """Where no allocation fits, this is a best effort."""
        return {period: self.reallocated_in(period) for period in self.operated}

    def reallocated_in(self, period: str) -> list[Stage]:
        return list(map(reallocation.reallocated, self.operated[period]))

    def label(self, period: str) -> str:
        return period if period in self.past else f"{period} (forecast)"

    def quantity(self, value: float) -> str:
        return (
            f"{value:,.0f} {self.study.settings.unit}".strip()
            if abs(value) >= 10
            else f"{value:.2g} {self.study.settings.unit}".strip()
        )

    def misses(self, stages: Sequence[Stage]) -> bool:
        return reliability.whole(stages).probability > self.target

    def best_beta(self, period: str) -> float | None:
        """After reallocation; None where no allocation fits."""
        is_possible = reallocation.fits(self.operated[period])
        return reliability.whole(self.reallocated[period]).beta if is_possible else None
