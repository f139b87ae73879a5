"""The method counts the events that the panel's table lists."""

from riskcore.elicitation import rescaling
from riskcore.elicitation.scales import SEVEN_STEPS
from riskcore.report.inputs import input_tables
from riskcore.report.sections.basis import panel
from riskcore.report.sections.method import method
from riskcore.report.subject import Subject
from riskcore.study import edits
from tests.builders import rated, tree


def test_a_rated_event_with_a_typed_figure_is_counted_and_said_to_be_unused():
    study = rated(tree(T="OR A B C", A=None, B=None, C=0.1), [1], A="L", B="H", C="M")
    subject = Subject(study, None, "")
    assert len(panel(subject).blocks[-1].rows) == 3
    said = "Experts rated 3 events, on a scale of 5 words. This result uses the ratings of 2."
    assert said in " ".join(method(subject).blocks)


def test_converted_ratings_are_not_passed_off_as_the_experts_own_words():
    study = rated(tree(T="OR A B", A=None, B=None), [1], A="L", B="H")
    study = edits.fill_kinds(study, {"A": "occurs", "B": "occurs"})
    assert "translated" not in " ".join(method(Subject(study, None, "")).blocks)
    study = edits.change_scale(study, SEVEN_STEPS, {"L": "VR", "H": "F"})
    study = rescaling.on_scale(study, SEVEN_STEPS)
    said = "were translated: “Low” became “Very remote” and “High” became “Frequent”."
    assert said in " ".join(method(Subject(study, None, "")).blocks)


def test_the_settings_give_both_limits_alike_and_nothing_of_scores_that_nobody_has():
    study = rated(tree(T="OR A B", A=None, B=None), [1], A="L", B="H")
    study = edits.with_settings(study, tolerable=1 / 300, acceptable=0.001, limits_unit="a year")
    settings = dict(next(iter(input_tables(study))).rows)
    assert settings["Tolerable limit"] == "once in 300 years"
    assert settings["Acceptable limit"] == "once in 1,000 years"
    assert "scores" not in str(settings).casefold()
