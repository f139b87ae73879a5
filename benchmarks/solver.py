"""The solver beside SCRAM, on a folder of Open-PSA files or on generated trees.

.venv/bin/python -m benchmarks.solver [FOLDER]

Riskcore runs in this process with its kernels loaded, as in an open dashboard, and compiles each
tree afresh. SCRAM runs as a command. "Wait" is from the file to the probability, for both. All
other times leave out starting and reading: SCRAM's are those in its own report.
"""

import math
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.reading import compare
from benchmarks.trees import modular, tangled
from riskcore.analysis import Analysis
from riskcore.bowtie.uncertainty import sample_top, summarise
from riskcore.formats.files import read_study, write_study
from riskcore.study.model import Event, Study
from riskcore.tree import engine
from riskcore.tree.compiled import compile_tree, remembered
from riskcore.tree.importance import basic_event_importance
from riskcore.tree.solver import TooLargeError

TRIALS, PATIENCE_SECONDS = 10_000, 20
# Each measure's aim, as how many times faster than SCRAM in the median.
AIMS = {"Wait": 2, "Build": 2, "Importance": 30, "Monte Carlo": 20}


def best_of(work: Callable[[], object]) -> float:
    return _best(lambda: timeit.timeit(work, number=1))


def _best(seconds: Callable[[], float]) -> float:
    """Both sides get the same number of tries, since the computer's own speed varies."""
    first = seconds()
    return min([first, *(seconds() for _ in range(9 if first < 0.1 else 2 if first < 1 else 0))])


def scram(file: Path, *flags: str) -> dict[str, float]:
    """Its times in seconds, and its probability. Empty if it ran out of patience."""
    with tempfile.TemporaryDirectory() as folder:
        report, began = Path(folder) / "report.xml", time.perf_counter()
        command = ["scram", "--bdd", "--probability", "true", *flags, "-o", str(report), str(file)]
        try:
            subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE_SECONDS)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return {}
        found = {"wall": time.perf_counter() - began}
        for _, element in ElementTree.iterparse(report, ("start",)):
            if element.tag == "sum-of-products":
                found["answer"] = float(element.attrib["probability"])
                break
        head = (
            report.read_text()[:20_000].partition("</performance>")[0].partition("<performance>")[2]
        )
    return found | {part.tag: float(part.text or 0) for part in ElementTree.fromstring(head)}


def uncertain(study: Study) -> Study:
    formula = "lognormal-deviate({}, 3, 0.95)".format
    return study.but(
        events=[
            e.but(probability=None, expression=formula(min(e.probability, 0.01)))
            if e.probability
            else e
            for e in study.events
        ]
    )


def measure(file: Path, scratch: Path) -> dict[str, tuple[float, float]]:
    """For each measure that both finish: SCRAM's seconds and ours."""

    def wait() -> Analysis:
        remembered.cache_clear()
        return Analysis(read_study(file).study)

    def build() -> None:
        remembered.cache_clear()
        compile_tree(analysis.events, analysis.top.id).top_probability(analysis.case)

    began = time.perf_counter()
    try:
        analysis = wait()
    except TooLargeError as error:
        print(f"{file.stem:12} refused after {time.perf_counter() - began:.0f} s: {error}")
        return {}
    theirs = scram(file, "-l", "1")
    if not theirs:
        print(f"{file.stem:12} ours {best_of(wait):.1f} s; SCRAM took over {PATIENCE_SECONDS} s")
        return {}
    if "answer" in theirs and not math.isclose(
        theirs["answer"], analysis.probability, rel_tol=1e-5
    ):
        print(f"{file.stem}: THE ANSWERS DIFFER, {theirs['answer']} and {analysis.probability}")
    found = {
        "Wait": (theirs["wall"], best_of(wait)),
        "Build": (theirs["products"] + theirs["probability"], best_of(build)),
    }
    # SCRAM lists every cut set before it ranks; with millions of them it runs out of patience.
    if analysis.cut_set_count < 500_000 and (
        theirs := scram(file, "--importance", "true", "-l", "1000")
    ):
        ours = partial(
            basic_event_importance, analysis.tree, analysis.case, analysis.probability, "exact"
        )
        found["Importance"] = (theirs["importance"], best_of(ours))
    write_study(uncertain(analysis.study), scratch)
    if theirs := scram(scratch, "-l", "1", "--uncertainty", "true", "--num-trials", str(TRIALS)):
        sampled = Analysis(read_study(scratch).study)
        found["Monte Carlo"] = (
            theirs["uncertainty"],
            best_of(lambda: summarise(sample_top(sampled, TRIALS))),
        )
    print(
        f"{file.stem:12}",
        *(
            f"{name} {a * 1e3:7.1f} /{b * 1e3:6.1f} ms ({a / b:5.1f}×) "
            for name, (a, b) in found.items()
        ),
        flush=True,
    )
    return found


def what_if_on_a_million_nodes() -> None:
    events = [Event(id=f"E{number}", probability=0.3) for number in range(2000)]
    top = Event(id="TOP", gate="VOTE", votes=1000, inputs=tuple(event.id for event in events))
    analysis = Analysis(Study(events=(top, *events)))
    seconds = best_of(lambda: analysis.probabilities_with([{"E7": 0.1}]))
    print(f"A what-if on {analysis.tree.diagram().size:,} nodes: {seconds * 1e3:.1f} ms (aim 10)")


def solve_afresh(study: Study) -> None:
    remembered.cache_clear()
    _ = Analysis(study).basic_importance


def main(folder: str | None = None) -> None:
    engine.use_compiler()
    sample_top(Analysis(uncertain(tangled(100))), 100)
    solve_afresh(tangled(400))
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(0 if folder else 8):
            write_study(tangled(100 + 60 * seed, seed), Path(scratch) / f"tangled-{seed}.xml")
        files = sorted(Path(folder or scratch).glob("*.xml"))
        print("SCRAM / Riskcore")
        results = [measure(file, Path(scratch) / "uncertain.xml") for file in files]
    for name, aim in AIMS.items():
        pairs = [found[name] for found in results if name in found]
        ratios = [theirs / ours for theirs, ours in pairs]
        totals = " against ".join(f"{sum(side):.2f} s" for side in zip(*pairs, strict=True))
        print(
            f"{name}, {len(pairs)} trees: median {statistics.median(ratios):.1f}× (aim {aim}), "
            f"least {min(ratios):.1f}×; in all {totals}"
        )
    what_if_on_a_million_nodes()
    compare(
        "Solving 50,000 events (aim 12)",
        partial(solve_afresh, modular(5000)),
        partial(solve_afresh, modular(50_000)),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
