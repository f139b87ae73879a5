"""One figure reads the same everywhere, and nothing is named first by a hair."""

import io

import pptx
import pytest
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences
from riskcore.content.blocks import Branding
from riskcore.report.briefing import causes, decision_first, is_tolerable
from riskcore.report.document import write_report
from riskcore.report.subject import Subject
from riskcore.study.edits import with_settings
from tests.analysis.test_advice import leaks, told
from tests.builders import occurs, timed_tree, tree


def subject(study):
    return Subject(study, None, "test")


def slides(study, template=None):
    content, _ = write_report(subject(study), "x.pptx", Branding(template, "house.pptx"))
    return list(pptx.Presentation(io.BytesIO(content)).slides)


@pytest.mark.parametrize("frequency", [0.585, 0.575, 0.125, 0.0425, 0.9951])
def test_the_table_of_measures_has_the_headlines_gain(frequency):
    point = told(leaks({}, A=(frequency, 10), R=(1 - frequency, None)))
    gain = point.table.as_text()[0][-1]
    assert f"({gain}% lower)" in point.finding
    assert float(gain) == pytest.approx(100 * frequency, abs=0.51)


def test_going_further_leaves_out_a_dear_last_few_per_cent():
    found = {"A": (0.6, 100), "B": (0.3, 200), "C": (0.004, 90000), "R": (0.1, None)}
    assert told(leaks({"tolerable": 0.5}, **found)).items[1] == (
        "Going further, 200 GBP more (300 GBP in all) would bring the risk down to 0.10 a year "
        "(about once in 9.6 years). For that, add to the advised set: “Stop B”."
    )
    del found["B"]  # 0.104 against 0.100 is all that is left to buy
    assert "Going further" not in " ".join(told(leaks({"tolerable": 0.5}, **found)).items)


def test_the_headline_passes_over_a_barrier_on_every_route():
    study = timed_tree(T="AND G C", G="OR A B", A=occurs(3), B=occurs(1), C=0.01)
    assert sentences.leading_cause(Analysis(study)) == (
        "Apart from the barrier on every route, its main cause is “A”: without that, it would be "
        "75% lower."
    )


def test_causes_whose_bars_read_the_same_are_named_together():
    study = timed_tree(T="OR A B C", A=occurs(0.402), B=occurs(0.398), C=occurs(0.2))
    assert causes(subject(study)).finding == "“A” and “B” are about level as the main causes."
    assert "“A” and “B”" in sentences.leading_cause(Analysis(study))


def test_the_verdict_and_the_headline_round_alike():
    study = with_settings(timed_tree(T="OR A", A=occurs(1 / 5.4)), tolerable=0.1)
    assert "once in 5.4 years" in sentences.headline(Analysis(study))
    assert "once in 5.4 years, “T” is 1.9 times" in is_tolerable(subject(study)).details[0]


def test_a_fixed_figure_opens_with_what_it_hangs_on():
    opening, *rest = decision_first(subject(tree(T="AND A B", A=0.1, B=0.2)))
    assert "“A” and “B”. With one of them halved it would be 1.0%" in opening.details[-1]
    assert opening.visual
    assert not any("trust" in point.question for point in rest)


@pytest.mark.parametrize(("side", "is_moved"), [(PP_ALIGN.RIGHT, True), (PP_ALIGN.LEFT, False)])
def test_the_slide_number_gives_way_to_a_templates_own_words(side, is_moved):
    file = pptx.Presentation()
    band = file.slides.add_slide(file.slide_layouts[6]).shapes.add_textbox(
        *map(Pt, (20, 502, 680, 26))
    )
    band.text_frame.text, band.text_frame.word_wrap = "Company confidential", True
    band.text_frame.paragraphs[0].alignment = side
    file.slide_master.shapes._spTree.append(band.element)
    file.save(template := io.BytesIO())
    slide = slides(tree(T="OR A B", A=0.1, B=0.2), template.getvalue())[1]
    (number,) = (shape for shape in slide.shapes if shape.name == "Slide number")
    assert (number.top + number.height <= band.top) == is_moved


def test_a_route_that_is_left_out_is_not_called_impossible():
    study = timed_tree(T="OR G C", G="AND A B", A=occurs(0.2), B=0.1, C={"probability": 0.01})
    said = sentences.without(Analysis(study), "B", "it")
    assert said == "it could not happen by the routes counted so far"
    whole = timed_tree(T="AND A B", A=occurs(0.2), B=0.1)
    assert sentences.without(Analysis(whole), "B", "it") == "it could not happen"
