"""What reports say of a tested panel, and that no score comes with a name unasked."""

import math

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.seeds import each_left_out
from riskcore.analysis.views import performance as views
from riskcore.analysis.views.kinds import read_back
from riskcore.content.tables import Table
from riskcore.report.briefing import trust
from riskcore.report.document import FORMATS, build_report, write_report
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.model import Answer, Round
from tests.builders import delete_item, rated, tree
from tests.tested_panel import ROLES, dairy

NAMES = [*ROLES, *ROLES.values()]


def report_of(study, **options):
    return build_report(Subject(study, None, "file", **options))


def tables(report):
    return {b.title: b for s in report.sections for b in s.blocks if isinstance(b, Table)}


def test_the_scores_are_those_of_the_counts():
    scores = tables(report_of(dairy(names_scores=True)))["The experts' scores"]
    rows = {row[0]: row[1:] for row in scores.rows}
    assert list(rows) == ["Chemist (Zq2)", "Dispatcher (Zq3)", "Boilerman (Zq1)"]
    assert rows["Chemist (Zq2)"][:4] == [8, 1, 1, pytest.approx(0.828308, abs=1e-6)]
    assert rows["Boilerman (Zq1)"][:3] == [0, 10, 0]
    assert sum(row[-1] for row in rows.values()) == pytest.approx(1)


@pytest.mark.parametrize("weighting", ["equal", "performance"])
def test_unnamed_scores_leave_names_only_in_the_list_of_the_panel(weighting):
    study = dairy(weighting=weighting)
    answers = [Answer(event="S0", expert="Zq1", term="", numbers=(1, 2, 3))]
    at = "2026-01-05T09:00:00+00:00"
    held = Round(
        number=1,
        opened_at=at,
        closed_at=at,
        scale=study.scale,
        answers=answers,
        numbers={"S0": {"is_quantity": True}},
    )
    report = report_of(study.but(rounds=[held]), earlier=("Before", study.but(estimates=())))
    rosters = {"Input: experts"}
    rosters |= {"Experts and their weights"} if weighting == "equal" else set()
    for section in report.sections:
        for block in [*section.blocks, *section.slides, *report.briefing]:
            is_roster = getattr(block, "title", "") in rosters
            if not (is_roster or (section.title.startswith("Minutes") and isinstance(block, str))):
                assert not any(name in repr(block) for name in NAMES), repr(block)[:300]
    assert len(tables(report)["Input: estimates"].rows) == len(study.estimates)


@pytest.mark.parametrize("weighting", ["equal", "performance", "direct"])
def test_the_slide_of_two_weightings_says_which_result_is_the_reports(weighting):
    study = dairy(weighting=weighting)
    experts = [x.but(weight=n) for n, x in enumerate(study.experts, 1)]
    report = report_of(study.but(experts=experts))
    slides = {s.question: s for section in report.sections for s in section.slides}
    said = slides["Do the weights matter?"].details[0]
    if weighting == "direct":
        assert "the study's own weights" in said
        assert said.split("which give ")[1].rstrip(".") in report.briefing[0].finding
    else:
        assert said == f"This report's results use {weighting} weights."


def test_the_weights_are_explained_in_plain_words():
    report = report_of(dairy(weighting="performance"))
    slides = {s.question: s for section in report.sections for s in section.slides}
    said = " ".join(slides["Do the weights matter?"].details)
    assert "more say to the experts who did better" in said
    assert not any(word in said for word in ("Cooke", "global", "cut-off", "coverage"))
    text = " ".join(b for s in report.sections for b in s.blocks if isinstance(b, str))
    assert "With one question left out at a time" in text


def test_no_order_of_rows_follows_the_order_of_the_panel():
    study = dairy(weighting="performance")
    turned = study.but(experts=study.experts[::-1], estimates=study.estimates[::-1])
    one, other = (tables(report_of(own)) for own in (study, turned))
    ranked = [title for title, table in one.items() if "Rank 1" in repr(table)]
    assert {"One choice changed at a time", "Input: ratings", "Input: estimates"} < set(ranked)
    for title in ranked:
        assert (one[title].header, one[title].as_text()) == (
            other[title].header,
            other[title].as_text(),
        )


def test_an_anonymous_report_goes_by_rank_even_where_scores_may_be_named():
    found = tables(report_of(dairy(names_scores=True), is_anonymous=True))
    assert [row[0] for row in found["The experts' scores"].rows] == ["Rank 1", "Rank 2", "Rank 3"]


def test_leaving_out_one_of_two_gives_the_others_own_figure():
    study = edits.without_experts(dairy(), "Zq1")
    left = {own.id: own.figure for own in each_left_out(study, "T")}
    # The anchors make the trip's 1 in 1,000 ten times likelier.
    assert (left["Zq2"], left["Zq3"]) == pytest.approx((0.5 * 0.01, 0.1 * 0.01))
    assert len(left) == 12
    alone = edits.estimate(study, [("Leak", "Zq3", None)])
    assert {own.id: own.figure for own in each_left_out(alone, "T")}["Zq2"] is None


def test_equal_weights_put_the_median_between_two_like_ranges():
    study = edits.without_experts(dairy(weighting="performance"), "Zq1")
    table = views.estimate_table(study, views.tested(study))
    row = dict(zip(table.header, table.rows[1], strict=True))
    assert (row["Unit"], row["Equal 50%"]) == ("a year", pytest.approx(math.sqrt(0.1 * 0.5)))
    assert 0.1 < row["Weighted 50%"] < row["Equal 50%"]
    assert "at 0.0022 a year" in views.both_results(Analysis(study))[0]
    assert read_back(study, study.events[1]).startswith("From 2 answers in numbers")


def test_typed_weights_are_scored_as_they_are_used():
    def told(**weights):
        study = dairy(weighting="direct")
        experts = [x.but(weight=weights.get(x.id, 1e-9)) for x in study.experts]
        return views.how_it_did(study.but(experts=experts))

    assert told(Zq2=1).endswith("held 8 of the known answers, where about 9 are expected.")
    assert (
        "held 0 of the known answers, where about 9 are expected. Its calibration is poor"
        in told(Zq1=1)
    )
    assert told(Zq1=1, Zq2=1, Zq3=1) == views.how_it_did(dairy())


def test_the_briefing_says_whether_the_panel_was_tested():
    def told(study):
        return " ".join(trust(Subject(study, None, "file")).details)

    assert views.UNTESTED in told(rated(tree(T="OR A B", A=None, B=0.1), [1, 2], A="L H"))
    assert views.UNTESTED not in told(tree(T="OR A B", A=0.2, B=0.1))
    assert "tested on 10 known questions in numbers" in told(dairy())
    assert "10 times too low, on 2 known questions" in told(dairy())
    assert "flatters" in told(dairy(weighting="performance"))
    assert "flatters" not in told(dairy())
    unanchored = delete_item(delete_item(dairy(), "A1"), "A2")
    assert "Its words were not tested." in told(unanchored)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_study_of_items_alone_has_every_report(suffix):
    subject = Subject(edits.with_events(dairy(names_scores=True), []), None, "file")
    content, _ = write_report(subject, f"report.{suffix}")
    if suffix == "html":
        assert b"tested on known questions" in content
        assert not any(name.encode() in content for name in ROLES.values())
    else:
        assert content[:2] in (b"%P", b"PK")
        assert "Leaving out each expert" in tables(build_report(subject))
