"""Capacity reliability, in sentences, tables and pictures."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import cycle, islice

import numpy as np
from scipy.special import ndtri

from riskcore.capacity import reallocation, sequences, system
from riskcore.capacity.system import Stage
from riskcore.drawing import palette
from riskcore.drawing.branches import Branch, draw_branches
from riskcore.drawing.svg import Picture, picture, text
from riskcore.drawing.text import wrap
from riskcore.report.content import Axis, Curves, Series
from riskcore.report.tables import Cell, Table, columns
from riskcore.study.model import Study
from riskcore.study.periods import past_periods
from riskcore.wording import chance, listed, shortened

SEQUENCES, _STEPS_DRAWN, _BOXES_IN_COLUMN, _INDEX_SHOWN = 12, 4, 10, 20
_POLICY_STEPS = (0.1, 0.2, 0.5)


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

    def finding(self) -> str:
        missed = [
            period
            for period, stages in self.operated.items()
            if system.whole(stages).probability > self.target
        ]
        aim = f"its target of at most {chance(self.target)} overload"
        if not missed:
            return f"The system meets {aim} in every period."
        is_always = len(missed) == len(self.operated) > 1
        return f"The system misses {aim} " + (
            "in every period." if is_always else f"first in {self.label(missed[0])}."
        )

    def cause(self) -> str:
        period = next(
            (
                p
                for p, stages in self.operated.items()
                if system.whole(stages).probability > self.target
            ),
            self.past[-1],
        )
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

    def reallocation_summary(self, period: str) -> str:
        before, after = (
            system.whole(stages) for stages in (self.operated[period], self.reallocated_in(period))
        )
        if short := [
            f"“{shortened(s.name, 40) or 'the system'}” by {self.quantity(s.shortfall)}"
            for s in self.operated[period]
            if s.shortfall
        ]:
            return (
                f"No allocation fits in {self.label(period)}: demand exceeds the capacity of "
                f"{listed(short)}. Any figure here is only a best effort."
            )
        return (
            f"In {self.label(period)}, reallocation takes the chance of overload from "
            f"{chance(before.probability)} to {chance(after.probability)}."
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

    def move_table(self, period: str) -> Table:
        rows: list[list[Cell]] = []
        for before, after in zip(self.operated[period], self.reallocated_in(period), strict=True):
            figures = (
                np.array(
                    [before.capacity, before.demand, after.demand, after.demand - before.demand]
                ).round(1)
                + 0.0
            )
            rows += [
                [self.names[key], *own, a, b]
                for key, own, a, b in zip(
                    before.ids,
                    figures.T.tolist(),
                    before.betas().tolist(),
                    after.betas().tolist(),
                    strict=True,
                )
            ]
        title = (
            f"To move in {period}"
            + f", in {self.study.settings.unit}" * bool(self.study.settings.unit)
            + " (best effort)" * (not reallocation.fits(self.operated[period]))
        )
        return Table(
            title,
            [
                ("Facility", "text"),
                *columns("typed", "Capacity", "Before", "After", "To move"),
                *columns("score", "β before", "β after"),
            ],
            rows,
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

    def policies(self) -> dict[str, dict[str, list[Stage]]]:
        changes = {f"Capacity +{step:.0%}": (1 + step, 1.0) for step in _POLICY_STEPS} | {
            f"Demand −{step:.0%}": (1.0, 1 - step) for step in _POLICY_STEPS
        }
        return {
            name: {p: [s.scaled(*factors) for s in stages] for p, stages in self.operated.items()}
            for name, factors in ({"No change": (1.0, 1.0)} | changes).items()
        }

    def policy_summary(self, lines: Mapping[str, Mapping[str, Sequence[Stage]]]) -> str:
        latest = self.past[-1]
        enough = [
            name
            for name, line in lines.items()
            if system.whole(line[latest]).probability <= self.target
        ]
        if len(enough) in (0, len(lines)):
            return (
                f"In {latest}, {'every one' if enough else 'none'} of these policies would "
                "meet the target."
            )
        return f"In {latest}, the target would be met with: {listed(enough, 5, 'or')}."

    def policy_table(self, lines: Mapping[str, Mapping[str, Sequence[Stage]]]) -> Table:
        rows: list[list[Cell]] = []
        for name, line in lines.items():
            missed = next(
                (
                    self.label(p)
                    for p, stages in line.items()
                    if system.whole(stages).probability > self.target
                ),
                "Never",
            )
            latest = system.whole(line[self.past[-1]])
            rows.append([name, latest.beta, latest.probability, missed])
        return Table(
            "Policies",
            [
                ("Policy", "text"),
                (f"β in {self.past[-1]}", "score"),
                ("Chance of overload then", "probability"),
                ("First misses the target in", "text"),
            ],
            rows,
        )

    def stage_picture(self, stages: Sequence[Stage]) -> Picture:
        body, x, tallest = [], 4.0, 0
        for number, stage in enumerate(stages):
            body.append(
                text(
                    f"{'→ ' * bool(number)}{shortened(stage.name, 26) or 'Facilities'}: "
                    f"{chance(stage.reliability.probability)}",
                    x,
                    12,
                    13,
                    is_bold=True,
                )
            )
            for place, (key, beta) in enumerate(zip(stage.ids, stage.betas(), strict=True)):
                column, row = divmod(place, _BOXES_IN_COLUMN)
                left, top, risk = (
                    x + 250 * column,
                    26 + 28 * row,
                    system.series(np.array([beta])).probability,
                )
                colour = (
                    palette.GREEN
                    if risk <= self.target
                    else palette.ORANGE
                    if risk <= 0.5
                    else palette.VERMILION
                )
                body.append(
                    f'<rect x="{left}" y="{top}" width="242" height="24" rx="3" fill="{colour}" '
                    f'fill-opacity="0.35" stroke="{colour}"/>'
                )
                body += [
                    text(wrap(self.names[key], 160, 13, 1)[0], left + 6, top + 12, 13),
                    text(chance(risk), left + 170, top + 12, 13, is_bold=True),
                ]
                tallest = max(tallest, top + 28)
            x += 250 * -(-len(stage.ids) // _BOXES_IN_COLUMN) + 16
        body.append(
            text(
                "Chance of overload. Green meets the target; red is likelier than not.",
                4,
                tallest + 10,
                12,
                is_soft=True,
            )
        )
        return picture(body, max(x - 20, 360), tallest + 22, "The stages")

    def cascades(self, stages: Sequence[Stage]) -> tuple[str, list[Picture], list[Table]]:
        """Which facilities fail first, each stage's likeliest cascades, and the tables of both."""
        found = [sequences.Cascades(stage) for stage in stages]
        critical = [
            (stage.name, own.by_first_failure()) for stage, own in zip(stages, found, strict=True)
        ]
        firsts = [
            f"“{self.names[key]}”"
            for _, ranking in critical
            for key, value in islice(ranking.items(), 1)
            if value > -math.inf
        ]
        finding = (
            f"The likeliest cascades start at {listed(firsts)}."
            if firsts
            else "No cascade can start."
        )

        def onward(cascades: Sequence[sequences.Cascade], depth: int) -> list[Branch]:
            branches = []
            for key in dict.fromkeys(cascade.steps[depth][0] for cascade in cascades):
                own = [cascade for cascade in cascades if cascade.steps[depth][0] == key]
                deeper = (
                    onward(own, depth + 1)
                    if depth + 1 < min(_STEPS_DRAWN, len(own[0].steps))
                    else []
                )
                branches.append(
                    Branch(
                        self.names[key],
                        chance(math.exp(own[0].steps[depth][1])),
                        deeper,
                        (palette.VERMILION, 0.2),
                    )
                )
            return branches

        pictures = [
            draw_branches(
                Branch(
                    stage.name or "Facilities", children=onward(list(islice(own, SEQUENCES)), 0)
                ),
                [],
            )
            for stage, own in zip(stages, found, strict=True)
        ]
        ranking = Table(
            "Critical facilities",
            [
                *columns("text", "Stage", "Facility"),
                ("Rank", "count"),
                ("Likeliest cascade that it starts", "probability"),
            ],
            [
                [name, self.names[key], rank, math.exp(value)]
                for name, own in critical
                for rank, (key, value) in enumerate(own.items(), start=1)
            ],
        )
        rows = [
            (math.exp(c.log_probability), " → ".join(self.names[key] for key, _ in c.steps))
            for c in sequences.likeliest(found, SEQUENCES)
        ]
        return (
            finding,
            pictures,
            [
                ranking,
                Table(
                    "The likeliest sequences",
                    [("Probability", "probability"), ("Order of failure, stage by stage", "text")],
                    rows,
                    4,
                ),
            ],
        )
