"""What a frequency costs beside a probability, on a folder of Open-PSA files or generated trees.

.venv/bin/python -m benchmarks.frequency [FOLDER]

Each tree is solved as it is, and with every other cause occurring and lasting a day. Trees with NOT
or XOR have no frequency. The two take turns, and the medians are compared.
"""

import statistics
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.solver import ROUNDS, seconds_of
from benchmarks.trees import tangled
from riskcore.analysis.result import Analysis
from riskcore.formats.files import read_study
from riskcore.study.errors import StudyError
from riskcore.study.model import Study
from riskcore.tree import engine
from riskcore.tree.compiled import remembered

AIM = 3


def with_frequencies(study: Study) -> Study:
    basic = [event for event in study.events if event.probability]
    timed = {
        e.id: e.but(probability=None, frequency=365 * (e.probability or 0), duration_hours=24)
        for e in basic[::2]
    }
    return study.but(events=[timed.get(event.id, event) for event in study.events])


def afresh(study: Study) -> None:
    remembered.cache_clear()
    Analysis(study)


def ratio(probability: Callable[[], object], frequency: Callable[[], object]) -> float:
    turns = [(seconds_of(probability), seconds_of(frequency)) for _ in range(ROUNDS)]
    plain, timed = map(statistics.median, zip(*turns, strict=True))
    return float(timed / plain)


def measure(name: str, study: Study) -> dict[str, float]:
    studies = study, with_frequencies(study)
    try:
        timed, plain = Analysis(studies[1]), Analysis(studies[0])
    except StudyError as error:
        print(f"{name:12} left out: {error.problems[0].message[:70]}")
        return {}
    found = {
        "From the study": ratio(*(partial(afresh, own) for own in studies)),
        "With the diagram kept": ratio(*(partial(Analysis, own) for own in studies)),
        "The passes alone": ratio(*(partial(own.figure_by, "exact") for own in (plain, timed))),
    }
    print(f"{name:12}", *(f"{times:5.2f}×" for times in found.values()), flush=True)
    return found


def main(folder: str | None = None) -> None:
    engine.use_compiler()
    trees = (
        ((file.stem, read_study(file).study) for file in sorted(Path(folder).glob("*.xml")))
        if folder
        else ((f"tangled-{seed}", tangled(100 + 60 * seed, seed)) for seed in range(8))
    )
    results = [found for name, study in trees if (found := measure(name, study))]
    for name in results[0]:
        ratios = [found[name] for found in results]
        print(
            f"{name}, {len(ratios)} trees: median {statistics.median(ratios):.1f}×, "
            f"most {max(ratios):.1f}× (aim {AIM})"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
