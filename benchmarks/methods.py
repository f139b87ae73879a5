"""The methods around the fault tree, each against its aim. The best of three runs, from cold trees.

.venv/bin/python -m benchmarks.methods
"""

import random
import timeit
from collections.abc import Callable

import numpy as np

from riskcore.analysis.sources.reliability import Stage, systems
from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.bowtie.sampling import sample_outcomes
from riskcore.methods.capacity.reallocation import reallocated
from riskcore.methods.capacity.sequences import Cascades, likeliest
from riskcore.methods.human_factors import model
from riskcore.store.samples import samples
from riskcore.study.bowtie.records import Finding
from riskcore.study.graph import top_events
from riskcore.study.human_factors.records import Accident, Factor
from riskcore.study.model import Study
from riskcore.tree.compiled import remembered


def report(name: str, aim_seconds: float, work: Callable[[], object]) -> None:
    seconds = min(timeit.repeat(work, remembered.cache_clear, number=1, repeat=3))
    print(f"{name:48} {seconds:6.3f} s (aim {aim_seconds})")


def stage_of(facilities: int) -> Stage:
    rng = np.random.default_rng(1)
    capacity = rng.uniform(500, 3000, facilities)
    demand = capacity * rng.uniform(0.5, 1.1, facilities)
    names = tuple(f"F{number}" for number in range(facilities))
    capacity_cv, demand_cv = rng.uniform(0.03, 0.1, (2, facilities))
    return Stage("Stage", names, capacity, demand, capacity_cv, demand_cv, 0)


def coded(study: Study, rows: int) -> Study:
    """Accidents of ten factors each, drawn from the study's own."""
    rng = random.Random(1)
    accidents = [Accident(id=f"A{number}") for number in range(rows // 10)]
    factors = [
        Factor(level=f.level, subcategory=f.subcategory, factor=f.factor, accident=accident.id)
        for accident in accidents
        for f in rng.sample(study.factors, 10)
    ]
    return study.but(accidents=accidents, factors=factors)


def main() -> None:
    groundwater, landfill = samples()["sample-groundwater"], samples()["sample-landfill"]
    report(
        "100,000 samples of the groundwater bow-tie",
        1,
        lambda: sample_outcomes(BowTie(groundwater), 100_000),
    )
    seen = landfill.but(evidence=[Finding(id=top_events(landfill)[0], happened=True)])
    report("Evidence on the landfill tree", 0.1, lambda: BowTie(seen).posterior)
    records = coded(samples()["sample-engine-room"], 100_000)
    report("100,000 coded rows summarised", 1, lambda: model.tally(records))
    years = systems(samples()["sample-hong-kong"]).values()
    report(
        f"{len(years)} Hong Kong years reallocated",
        1,
        lambda: [reallocated(stage) for stages in years for stage in stages],
    )
    report("A stage of 100 facilities reallocated", 5, lambda: reallocated(stage_of(100)))
    report(
        "The 12 likeliest sequences of 15 facilities",
        2,
        lambda: likeliest([Cascades(stage_of(15))], 12),
    )


if __name__ == "__main__":
    main()
