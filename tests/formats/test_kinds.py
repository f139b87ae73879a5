"""Kinds, frequencies and meanings, in files and on the command line."""

import json

import pytest

import riskcore
from riskcore.cli import main
from riskcore.formats.files import read_files, study_bytes
from riskcore.methods.bowtie.model import BowTie
from riskcore.methods.bowtie.xdsl import write_xdsl
from riskcore.store.samples import samples
from riskcore.study.errors import StudyError
from riskcore.study.spoken import parse_chance, parse_frequency, parse_hours
from tests.builders import occurs, timed_tree

LEAK = timed_tree(T="OR G R", G="AND S X", S=occurs(2), X=0.1, R=occurs(0.001))


@pytest.mark.parametrize(
    ("parse", "text", "expected"),
    [
        *(
            (parse_frequency, text, 2)
            for text in ("2", "2,0", "twice a year", "2/yr", "2 per year", "every 6 months")
        ),
        *(
            (parse_frequency, text, 0.2)
            for text in ("Once in 5 years", "1 in 5 years", "every five years", "2e-1")
        ),
        (parse_frequency, "once in 100,000 years", 1e-5),
        (parse_frequency, "once in 1,000 years", 1e-3),
        (parse_frequency, "once in 10.000 years", 1e-4),
        (parse_frequency, "once in 2,500 years", 4e-4),
        (parse_chance, "1 in 1.000", 1e-3),
        (parse_frequency, "3 times a month", 36),
        (parse_frequency, "monthly", 12),
        (parse_frequency, "1e-6/h", 0.00876),
        *(
            (parse_chance, text, 0.001)
            for text in ("1 in 1,000", "1 in 1000", "0.1%", "once in 1000 demands")
        ),
        (parse_chance, "3 out of 10", 0.3),
        (parse_chance, "3 of 60", 0.05),
        (parse_hours, "a fortnight", 336),
        (parse_frequency, "34 calls a year", 34),
        (parse_frequency, "Every other year", 0.5),
        (parse_frequency, "3 leaks in 12 years", 0.25),
        (parse_frequency, "1 in 10,000 per year", 1e-4),
        (parse_chance, "1 in 80 launches", 0.0125),
        (parse_chance, "2 failures in 50 tests", 0.04),
        (parse_chance, "one in four", 0.25),
        (parse_chance, "1/100", 0.01),
        (parse_chance, "one in ten", 0.1),
        (parse_chance, "1 in a million", 1e-6),
        *((parse_hours, text, 72) for text in ("72", "72 h", "3 days", "3d", "4320 min")),
        (parse_hours, "yearly", 8760),
        (parse_hours, "every 6 months", 4380),
    ],
)
def test_figures_are_read_as_people_say_them(parse, text, expected):
    assert parse(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        *(
            (parse_frequency, text)
            for text in ("5%", "1 in 100", "often", "5 years", "1/10", "2-3 a year")
        ),
        *((parse_chance, text) for text in ("once in 5 years", "1 in 0", "twice a year")),
        (parse_frequency, "once in 2.500 years"),
        (parse_chance, "1 in 2.500"),
        (parse_frequency, "3 days a year"),
        (parse_frequency, "1 in 60 launches"),
        (parse_chance, "34 calls a year"),
        (parse_chance, "0.1/yr"),
        (parse_chance, "1/2/2026"),
        *((parse_hours, text) for text in ("soon", "3 m", "50%", "2 a year", "two per year")),
    ],
)
def test_a_figure_of_another_dimension_is_not_guessed(parse, text):
    with pytest.raises(ValueError, match="Write"):
        parse(text)


def test_a_companys_scale_is_words_and_numbers_in_any_order():
    files = {
        "events.csv": "id,gate,inputs,Kind\nT,AND,A B,\nA,,,Occurs\nB,,,On demand\n",
        "scale.csv": "term,frequency,on demand\nOften,twice a year,1 in 10\n"
        "Rare,once in 50 years,1 in 1000\nSometimes,every 5 years,1%\n",
        "experts.csv": "id\nE1\nE2\n",
        "ratings.csv": "event,E1,E2\nA,Often,Sometimes\nB,Rare,Rare\n",
        "settings.csv": "setting,value\ncurve,stated\n",
    }
    study = read_files({name: text.encode() for name, text in files.items()}, "study").study
    assert [(t.term, t.corners[1]) for t in study.scale] == [
        ("Rare", 0.25),
        ("Sometimes", 0.5),
        ("Often", 0.75),
    ]
    assert riskcore.analyze(study)["top"]["frequency"] == pytest.approx((2 * 0.2) ** 0.5 / 1000)


def test_the_stated_curve_with_no_scale_takes_the_seven_steps():
    files = {
        "events.csv": b"id,kind\nA,occurs\n",
        "experts.csv": b"id\nE1\n",
        "ratings.csv": b"event,E1\nA,Occasional\n",
        "settings.csv": b"setting,value\ncurve,stated\n",
    }
    assert riskcore.analyze(read_files(files, "study").study)["top"]["frequency"] == 0.1


@pytest.mark.parametrize("ending", [".json", ".xlsx", ".zip"])
def test_the_new_form_survives_a_round_trip(ending):
    study = samples()["sample-cold-store"]
    content, notes = study_bytes(study, ending)
    assert (read_files({f"study{ending}": content}, "study").study, notes) == (study, [])


def test_exports_without_frequencies_say_so():
    assert "top probability is not this study's" in " ".join(study_bytes(LEAK, ".xml")[1])
    with pytest.raises(StudyError, match="not frequencies"):
        write_xdsl(BowTie(LEAK).quantified)


@pytest.mark.parametrize(
    ("flags", "key", "expected"),
    [
        (["--set", "S=monthly"], "frequency", 1.201),
        (["--set", "X=1 in 100"], "frequency", 0.021),
        (["--given", "X=true"], "posterior_frequency", 2.001),
        (["--given", "S=true"], "posterior", 0.1),
    ],
)
def test_flags_speak_of_the_frequency(tmp_path, capsys, flags, key, expected):
    riskcore.save(LEAK, path := tmp_path / "leak.json")
    assert main(["analyze", str(path), "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["events"]["T"][key] == pytest.approx(expected)


def test_fixed_inputs_give_no_interval(tmp_path, capsys):
    riskcore.save(LEAK, path := tmp_path / "leak.json")
    assert main(["analyze", str(path), "--samples", "100"]) == 0
    text = capsys.readouterr().out
    assert ("about once in 5 years" in text, "inputs are fixed" in text, "95%" in text) == (
        True,
        True,
        False,
    )


def test_a_refused_time_is_shown_only_examples_with_a_unit():
    """The panel of a cause refuses a bare number, so the advice must not offer one."""
    with pytest.raises(ValueError, match="Write a time") as refusal:
        parse_hours("a while")
    parts = str(refusal.value).replace("”", "“").split("“")
    assert [parse_hours(example) for example in parts[1::2]] == [24, 72, 4380]
    assert not any(map(str.isdigit, "".join(parts[::2])))
