"""A path is not called the most critical where a cause beside it matters more."""

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import path_summary
from tests.builders import tree


def said(**nodes):
    analysis = Analysis(tree(**nodes))
    return path_summary(analysis, analysis.critical_paths())


def test_a_cause_that_outweighs_every_path_comes_first():
    # Of 1 − 0.9 × 0.98 = 0.118, there is 0.02 left without C and 0.1 without G.
    assert said(T="OR G C", G="AND A B", A=0.1, B=0.2, C=0.1) == (
        "“C” by itself matters more than any path: without that, the risk would be 83% lower. "
        "The most critical path runs through “G”: without that, the risk would be 15% lower."
    )


@pytest.mark.parametrize(("top", "chance"), [("OR G C", 0.001), ("OR G C", 0.02), ("AND G C", 0.1)])
def test_a_lesser_or_equal_cause_and_a_barrier_do_not(top, chance):
    found = said(T=top, G="AND A B", A=0.1, B=0.2, C=chance)
    assert found.startswith("The most critical path runs through “G”")
