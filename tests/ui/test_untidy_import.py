"""A sheet with gaps, a title and a footnote, as the dashboard imports it."""

import pytest
from streamlit.testing.v1 import AppTest

from riskcore.formats.changes import changes
from riskcore.formats.recognition.gate_words import FOR_ALL
from riskcore.methods import check_study
from riskcore.sheets.ledger import without_flags
from riskcore.study.edits import with_settings
from riskcore.study.model import ImportNote, Study
from riskcore.ui.studies.attempt import PASTED, attempt
from tests.builders import rated, tree
from tests.ui.test_pages import opened


def tried(figure="0.1", above="", below="", heading="Probability", name="Cellar.csv"):
    rows = f"No.;Event;Gate;{heading};Area\n1;Flood;OR;;\n1.1;Pipe;;0.01;West\n"
    rows += f"1.2;Pump;;{figure};\n"
    return attempt({name: f"{above}{rows}{below}".encode()})


def told(found):
    return " ".join(map(str, check_study(found.reading.noted).open))


@pytest.mark.parametrize("heading", ["Probability", "Chance (%)", "Rate (per year)", "MTBF (h)"])
@pytest.mark.parametrize(
    "text",
    [
        "tbd",
        "T.B.C.",
        "?",
        "n/k",
        "~0.02",
        "<0.001",
        "0.002-0.006",
        "1e-3 to 1e-2",
        "1–5%",
        "0.1?",
        "ask panel",
    ],
)
def test_what_is_no_single_number_is_left_blank_kept_and_named(text, heading):
    found = tried(text, heading=heading)
    pump = found.reading.study.events[-1]
    assert (pump.name, pump.is_typed) == ("Pump", False)
    assert pump.note == f"{heading} in the file: {text}"
    assert f"“{text}” in D4 for “Pump”" in told(found)


@pytest.mark.parametrize("text", ["1e-2", "1 x 10^-2", "about 1 in 100"])
def test_a_number_is_not_taken_for_a_range(text):
    assert tried(text).reading.study.events[-1].probability == pytest.approx(0.01)


def test_a_slip_and_our_own_table_are_still_refused():
    assert "cannot be “0.0O1”" in tried("0.0O1").problems[0].message
    own = attempt({"events.csv": b"id,gate,inputs,probability\nT,OR,A,\nA,,,tbd\n"})
    assert "cannot be “tbd”" in own.problems[0].message


def test_the_preview_warns_of_a_frequency_among_probabilities_before_there_is_a_result():
    said = told(tried("once in 250 years", below="1.3;Rain;;tbd;\n"))
    assert "count as conditions: “Pipe”" in said
    assert "a frequency is given for “Pump”" in said
    assert "conditions" not in told(tried())


def test_the_preview_names_rated_causes_that_have_no_kind():
    study = rated(tree(T="OR A B C", A=None, B=None, C=None), [1, 1], B="L M")
    study = study.but(events=[e.but(frequency=0.2) if e.id == "A" else e for e in study.events])
    assert "count as conditions: “B”." in " ".join(map(str, check_study(study).open))


def _show_preview():
    from riskcore.ui.studies.attempt import attempt
    from riskcore.ui.studies.importing import _preview

    events = b"id,gate,inputs\nT,OR,A B\nA,,\nB,,\n"
    found = attempt({"events.csv": events, "ratings.csv": b"event,X,Y\nA,L,M\nB,H,\n"})
    _preview(found, found.reading, is_into=False, has_result=False)


def test_the_preview_counts_ratings_and_not_their_rows(monkeypatch):
    monkeypatch.setattr("riskcore.ui.studies.importing.current", lambda: None)
    app = AppTest.from_function(_show_preview, default_timeout=60).run()
    assert "ratings (3)" in app.markdown[0].value.replace("\\", "")


def test_a_footnote_does_not_make_its_column_unread():
    more = "".join(f"1.{n};Leak {n};;0.01;\n" for n in range(3, 30))
    said = told(tried(below=f"{more}Check these after the new pump is in;;;;\n"))
    assert "Below the table, this was not read: “Check these" in said
    assert "The column “No.”" not in said


def test_the_page_names_no_flag():
    said = told(tried(below="1.3;Rain;;0.1;n/a\n"))
    assert "“Area” was not read" in said
    assert "--" not in said
    assert [p.mend[-16:] for p in tried(heading="Rate (x)").problems[:1]] == ["when you import."]
    assert without_flags(FOR_ALL) == "To say it once for all, choose it on the Import view."


@pytest.mark.parametrize(
    ("given", "title"),
    [({"above": "Our cellar;;;;\n"}, "Our cellar"), ({}, "Cellar"), ({"name": PASTED}, "Flood")],
)
def test_an_import_has_a_title(given, title):
    assert tried(**given).reading.study.settings.title == title


def test_the_findings_of_an_import_are_dismissed_at_once(store):
    notes = [ImportNote(source="a.xlsx", message=f"Row {n} was not read.") for n in range(4)]
    study = tree(T="OR A B", A=0.1, B=0.2).but(import_notes=notes)
    study_id = store.create(study, "Created").study_id
    app = opened(study_id, "pages/results/importance.py")
    assert "2 more to check" in [box.label for box in (*app.expander, *app.status)]
    [button for button in app.button if button.label == "Dismiss as intended"][-1].click().run()
    assert len(check_study(store.get(study_id).study).dismissed) == 4


def test_the_preview_has_the_typed_figures_while_others_are_blank():
    from riskcore.ui.studies.attempt import result_of
    from tests.builders import tree

    sentence, figures = result_of(tree(T="OR A B", A=0.12, B=None))
    assert sentence.startswith("No result yet.")
    assert figures == {"A": 0.12}


SMALL = [
    "No.;Event;Gate;Probability\n1;Flood;OR;\n1.1;Pipe;;0.01\n1.2;Pump;;0.1\n",
    "Level;Event;Gate;Probability\n1;Flood;OR;\n2;Pipe;;0.01\n2;Pump;;0.1\n",
    "Event;Parent;Gate;Probability\nFlood;;OR;\nPipe;Flood;;0.01\nPump;Flood;;0.1\n",
    "id;gate;inputs;probability\nFlood;OR;Pipe Pump;\nPipe;;;0.01\nPump;;;0.1\n",
    "Gate;Event;Probability\nOR;Flood;\n;  Pipe;0.01\n;  Pump;0.1\n",
]


def read(text, base=None):
    return attempt({"Cellar.csv": text.encode()}, base=base)


@pytest.mark.parametrize("table", SMALL)
@pytest.mark.parametrize(
    "below", ["Note: site log", "\n* site log", "\nAll are from the site log.", ";Source: site log"]
)
def test_a_footnote_under_a_small_table_is_named_and_is_no_event(table, below):
    found = read(table + below)
    assert [event.name for event in found.reading.study.events] == ["Flood", "Pipe", "Pump"]
    assert "site log" in told(found)


@pytest.mark.parametrize("table", SMALL)
@pytest.mark.parametrize(
    ("headings", "note"), [("Notes", "old"), ("Comments", "old"), ("Notes;Remarks", "old; wet")]
)
def test_notes_and_comments_are_kept(table, headings, note):
    header, rest = table.strip().split("\n", 1)
    found = read(f"{header};{headings}\n{rest};{note}")
    kept = found.reading.study.events[-1].note
    # Our own table has one column of notes, and names a second.
    assert kept == note or (kept == "old" and "“wet”" in " ".join(found.notes))


@pytest.mark.parametrize(
    ("heading", "period"),
    [
        ("Prob. per year", "one year"),
        ("Annual probability (%)", "one year"),
        ("Probability in 10 years", ""),
        ("Probability", ""),
    ],
)
def test_a_heading_states_the_period(heading, period):
    assert tried(heading=heading).reading.study.settings.period == period


def test_a_heading_does_not_overrule_the_period():
    base = with_settings(tree(T="OR A", A=0.1), period="one month")
    found = read(SMALL[0].replace("Probability", "Prob. per year"), base)
    assert found.reading.study.settings.period == "one month"
    assert "is for one year" in told(found)


@pytest.mark.parametrize(
    ("table", "more", "rows"),
    [
        (0, "1.2;A;;0.1\n1.7.1;B;;0.1\n;C;;0.1\n1.4;E;;0.1\n", [5, 6, 7]),
        (1, "4;A;;0.1\n2;B;;0.1\n;C;;0.1\n2;D;;0.1\n", [5, 7]),
    ],
)
def test_every_fault_of_an_outline_is_told_at_once(table, more, rows):
    problems = read(SMALL[table] + more).problems
    assert sorted(int(problem.place.split()[-1]) for problem in problems) == rows


def test_cautions_are_told_apart_from_what_stops_the_import():
    problems = read("id,gate,inputs,Area\nT,OR,A B,\nA,,,West\n").problems
    assert [("Area" in str(p), p.is_caution) for p in problems] == [(False, False), (True, True)]


def test_the_finding_on_blank_figures_shrinks_as_they_are_given():
    study = tried("tbd", below="1.3;Rain;;?;\n").reading.noted

    def said(*given, name="Rain"):
        events = [e.but(probability=0.1) if e.name in given else e for e in study.events]
        events[-1] = events[-1].but(description=name)
        return [f.message for f in check_study(study.but(events=events)).open if "blank" in str(f)]

    assert "“Pump” and “?” in D5 for “Rain”" in said()[0]
    assert said("Pump")[0].endswith("note: “?” in D5 for “Rain”.")
    assert said("Pump", name="Storm")[0].endswith("note: “Storm”.")
    assert said("Pump", "Rain") == []


def test_a_row_with_no_rating_is_not_counted_as_added():
    study = tree(T="OR A B C", A=None, B=None, C=None)
    lines = changes(study, rated(study, [1, 1], A="L M", B="H H"))
    assert "Ratings: 2 rows added (A and B)." in lines


def test_a_footnote_with_a_remark_beside_it_does_not_hide_the_numbering():
    found = read(SMALL[0].replace("\n", ";Checked\n", 1) + "Note: site log;;;;yes\n")
    assert [event.name for event in found.reading.study.events] == ["Flood", "Pipe", "Pump"]


def test_a_stored_note_in_the_earlier_words_also_goes_once_the_figure_is_given():
    noted = tried("tbd").reading.noted.model_dump_json()
    earlier = noted.replace("A cell with no single", "What is no single")
    assert earlier != noted
    study = Study.model_validate_json(earlier)
    assert any("left blank" in finding.message for finding in check_study(study).open)
    given = [e.but(probability=0.1) if "tbd" in e.note else e for e in study.events]
    assert not any("left blank" in f.message for f in check_study(study.but(events=given)).open)


def test_the_title_is_not_listed_as_unread_beside_its_subtitle():
    found = tried(above="Cellar floods\nDrawn up in spring\n")
    (unread,) = (note for note in found.notes if "above the header" in note)
    assert found.reading.study.settings.title == "Cellar floods"
    assert unread.endswith("not read: “Drawn up in spring” in A2.")
