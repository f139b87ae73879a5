"""The results pages on a study whose top event has a frequency."""

import pytest

from riskcore.analysis.result import Analysis
from riskcore.report.briefing import briefing
from riskcore.report.subject import Subject
from riskcore.study import edits
from tests.report.test_frequencies import demands, judged, proof_tested
from tests.ui.test_pages import SCRIPTS, opened, views

RESULTS = ("briefing", "importance", "critical_paths", "sensitivity", "what_if", "uncertainty")


def page(store, study, name):
    study_id = store.create(study, "Created").study_id
    return opened(study_id, next(s for s in SCRIPTS if s.endswith(f"{name}.py"))), study_id


def labelled(elements, label):
    return next(element for element in elements if element.label == label)


def words(app):
    return " ".join(text.value for text in [*app.markdown, *app.caption]).replace("\\", "")


@pytest.mark.parametrize("build", [judged, proof_tested])
def test_every_view_runs(store, build):
    app, _ = page(store, build(), "briefing")
    for name in RESULTS:
        app.switch_page(next(s for s in SCRIPTS if s.endswith(f"{name}.py"))).run()
        for option in [None, *(views(app)[0].options[1:] if views(app) else [])]:
            if option:
                views(app)[0].set_value(option).run()
            assert not app.exception, (name, option, app.exception[0].stack_trace)
            assert not app.error, (name, option, app.error[0].value)


def test_a_frequency_is_tried_in_words_and_applied(store):
    app, study_id = page(store, demands(), "what_if")
    for kind, offered in (
        ("certain", ["Trip fails"]),
        ("probability", ["Trip fails"]),
        ("frequency", ["Seal leaks", "Pipe ruptures"]),
    ):
        labelled(app.selectbox, "What if we…").set_value(kind).run()
        assert labelled(app.selectbox, "Event or category").options == offered
    labelled(app.button, "Add this change").click().run()
    labelled(app.text_input, "Seal leaks").set_value("20%").run()
    assert "Write how often" in app.error[0].value
    labelled(app.text_input, "Seal leaks").set_value("once in 5 years").run()
    assert "falls from 0.20 a year to 0.021 a year" in words(app)
    labelled(app.button, "Apply to the study").click().run()
    study = store.get(study_id).study
    assert (study.events[2].frequency, Analysis(study).figure) == pytest.approx((0.2, 0.021))


def test_the_page_shows_the_briefings_range_and_edits_the_correlation(store):
    app, study_id = page(store, judged(), "sensitivity")
    app.session_state["spread"] = True  # opens the tables
    views(app)[0].set_value("The range").run()
    assert {"The range", "If one event were known"} <= {title.value for title in app.subheader}
    quoted = briefing(Subject(judged(), None, ""))[0].details[0].removeprefix("The range to quote")
    for part in (
        quoted,
        "convex",
        "“Pipe ruptures”, which was given a",
        "Find out about",
    ):
        assert part in words(app)
    labelled(app.text_input, "Panel's correlation (assumed)").set_value("0").run()
    assert store.get(study_id).study.settings.panel_correlation == 0
    assert quoted not in words(app)
    labelled(app.text_input, "Panel's correlation (assumed)").set_value("2").run()
    assert "Use 0 to 1" in app.error[0].value


def test_a_gate_with_fixed_inputs_has_no_range(store):
    study = edits.change_event(demands(), "R", frequency=None, expression="uniform-deviate(0, 0.1)")
    app, _ = page(store, study, "sensitivity")
    labelled(app.selectbox, "Of").set_value("G").run()
    assert "(0.20 a year). The inputs are fixed" in words(app)


def test_a_data_model_takes_the_place_of_a_typed_frequency(store):
    app, _ = page(store, demands(), "uncertainty")
    labelled(app.selectbox, "Model").set_value("poisson").run()
    assert "gives “Seal leaks” a frequency of 0.010 a year" in words(app)
    assert not app.warning
