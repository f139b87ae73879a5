"""A corrected spreadsheet, imported into the study that was made from it."""

import pytest

from riskcore.formats import files
from riskcore.sheets.layout import Choice
from riskcore.sheets.ledger import Ledger
from riskcore.study.edits import fill_kinds
from riskcore.study.errors import StudyError

OUTLINE = "No.,What goes wrong,Logic\n1,Spoilt,AND\n1.1,{},\n1.2,{},\n"
OWN = "id,description,gate,inputs{0}\n1,Spoilt,AND,1.1 1.2{1}\n1.1,Chiller,,{1}\n1.2,Backup,,{1}\n"


def read(text, name="tree.csv", choices=()):
    first = files.read_files({"tree.csv": OUTLINE.format("Chiller", "Backup").encode()}, "").study
    base = fill_kinds(first, {"1.1": "occurs", "1.2": "on-demand"})
    ledger = Ledger(choices=choices)
    return files.read_files({name: text.encode()}, "", None, base, ledger=ledger).study


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (OUTLINE.format("Chiller", "Backup"), {"Chiller": "occurs", "Backup": "on-demand"}),
        (OUTLINE.format("Backup", "Chiller"), {"Chiller": "occurs", "Backup": "on-demand"}),
        (OUTLINE.format("Chiller", "Door open"), {"Chiller": "occurs", "Door open": ""}),
        (OWN.format("", ""), {"Chiller": "occurs", "Backup": "on-demand"}),
        (OWN.format(",kind", ","), {"Chiller": "", "Backup": ""}),
    ],
)
def test_a_sheet_that_says_nothing_of_kinds_keeps_them(text, kinds):
    assert {e.name: e.kind for e in read(text, "events.csv").events if not e.gate} == kinds


def test_a_chosen_column_is_named_by_its_own_heading():
    text = "Measure,Good for,Reduction,Cost\nService,Chiler,50%,5\n"
    with pytest.raises(StudyError, match="“Good for” cannot be “Chiler”"):
        read(text, "measures.csv", [Choice(sheet="", column="Good for", role="acts_on")])


def test_helps_against_heads_the_causes():
    study = read("Measure,Helps against,Reduction,Cost\nService,Chiller,50%,5\n", "measures.csv")
    assert study.measures[0].reductions == {"1.1": 0.5}
