"""What the briefing says of how the top event comes about, against a truth table."""

import random
import re
from xml.etree import ElementTree

import pytest

from riskcore.analysis.route import main_route
from riskcore.drawing.palette import VERMILION
from riskcore.report.briefing import routes
from riskcore.report.subject import Subject
from riskcore.study.dependencies.records import CommonCause
from tests.builders import TruthTable, occurs, random_tree, timed_tree, tree


def told(study):
    """The sentences and the listed names, and the events that the picture marks."""
    point = routes(Subject(study, None, "test"))
    svg = point.visual.svg if point.visual else "<svg/>"
    nodes = ElementTree.fromstring(svg).iterfind(".//*[@class='node']")
    marked = {
        n[0].text.split(":")[0] for n in nodes if VERMILION in ElementTree.tostring(n, "unicode")
    }
    said = [text for text in (point.finding, *point.details) if text and "left out" not in text]
    return [*said, *point.items], marked


def branching(seed):
    """As people draw them: three levels, and some causes shared between branches."""
    rng, nodes = random.Random(seed), {}

    def grow(level):
        if level == 3 or (level and rng.random() < 0.55):
            name = f"B{rng.randrange(8)}"
            nodes.setdefault(name, 10 ** rng.uniform(-2.5 if seed % 2 else -1.2, -0.7))
            return name
        nodes[name := f"G{len(nodes)}"] = None
        causes = list(
            dict.fromkeys(grow(level + 1) for _ in range(rng.randint(2, 3 if level else 5)))
        )
        kind = rng.choice(["AND", "OR", "OR", "2" if len(causes) == 3 else "AND"])
        nodes[name] = f"{kind} {' '.join(causes)}"
        return name

    grow(0)
    return tree(**nodes)


def check(study):
    table, ((finding, *rest), marked) = TruthTable(study), told(study)
    text, whole = " ".join(rest), table.probability()
    listed = [line for line in rest if re.fullmatch(r"\w+", line)]
    parts = re.findall(r"“(\w+)”", finding) or listed

    def chance(true, top=True):
        return table.chance([*((event, True) for event in true), (table.top, top)])

    if re.match("It takes (“|\\d+ things)|The (main|only) route", finding):
        assert chance(parts, top=False) <= 1e-8 * whole
        percent = re.search(r"alone gives (?:over )?([\d.]+)%", text)
        assert bool(percent) == ("main route" in finding)
        assert 100 * chance(parts) / whole == pytest.approx(
            float(percent[1]) if percent else 100, abs=0.51 if percent else 1e-6
        )
        assert chance(parts) > whole / 2
    elif count := re.match(r"Any one|It takes any (\d)", finding):
        gate = table.events[parts[0] if parts else table.top]
        causes = [cause for cause in gate.inputs if table.events[cause].applies == "yes"]
        assert re.search(f" {len(causes)} (branch|cause)", finding)
        for state in table.states:
            true = sum(table.holds(cause, state, {}) for cause in causes)
            assert table.holds(table.top, state, {}) == (true >= int(count[1] or 1))
    if leader := re.search(r"“(\w+)” matters most.* ([\d.]+)% lower", text):
        gate = table.events[parts[0] if parts else table.top]
        left = {cause: table.probability(forced={cause: False}) / whole for cause in gate.inputs}
        assert 100 * (1 - left[leader[1]]) == pytest.approx(float(leader[2]), abs=0.51)
        assert left[leader[1]] == min(left[c] for c in left if table.events[c].applies == "yes")
        assert leader[1] in marked
    if alone := re.search(r"But “(\w+)” is enough", text):
        assert table.holds(table.top, {alone[1]}, {})
    return finding


def test_every_sentence_is_true_of_random_trees():
    studies = [*map(branching, range(40)), *(random_tree(n, n % 3 > 0) for n in range(40))]
    openings = {" ".join(check(study).split()[:2]) for study in studies}
    assert openings >= {"It takes", "The main", "Any one"}


TWO_SIDES = {"G": "OR A B", "H": "OR C D", "A": 0.1, "B": 0.1, "C": 0.1, "D": 0.1}


@pytest.mark.parametrize(
    ("nodes", "said", "marked"),
    [
        ({"T": "AND G H", **TWO_SIDES}, ["It takes “G” and “H” together."], "TGH"),
        (
            {"T": "AND G K H", **TWO_SIDES, "K": 0.04},
            ["It takes 3 things together.", "The route takes all of these:", "G", "K", "H"],
            "TGKH",
        ),
        (
            {"T": "OR G H", **TWO_SIDES},
            ["Any one of the top event's 2 branches is enough.", "They matter equally."],
            "",
        ),
        (  # 0.1 of 1 − 0.9 × 0.98
            {"T": "OR G C", "G": "AND A B", "A": 0.1, "B": 0.2, "C": 0.1},
            ["The main route is “C” by itself.", "That route alone gives 85% of the risk."],
            "TC",
        ),
        (  # the same figures, though “P” is under both sides
            {"T": "AND G H", "G": "OR A P", "H": "OR B P", "A": 0.1, "B": 0.2, "P": 0.1},
            ["The main route is “P” by itself.", "That route alone gives 85% of the risk."],
            "TGHP",
        ),
        (  # 0.02 of 1 − 0.999 × 0.98
            {"T": "AND G H", "G": "OR A P", "H": "OR B P", "A": 0.1, "B": 0.2, "P": 0.001},
            [
                "The main route takes “A” and “B” together.",
                "That route alone gives 95% of the risk.",
                "But “P” is enough by itself.",
            ],
            "TGHAB",
        ),
    ],
)
def test_the_words_and_the_marks(nodes, said, marked):
    assert told(tree(**nodes)) == (said, set(marked))


def test_frequencies_add_up_so_the_share_is_a_plain_ratio():
    causes = {"A": occurs(2), "B": occurs(0.5), "C": 0.1, "D": 0.01, "E": occurs(0.025)}
    study = timed_tree(T="OR K E", K="AND G H", G="OR A B", H="OR C D", **causes)
    route = main_route(Subject(study, None, "").analysis)
    assert route.parts == ("A", "C")
    assert route.share == pytest.approx(2 * 0.1 / (2.5 * (1 - 0.9 * 0.99) + 0.025))


def test_a_common_cause_can_be_the_route():
    group = CommonCause(id="CC", description="Dirty fuel", members=("A", "B"), beta=0.1)
    study = tree(T="AND A B", A=0.01, B=0.01).but(common_causes=[group])
    # 0.001 of 0.001 + 0.999 × 0.009²
    assert told(study)[0] == [
        "The main route is “Dirty fuel” by itself.",
        "That route alone gives 93% of the risk.",
    ]


def test_a_gate_drawn_with_only_some_of_its_causes_counts_the_rest():
    causes = {f"B{n}": 0.01 + n / 1000 for n in range(30)}
    study = tree(T="AND G K", G="OR " + " ".join(causes), K=0.1, **causes)
    svg = routes(Subject(study, None, "test")).visual.svg
    drawn = len(set(re.findall(r">(B\d+)<", svg)))
    assert 0 < drawn < 30
    assert re.findall(r"\+(\d+)\smore", svg) == [str(30 - drawn)]
