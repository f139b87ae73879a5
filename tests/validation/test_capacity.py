"""The Hong Kong waste system's reliability."""

import math

import pytest

from riskcore.analysis.sources import reliability
from riskcore.methods.capacity.reallocation import reallocated
from tests.builders import published
from tests.methods.test_capacity import FOLDER, STUDY, YEARS


def test_the_hong_kong_figures(analyze):
    found = list(analyze(FOLDER)["capacity"].values())
    assert [year["beta"] for year in found[:5]] == pytest.approx(
        [-2.811, -1.826, -4.888, -6.479, -7.952], abs=6e-4
    )
    assert [year["optimised_beta"] for year in found[:3]] == pytest.approx(
        [2.624, 2.252, -0.898], abs=6e-4
    )
    assert reliability.whole(
        [reallocated(s, is_limited=False) for s in YEARS["2017"]]
    ).beta == pytest.approx(-2.082, abs=6e-4)
    assert found[3]["optimised_beta"] < -2.082
    assert (found[4]["optimised_beta"], found[4]["missing_capacity"]) == (None, 9292 - 9031)
    assert all(math.isfinite(year["beta"]) for year in found)


def test_the_printed_forecast():
    demands = reliability.demands(STUDY)
    for number, row in enumerate(published("hong-kong-forecast")):
        assert row.pop("id") == STUDY.facilities[number].id
        assert [demands[year][number] for year in row] == pytest.approx(
            list(map(float, row.values())), abs=1, rel=1e-3
        )
