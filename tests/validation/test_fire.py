"""The Yellow Book's worked example of a pool fire."""

import math

import pytest

from riskcore.methods.fire.flame import solid_flame
from tests.methods.test_fire import BENZENE


def test_the_yellow_books_benzene_pool():
    flame = solid_flame(BENZENE)
    found = [
        flame.length_m,
        math.degrees(flame.tilt_rad),
        solid_flame(BENZENE.but(soot_cover=0)).emissive_power_kw_m2,
    ]
    found += [flame.view_factor(100), flame.transmissivity(100), flame.heat_flux_kw_m2(100)]
    assert found == pytest.approx([46.77, 50.83, 252.4, 0.0964, 0.71474, 4.581], rel=0.01)
