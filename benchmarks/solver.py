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
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.reading import compare
from benchmarks.trees import modular, tangled
from riskcore.analysis.monte_carlo import sample_top, summarise
from riskcore.analysis.result import Analysis
from riskcore.formats.files import read_files, read_study, study_bytes, write_study
from riskcore.study.model import Event, Study
from riskcore.tree import engine
from riskcore.tree.compiled import compile_tree, remembered
from riskcore.tree.importance import basic_event_importance
from riskcore.tree.solver import TooLargeError

TRIALS, PATIENCE_SECONDS, ROUNDS, ROUNDS_SECONDS = 10_000, 20, 7, 3
# SCRAM's seconds and ours, for each measure.
Times = dict[str, tuple[float, float]]
# Each measure's aim, as how many times faster than SCRAM in the median.
AIMS = {"wait": "none", "build": 2, "importance": 30, "uncertainty": 20}


def seconds_of(work: Callable[[], object]) -> float:
    """One try, as SCRAM gets, and with the garbage collector on, as in use."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def in_turns(
    theirs: Callable[[], dict[str, float]], name: str, ours: Callable[[], object]
) -> Times:
    """Median seconds of SCRAM's figure of this name, and of our task. Empty if SCRAM gives up.

    The two take turns of one try each: the computer's own speed drifts, and neither may find the
    processor's caches warmed by its own last try.
    """
    turns: list[tuple[float, float]] = []
    began = time.perf_counter()
    while len(turns) < ROUNDS and time.perf_counter() - began < ROUNDS_SECONDS:
        if not (found := theirs()):
            return {}
        turns.append((found[name], seconds_of(ours)))
    their_seconds, our_seconds = map(statistics.median, zip(*turns, strict=True))
    return {name: (their_seconds, our_seconds)}


def scram(file: Path, *flags: str) -> dict[str, float]:
    """Its times in seconds, and its probability. Empty if it ran out of patience."""
    with tempfile.TemporaryDirectory() as folder:
        report, began = Path(folder) / "report.xml", time.perf_counter()
        command = ["scram", "--bdd", "--probability", "true", *flags, "-o", str(report), str(file)]
        try:
            subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE_SECONDS)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return {}
        found = {"wait": time.perf_counter() - began}
        for _, element in ElementTree.iterparse(report, ("start",)):
            if element.tag == "sum-of-products":
                found["answer"] = float(element.attrib["probability"])
                break
        head = (
            report.read_text()[:20_000].partition("</performance>")[0].partition("<performance>")[2]
        )
    found |= {part.tag: float(part.text or 0) for part in ElementTree.fromstring(head)}
    return found | {"build": found["products"] + found["probability"]}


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


def measure(file: Path, scratch: Path) -> Times:
    """For each measure that both finish."""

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
        print(f"{file.stem:12} ours {seconds_of(wait):.1f} s; SCRAM took over {PATIENCE_SECONDS} s")
        return {}
    if "answer" in theirs and not math.isclose(
        theirs["answer"], analysis.probability, rel_tol=1e-5
    ):
        print(f"{file.stem}: THE ANSWERS DIFFER, {theirs['answer']} and {analysis.probability}")
    found = in_turns(partial(scram, file, "-l", "1"), "wait", wait)
    found |= in_turns(partial(scram, file, "-l", "1"), "build", build)
    # SCRAM lists every cut set before it ranks; with millions of them it runs out of patience.
    if analysis.cut_set_count < 500_000:
        ranking = partial(
            basic_event_importance,
            analysis.tree,
            analysis.quantified.cases,
            analysis.probability,
            "exact",
        )
        flags = ("--importance", "true", "-l", "1000")
        found |= in_turns(partial(scram, file, *flags), "importance", ranking)
    write_study(uncertain(analysis.study), scratch)
    sampled = Analysis(read_study(scratch).study)
    found |= in_turns(
        partial(scram, scratch, "-l", "1", "--uncertainty", "true", "--num-trials", str(TRIALS)),
        "uncertainty",
        lambda: summarise(sample_top(sampled, TRIALS)),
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
    what_if = partial(analysis.figures_with, [{"E7": 0.1}])
    seconds = statistics.median(seconds_of(what_if) for _ in range(ROUNDS))
    print(f"A what-if on {analysis.tree.diagram().size:,} nodes: {seconds * 1e3:.1f} ms (aim 10)")


def solve_afresh(study: Study) -> None:
    remembered.cache_clear()
    _ = Analysis(study).basic_importance


def scaling() -> None:
    studies = [modular(5000), modular(50_000)]
    files = [{"tree.xml": study_bytes(study, ".xml")[0]} for study in studies]

    def from_file(file: dict[str, bytes]) -> None:
        solve_afresh(read_files(file, "tree").study)

    print("50,000 events against 5,000 (aim 12):")
    small, large = (partial(from_file, file) for file in files)
    compare("From the file to the ranking", small, large, rounds=5)
    compare(
        "Without the reading",
        partial(solve_afresh, studies[0]),
        partial(solve_afresh, studies[1]),
        rounds=9,
    )


def main(folder: str | None = None) -> None:
    engine.use_compiler()
    sample_top(Analysis(uncertain(tangled(100))), 100)
    solve_afresh(modular(10_000))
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
    scaling()


if __name__ == "__main__":
    main(*sys.argv[1:])
