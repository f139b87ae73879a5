"""Which event each of a form's questions is about."""

import pytest

from riskcore.formats.files import read_files
from riskcore.formats.recognition.questions import Questions
from riskcore.sheets.ledger import Ledger
from riskcore.study.model import Event
from tests.formats.forms import ANN_AND_BO, AT, BARE, NAMES, read, warned

ALIKE = [Event(id=f"BE{n}", description=name) for n, name in enumerate(NAMES)]


@pytest.mark.parametrize(
    ("heading", "events", "how"),
    [
        ("How likely is it that nitrite leaks?", "1", "name"),
        ("Fan stops [Pump 2 fails]", "3", "name"),
        ("How often? Standby fan stops", "5", "name"),
        ("Level < 3 m", "7", "name"),
        ("Fan stops (BE4) — Not the same as: Standby fan stops (BE5)", "4", "name"),
        ("How often does pump 2 fail?", "3", "name"),
        ("Fan stops (on the roof)", "4", "near"),
        ("Roof leaks (BE4)", "4", "alike"),
        ("Chlroate spills", "8", "near"),
        ("BE3: the second pump", "3", "near"),
        ("Pump 2 fails (BE2)", "3", "near"),
        ("Nitrte leaks", "0 1", "near"),
        ("Pump 1 fails or pump 2 fails", "2 3", "near"),
        ("BE2: Pump 2 fails", "3 2", "name"),
        ("Chlorite spills", "8", "alike"),
        ("Pump 3 fails", "2 3", "alike"),
        ("Roof fan stops", "4", "alike"),
        ("Alarm is enabled", "9", "alike"),
        ("Alarm is not disabled", "", ""),
        ("Years on site", "", ""),
    ],
)
def test_like_names_are_told_apart(heading, events, how):
    match = Questions(ALIKE)(heading)
    assert (match.events, match.how) == (tuple(f"BE{n}" for n in events.split()), how)


def test_a_near_question_is_said_and_another_is_left_out():
    text = f"Timestamp,Hoses burst,Gate left open\n{AT}1,High,Low"
    ledger = Ledger()
    reading = read_files({"x.csv": text.encode()}, "x", base=BARE, table="ratings", ledger=ledger)
    assert reading.study.ratings == {"A": {"Respondent 1": "H"}}
    assert "“Hoses burst” was taken for Hose bursts (A)" in warned(reading)
    # It stays with the study and heads its reports, so its mend must hold after the import.
    assert any("import the answers again" in caution.mend for caution in reading.cautions)
    assert "“Gate left open” was not read, since it is like Valve left open" in warned(reading)
    assert [column.is_sure for column in ledger.layouts[0].columns] == [True, False, False]
    chosen = read(text, ("Gate left open", "rates B"), ("Hoses burst", "ignore"))
    assert (chosen.study.ratings, chosen.cautions) == ({"B": {"Respondent 1": "L"}}, [])


def test_how_severe_it_is_is_not_how_likely():
    reading = read(f"Timestamp,How severe? [Hose bursts],How likely? [Hose bursts]\n{AT}1,High,Low")
    assert reading.study.ratings == {"A": {"Respondent 1": "L"}}
    assert "How severe?" in warned(reading)
    reading = read("event,Ann,Bo,Average,Severity\nA,H,M,H,L\nB,L,,L,L")
    assert reading.study.ratings == ANN_AND_BO
    assert "“Average”" in warned(reading)
