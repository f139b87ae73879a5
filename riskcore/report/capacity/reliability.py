"""How likely an overload is, period by period."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import cycle

import numpy as np
from scipy.special import ndtri

from riskcore.capacity import reallocation, system
from riskcore.capacity.system import Stage
from riskcore.drawing import palette
from riskcore.report.content import Axis, Curves, Series
from riskcore.report.tables import Cell, Table, columns
from riskcore.study.model import Study
from riskcore.study.periods import past_periods
from riskcore.wording import chance, shortened

_INDEX_SHOWN = 20


class Capacity:
    def __init__(self, study: Study) -> None:
        self.study, self.target = study, study.settings.target_overload
        self.operated = system.systems(study)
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
        return system.whole(stages).probability > self.target

    def finding(self) -> str:
        missed = [period for period, stages in self.operated.items() if self.misses(stages)]
        aim = f"its target of at most {chance(self.target)} overload"
        if not missed:
            return f"The system meets {aim} in every period."
        is_always = len(missed) == len(self.operated) > 1
        return f"The system misses {aim} " + (
            "in every period." if is_always else f"first in {self.label(missed[0])}."
        )

    def cause(self) -> str:
        """Of the present, unless only other periods miss the target."""
        missed = [p for p in (self.past[-1], *self.operated) if self.misses(self.operated[p])]
        period = missed[0] if missed else self.past[-1]
        betas = {
            key: beta
            for stage in self.operated[period]
            for key, beta in zip(stage.ids, stage.betas(), strict=True)
        }
        weakest = min(betas, key=betas.__getitem__)
        own = chance(system.series(np.array([betas[weakest]])).probability)
        return (
            f"In {self.label(period)} the weakest facility is “{self.names[weakest]}”, whose "
            f"chance of overload is {own}."
        )

    def period_table(self) -> Table:
        rows: list[list[Cell]] = []
        for period, stages in self.operated.items():
            found, best = (
                system.whole(stages),
                system.whole(self.reallocated[period]).beta if reallocation.fits(stages) else None,
            )
            rows.append(
                [
                    self.label(period),
                    found.beta,
                    found.probability,
                    *system.ditlevsen(stages),
                    best,
                    "None fits" * (best is None),
                ]
            )
        names = ("Chance of overload", "Ditlevsen, from", "Ditlevsen, to")
        return Table(
            "The system, by period",
            [
                ("Period", "text"),
                ("Index β", "score"),
                *columns("probability", *names),
                ("β reallocated", "score"),
                ("Note", "text"),
            ],
            rows,
        )

    def part_table(self, periods: Sequence[str]) -> Table:
        rows: list[list[Cell]] = []
        for period in periods:
            for stage in self.operated[period]:
                own = stage.reliability
                rows.append(
                    [
                        period,
                        f"All of {stage.name or 'the stage'}",
                        float(stage.capacity.sum()),
                        round(float(stage.demand.sum()), 1),
                        own.beta,
                        own.probability,
                        *system.ditlevsen([stage]),
                    ]
                )
                rows += [
                    [
                        period,
                        self.names[key],
                        c,
                        round(d, 1),
                        beta,
                        system.series(np.array([beta])).probability,
                        None,
                        None,
                    ]
                    for key, c, d, beta in zip(
                        stage.ids,
                        stage.capacity.tolist(),
                        stage.demand.tolist(),
                        stage.betas().tolist(),
                        strict=True,
                    )
                ]
        unit = f" ({self.study.settings.unit})".removesuffix(" ()")
        return Table(
            "Stages and facilities",
            [
                *columns("text", "Period", "Part"),
                *columns("typed", f"Capacity{unit}", f"Demand{unit}"),
                ("Index β", "score"),
                *columns("probability", "Chance of overload", "Ditlevsen, from", "Ditlevsen, to"),
            ],
            rows,
            40,
        )

    def index_chart(self, lines: Mapping[str, Mapping[str, Sequence[Stage]]]) -> Curves:
        """The index of each named line of periods. It is cut off at ±20, where nothing changes."""
        is_dated = all(period.isdecimal() for period in self.operated)
        x = {
            period: float(period) if is_dated else n
            for n, period in enumerate(self.operated, start=1)
        }
        series = [
            Series(
                name,
                [x[p] for p in line],
                np.clip(
                    [system.whole(stages).beta for stages in line.values()],
                    -_INDEX_SHOWN,
                    _INDEX_SHOWN,
                ).tolist(),
                colour,
                "line" if len(line) > 1 else "points",
            )
            for (name, line), colour in zip(lines.items(), cycle(palette.SERIES))
        ]
        aim = float(np.clip(-ndtri(self.target), -_INDEX_SHOWN, _INDEX_SHOWN))
        series.append(
            Series("Target", [min(x.values()), max(x.values())], [aim, aim], palette.GREY, "dashed")
        )
        forecast = f" (forecast after {self.past[-1]})" * (len(self.past) < len(x))
        return Curves(
            Axis(f"Period{forecast}", "year"), Axis("Reliability index β: higher is safer"), series
        )

    def trend_chart(self) -> Curves:
        fitting = {
            period: stages
            for period, stages in self.reallocated.items()
            if reallocation.fits(stages)
        }
        return self.index_chart(
            {
                "As operated": self.operated,
                **({"Reallocated, where it fits": fitting} if fitting else {}),
            }
        )
