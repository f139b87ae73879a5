"""A finding on a row marked as a repeat lasts until the cause is really shared."""

import pytest

from riskcore.analysis.check import Check
from tests.formats.test_tree_recognition import read

TREE = """Ref;Event;Feeds into;Gate;Probability;Notes
T;Wrong dose;;AND;;
G1;Check fails;T;OR;;
A1;No nurse;G1;;0.1;
A2;Emergency;G1;;0.05;
G2;Warning fails;T;OR;;
B1;Tablet flat;G2;;0.02;
B2;Rush;G2;;0.05;same as A2
"""


@pytest.mark.parametrize(
    ("inputs", "is_open"),
    [("B1 B2", True), ("B1", True), ("B1 B2 A2", True), ("B1 A2", False)],
)
def test_the_finding_goes_once_the_cause_is_reused(inputs, is_open):
    study = read(TREE).noted
    events = [
        event.but(inputs=inputs.split()) if event.id == "G2" else event
        for event in study.events
        if event.id != "B2" or "B2" in inputs
    ]
    found = Check([], study.but(events=events), None, []).open
    assert any("same as A2" in finding.message for finding in found) == is_open
