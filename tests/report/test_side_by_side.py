"""Figures, money and choices read as a newcomer expects."""

import io

import pptx
import pytest

from riskcore.analysis.comparison import compare
from riskcore.analysis.views import advice_tables, comparison, panel, what_if
from riskcore.content.blocks import Point, Report
from riskcore.content.charts import Axis, Bar, Bars
from riskcore.content.wording import Yearly, alike, between, money
from riskcore.drawing.limits import range_against_limits
from riskcore.drawing.palette import BLUE
from riskcore.report.subject import Subject
from riskcore.report.writers import slides
from riskcore.study.errors import StudyError
from tests.analysis.test_advice import leaks
from tests.builders import rated, tree
from tests.formats.test_tree_recognition import cautions, read


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (5.7e-6, 0.0036, "under 0.001% to 0.36%"),
        (5.7e-5, 0.0036, "0.0057% to 0.36%"),
        (2e-6, 8e-6, "2.0 × 10⁻⁶ to 8.0 × 10⁻⁶"),
        (0.0, 8e-5, "0 to 0.0080%"),
        (1e-9, 0.99999, "under 0.001% to over 99.9%"),
        (Yearly(4.4e-5), Yearly(0.25), "0.000044 to 0.25 a year"),
        (Yearly(3.8e-6), Yearly(0.8), "0.0000038 to 0.80 a year"),
        (Yearly(4.4e-7), Yearly(0.25), "under 0.000001 to 0.25 a year"),
    ],
)
def test_a_range_has_one_notation(low, high, expected):
    assert between(low, high) == expected


def test_a_charts_labels_have_one_notation():
    chart = what_if.top_event_bars([("A", Yearly(0.0018)), ("B", Yearly(8.7e-4))], [], Axis(""))
    assert [bar.text for bar in chart.bars] == ["0.0018 a year", "0.00087 a year"]
    drawn = range_against_limits(
        (1e-3, ""), (5.7e-5, 0.0036), [(0.01, "")], ["Acceptable", "Intolerable"], "", ""
    )
    assert ">0.0057%<" in drawn.svg


def test_the_five_words_are_labelled_in_one_notation():
    chart = panel.scale_chart(rated(tree(A=None), [1], A="L"))
    assert [series.labels[-1].split()[-1] for series in chart.series] == [
        "0.0016%",
        "0.048%",
        "0.50%",
        "2.5%",
        "7.8%",
    ]


def test_a_currencys_sign_goes_first_and_its_code_last():
    found = [money(4250, currency) for currency in ("£", "$", "€", "¥", "GBP", "k£", "")]
    assert found == ["£4,250", "$4,250", "€4,250", "¥4,250", "4,250 GBP", "4,250 k£", "4,250"]
    assert money(-5, "£") == "-£5"


def test_a_set_is_listed_once_and_a_low_limit_can_be_seen():
    causes = {"A": (1, 1), "B": (0.01, 10), "R": (1e-5, None)}
    advice = Subject(
        leaks({"tolerable": 0.1, "acceptable": 1e-4, "budget": 1}, **causes), None, ""
    ).advice
    rows = advice_tables.choice_table(advice).rows
    assert [row[1] for row in rows] == [1, 11]
    assert rows[0][0] == "Advised; cheapest that is tolerable"
    assert advice_tables.cost_curve(advice).y.is_logarithmic
    narrow = Subject(leaks({"tolerable": 0.6}, A=(1, 1), R=(0.5, None)), None, "").advice
    assert not advice_tables.cost_curve(narrow).y.is_logarithmic


@pytest.mark.parametrize("bars", [0, 8])
def test_no_sentence_is_left_alone_on_a_slide(bars):
    chart = Bars(Axis("Size"), [Bar(f"Cause {n}", n + 1, "1", BLUE) for n in range(bars)])
    sentence = "Statement of some length, which takes up most of one line on any slide that has it."
    points = [Point(f"Q{n}?", "So.", [sentence] * n, chart) for n in range(6, 18)]
    deck = pptx.Presentation(io.BytesIO(slides.write(Report("T", "", "", points, [], "", []))))
    for slide in deck.slides:
        text = " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)
        assert text.count("Statement") != 1


def test_each_detail_of_a_change_can_have_a_line():
    before, after = (rated(tree(A=None), [1, 1], A=words) for words in ("L L", "H M"))
    assert len(comparison.detail_table(compare(before, after, None)).rows) == 2


def test_a_mistyped_word_is_told_with_the_causes_name_and_the_scales_words():
    with pytest.raises(StudyError) as refusal:
        read(
            "id,description\nA,Pump fails\n",
            name="events.csv",
            ratings="Expert,A\nE1,Very hihg\n",
            experts="id,weight\nE1,1\n",
        )
    assert "rated “Pump fails” as “Very hihg”" in str(refusal.value)
    assert "did you mean very high? use one of very low, low" in str(refusal.value).lower()


@pytest.mark.parametrize(("unit", "is_in_doubt"), [("per demand", False), ("", True)])
def test_a_heading_of_both_kinds_is_in_doubt_only_where_a_row_has_no_unit(unit, is_in_doubt):
    rows = f"1,Fire,AND,,\n1.1,Leak,,0.2,per year\n1.2,Valve sticks,,0.01,{unit}\n"
    told = cautions(read(f"Ref,Event description,Gate,Freq / PFD,Units\n{rows}"))
    assert "“/”" not in told
    assert ("a frequency and a probability" in told) == is_in_doubt


def test_an_everyday_frequency_is_no_power_of_ten_beside_a_tiny_one():
    assert alike(Yearly(0.121), Yearly(4.5e-4), Yearly(3.2e-8), digits=3) == [
        "0.121 a year",
        "0.000450 a year",
        "3.20 × 10⁻⁸ a year",
    ]
