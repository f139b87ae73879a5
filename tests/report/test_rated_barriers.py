"""What a report says of barriers that a panel rated in Onisawa's words."""

import re

import pytest

from riskcore.analysis.views import sentences, spread
from riskcore.report.briefing import how_likely
from riskcore.report.subject import Subject
from tests.builders import occurs, rated, timed_tree


def frost(starts, **ratings):
    barrier = {"kind": "on-demand"}
    study = timed_tree(T="AND F P", P="OR A B", F=starts, A=barrier, B=barrier)
    return Subject(rated(study, [1, 1], A="H VH", B="VL VH", **ratings), None, "test")


@pytest.mark.parametrize("is_rated", [False, True])
def test_only_the_rating_of_what_occurs_lacks_a_period(is_rated):
    subject = frost({"kind": "occurs"}, F="H H") if is_rated else frost(occurs(0.25))
    assert ("No period" in " ".join(how_likely(subject).details)) is is_rated
    assert ("No period" in sentences.basis(subject.analysis)) is is_rated


@pytest.mark.parametrize(("event", "shape"), [("A", r"[\d.]+% to \d+%"), ("F", r"0.* a year")])
def test_one_tiny_end_does_not_turn_the_other_ranges_into_powers(event, shape):
    subject = frost({"kind": "occurs"}, F="M VH")
    table = spread.find_out_table(subject.analysis, subject.leads)
    ranges = {row[1]: row[table.header.index("Its own range")] for row in table.as_text()}
    assert ranges["B"].startswith("under 0.001% to ")
    assert re.fullmatch(shape, ranges[event])
