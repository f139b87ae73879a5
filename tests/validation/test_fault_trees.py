"""The two published studies. docs/validation.md explains each difference from print."""

from functools import partial

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.equal_weights import compare_equal_weights
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.weights import expert_weights
from riskcore.study.edits import change_event, with_settings
from tests.builders import published

six_digits = partial(pytest.approx, rel=3e-6)
five_places = partial(pytest.approx, abs=6e-6)
CATEGORIES = ["Executive", "Human", "Managerial", "Environmental"]


@pytest.fixture(scope="module")
def as_printed(landfill):
    """The study's own arithmetic: rare-event sums, and its slip in BE25."""
    slipped = change_event(landfill, "BE25", probability=0.016843)
    return Analysis(with_settings(slipped, method="rare-event"))


def test_landfill_weights(landfill):
    weights = list(expert_weights(landfill).values())
    assert weights == pytest.approx([score / 71 for score in (14, 11, 14, 12, 12, 8)])


@pytest.mark.parametrize(
    ("method", "top", "gates", "equal", "categories"),
    [
        ("exact", 0.0452706, [0.229074, 0.197624], 0.0470989, [0.93724, 0.36978, 0.34429, 0.14673]),
        (
            "rare-event",
            0.0554947,
            [0.25619, 0.216615],
            0.0579493,
            [0.9444, 0.39388, 0.37237, 0.16453],
        ),
    ],
)
def test_landfill_figures(landfill, method, top, gates, equal, categories):
    analysis = Analysis(with_settings(landfill, method=method))
    assert analysis.probability == six_digits(top)
    assert [analysis.figures["IE1"], analysis.figures["IE2"]] == six_digits(gates)
    assert compare_equal_weights(analysis).equal_figure == six_digits(equal)
    assert list(analysis.category_shares) == CATEGORIES
    assert list(analysis.category_shares.values()) == five_places(categories)


def test_landfill_cut_sets_importance_and_paths(landfill):
    analysis = Analysis(landfill)
    assert analysis.figure_by("mcub") == six_digits(0.0540095)
    assert analysis.cut_sets_by_order == {2: 120, 3: 56}
    found = analysis.basic_importance["BE23"]
    assert found.fussell_vesely == five_places(0.21605)
    assert [found.birnbaum, found.raw, found.rrw] == pytest.approx(
        [0.162134, 4.3654, 1.27559], 4e-6
    )
    assert [" ".join(path.gates) for path in analysis.critical_paths()] == [
        "TE IE2 IE5",
        "TE IE1 IE4 IE10 IE17",
        "TE IE1 IE3 IE8 IE14 IE19 IE22",
        "TE IE2 IE6 IE11",
    ]
    leaders = [path.leading_events for path in analysis.critical_paths()]
    assert leaders == [("BE4",), ("BE23",), ("BE30",), ("BE11",)]


def test_landfill_printed_estimates(landfill):
    found = estimates(landfill)
    assert len(found) == 32
    for row in published("landfill-events"):
        if row["event"] != "BE25":
            ours = found[row["event"]]
            printed = [float(row[key]) for key in ("a", "b", "c", "possibility", "probability")]
            assert [*ours.aggregate, ours.score] == pytest.approx(printed[:4], abs=1e-4)
            assert ours.figure == pytest.approx(printed[4], abs=6e-5)
    assert list(found["BE25"].aggregate) == pytest.approx([0.5465, 0.7028, 0.8592], abs=5e-5)
    assert found["BE25"].figure == pytest.approx(0.018747, abs=5e-7)


def test_landfill_printed_importances(as_printed):
    assert as_printed.probability == five_places(0.05508)
    printed = {row["event"]: row["fussell_vesely"] for row in published("landfill-events")}
    printed |= {row["gate"]: row["fussell_vesely"] for row in published("landfill-gates")}
    assert len(printed) == 51
    for event, value in printed.items():
        assert as_printed.shares[event] == pytest.approx(float(value), abs=5e-5), event
    for name, value in {
        "Executive": 0.94399,
        "Managerial": 0.37246,
        "Environmental": 0.16491,
    }.items():
        assert as_printed.category_shares[name] == pytest.approx(value, abs=5e-5)
    assert as_printed.figures["IE1"] == pytest.approx(0.254, abs=5e-4)
    assert as_printed.figures["IE2"] == pytest.approx(0.217, abs=5e-4)


def test_landfill_printed_cut_sets(as_printed):
    printed = published("landfill-cut-sets")
    ours = {" ".join(found.events): found for found in as_printed.leading_cut_sets(len(printed))}
    assert set(ours) == {row["events"] for row in printed}
    for row in printed:
        assert ours[row["events"]].figure == pytest.approx(float(row["probability"]), abs=1e-5)
        assert ours[row["events"]].importance == pytest.approx(float(row["importance"]), abs=5e-5)


def test_landfill_printed_equal_weights(landfill):
    comparison = compare_equal_weights(Analysis(with_settings(landfill, method="rare-event")))
    assert comparison.equal_figure / 0.05508 - 1 == pytest.approx(0.052, abs=2e-4)
    ours = {row.event: row for row in comparison.events}
    for row in published("landfill-events"):
        found = ours[row["event"]]
        percent = float(row["equal_weights_probability_percent"])
        # BE24 is printed as 4.25%, though BE4 and BE5, with the same ratings, are 4.24%.
        assert 100 * found.equal_figure == pytest.approx(percent, abs=0.007)
        importance = float(row["equal_weights_fussell_vesely"])
        assert found.equal_importance == pytest.approx(importance, abs=1e-4)
        # BE25's printed difference starts from its slipped probability.
        slipped = 1 - found.equal_figure / 0.016843
        difference = slipped if found.event == "BE25" else found.relative_difference
        printed = float(row["equal_weights_difference_percent"])
        assert 100 * difference == pytest.approx(printed, abs=0.06), found.event
    environmental = [10.57, 15.40, 3.38, 5.91, 3.15, 14.10, 4.86]
    assert 100 * comparison.categories["Environmental"] == pytest.approx(
        sum(environmental) / 7, abs=0.02
    )
    assert (ours["BE2"].rank, ours["BE11"].rank, ours["BE26"].rank) == (5, 5, 7)


def test_engine_room_figures(engine_room):
    analysis = Analysis(engine_room)
    assert analysis.probability == six_digits(0.0742171)
    assert analysis.cut_set_count == 170
    assert analysis.leading_cut_sets(1)[0].events == ("BE1", "BE12")
    found = estimates(engine_room)["BE14"]
    steps = [found.average_agreement[0], found.relative_agreement[0], found.shares[0]]
    assert steps == pytest.approx([0.580, 0.089, 0.093], abs=5e-4)
    assert list(found.aggregate) == pytest.approx([0.560, 0.641, 0.721], abs=5e-4)
    assert found.figure == pytest.approx(0.01265, abs=5e-6)


def test_engine_room_printed_estimates(engine_room):
    printed_as = {"BE6": "BE8", "BE7": "BE9", "BE8": "BE10", "BE9": "BE6", "BE10": "BE7"}
    rows = {row["event"]: row for row in published("engine-room-events")}
    found = estimates(engine_room)
    assert len(found) == len(rows) == 27
    for event, ours in found.items():
        row = rows[printed_as.get(event, event)]
        printed = [float(row[key]) for key in ("a", "b", "c", "possibility")]
        assert [*ours.aggregate, ours.score] == pytest.approx(printed, abs=1.1e-3), event
        assert ours.figure == pytest.approx(float(row["probability"]), rel=3e-3), event
