"""When the kernels are compiled, as a fresh process sees it."""

import subprocess
import sys
from pathlib import Path

import pytest

from riskcore.tree import engine

SOLVE = """
import sys
from riskcore.analysis.result import Analysis
from riskcore.tree import engine
from tests.builders import tree
{before}
analysis = Analysis(tree(T="AND G H", G="OR A B", H="OR A C", A=0.1, B=0.1, C=0.1))
analysis.basic_importance, analysis.tree.top_probability(analysis.case.repeat(9, axis=1))
print({answer})
"""


def after_solving(answer, before=""):
    command = [sys.executable, "-c", SOLVE.format(before=before, answer=answer)]
    root = Path(__file__).parents[2]
    return subprocess.run(command, cwd=root, capture_output=True, check=True).stdout.strip()


def test_a_small_tree_never_loads_numba():
    assert after_solving("'numba' in sys.modules") == b"False"


@pytest.mark.skipif(not engine.HAS_NUMBA, reason="nothing is compiled without numba")
def test_a_second_process_finds_every_kernel_in_the_cache():
    missed = "{len(kernel.stats.cache_misses) for kernel in engine._loaded.values()}"
    compile_all = "engine._UNCOMPILED_NODES = 0"
    after_solving(missed, compile_all)
    assert after_solving(missed, compile_all) == b"{0}"
