"""An estimate that is a power of ten can be placed in its range."""

import re

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences, spread
from riskcore.content.wording import Yearly
from tests.builders import rated, tree


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ((4.6e-7, 1.8e-9, 3.7e-5), "1.8 × 10⁻⁹ to 3.7 × 10⁻⁵"),
        ((2e-4, 5.7e-6, 0.0036), "under 0.001% to 0.36%"),
        (tuple(map(Yearly, (4e-6, 1.1e-8, 0.0025))), "1.1 × 10⁻⁸ to 2.5 × 10⁻³ a year"),
    ],
)
def test_a_range_takes_the_notation_of_its_estimate(figures, expected):
    assert sentences.around(*figures) == expected


@pytest.mark.parametrize("tell", [sentences.with_range, spread.range_sentence])
def test_a_tiny_estimates_range_has_both_ends(tell):
    study = tree(T="AND A B", A=None, B=None)
    analysis = Analysis(rated(study, [1, 1], A="L H", B="VL M"))
    assert re.search(r"range is \d\.\d × 10⁻\S+ to \d\.\d × 10⁻", tell(analysis))
