"""Rows that are no causes, short ways to list inputs, and times that stand beside a tree."""

import pytest

from riskcore.formats.files import read_files
from riskcore.study.errors import StudyError
from tests.formats.test_tree_recognition import cautions, read, top

DROP = 1 - 0.99 * (1 - 0.1 * 0.2)
HEADER = "Event,Gate,Probability\n"
ROWS = ["Drop,OR,", "  Rope,,0.01", "  Brakes,AND,", "    Service,,0.1", "    Backup,,0.2"]
RATES = "Event,Gate,Rate (per year),Notes\nLost,OR,,\n  Motor,,0.1,{}\n  Cable,,0.2,"
FORM = "Timestamp,Name,How likely? [Rope],How likely? [Hook]"
UNRATED = b"Event,Gate\nDrop,OR\n  Rope,\n  Hook,"


def outline(at, row):
    return HEADER + "\n".join([*ROWS[:at], row, *ROWS[at:]])


def listing(inputs, gate="AND"):
    return (
        f'Tag,Event,Gate,Inputs,P\nG,Drop,{gate},"{inputs}",\n'
        "E1,Rope,,,0.1\nE2,Hook,,,0.2\nE3,Sling,,,0.3"
    )


def said(reading):
    return str(cautions(reading))


def ratings(name, text):
    study = read_files({"tree.csv": UNRATED, name: text.encode()}, "study").study
    return study.ratings


@pytest.mark.parametrize(
    ("at", "row", "words"),
    [
        (5, "    Subtotal,,0.02", "a total, and left out"),
        (2, "  TOTAL:,,0.03", "a total, and left out"),
        (4, "  (continued),,", "rest of the gate"),
        (4, "  Brakes (cont'd),AND,", "rest of the gate"),
        (3, "  do not hold,,", "rest of the gate"),
    ],
)
def test_rows_that_are_no_causes(at, row, words):
    reading = read(outline(at, row))
    assert top(reading) == pytest.approx(DROP)
    assert words in said(reading)


@pytest.mark.parametrize("name", ["Total for brakes", "Brakes total", "Pad (x2)", "2 x pad"])
def test_odd_causes_are_queried(name):
    assert name in said(read(outline(5, f"    {name},,0.5")))
    own = f"id,description,gate,parent,probability\nT,Drop,OR,,\nA,Rope,,T,0.1\nB,{name},,T,0.1"
    assert name in said(read(own))


@pytest.mark.parametrize(
    "name", ["Total loss of power", "Valve X2 sticks", "Sump floods", "Slip in the dose sum"]
)
def test_causes_that_only_look_odd(name):
    assert not read(outline(5, f"    {name},,0.5")).cautions


@pytest.mark.parametrize("text", ["Mission time: 10 hours", "Proof test every 6 months"])
def test_a_time_that_is_not_applied(text):
    assert "speaks of a time" in said(read(f"{text},,,\n{RATES.format('')}"))
    assert "speaks of a time" in said(read(RATES.format(text)))
    assert "speaks of a time" in said(read(RATES.format(""), notes=text))


def test_a_title_with_no_time():
    assert "speaks of a time" not in said(read(f"Test rig 2026,,,\n{RATES.format('')}"))


def test_an_indent_between_two_levels():
    text = b"Drop (OR)\n  Brakes (AND)\n    Service: 0.1\n    Backup: 0.2\n   Rope: 0.01"
    assert "between two levels" in said(read_files({"tree.txt": text}, "study"))


def test_gate_words_on_the_causes_rows():
    text = "Drop,,\n  Rope,OR,0.01\n  Brakes,OR,\n    Service,AND,0.1\n    Backup,{},0.2"
    reading = read(HEADER + text.format("AND"))
    assert top(reading) == pytest.approx(DROP)
    assert "gate of the event above" in said(reading)
    with pytest.raises(StudyError):
        read(HEADER + text.format("OR"))


def test_the_top_event_last():
    assert top(read(HEADER + "\n".join(ROWS[::-1]))) == pytest.approx(DROP)


@pytest.mark.parametrize("numbers", ["A A.1 A.2 A.2.a A.2.b", "1 1a 1b 1b.i 1b.ii"])
def test_numbering_with_letters(numbers):
    rows = (f"{n},{row.strip()}" for n, row in zip(numbers.split(), ROWS, strict=True))
    assert top(read("No.," + HEADER + "\n".join(rows))) == pytest.approx(DROP)


def test_a_pointer_to_another_sheet():
    main = HEADER + "Drop,OR,\n  Rope,,0.01\n  Brakes (see sheet B),,"
    assert top(read(main, b=HEADER + "\n".join(r[2:] for r in ROWS[2:]))) == pytest.approx(DROP)


@pytest.mark.parametrize("mark", ["/E3", "¬E3", "E3'", "NOT E3", "~E3", "!E3"])
def test_negated_inputs(mark):
    assert top(read(listing(f"E1, E2, {mark}"))) == pytest.approx(0.1 * 0.2 * 0.7)


@pytest.mark.parametrize("inputs", ["E1-E3", "E1, ..., E3", "E1, E2 and E3", "E1 & E2 & E3"])
def test_short_lists_of_inputs(inputs):
    assert top(read(listing(inputs))) == pytest.approx(0.1 * 0.2 * 0.3)


@pytest.mark.parametrize("inputs", ["E1, E2 and E3", "E1-E4", "E1, E2/E3"])
def test_lists_that_could_mean_something_else(inputs):
    with pytest.raises(StudyError):
        read(listing(inputs, "OR"))


@pytest.mark.parametrize("name", ["answers.csv", "experts.csv", "rounds.csv"])
def test_a_form_named_like_one_of_our_tables(name):
    text = f"{FORM}\n2026/01/05 9:00:01,Operator,Low,High"
    assert ratings(name, text) == ratings("form.csv", text)
    assert len(ratings(name, text)) == 2


def test_a_question_in_two_sections():
    rows = "\n2026/01/05 9:00:01,Operator,Low,High{}\n2026/01/05 9:05:01,Fitter,{}"
    plain = ratings("form.csv", FORM + rows.format("", "Medium,Low"))
    header = f"{FORM},How likely? [Rope]"
    assert ratings("form.csv", header + rows.format(",", ",Low,Medium")) == plain
    with pytest.raises(StudyError, match="two columns"):
        ratings("form.csv", header + rows.format(",High", ",Low,Medium"))


def test_parents_given_by_a_reference_beside_the_events():
    rows = "T,Drop,,AND,\nA,Rope,T,,0.1\nB,Hook,T,,0.2"
    assert top(read(f"Ref,Event,Parent,Gate,Probability\n{rows}")) == pytest.approx(0.1 * 0.2)
