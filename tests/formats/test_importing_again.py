"""A corrected spreadsheet, imported into the study that was made from it."""

import random

import pytest

from riskcore.formats import files
from riskcore.sheets.layout import Choice
from riskcore.sheets.ledger import Ledger
from riskcore.study.edits import change_event, fill_kinds
from riskcore.study.errors import StudyError
from riskcore.study.identity import with_new_identities
from riskcore.study.model import Measure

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
        (OUTLINE.format("Chiller", "Door open"), {"Chiller": "occurs", "Door open": "on-demand"}),
        (OWN.format("", ""), {"Chiller": "occurs", "Backup": "on-demand"}),
        (OWN.format(",kind", ","), {"Chiller": "", "Backup": ""}),
    ],
)
def test_a_sheet_that_says_nothing_of_kinds_keeps_them(text, kinds):
    assert {e.name: e.kind for e in read(text, "events.csv").events if not e.gate} == kinds


def test_a_chosen_column_is_named_by_its_own_heading():
    text = "Measure,Good for,Reduction,Cost\nService,Fridge,50%,5\n"
    with pytest.raises(StudyError, match="“Good for” cannot be “Fridge”"):
        read(text, "measures.csv", [Choice(sheet="", column="Good for", role="acts_on")])


def test_helps_against_heads_the_causes():
    study = read("Measure,Helps against,Reduction,Cost\nService,Chiller,50%,5\n", "measures.csv")
    assert study.measures[0].reductions == {"1.1": 0.5}


def outline(names):
    rows = "".join(f"1.{n},{name},\n" for n, name in enumerate(names, 1))
    return {"tree.csv": f"No.,What goes wrong,Logic\n1,Spoilt,OR\n{rows}".encode()}


@pytest.mark.parametrize("seed", range(40))
def test_what_a_cause_has_follows_its_name_when_the_numbers_shift(seed):
    words = {"Chiller": "VL", "Backup": "L", "Fuse": "M", "Van": "H"}
    ratings = "event,E1\n" + "".join(f"1.{n},{w}\n" for n, w in enumerate(words.values(), 1))
    base = files.read_files(outline(words) | {"ratings.csv": ratings.encode()}, "").study
    base = change_event(base, "1.1", kind="occurs", duration_hours=24)
    base = base.but(measures=[Measure(id="M", cost=1, reductions={"1.1": 0.5})])
    draw = random.Random(seed)
    names = [
        "Chiller",
        *draw.sample(["Backup", "Fuse", "Van", "Door", "Strike"], draw.randint(1, 5)),
    ]
    draw.shuffle(names)
    reading = files.read_files(outline(names), "", None, base)
    study = with_new_identities(base, reading.study)
    events, said = {e.name: e for e in study.events}, " ".join(map(str, reading.cautions))
    for name in names:
        word = study.ratings.get(events[name].id, {}).get("E1")
        # A new name in the place of one that has gone may be its correction, and is asked about.
        assert word == words.get(name) or (name not in words and f"is now “{name}”" in said)
    assert study.measures[0].reductions == {events["Chiller"].id: 0.5}
    assert (events["Chiller"].duration_hours, events["Chiller"].identity) == (24, "1.1")
    assert len({event.identity for event in study.events}) == len(study.events)


def test_a_slip_in_a_measures_cause_is_read_and_named():
    sheet = {"measures.csv": b"Measure,Acts on,Reduction,Cost\nService,Chiler fail,50%,5\n"}
    reading = files.read_files(outline(["Pump 1 fails", "Chiller fails"]) | sheet, "")
    assert reading.study.measures[0].reductions == {"1.2": 0.5}
    assert "“Chiler fail” was taken for “Chiller fails”" in str(reading.cautions[0])
    sheet["measures.csv"] = sheet["measures.csv"].replace(b"Chiler fail", b"Pump 2 fails")
    with pytest.raises(StudyError):
        files.read_files(outline(["Pump 1 fails", "Chiller fails"]) | sheet, "")
