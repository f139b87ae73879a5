"""Does ten times the input take about ten times the time and memory, in each format?

.venv/bin/python -m benchmarks.reading
"""

import statistics
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

from benchmarks.trees import chain, modular
from riskcore.formats.files import WRITTEN, read_files, study_bytes
from riskcore.study.model import Study


def peak_mb(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def compare(
    name: str, small: Callable[[], object], large: Callable[[], object], rounds: int = 1
) -> None:
    """The two take turns, since the computer's own speed drifts."""
    small()  # so that importing is not timed
    times = [
        [timeit.timeit(work, "gc.enable()", number=1) for work in (small, large)]
        for _ in range(rounds)
    ]
    seconds, more_seconds = map(statistics.median, zip(*times, strict=True))
    memory, more_memory = peak_mb(small), peak_mb(large)
    print(
        f"{name:34} {more_seconds:5.2f} s ({more_seconds / seconds:4.1f} times the tenth), "
        f"{more_memory:4.0f} MB ({more_memory / memory:4.1f} times)",
        flush=True,
    )


def reader(study: Study, suffix: str) -> Callable[[], object]:
    return partial(read_files, {f"study{suffix}": study_bytes(study, suffix)[0]}, "study")


if __name__ == "__main__":
    for name, make, size in (("50,000 events", modular, 50_000), ("5,000 gates deep", chain, 5000)):
        for suffix in WRITTEN:
            compare(
                f"{name}, {suffix}", reader(make(size // 10), suffix), reader(make(size), suffix)
            )
