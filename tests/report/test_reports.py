"""Reading the figures back out of each format."""

import io
import re
import zipfile
from html import unescape

import docx
import pptx
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from riskcore.drawing import fonts
from riskcore.report.briefing import briefing
from riskcore.report.document import FORMATS, write_report
from riskcore.report.subject import Subject
from riskcore.study import edits
from tests.awkward import AWKWARD, MARKUP
from tests.builders import rated, tree

FINISHED = [name for name in AWKWARD if name not in ("empty", "unfinished")]
# In percent, by a separate simulation that is good to 3%. The briefing rounds to two digits.
LANDFILL_RANGE = pytest.approx([0.88, 37], rel=0.05)


def written(study, suffix, **options):
    return io.BytesIO(write_report(Subject(study, None, "revision 7", **options), f"r.{suffix}")[0])


def text_of(file, suffix):
    if suffix == "pdf":
        parts = [page.extract_text() for page in PdfReader(file).pages]
    elif suffix == "html":
        page = (file.getvalue() if isinstance(file, io.BytesIO) else file.read_bytes()).decode()
        parts = [unescape(re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", "", page, flags=re.DOTALL))]
    elif suffix == "xlsx":
        parts = [str(cell) for sheet in load_workbook(file) for row in sheet.values for cell in row]
    elif suffix == "docx":
        document = docx.Document(file)
        parts = [p.text for p in document.paragraphs]
        parts += [
            " ".join(cell.text for cell in row.cells) for t in document.tables for row in t.rows
        ]
    else:
        shapes = [shape for slide in pptx.Presentation(file).slides for shape in slide.shapes]
        parts = [shape.text for shape in shapes if shape.has_text_frame]
        parts += [
            name for shape in shapes if shape.has_chart for name in shape.chart.plots[0].categories
        ]
    return " ".join(" ".join(parts).split())


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_gives_the_answer_and_its_source(command, landfill_folder, tmp_path, suffix):
    assert command("report", landfill_folder, "-o", tmp_path / f"r.{suffix}") == (0, "", "")
    text = text_of(tmp_path / f"r.{suffix}", suffix)
    for part in (
        "4.5%, about 1 in 22",
        "Reactive or flammable waste",
        "150,000 USD",
        "model-labelled",
        "seed 1",
    ):
        assert part in text
    assert re.search(r"read from landfill, fingerprint \w{12}\. Riskcore \d", text)
    if suffix in ("pdf", "docx"):
        for part in (
            "BE23 Executive 6.03% 21.6% 0.162 4.37 1.28",
            "Without Director (E3) 5.72%",
            "Wind damages the cap (BE38) Medium Low Low Medium Low Medium",
            "Aggregation Linear pool",
            "“Operator raises the alarm late” by 35%",
        ):
            assert part in text
        assert not re.search(r"linear-pool|mission.(years|time)|BE\d+=", text, re.IGNORECASE)


def test_a_long_summary_flows_on(landfill):
    study = edits.with_settings(landfill, summary="Words. " * 400)
    _, _, first, *later = (page.extract_text() for page in PdfReader(written(study, "pdf")).pages)
    assert (first.startswith("1 Summary"), first.count("Words.")) == (True, 400)
    assert re.search(
        r"What should we do\?.*trust it\?.*2 Method", "".join([first, *later]), re.DOTALL
    )


def test_the_slides_are_wide_and_their_charts_hold_the_numbers(landfill):
    deck = pptx.Presentation(written(landfill, "pptx"))
    assert (deck.slide_width * 9, len(deck.slides)) == (deck.slide_height * 16, 8)
    assert deck.slides[3].shapes.title.text.startswith("The main cause is “Reactive")
    (chart,) = (shape.chart for shape in deck.slides[3].shapes if shape.has_chart)
    assert chart.plots[0].series[0].values[0] == pytest.approx(0.21605, abs=5e-6)


def test_the_workbook_holds_real_numbers(landfill):
    workbook = load_workbook(written(landfill, "xlsx"))
    assert workbook["The top event"]["B3"].value == pytest.approx(0.0452706, abs=5e-8)
    row = [cell.value for cell in workbook["Basic events by importance"][3]]
    assert row[5:] == pytest.approx([0.21605, 0.162134, 4.36540, 1.27559], abs=1e-5)
    assert workbook["Minimal cut sets"].max_row == 2 + 176
    assert workbook["Input measures"]["D3"].value == 40000
    assert workbook["Input measures"]["E3"].alignment.wrap_text  # or its neighbour cuts it off
    assert workbook["Summary"].row_dimensions[3].height > 30  # its answer takes three lines
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in workbook)


@pytest.mark.parametrize("suffix", FORMATS)
def test_anonymous_reports_name_nobody_and_keep_the_result(landfill, suffix):
    text = text_of(written(landfill.but(measures=()), suffix, is_anonymous=True), suffix)
    assert not re.search(r"Fire chief|Director|Chief engineer|PhD|group Operations|\bE1\b", text)
    assert "Expert 3" in text or suffix in ("pptx", "html")  # these speak of no single expert
    ends = re.search(r"range to quote is ([\d.]+)% to ([\d.]+)%", text).groups()
    assert list(map(float, ends)) == LANDFILL_RANGE


@pytest.mark.parametrize("suffix", FORMATS)
def test_users_text_stays_text(suffix):
    study = edits.change_event(AWKWARD["markup"], "C", description="=SUM(A1)")
    file = written(edits.with_settings(study, summary=MARKUP, organisation="=1+1"), suffix)
    assert MARKUP[:-1] in text_of(file, suffix)
    if suffix in ("xlsx", "pptx"):
        archive = zipfile.ZipFile(file)
        books = (
            [file]
            if suffix == "xlsx"
            else [io.BytesIO(archive.read(n)) for n in archive.namelist() if n.endswith(".xlsx")]
        )
        kinds = {
            cell.data_type
            for book in books
            for sheet in load_workbook(book)
            for row in sheet
            for cell in row
        }
        assert kinds == {"s", "n"}


@pytest.mark.parametrize("name", FINISHED)
def test_awkward_studies_make_every_report_and_a_sound_briefing(name):
    points = briefing(Subject(AWKWARD[name], None, "revision 1"))
    sentences = [text for point in points for text in [point.finding, *point.details]]
    assert all(re.fullmatch(r"[A-Z“].*\.", text, re.DOTALL) for text in sentences), sentences
    assert not re.search(
        r"nan|None|cut set|\d\.\d\d+e|[1-9]\d*\.\d\d%|\b1 \w+s\b|  ", " ".join(sentences)
    )
    for suffix in FORMATS:
        assert points[0].question in text_of(written(AWKWARD[name], suffix), suffix)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "one event",
            [
                "“A” has a probability of 2.5%, about 1 in 39.",
                "was not broken down",
                "one expert's judgement",
            ],
        ),
        (
            "no panel, tiny",
            [
                "1.0 × 10⁻¹².",
                "“A” and “B” tie",
                "it could not happen",
                "with both causes half as likely",
                "(75% lower)",
            ],
        ),
    ],
)
def test_the_briefings_words(name, expected):
    text = " ".join(
        " ".join([p.finding, *p.details]) for p in briefing(Subject(AWKWARD[name], None, ""))
    )
    assert [part for part in expected if part not in text] == []


def test_a_comparison_with_an_earlier_revision():
    now = tree(T="OR A", A=0.1)
    for before, text in (
        (tree(T="OR A", A=0.2), "the estimate falls from 20% to 10%"),
        (tree(T="OR"), "no result in revision 2"),
    ):
        assert text in briefing(Subject(now, None, "", earlier=("revision 2", before)))[-1].finding


def test_scripts_print_or_the_missing_font_is_reported(monkeypatch):
    study = edits.change_event(rated(tree(A=None), [1], A="H"), "A", description="Çığ آتش 火灾")
    fonts._lacking.cache_clear()
    if not fonts.undrawable("火灾"):
        assert "火灾" in text_of(written(study, "pdf"), "pdf")
    monkeypatch.setattr(fonts, "_files", lambda: list(map(str, fonts._OWN)))
    fonts._lacking.cache_clear()
    content, (note,) = write_report(Subject(study, None, ""), "r.pdf")
    fonts._lacking.cache_clear()
    text = text_of(io.BytesIO(content), "pdf")
    assert "(CJK)" in note
    assert [part for part in (note, "Çığ", "??", "آ") if part not in text] == []


def test_a_report_is_refused_clearly(command, landfill_folder, tmp_path):
    for output, message in (("r.txt", ".pdf"), ("nowhere/r.xlsx", "folder exists")):
        code, _, error = command("report", landfill_folder, "-o", tmp_path / output)
        assert (code, message in error) == (2, True)


def test_a_reason_is_reported_without_its_author():
    study = rated(tree(T="OR A B", A=None, B=0.1), [1, 2], A="L H")
    answer = {"event": "A", "expert": "E2", "term": "H", "reason": "Worn pads"}
    held = {
        "number": 1,
        "opened_at": "2026-01-01",
        "closed_at": "2026-01-01",
        "scale": study.scale,
        "events": {"A": "Brake"},
        "experts": {"E2": "Fitter"},
        "answers": [answer],
    }
    workbook = load_workbook(written(study.but(rounds=[held]), "xlsx"))
    rows = [row for sheet in workbook for row in sheet.values if "Worn pads" in row]
    assert rows == [(1, "Brake", "Worn pads")]


def test_the_briefing_gives_one_range_and_says_when_it_leaves_the_figure_out(landfill):
    def ranges(study):
        points = briefing(Subject(study, None, "revision 1"))
        text = " ".join(detail for point in points[:4] for detail in point.details)
        return re.findall(r"([\d.]+)% to ([\d.]+)%", text), text

    (ends,), text = ranges(landfill)
    assert list(map(float, ends)) == LANDFILL_RANGE
    assert "Onisawa's uncalibrated curve" in text
    assert not re.search("vague|times higher|that range|fixed", text)
    # A lognormal with a mean of 1e-6 and an error factor of 1e4 has its 95th percentile at 1.6e-9.
    formula = "lognormal-deviate(1e-6, 1e4, 0.95)"
    skewed = edits.change_event(tree(T="OR A", A=None), "A", expression=formula)
    assert re.search(
        r"to 1\.\d × 10⁻⁹: nine .* lies above that range: it is an average", ranges(skewed)[1]
    )


@pytest.mark.parametrize(("causes", "other"), [("AB", "“[AB]”"), ("ABC", "any of 2 other causes")])
def test_a_cause_that_is_as_worth_finding_out_is_said_in_a_sentence(causes, other):
    bare = tree(T="AND " + " ".join(causes), **dict.fromkeys(causes))
    study = rated(bare, [1, 1], **dict.fromkeys(causes, "M M"))
    details = [d for point in briefing(Subject(study, None, "revision 1")) for d in point.details]
    assert re.search(f"%. Finding out about {other} would do about as much", " ".join(details))


def drawn_routes(study):
    point = briefing(Subject(study, None, "revision 1"))[2]
    return point, {node["id"] for node in point.visual.tree["nodes"]}


def test_the_briefings_tree_has_every_direct_cause_and_hides_no_larger_route():
    small = {f"S{n}": 0.001 * (n + 1) for n in range(14)}
    gates = {"T": "OR G H Direct", "G": f"OR {' '.join(small)}", "H": "OR K L", "K": "OR A B"}
    study = tree(**gates, **small, L="OR C D", A=0.1, B=0.05, C=1e-5, D=1e-6, Direct=1e-7)
    point, drawn = drawn_routes(study)
    assert drawn >= {"G", "H", "Direct", "K", "A", "B", "S13", "S12"}
    assert not drawn & {"L", "C", "S0"}
    assert sorted(small, key=drawn.__contains__) == list(small)
    assert point.visual.height_px <= 280


def test_direct_causes_that_have_no_room_are_counted():
    causes = {f"C{n}": 0.001 * (n + 1) for n in range(30)}
    point, drawn = drawn_routes(tree(T=f"OR {' '.join(causes)}", **causes))
    assert f"with {31 - len(drawn)} direct causes of the top event" in point.details[1]
