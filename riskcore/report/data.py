"""The keys of `riskcore analyze --json` that need no fault tree."""

from typing import Any

from riskcore import hfacs
from riskcore.fire.harm import scene_of
from riskcore.report import fire as fires
from riskcore.report import human_factors
from riskcore.study.model import Study


def method_data(study: Study) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if study.factors:
        tally = hfacs.tally(study)
        levels = {
            name: {"count": count, "share": tally.share(count)}
            for name, count in tally.levels.items()
            if count or study.taxonomy
        }
        found["hfacs"] = {"levels": levels}
    if study.fire:
        scene = scene_of(study.fire, study.gauges)
        columns = {name: values.tolist() for name, values in fires.profile(scene).items()}
        found["fire"] = {
            "diameter": scene.flame.diameter_m,
            "flame_length": scene.flame.length_m,
            "emissive_power": scene.flame.emissive_power_kw_m2,
            "expected_deaths": scene.expected_deaths,
            "profile": [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ],
            "warnings": fires.cautions(scene),
        }
    if study.facilities:
        from riskcore.capacity import (  # they need SciPy, which is slow to import
            reallocation,
            system,
        )

        found["capacity"] = {
            period: {
                "beta": system.whole(stages).beta,
                "optimised_beta": system.whole(list(map(reallocation.reallocated, stages))).beta
                if reallocation.fits(stages)
                else None,
                "missing_capacity": sum(stage.shortfall for stage in stages),
            }
            for period, stages in system.systems(study).items()
        }
    return found


def method_sentences(study: Study) -> list[str]:
    found = [human_factors.finding(hfacs.tally(study))] if study.factors else []
    if study.fire:
        found.append(fires.summary(scene_of(study.fire, study.gauges)))
    if any(facility.demand for facility in study.facilities):
        from riskcore.report.capacity.reliability import Capacity

        capacity = Capacity(study)
        found.append(f"{capacity.finding()} {capacity.cause()}")
    return found


def has_only_methods(study: Study) -> bool:
    return not study.events and bool(study.factors or study.fire or study.facilities)
