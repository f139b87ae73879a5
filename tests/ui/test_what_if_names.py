"""What-if shows an id only where two would otherwise read the same."""

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.what_if import tornado
from riskcore.analysis.views.what_if import ranking_bars, tornado_bars
from riskcore.study.edits import change_event
from tests.builders import tree
from tests.ui.test_pages import opened, views


def test_only_namesakes_have_ids(store):
    study = tree(T="OR A B C", A=0.3, B=0.2, C=0.1)
    for key, name in {"T": "Spill", "A": "Hose bursts", "B": "Leak", "C": "Leak"}.items():
        study = change_event(study, key, description=name)
    wanted = ["Hose bursts", "Leak, under Spill (B)", "Leak, under Spill (C)"]
    app = opened(store.create(study, "Created").study_id, "pages/results/what_if.py")
    assert [own.options for own in app.selectbox if own.label == "Event or category"] == [wanted]
    views(app)[0].set_value("Best for a budget").run()
    assert [own.options for own in app.multiselect] == [wanted, ["Spill", *wanted]]
    analysis = Analysis(study)
    assert [bar.label for bar in tornado_bars(analysis, tornado(analysis, 2)).bars] == wanted
    assert ranking_bars(analysis, analysis).bars[0].label == "1. Hose bursts"
