"""Questions in everyday grammar, and what people tell of themselves in a form."""

import pytest

from riskcore.formats import files
from riskcore.formats.recognition.questions import Questions
from riskcore.study.model import Event


def match(question, *names):
    return Questions([Event(id=f"E{n}", description=t) for n, t in enumerate(names)])(question)


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("Pump fails", "3. How often does a pump fail in a typical year?"),
        ("Pump fails", "In your experience, how likely is our pump to fail?"),
        ("Pump fails", "HOW OFTEN DOES A PUMP FAIL?"),
        ("Pump stops", "What are the chances of the pump stopping?"),
        ("A customer pays late", "How likely is it that customers pay late?"),
        ("Battery goes flat", "How frequently do batteries go flat?"),
        ("Alarm does not sound", "How likely is it that the alarm doesn't sound?"),
        ("Valve fails to open", "How likely is the valve to fail to open?"),
    ],
)
def test_a_question_in_its_own_grammar(name, question):
    assert match(question, name, "Valve fails open")[:2] == (("E0",), "name")


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("Valve fails open", "How often does a valve fail to open?"),
        ("Valve fails to open", "How likely is a valve to fail open?"),
        ("Pump A fails", "How often does a pump fail?"),
        ("Pump fails", "How often does pump A fail?"),
        ("Pump fails", "How often does a pump not fail?"),
        ("Pump fails", "How often does a standby pump fail?"),
        ("Pump fails", "How likely is it that a pump fails in ten years?"),
    ],
)
def test_another_event_is_not_taken_for_it(name, question):
    assert not match(question, name).is_found


def test_a_state_is_only_near_to_an_event():
    assert match("How often does a valve open?", "Valve is open").how == "near"


def test_a_newcomer_keeps_role_experience_and_comments():
    tree = "id,description,gate,inputs\nT,Loss,OR,A B\nA,Pump fails,,\nB,Customer pays late,,\n"
    form = (
        "ID,Start time,Name,Your role,Years of experience,How often does a pump fail?,"
        "How likely is it that customers pay late?,Any other comments?\n"
        "1,2026-01-05 09:00,P1,Fitter,12,Low,High,Worse in winter\n"
        "2,2026-01-05 09:30,P2,Clerk,3,Medium,Low,\n"
    )
    reading = files.read_files({"events.csv": tree.encode(), "form.csv": form.encode()}, "study")
    first, second = reading.study.experts
    assert (first.role, second.role, second.profile) == (
        "Fitter",
        "Clerk",
        {"Years of experience": "3"},
    )
    assert first.profile["Any other comments?"] == "Worse in winter"
    assert reading.study.ratings == {"A": {"P1": "L", "P2": "M"}, "B": {"P1": "H", "P2": "L"}}
    assert not reading.cautions


def test_what_is_said_of_each_role_is_what_became_of_it():
    tree = b"id,description,gate,inputs\nT,Loss,OR,A\nA,Pump fails,,\n"
    rows = ["P1,Clerk,Low", "Nurse C,Nurse,Low", "P1,Fitter,High"]
    form = "Timestamp,Name,Your role,Pump fails\n" + "\n".join(
        f"2026-01-05 09:0{n},{row}" for n, row in enumerate(rows)
    )
    reading = files.read_files({"events.csv": tree, "form.csv": form.encode()}, "study")
    assert {x.id: x.role for x in reading.study.experts} == {"P1": "Fitter", "Nurse C": ""}
    said = "\n".join(reading.notes)
    assert {"Your role": "Nurse"} in [x.profile for x in reading.study.experts]
    assert "sets no weight: “Nurse” in C3" in said
    assert "Under “Your role”, this was not read: “Clerk” in C2." in said
