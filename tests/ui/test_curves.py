import json
import math

import pytest

from riskcore.content.charts import Axis, Curves, Series
from riskcore.ui.shared.curves import laid_out

LOG = Axis("Risk", "probability", True)


def across(axis, values):
    return laid_out(Curves(axis, Axis("Up"), [Series("S", values, [1] * len(values), "#000000")]))


@pytest.mark.parametrize(
    ("axis", "values", "labels"),
    [
        (Axis(""), [0, 2500], "0|500|1,000|1,500|2,000|2,500"),
        (Axis(""), [-2, 4], "\N{MINUS SIGN}2|\N{MINUS SIGN}1|0|1|2|3|4"),
        (Axis("", "whole"), [2019, 2021], "2019|2020|2021"),
        (Axis("", "whole"), [2019], "2018|2019|2020"),
        (Axis("", "probability"), [0, 1], "0%|20%|40%|60%|80%|100%"),
        (LOG, [1e-6, 1e-2], "0.0001%|0.001%|0.01%|0.1%|1%"),
        (LOG, [0.01, 0.2], "1%|2%|5%|10%|20%"),
        (LOG, [0.03, 0.08], "3%|4%|5%|6%|7%|8%"),
        (Axis("", "frequency", True), [0.1, 1000], "0.1|1|10|100|1,000"),
        (
            Axis("", "probability"),
            [1.11e-6, 1.16e-6],
            "|".join(f"1.1{n} × 10⁻⁶" for n in range(1, 7)),
        ),
    ],
)
def test_ticks_are_round_and_say_where_they_are(axis, values, labels):
    assert [label for _, label in across(axis, values)["x"]["ticks"]] == labels.split("|")


def test_a_logarithmic_axis_has_the_geometric_mean_halfway_and_zero_off_its_end():
    found = across(LOG, [0, 1e-4, 1e-3, 1e-2])
    zero, _, middle, _ = found["series"][0]["points"]
    assert zero[0] < -10
    assert (middle[0], middle[2]) == (0.5, "S: 0.100%, 1")
    assert found["x"]["title"] == "Risk (logarithmic scale)"


def test_a_hint_does_not_round_up_to_certainty():
    assert across(LOG, [0.99999])["series"][0]["points"][0][2] == "S: over 99.9%, 1"


@pytest.mark.parametrize("axis", [Axis(""), LOG])
@pytest.mark.parametrize("values", [[1], [0.3, 0.1 + 0.2], [1e-300, 1], [1, math.inf, math.nan]])
def test_awkward_values_still_get_an_axis(axis, values):
    found = json.loads(json.dumps(across(axis, values), allow_nan=False))
    assert len(found["x"]["ticks"]) >= 2
    assert 0 <= found["series"][0]["points"][0][0] <= 1


@pytest.mark.parametrize("axis", [Axis(""), LOG])
@pytest.mark.parametrize("values", [[], [0, 0]])
def test_nothing_to_draw_is_no_error(axis, values):
    assert len(across(axis, values)["series"][0]["points"]) == len(values)
