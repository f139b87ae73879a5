"""The deck, read back: on our own theme and on companies' templates."""

import io
import posixpath
import re
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from functools import cache
from itertools import combinations
from pathlib import Path

import matplotlib
import pptx
import pytest
from lxml import etree
from PIL import ImageFont
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Pt

from riskcore.content.blocks import Branding, Point, Report
from riskcore.content.charts import Axis, Bar, Bars, Curves, Series
from riskcore.content.tables import Table, columns
from riskcore.content.wording import file_name
from riskcore.drawing import palette, svg
from riskcore.report.writers import slides
from riskcore.study.errors import StudyError
from tests.report.slide_templates import SAMPLE_WORDS, TEMPLATES, blank, logo

LONG = "Corrosion under the insulation of the north compressor hall's hot-gas defrost return line"
ESSAY = " ".join(f"word{number}" for number in range(420))
ACTIONS = [
    [
        f"{number}. {LONG[: 20 + 9 * (number % 9)]}".strip(),
        "Refrigeration engineer",
        "31 Mar 2027",
        4e4,
        0.21,
    ]
    for number in range(1, 24)
]
ITEMS = [f"Item {number}: {LONG}" for number in range(18)]
EVERY = pytest.mark.parametrize("name", ["own", *TEMPLATES])


def drawing(width, height):
    body = [f'<rect width="{width}" height="{height}" fill="#cde"/>', svg.text("13 px", 9, 20, 13)]
    return replace(svg.picture(body, width, height, ""), description="Three threats, two outcomes")


def long_report():
    kinds = [
        *columns("text", "What", "Owner", "By when"),
        ("Cost (GBP)", "count"),
        ("Gain", "share"),
    ]
    causes = [
        Bar(f"{n} {LONG}", 0.3 / n, f"{0.3 / n:.0%}", palette.SERIES[n % 2], f"Kind {n % 2}")
        for n in range(1, 7)
    ]
    steps = [
        Bar("Last year", 0.5, "50%", palette.GREY),
        Bar("Valves", 0.2, "−30%", palette.BLUE, "Lowers it", start=0.5),
        Bar("Rust", 0.3, "+10%", palette.VERMILION, "Raises it", start=0.2),
        Bar("Now", 0.3, "30%", palette.GREY),
    ]
    curves = [
        Series("Risk", [0, 10, 20], [0.1, 0.01, 0.002], palette.BLUE, labels=["", "Advised", ""]),
        Series("Acceptable", [0, 20], [0.003, 0.003], palette.GREEN, "dashed"),
    ]
    share, risk = Axis("Share", "probability"), Axis("Risk", "probability", is_logarithmic=True)
    points = [
        Point("What could follow?", "Two outcomes.", ["A line."], drawing(1100, 480)),
        Point("Why?", f"The main cause is “{LONG}”.", [LONG], Bars(share, causes)),
        Point(
            "What should we do?",
            "Act.",
            ["Why so."],
            None,
            ["One", "Two"],
            Table("Actions", kinds, ACTIONS),
        ),
        Point("What else?", f"“{LONG}” and “{LONG}” tie with “{LONG}”.", ["These:"], items=ITEMS),
        Point("What changed?", "It fell.", visual=Bars(share, steps)),
        Point("What does it buy?", "Less.", [LONG], Curves(Axis("Cost"), risk, curves)),
        Point("And?", "Much.", table=Table("", columns("text", "Name", "Note"), [["A", ESSAY]])),
    ]
    return Report(
        LONG,
        "Acme · Risk assessment",
        ESSAY.replace("word", "sum"),
        points,
        [],
        "Revision 7",
        ["A gate has one input."],
        organisation="Acme",
        author="The site engineer",
        credit="Ratings are model-labelled.",
        made_at=datetime(2027, 3, 1, 0, 30, tzinfo=timezone(timedelta(hours=2))),
    )


@cache
def written(name):
    template = TEMPLATES[name]() if name in TEMPLATES else None
    report = replace(long_report(), branding=Branding(template, name, logo()))
    return slides.write(report)


@cache
def deck(name):
    return pptx.Presentation(io.BytesIO(written(name)))


def shapes(name, called):
    return [shape for slide in deck(name).slides for shape in slide.shapes if shape.name == called]


def edges(shape):
    return [
        v / 12700
        for v in (shape.left, shape.top, shape.left + shape.width, shape.top + shape.height)
    ]


def overlap(one, other):
    a, b = edges(one), edges(other)
    return min(a[2], b[2]) - max(a[0], b[0]) > 0.1 and min(a[3], b[3]) - max(a[1], b[1]) > 0.1


def colours(node):
    return set(node.xpath(".//a:schemeClr/@val")), set(node.xpath(".//a:srgbClr/@val"))


@pytest.mark.parametrize(
    ("name", "width_pt", "cover", "others"),
    [
        ("own", 960, "Title Slide", {"Title and Content", "Title Only"}),
        ("classic", 720, "Title Slide", {"Title and Content", "Title Only"}),
        ("dark", 960, "Title Slide", {"Title and Content", "Title Only"}),
        ("side_band", 960, "Deckblatt", {"Inhalt", "Nur Titel"}),
        ("sparse", 720, "Title Only", {"Title Only"}),
    ],
)
def test_layouts_are_found_by_their_placeholders(name, width_pt, cover, others):
    first, *rest = (slide.slide_layout.name for slide in deck(name).slides)
    assert (deck(name).slide_width.pt, first, set(rest)) == (width_pt, cover, others)
    for slide in deck(name).slides:
        offered = {
            p.placeholder_format.idx: p.placeholder_format.type
            for p in slide.slide_layout.placeholders
        }
        assert slide.shapes.title.text
        for shape in slide.placeholders:
            assert shape.text
            assert offered[shape.placeholder_format.idx] == shape.placeholder_format.type
        assert not slide.element.xpath(".//a:latin")
    assert all(shape.is_placeholder == (name != "sparse") for shape in shapes(name, "Text"))


@EVERY
def test_shapes_stay_on_the_slide_and_clear_of_each_other_and_of_bands(name):
    for number, slide in enumerate(deck(name).slides):
        for shape in slide.shapes:
            left, top, right, bottom = edges(shape)
            assert 0 <= left < right <= deck(name).slide_width.pt
            assert 0 <= top < bottom <= deck(name).slide_height.pt
        assert not [(a.name, b.name) for a, b in combinations(slide.shapes, 2) if overlap(a, b)]
        owners = (slide.slide_layout, slide.slide_layout.slide_master)
        bands = [shape for owner in owners for shape in owner.shapes if shape.name == "Band"]
        covering = {shape.name for shape in slide.shapes for band in bands if overlap(shape, band)}
        assert covering == ({"Title"} if name == "classic" else set()), number
        assert sum(shape.name == "Logo" for shape in slide.shapes) == 1


@cache
def wide_font():
    return ImageFont.truetype(Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf", 100)


def height_pt(text, size_pt, room_pt):
    """In DejaVu Sans, the widest font that a viewer falls back on."""
    count, used = 1, 0
    for word in text.split():
        length = wide_font().getlength(word) * size_pt / 100
        count, used = (count + 1, length) if used + length > room_pt else (count, used + length)
        used += 0.32 * size_pt
    return count * 1.17 * size_pt


@EVERY
def test_text_fits_its_box_at_a_size_that_can_be_read(name):
    least = 12 * deck(name).slide_height.pt / 540
    for shape in shapes(name, "Text"):
        needed = 7.2
        for paragraph in shape.text_frame.paragraphs:
            size = paragraph.runs[0].font.size.pt if paragraph.runs[0].font.size else 20
            indent = 0 if paragraph._p.xpath(".//a:buNone") else size
            needed += height_pt(paragraph.text, size, shape.width.pt - 14.4 - indent)
            needed += paragraph.space_before.pt
            assert size >= least
        assert needed <= shape.height.pt * 1.02
    for table in (shape.table for shape in shapes(name, "Table")):
        for row in table.rows:
            for cell, column in zip(row.cells, table.columns, strict=True):
                for run in cell.text_frame.paragraphs[0].runs:
                    room = column.width.pt - 2 * cell.margin_left.pt
                    assert height_pt(run.text, run.font.size.pt, room) <= row.height.pt * 1.02
                    assert run.font.size.pt >= least


@EVERY
def test_what_is_long_goes_on_and_nothing_is_lost(name):
    tables = [[[c.text for c in row.cells] for row in s.table.rows] for s in shapes(name, "Table")]
    actions = [
        rows for rows in tables if rows[0] == ["What", "Owner", "By when", "Cost (GBP)", "Gain"]
    ]
    assert len(actions) > 1
    assert [row for rows in actions for row in rows[1:]] == [
        [*row[:3], "40,000", "21.0%"] for row in ACTIONS
    ]
    assert "".join(rows[1][1] for rows in tables if rows not in actions) == ESSAY
    paragraphs = [p for shape in shapes(name, "Text") for p in shape.text_frame.paragraphs]
    bullets = [p.text for p in paragraphs if not p._p.xpath(".//a:buNone")]
    assert bullets == ["One", "Two", *ITEMS]
    text = " ".join(" ".join(s.element.xpath(".//a:t/text()")) for s in deck(name).slides)
    assert re.findall(r"sum(\d+)", text) == list(map(str, range(420)))
    report = long_report()
    assert report.credit in text
    for part in ("Revision 7", *report.findings, *(point.finding for point in report.briefing)):
        assert part in text


@EVERY
def test_slide_numbers_are_fields_and_pictures_are_described(name):
    for number, slide in enumerate(deck(name).slides, start=1):
        fields = slide.element.xpath(".//a:fld[@type='slidenum']/a:t/text()")
        assert fields == [str(number)] * (number > 1)
    described = {
        called: [shape.element.xpath(".//p:cNvPr/@descr")[0] for shape in shapes(name, called)]
        for called in ("Picture", "Chart", "Logo")
    }
    assert described["Picture"] == ["Three threats, two outcomes."]
    assert "Valves: −30%" in described["Chart"][1]
    assert set(described["Logo"]) == {"Acme logo"}


def test_no_date_or_title_is_printed_over_the_words_on_a_companys_band():
    template, file = pptx.Presentation(), io.BytesIO()
    shapes = template.slides.add_slide(template.slide_layouts[6]).shapes
    band = shapes.add_shape(1, 0, Pt(500), Pt(720), Pt(40))
    band.text = "Bakeries | Internal"
    template.slide_master.shapes._spTree.append(band.element)
    template.save(file)
    report = replace(long_report(), branding=Branding(file.getvalue(), "band"))
    slide = pptx.Presentation(io.BytesIO(slides.write(report))).slides[1]
    assert {s.name for s in slide.shapes} & {"Date", "Footer", "Slide number"} == {"Slide number"}


@pytest.mark.parametrize(("words", "is_shown"), [(2, True), (14, False)])
def test_the_title_is_in_the_footer_whole_or_not_at_all(words, is_shown):
    title, file = " ".join(["Ferry"] * words), io.BytesIO()
    pptx.Presentation().save(file)
    report = replace(long_report(), title=title, branding=Branding(file.getvalue(), "plain"))
    slide = pptx.Presentation(io.BytesIO(slides.write(report))).slides[1]
    assert [s.text for s in slide.shapes if s.name == "Footer"] == [title] * is_shown


def test_the_companys_footer_is_kept():
    for slide in deck("classic").slides:
        (footer,) = (
            p for p in slide.placeholders if p.placeholder_format.type == PP_PLACEHOLDER.FOOTER
        )
        assert footer.text == "Confidential"


@pytest.mark.parametrize(("name", "accent"), [("classic", "accent1"), ("dark", "accent2")])
def test_colours_are_the_themes_unless_they_mean_something(name, accent):
    causes, steps, curves = (colours(shape.chart._chartSpace) for shape in shapes(name, "Chart"))
    assert accent in causes[0]
    assert (len(causes[0] - {"tx1"}), causes[1]) == (2, set())
    assert (steps[1], curves[1]) == ({"D55E00", "8B929C"}, {"009E73"})
    schemed, fixed = colours(shapes(name, "Table")[0].element)
    assert (schemed, fixed) == ({accent, "tx1", "bg1"}, set())


def test_a_waterfall_rests_on_unseen_bars():
    series = shapes("own", "Chart")[1].chart.plots[0].series
    values = {one.name: [value or 0 for value in one.values] for one in series}
    assert values["Level"] == pytest.approx([0.5, 0.2, 0.2, 0.3])
    assert values["Lowers it"] == pytest.approx([0, 0.3, 0, 0])
    assert values["Raises it"] == pytest.approx([0, 0, 0.1, 0])


def test_on_a_dark_ground_a_drawing_and_a_dark_logo_get_a_white_card():
    for called in ("Picture", "Logo"):
        assert colours(shapes("dark", called)[0].element)[1] == {"FFFFFF"}
        assert colours(shapes("own", called)[0].element)[1] == set()


def test_every_curve_has_as_many_points():
    """Or LibreOffice drops the shorter ones."""
    series = shapes("own", "Chart")[2].chart.plots[0].series
    assert [list(one.values) for one in series] == [[0.1, 0.01, 0.002], [0.003] * 3]


def test_a_title_in_capitals_leaves_a_unit_as_it_is():
    points = [Point("How much?", "It leaks 3 m³."), Point("How often?", "About 3 a year.")]
    branding = Branding(TEMPLATES["sparse"]())
    report = replace(long_report(), briefing=points, own_summary="", branding=branding)
    _, *made = pptx.Presentation(io.BytesIO(slides.write(report))).slides
    assert [slide.shapes.title.element.xpath(".//@cap") for slide in made] == [["none"], []]


def test_a_wide_drawing_takes_most_of_the_slide():
    (picture,) = shapes("own", "Picture")
    assert picture.width.pt > 0.8 * 960
    assert picture.width / picture.height == pytest.approx(1100 / 480, rel=1e-3)


@EVERY
def test_the_file_has_its_true_properties_and_needs_no_repair(name):
    properties = deck(name).core_properties
    assert (properties.title, properties.author) == (LONG, "The site engineer")
    assert properties.created == properties.modified == datetime(2027, 2, 28, 22, 30)
    archive = zipfile.ZipFile(io.BytesIO(written(name)))
    names = archive.namelist()
    assert len(set(map(str.lower, names))) == len(names)
    assert sum(bool(re.fullmatch(r"ppt/slides/\w+.xml", n)) for n in names) == len(
        deck(name).slides
    )
    assert not [n for n in names if "notesSlide" in n or "thumbnail" in n]
    types = archive.read("[Content_Types].xml").decode()
    assert "presentation.main" in types
    assert set(re.findall('PartName="/(.*?)"', types)) <= set(names)
    for part in (n for n in names if n.endswith(".xml")):
        folder, file = posixpath.split(part)
        text, listing = archive.read(part).decode(), f"{folder}/_rels/{file}.rels"
        links = etree.fromstring(archive.read(listing)) if listing in names else []
        assert set(re.findall('r:(?:id|embed)="(.+?)"', text)) <= {link.get("Id") for link in links}
        for link in links:
            assert posixpath.normpath(f"{folder}/{link.get('Target')}") in names
        assert SAMPLE_WORDS not in text
        assert "sectionLst" not in text
        ids = re.findall(r'cNvPr id="(\d+)"', text)
        assert len(set(ids)) == len(ids)


@pytest.mark.parametrize(
    ("make", "message"),
    [(blank, "has a title with room for a chart"), (logo, "cannot be read as a PowerPoint file")],
)
def test_a_template_that_cannot_be_used_is_refused(make, message):
    with pytest.raises(StudyError, match=message):
        slides.write(replace(long_report(), branding=Branding(make(), "house.potx")))


def test_the_command_puts_a_real_study_in_a_template(command, landfill_folder, tmp_path):
    (template := tmp_path / "house.potx").write_bytes(TEMPLATES["dark"]())
    (picture := tmp_path / "logo.png").write_bytes(logo())
    flags = ("--template", template, "--logo", picture, "-o", tmp_path / "r.pptx")
    assert command("report", landfill_folder, *flags) == (0, "", "")
    made = pptx.Presentation(tmp_path / "r.pptx")
    assert made.slide_master.element.xpath("p:clrMap/@bg1") == ["dk1"]
    for slide in made.slides:
        assert not [(a.name, b.name) for a, b in combinations(slide.shapes, 2) if overlap(a, b)]
    actions, *_ = (s.table for slide in made.slides for s in slide.shapes if s.has_table)
    assert [cell.text for cell in actions.rows[0].cells][:2] == ["What", "Owner"]


def test_a_long_titles_file_name_does_not_end_in_a_hyphen():
    assert file_name("Ferry " * 11, "pptx") == "ferry-" * 9 + "ferry.pptx"
