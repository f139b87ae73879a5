import io
import itertools
from xml.etree import ElementTree

import pytest
from PIL import Image

from riskcore.analysis.result import known_figures
from riskcore.content import wording
from riskcore.drawing import look
from riskcore.drawing.outline import folded_to_fit, unfold
from riskcore.drawing.png import as_png
from riskcore.drawing.svg import draw_tree
from riskcore.formats.dot import write_dot
from riskcore.study.edits import change_event
from riskcore.study.graph import events_by_id
from tests.builders import random_tree, tree

SVG = "{http://www.w3.org/2000/svg}"


def drawn(study, style="compact", folded=()):
    top = study.events[0].id
    appearance = look.by_category(study, known_figures(study, top))
    return draw_tree(unfold(study, top, folded), appearance, style)


def test_a_vote_does_not_read_as_part_of_an_id():
    study = change_event(tree(T="2 A B C", A=0.1, B=0.1, C=0.1), "T", description="Trip")
    assert "T VOTE 2/3" in drawn(study).svg
    numbered = change_event(tree(**{"2": "OR A B"}, A=0.1, B=0.1), "2", description="Trip")
    assert "(2) OR" in drawn(numbered).svg


def frames(picture):
    rectangles = ElementTree.fromstring(picture.svg).iterfind(f".//{SVG}rect[@class='frame']")
    return [[float(r.get(key)) for key in ("x", "y", "width", "height")] for r in rectangles]


@pytest.mark.parametrize("style", ["compact", "classic"])
@pytest.mark.parametrize("seed", range(15))
def test_nodes_neither_overlap_nor_leave_the_picture(seed, style, landfill):
    picture = drawn(random_tree(seed, coherent=False) if seed else landfill, style)
    boxes = frames(picture)
    assert all(
        x >= 0 and x + w <= picture.width_px and y + h <= picture.height_px for x, y, w, h in boxes
    )
    for (x, y, w, h), (x2, y2, w2, h2) in itertools.combinations(boxes, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y


def test_a_repeated_gate_is_drawn_again_marked_without_its_causes():
    picture = drawn(tree(T="OR G R", G="AND R A", R="OR B C", A=0.1, B=0.1, C=0.1))
    assert len(frames(picture)) == 7
    assert picture.svg.count("repeated") == 2


@pytest.mark.parametrize("style", ["compact", "classic"])
def test_a_download_is_whole_however_deep(style):
    study = tree(**{f"G{n}": f"OR G{n + 1}" for n in range(1200)}, G1200=0.1)
    assert len(frames(draw_tree(unfold(study, "G0"), look.Look({}), style))) == 1201


def test_a_gate_that_counts_elsewhere_keeps_its_causes_in_full_ink():
    study = tree(T="OR Off On", Off="OR R", On="OR R", R="OR A", A=0.1)
    nodes = unfold(change_event(study, "Off", applies="no"), "T").walk()
    assert [node.event.id for node in nodes if node.is_muted] == ["Off", "R"]


def test_a_large_tree_opens_folded():
    nodes = {f"G{n}": f"OR G{2 * n + 1} G{2 * n + 2}" if n < 500 else 0.1 for n in range(1001)}
    study = tree(**nodes)
    assert 60 < len(frames(drawn(study, folded=folded_to_fit(events_by_id(study), "G0")))) <= 90


def test_names_stay_text_in_every_download():
    name = '<script>&"\\N\x07 #let'
    study = change_event(tree(T="OR A", A=0.1), "A", description=name)
    picture = drawn(study, "compact")
    texts = [text.text for text in ElementTree.fromstring(picture.svg).iter(f"{SVG}text")]
    assert '<script>&"\\N #let' in texts
    image = Image.open(io.BytesIO(as_png(picture)))
    assert image.width == pytest.approx(2.5 * picture.width_px, abs=3)
    assert r'label="<script>&\"\\N #let (A)\n10%"' in write_dot(study, "T", {"A": 0.1})


@pytest.mark.parametrize(
    ("probability", "text"),
    [
        (0.0452706, "4.5%, about 1 in 22"),
        (8.38859e-9, "8.4 × 10⁻⁹"),
        (0.0999, "10%, about 1 in 10"),
        (2.34e-5, "0.0023%, about 1 in 43,000"),
        (0.996, "99.6%"),
        (0.99999, "over 99.9%"),
        (0, "0"),
        (1, "100%"),
    ],
)
def test_probabilities_read_naturally(probability, text):
    assert wording.chance_with_odds(probability) == text
