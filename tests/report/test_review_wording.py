"""A reviewed study's report says what its figures count, and what a new cause rests on."""

from riskcore.analysis.comparison import compare
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.robustness import Robustness
from riskcore.analysis.views.anchors import cautions
from riskcore.analysis.views.robustness import leader_sentence
from riskcore.report.sections.method import method
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.model import Item
from tests.builders import rated, tree
from tests.tested_panel import ROLES, dairy


def test_the_advised_number_says_that_it_counts_questions():
    study = dairy()
    assert cautions(study)[0].endswith("A line needs 5 questions, and 8 are advised.")
    more = [Item(id=f"K{n}", kind="on-demand", truth=2 * 10.0 ** (n - 5)) for n in range(3)]
    words = [(f"K{n}", x, study.scale[n].term) for n in range(3) for x in ROLES]
    study = edits.rate(study.but(items=[*study.items, *more]), words)
    assert cautions(study)[0].endswith("towards the ends. At least 8 questions are advised.")


def test_the_method_gives_the_curve_and_its_correction_a_paragraph_each():
    blocks = method(Subject(dairy(), None, "")).blocks
    for start in ("Experts rated", "Each word is a fuzzy", "With 2 known questions"):
        assert any(block.startswith(start) for block in blocks)


def test_a_shared_lead_is_not_given_to_one_cause():
    study = tree(T="OR G B", G="AND A C", A=None, B=None, C=0.99)
    study = rated(study, [1, 1, 1], A="VH M M", B="L H M")
    assert leader_sentence(Robustness(Analysis(study))).startswith(
        "The lead of “A”, which ties with 1 other cause, is not firm."
    )


def test_a_new_cause_comes_with_its_ratings():
    old = rated(tree(T="OR A", A=None), [1, 1, 1], A="L L L")
    new = rated(tree(T="OR A B", A=None, B=None), [1, 1, 1], A="L L L", B="H L H")
    (step,) = compare(old, new).steps
    assert step.change.details == ("It is rated “Low” (1 expert) and “High” (2 experts)",)
