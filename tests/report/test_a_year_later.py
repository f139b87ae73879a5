"""Last year's study, moved to a stated scale: nothing old passes for new, nor new for old."""

import math
import re
from io import BytesIO

import pytest
from docx import Document
from pptx import Presentation

from riskcore.analysis.comparison import compare
from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.robustness import Robustness
from riskcore.analysis.views import sentences, standing
from riskcore.analysis.views.anchors import before_and_after
from riskcore.analysis.views.robustness import leader_sentence
from riskcore.analysis.views.tables import path_table
from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.report import briefing
from riskcore.report.document import write_report
from riskcore.report.inputs import input_tables
from riskcore.report.sections import comparison, minutes, panel_test
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.model import Answer, Event, Expert, Item, Round, Settings, Study
from riskcore.ui.known_questions.typed import question_row
from tests.builders import occurs, rated, timed_tree, tree
from tests.ui.test_pages import opened

THEN = {"A": "L L H", "B": "L H H"}


def moved(**words):
    experts = [Expert(id=f"E{n}") for n in (1, 2, 3)]

    def each(given):
        return [
            (event, expert.id, term)
            for event, terms in given.items()
            for expert, term in zip(experts, terms.split(), strict=True)
        ]

    answers = [Answer(event=event, expert=who, term=term) for event, who, term in each(THEN)]
    at = "2025-03-01T10:00:00+00:00"
    study = Study(
        settings=Settings(curve="stated"),
        scale=SEVEN_STEPS,
        experts=experts,
        events=[
            Event(id="T", gate="OR", inputs=("A", "B")),
            *(Event(id=key, kind="occurs") for key in THEN),
        ],
        rounds=[Round(number=1, opened_at=at, closed_at=at, scale=FIVE_TRIANGLES, answers=answers)],
    )
    return Subject(edits.rate(study, each(words)), None, "revision 9")


@pytest.mark.parametrize(("b", "changes"), [("R O O", []), ("F O O", ["at least 1 rating"])])
def test_the_minutes_keep_the_round_and_today_apart(b, changes):
    subject = moved(A="R R O", B=b)
    section = minutes.workshop(subject)
    then, now = next(t for t in section.blocks if getattr(t, "title", "") == "Rounds").rows
    # Two pairs of three differ. Each by the distance from Low to High.
    widest, apart = (
        sum(abs(x - y) for x, y in zip(low.corners, high.corners, strict=True))
        for low, high in (FIVE_TRIANGLES[::4], FIVE_TRIANGLES[1::2])
    )
    assert then[4:] == [pytest.approx(1 - 2 / 3 * apart / widest), None]
    assert (now[0], now[5]) == ("Now", subject.analysis.figure)
    text = " ".join(block for block in section.blocks if isinstance(block, str))
    assert "translated to today's. That alone moves the agreement" in text
    assert "the agreement, so it cannot be compared between the two scales." in text
    assert "Today the top event is" in text
    assert f"The panel's agreement in the round was {then[4]:.0%}." in text
    assert re.findall("Outside the rounds, (.*) (?:was|were) added", text) == changes
    assert "give no figure" not in text
    assert "A figure is left blank where the experts were asked another question" in text


def test_the_briefing_says_that_ratings_were_only_translated():
    subject = moved(A="R R O", B="R O O")
    typed = Subject(subject.study.but(rounds=()), None, "revision 9")
    told = ["ask the panel again" in str(briefing.trust(own).details) for own in (subject, typed)]
    assert told == [True, False]


@pytest.mark.parametrize(("count", "is_cut"), [(3, False), (40, True)])
def test_the_briefing_leaves_causes_out_only_when_it_says_so(count, is_cut):
    causes = {f"C{n}": 0.001 * (n + 1) for n in range(count)}
    study = tree(T="AND G B", G=f"OR {' '.join(causes)}", B=0.1, **causes)
    assert ("left out" in str(briefing.routes(Subject(study, None, "a")).details)) == is_cut


def test_the_slide_of_known_questions_stands_without_its_table():
    study = moved(A="R R O", B="R O O").study
    truths = {"K1": 0.01, "K2": 0.04}
    study = study.but(items=[Item(id=key, kind="occurs", truth=t) for key, t in truths.items()])
    study = edits.rate(study, [(key, who.id, "R") for key in truths for who in study.experts])
    section = panel_test.panel_test(Subject(study, None, "a"))
    (slide,) = section.slides
    (chart,) = (block for block in section.blocks if hasattr(block, "series"))
    assert [own.series[-1].labels for own in (slide.visual, chart)] == [[], ["1", "2"]]
    assert slide.details[0] == "The dots are the known questions about how often things happen."
    # Remote is 0.001 a year: 10 and 40 times off, and each 4 times from the other.
    assert (
        "Uncorrected, the panel's answer to a known question is typically 20 times off. "
        "Corrected by the other questions alone, it is typically 4 times off."
    ) in slide.details


@pytest.mark.parametrize(
    ("b", "truth", "kind", "count"),
    [
        ("on-demand", 0.1, "failures on demand", "3"),
        ("on-demand", 0.001, "things happen", "3"),
        ("occurs", 0.1, "things happen", "2 of the 3"),
    ],
)
def test_the_slide_of_known_questions_draws_the_used_kind_that_was_further_off(
    b, truth, kind, count
):
    study = moved(A="R R O", B="R O O").study
    top = Event(id="T", gate="AND" if b == "on-demand" else "OR", inputs=("A", "B"))
    study = study.but(events=[top, Event(id="A", kind="occurs"), Event(id="B", kind=b)])
    # Remote is 0.001 of either kind: twice too low on two, and 100 times or right on the third.
    items = [Item(id=key, kind="occurs", truth=0.002) for key in ("K1", "K2")]
    study = study.but(items=[*items, Item(id="K3", kind="on-demand", truth=truth)])
    study = edits.rate(study, [(k.id, who.id, "R") for k in study.items for who in study.experts])
    (slide,) = panel_test.panel_test(Subject(study, None, "a")).slides
    assert slide.details[0].endswith(f"{kind}.")
    assert f"corrected by {count} known questions." in sentences.basis(Analysis(study))


def test_the_numbers_of_dots_that_touch_do_not_run_together():
    study = moved(A="R R O", B="R O O").study
    truths = {"K1": 0.015, "K2": 0.5, "K3": 0.017}
    study = study.but(items=[Item(id=key, kind="occurs", truth=t) for key, t in truths.items()])
    study = edits.rate(study, [(key, who.id, "R") for key in truths for who in study.experts])
    blocks = panel_test.panel_test(Subject(study, None, "a")).blocks
    dots = next(block for block in blocks if hasattr(block, "series")).series[-1]
    assert (dots.labels, dots.y) == (["1, 3", "2", ""], [0.015, 0.5, 0.017])


def test_a_cause_that_every_route_needs_does_not_hide_a_branchs_own():
    study = tree(T="AND K G", G="OR H I", H="OR A B", I="OR C", K=0.5, A=0.1, B=0.2, C=0.1)
    paths = (analysis := Analysis(study)).critical_paths()
    said = [row[3] for row in path_table(analysis, paths).rows]
    assert said == ["B, together with K", "C, together with K"]
    # Without B, G falls from 1 - 0.9 × 0.8 × 0.9 = 0.352 to 0.19.
    assert sentences.path_story(analysis, paths[0]).endswith("is “B”, with an importance of 46%.")


@pytest.mark.parametrize(("truth", "said"), [(0.125, "1 in 8"), (0.25, "1 in 4"), (0.3, "3 in 10")])
def test_a_known_answer_reads_as_it_was_typed(truth, said):
    assert question_row(Item(id="K", kind="on-demand", truth=truth))["truth"] == said


def test_a_lead_that_no_rating_could_change_is_not_said_to_pass_the_checks():
    study = rated(tree(T="AND G C", G="OR A B", A=None, B=None, C=0.2), [1, 1], A="H H", B="L L")
    assert leader_sentence(Robustness(Analysis(study))) == (
        "“C” comes first whatever the ratings, since the top event cannot happen without it."
    )


def test_the_slide_of_known_questions_has_plain_ticks():
    study = moved(A="R R O", B="R O O").study
    study = study.but(items=[Item(id="K1", kind="occurs", truth=0.01)])
    study = edits.rate(study, [("K1", expert.id, "R") for expert in study.experts])
    content, _ = write_report(Subject(study, None, "a"), "a.pptx")
    shapes = (shape for slide in Presentation(BytesIO(content)).slides for shape in slide.shapes)
    (chart,) = (s.chart for s in shapes if s.has_chart and "SCATTER" in s.chart.chart_type.name)
    assert chart.category_axis.minimum_scale == 0
    assert "E" not in chart.value_axis.tick_labels.number_format


def test_word_prints_no_number_as_a_program_would():
    content, _ = write_report(moved(A="R R O", B="R O O"), "a.docx")
    cells = [c.text for t in Document(BytesIO(content)).tables for r in t.rows for c in r.cells]
    assert not [text for text in cells if re.search(r"\de-\d", text)]
    assert "0.00001" in cells


def test_a_round_is_listed_in_the_words_of_its_own_scale():
    tables = {table.title: table for table in input_tables(moved(A="R R O", B="R O O").study)}
    assert [row[3] for row in tables["Input: answers"].rows[:3]] == ["Low", "Low", "High"]


def test_answers_name_the_cause_and_the_expert_that_were_removed():
    study = moved(A="R R O", B="R O O").study
    held = study.rounds[0].but(
        events={"A": "Gust", "removed C": "Vehicle strike"},
        experts={"E1": "Rigger", "removed E4": "Surveyor"},
        answers=[
            Answer(event="A", expert="removed E4", term="L"),
            Answer(event="removed C", expert="E1", term="L"),
        ],
    )
    tables = {table.title: table for table in input_tables(study.but(rounds=[held]))}
    assert [list(row[1:3]) for row in tables["Input: answers"].rows] == [
        ["A", "Surveyor (since removed)"],
        ["Vehicle strike (since removed)", "E1"],
    ]


def test_a_correction_is_told_in_one_notation():
    study = moved(A="VR VR VR", B="VR VR VR").study
    study = study.but(items=[Item(id="K1", kind="occurs", truth=0.01)])
    study = edits.rate(study, [("K1", expert.id, "R") for expert in study.experts])
    assert "from 0.00020 a year to 0.0020 a year" in before_and_after(Analysis(study))


@pytest.mark.parametrize(("b", "how"), [("L L L L L", "every"), ("L L L L VH", "nearly every")])
def test_a_lead_that_some_random_weights_upset_is_not_said_to_hold_with_all(b, how):
    study = rated(tree(T="OR A B", A=None, B=None), [1] * 5, A="H H H H L", B=b)
    assert f"first with {how} weighting" in briefing.trust(Subject(study, None, "a")).finding


def test_a_barrier_that_shares_a_cause_with_its_threat_is_drawn_with_its_chance():
    study = timed_tree(
        T="AND Damp Missed",
        Damp="OR Leak Cut",
        Missed="OR Cut Logger Round",
        Leak=occurs(0.3),
        Cut=occurs(0.002),
        Logger=0.1,
        Round=0.2,
    )
    assert standing.chances(Analysis(study)) == {"Missed": pytest.approx(1 - 0.9 * 0.8)}


def test_the_json_adds_up_from_a_probability_to_a_frequency():
    old = edits.with_settings(tree(T="OR A B", A=0.1, B=0.2), period="one year")
    rates = [Event(id=key, kind="occurs", frequency=2) for key in "AB"]
    found = comparison.as_data(compare(old, old.but(events=[old.events[0], *rates])), ("a", "b"))
    assert [found["before"], found["after"]] == pytest.approx([-math.log(0.9 * 0.8), 4])
    assert sum(c["effect"] for c in found["changes"]) == pytest.approx(4 - found["before"])
    assert (found["quantity"], found["unit"]) == ("frequency", "a year")
    assert (found["old"]["value"], found["old"]["quantity"]) == (pytest.approx(0.28), "probability")


def test_a_summary_and_a_sign_off_older_than_the_result_are_flagged(store):
    def warnings():
        app = opened(revision.study_id, "pages/present/briefing.py")
        assert not app.exception
        return [own.value for own in app.warning if "you typed" in own.value]

    def typed(**texts):
        return store.save(revision, edits.with_settings(revision.study, **texts), "Typed")

    revision = store.create(tree(T="AND A B", A=0.1, B=0.2), "Created")
    revision = typed(summary="Accepted for the season.", approved_by="Safety lead")
    revision = typed(organisation="Ski area")
    assert not warnings()
    revision = store.save(revision, edits.change_event(revision.study, "A", probability=0.7), "A")
    revision = store.undo(typed(summary="Not accepted."))
    edit, report = warnings()
    for text in (edit, report):
        assert "your summary and “Approved by”, the result has gone from 2.00% to 14.0%" in text
    revision = typed(summary="Not accepted.")
    assert "Since you typed “Approved by”," in warnings()[0]


def test_an_earlier_range_of_probabilities_is_told_as_frequencies():
    now = moved(A="R R O", B="R O O").study
    then = rated(
        tree(T="OR A B", A=None, B=None), [1, 1, 1], settings={"period": "2 years"}, **THEN
    )
    point = comparison.since(Subject(now, None, "revision 9", earlier=("then", then)))
    own = result_range(Analysis(then))
    (text,) = (t for t in point.details if re.fullmatch("The earlier range was .* a year.", t))
    assert list(map(float, re.findall(r"0\.\d+", text))) == pytest.approx(
        [-math.log(1 - end) / 2 for end in (own.p5, own.p95)], rel=0.05
    )


def test_the_slides_do_not_list_the_changes_that_they_draw():
    earlier, study = (tree(T="OR A B", A=figure, B=0.2) for figure in (0.1, 0.3))
    subject = Subject(study, None, "a", earlier=("2025", earlier))
    assert len(briefing.briefing(subject)[-1].items) == 1
    deck = Presentation(BytesIO(write_report(subject, "deck.pptx")[0]))
    texts = [text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()")]
    assert sum("What has changed?" in text for text in texts) == 1
    assert not any("from 10% to 30%" in text for text in texts)


@pytest.mark.parametrize(("more", "is_whole"), [("", True), (", by day or by night" * 2, False)])
def test_the_top_events_name_is_cut_only_where_its_line_is_full(store, more, is_whole):
    name = f"The boat cannot launch within 15 minutes of a call{more}"
    study = moved(A="R R O", B="R O O").study
    study = study.but(events=[study.events[0].but(description=name), *study.events[1:]])
    app = opened(store.create(study, "Made").study_id, "pages/study/fault_tree.py")
    (line,) = (own.value for own in app.markdown if "Its range is" in own.value)
    assert ("of a call" in line) == is_whole


def test_judgement_is_not_laid_to_the_cause_that_has_a_fixed_figure():
    study = edits.change_event(moved(A="R R O", B="R O O").study, "A", frequency=0.6)
    told = " ".join(briefing.how_likely(Subject(study, None, "test")).details)
    assert "has a fixed figure. The estimate rests partly on expert judgement." in told
