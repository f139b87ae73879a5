"""A chance under 0.01% is written like the percentages that it is read against."""

from riskcore.analysis.result import Analysis
from riskcore.analysis.views import panel, sentences
from riskcore.drawing import plots
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.report import briefing
from riskcore.report.subject import Subject
from riskcore.study.model import Item
from tests.builders import rated, timed_tree, tree


def test_an_estimate_is_written_like_its_range():
    # Onisawa's curve gives Medium 0.5%, and 0.5% of 1% is 0.005%.
    study = rated(tree(T="AND A B", A=None, B=0.01), [1], A="M")
    text = sentences.with_range(Analysis(study))
    assert "is 0.0050%, about 1 in 20,000" in text
    assert "×" not in text
    assert "of 0.0050%, about" in briefing.how_likely(Subject(study, None, "")).finding


def test_a_correction_is_written_like_its_estimate():
    demand = {"kind": "on-demand"}
    study = timed_tree(T="OR A B", A=demand, B=demand)
    study = study.but(items=[Item(id="K", kind="on-demand", truth=0.02)])
    study = rated(study, [1], SEVEN_STEPS, {"curve": "stated"}, A="N", B="U", K="U")
    table = panel.estimate_table(study, estimates(study))
    assert table.rows[0][-1] == "Corrected from 0.0010%, by extrapolation"


def test_a_ranges_labels_are_written_like_its_axis():
    drawn = plots.ranges([("", 1.8e-6, 5.8e-5, 1.3e-3)], "Probability").svg
    assert all(f">{label}<" in drawn for label in ("0.00018%", "0.0058%", "0.13%", "0.01%"))
