"""The check of a study: each kind of finding, where it is shown, and its dismissal."""

import io
import math
import random

import docx
import openpyxl
import pptx
import pypdf
import pytest

import riskcore
from riskcore.analysis.check import dismiss, reopen
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.sentences import likelihood
from riskcore.elicitation.scales import FIVE_TRIANGLES
from riskcore.methods import check_study
from riskcore.report.document import write_report
from riskcore.report.subject import Subject
from riskcore.sheets.reading import Reading
from riskcore.store.samples import samples
from riskcore.study import edits
from riskcore.study.durations import in_words, years_in
from riskcore.study.errors import Problem
from riskcore.study.model import (
    Answer,
    CommonCause,
    DataModel,
    Event,
    Expert,
    Facility,
    Initiator,
    Measure,
    Outcome,
    Parameter,
    Question,
    Round,
    Settings,
    Study,
    Tolerance,
)
from riskcore.study.names import alike
from tests.builders import random_tree, rated, tree

PLAIN = tree(T="OR A B", A=0.1, B=0.2)
UNRATED = tree(T="OR A B", A=None, B=None)
RATE = tree(T="OR A", A=None).but(data=[DataModel(event="A", model="poisson", mean=0.01, sd=0)])
IGNITES = Question(id="Q", top="T", branches={"yes": 0.1, "no": 0.9})


def findings(study):
    return check_study(study, Analysis(study) if study.events else None).open


def named(study, **names):
    return study.but(events=[e.but(description=names.get(e.id, "")) for e in study.events])


def asked_about(study, period):
    answers = [Answer(event="A", expert="E1", term="L")]
    at = "2026-01-01T10:00"
    held = Round(number=1, opened_at=at, closed_at=at, period=period, scale=study.scale)
    return study.but(rounds=[held.but(answers=answers)])


def with_formula(formula, period):
    study = edits.change_event(tree(T="OR A", A=None), "A", expression=formula)
    return edits.with_settings(study, period=period)


FAULTY = {
    "several tops": (tree(T="OR A", A=0.1, G="OR B C", B=0.1, C=0.1), "“G” is under no gate"),
    "under no gate": (tree(T="OR A", A=0.1, B=0.1), "not counted: “B”"),
    "same name": (named(PLAIN, A="Site power failure", B="site power fails"), "(A) and"),
    "rated nothing": (rated(UNRATED, [1, 1], A="L -", B="M -"), "E2 rated nothing"),
    "ratings overridden": (rated(PLAIN, [1], A="L"), "ratings of “A” are not used"),
    "data model overridden": (edits.change_event(RATE, "A", probability=0.1), "data model of “A”"),
    "weights not used": (
        edits.with_settings(rated(UNRATED, [1, 8], A="L H", B="L H"), weighting="equal"),
        "count equally",
    ),
    "period": (edits.with_settings(RATE, period="one year", mission_years=10), "over 10 years"),
    "period of a round": (
        asked_about(rated(UNRATED, [1], settings={"period": "10 years"}, A="L", B="L"), "one year"),
        "asked about “one year”",
    ),
    "frequency": (PLAIN.but(initiators=[Initiator(top="T", frequency=2)]), "86% over one year"),
    "outcomes left out": (
        PLAIN.but(questions=[IGNITES.but(branches={"yes": None, "no": None})]),
        "no probabilities",
    ),
    "idle measure": (
        tree(T="OR A B", A=0.1, B="no").but(
            measures=[Measure(id="M", cost=1, reductions={"B": 1})]
        ),
        "acts on “B”",
    ),
    "idle tolerance": (
        samples()["sample-warehouse"].but(tolerances=[Tolerance(name="Limit", risk=1, unit="EUR")]),
        "in EUR",
    ),
    "amount": (
        PLAIN.but(outcomes=[Outcome(id="O", top="T", consequence="5..60.000", unit="EUR")]),
        "60.000 is read as 60",
    ),
    "order of periods": (
        Study(
            settings=Settings(forecast_periods=1),
            facilities=[Facility(id="F", capacity=9, demand={"Later": 5, "Now": 4})],
        ),
        "“Later” was taken as the earliest",
    ),
    "uneven periods": (
        Study(
            settings=Settings(forecast_periods=1),
            facilities=[Facility(id="F", capacity=99, demand={"2010": 50, "2020": 80, "2021": 83})],
        ),
        "not evenly spaced",
    ),
    "time in a formula": (with_formula("exponential(1e-6, 8760)", "10 years"), "another time"),
    "rate": (with_formula("exponential(0.02, system-mission-time())", "1 year (2026)"), "certain"),
    "common cause": (
        tree(T="OR A B", A=0.1, B=0).but(
            common_causes=[CommonCause(id="CC", members=["A", "B"], beta=0.1)]
        ),
        "“B”, at 0",
    ),
    "order of the scale": (
        PLAIN.but(scale=[FIVE_TRIANGLES[1].but(label="High"), FIVE_TRIANGLES[3].but(label="Low")]),
        "“Low” is likelier than “High”",
    ),
    "too small": (tree(T="AND A B", A=1e-300, B=1e-300), "can happen"),
    "cannot happen": (tree(T="AND A B", A=0, B=0.1), "cannot happen"),
    "import": (
        Reading(
            PLAIN, "a.csv", cautions=[Problem("“x” was not read.", "Head it.", place="row 2")]
        ).noted,
        "row 2: “x” was not read",
    ),
}


@pytest.mark.parametrize("kind", FAULTY)
def test_each_kind_is_found_with_its_mend_and_can_be_dismissed(kind, tmp_path):
    study, words = FAULTY[kind]
    (found,) = findings(study)
    assert (found.kind, words in found.message, bool(found.mend)) == (kind, True, True)
    assert riskcore.analyze(study)["warnings"] == [f"{found.message} {found.mend}"]

    riskcore.save(dismiss(study, found, "Agreed"), tmp_path / "study.xlsx")
    result = riskcore.analyze(again := riskcore.load(tmp_path / "study.xlsx"))
    assert result["warnings"] == []
    assert result["dismissed"] == [{"finding": found.message, "reason": "Agreed"}]
    assert findings(reopen(again, found)) == [found]


@pytest.mark.parametrize("name", samples())
def test_a_clean_study_shows_nothing(name):
    assert riskcore.analyze(samples()[name])["warnings"] == []


def test_a_dismissal_does_not_cover_what_comes_later():
    study = FAULTY["under no gate"][0]
    study = dismiss(study, findings(study)[0], "")
    (found,) = findings(study.but(events=[*study.events, Event(id="C", probability=0.5)]))
    assert "“C”" in found.message


def test_barriers_and_tops_with_event_trees_are_meant():
    study = tree(T="OR A", A=0.1, U="OR B", B=0.1, BARRIER="OR C", C=0.1)
    barrier = Question(id="R", top="U", branches={"fails": None, "works": None}, event="BARRIER")
    assert findings(study.but(questions=[IGNITES, barrier])) == []
    assert riskcore.analyze(study)["tops"] == ["T", "U", "BARRIER"]


@pytest.mark.parametrize("seed", range(20))
def test_any_branch_that_is_cut_off_is_named(seed):
    study, rng = random_tree(seed), random.Random(seed)
    cut = rng.choice([e for e in study.events[1:] if e.gate])
    events = [
        e.but(inputs=["SPARE" if cause == cut.id else cause for cause in e.inputs])
        for e in study.events
    ]
    study = study.but(events=[*events, Event(id="SPARE", probability=0.5)])
    assert any(f"“{cut.id}”" in f.message for f in findings(study) if f.kind == "several tops")


@pytest.mark.parametrize(
    ("one", "other", "is_alike"),
    [
        ("Site power failure", "site  power failure.", True),
        ("Site power failure", "Failure of the site power", True),
        ("Site power failure", "Site power fails", True),
        ("Operator error", "Operater errors", True),
        ("Valve V-101 sticks", "valve V101 sticks", True),
        ("Dépôt inondé", "Depot inonde", True),
        ("Tank ruptures", "Tank ruptured", True),
        ("Feed pump trips", "feed pump tripped", True),
        ("Back-up generator fails", "Backup generator failure", True),
        ("Loss of mains power", "Mains power lost - copy", True),
        ("Pump A fails", "Pump B fails", False),
        ("PumpA", "PumpB", False),
        ("Pump 1 valve 2 leaks", "Pump 2 valve 1 leaks", False),
        ("Inlet blocked", "Outlet blocked", False),
        ("Flow from tank to pump", "Flow from pump to tank", False),
        ("Valve opens", "Valve does not open", False),
        ("Level > 5 m", "Level < 5 m", False),
        ("Train fails", "Drain fails", False),
        ("一号泵发生故障", "二号泵发生故障", False),
    ],
)
def test_names_that_mean_the_same(one, other, is_alike):
    assert (
        bool(alike([Event(id="x", description=one), Event(id="y", description=other)])) == is_alike
    )


@pytest.mark.parametrize(
    ("words", "years"),
    [
        ("10 years", 10),
        ("the next ten years", 10),
        ("a 25-year design life", 25),
        ("per year", 1),
        ("six months", 0.5),
        ("8,760 h", 1),
        ("1,5 years", 1.5),
        ("one working day", None),
        ("5 to 10 years", None),
        ("operating hours", None),
        ("2026", None),
    ],
)
def test_a_period_in_words(words, years):
    assert years_in(words) == years


@pytest.mark.parametrize("years", [1, 10, 0.5, 1.5, 30 / 365, 1000 / 8760, 2.345])
def test_a_length_reads_back_from_its_words(years):
    assert years_in(in_words(years)) == pytest.approx(years)


def test_the_period_sets_the_mission_time():
    for study in (
        edits.with_settings(RATE, period="10 years"),
        RATE.but(settings=Settings(period="10 years")),
    ):
        assert Analysis(study).probability == pytest.approx(1 - math.exp(-0.1))
        assert "over 10 years is 9.5%" in likelihood(Analysis(study))
        assert findings(study) == []


def test_a_stored_period_that_disagrees_is_never_printed_on_the_figure():
    study = edits.with_settings(RATE, period="10 years", mission_years=1)
    assert "over one year is 1.0%" in likelihood(Analysis(study))
    assert [found.kind for found in findings(study)] == ["period"]
    assert findings(edits.with_settings(PLAIN, period="10 years", mission_years=1)) == []


def test_a_rate_behind_a_parameter_needs_a_period_with_a_length():
    study = tree(T="OR A", A=None).but(
        parameters=[
            Parameter(id="t", expression="system-mission-time()"),
            Parameter(id="q", expression="exponential(1e-6, t)"),
        ],
        settings=Settings(period="one voyage"),
    )
    study = edits.change_event(study, "A", expression="q")
    assert "over one voyage (taken as one year)" in likelihood(Analysis(study))
    assert "No length can be read" in findings(study)[0].message


def first_page(study, suffix, **options):
    file = io.BytesIO(write_report(Subject(study, None, "test", **options), f"r.{suffix}")[0])
    if suffix == "pdf":
        pages = [page.extract_text() for page in pypdf.PdfReader(file).pages[2:]]
        pages[:1] = pages[0].split("The check of the study")  # it may follow on the same page
    elif suffix == "pptx":
        pages = [
            " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)
            for slide in pptx.Presentation(file).slides
        ]
    elif suffix == "xlsx":
        pages = [str(list(sheet.values)) for sheet in openpyxl.load_workbook(file)]
    else:
        _, *pages = " ".join(p.text for p in docx.Document(file).paragraphs).split(
            "The check of the study"
        )
        pages += docx.Document(file).element.body.itertext()
    return " ".join(pages[0].split()), " ".join(" ".join(pages[1:]).split())


@pytest.mark.parametrize("suffix", ["pdf", "pptx", "docx", "xlsx"])
def test_a_report_opens_with_the_findings_and_lists_those_dismissed(suffix):
    study = named(tree(T="OR A", A=0.1, G="OR B", B=0.1, C=0.1), G="Level control", C="Frost")
    first, rest = first_page(dismiss(study, findings(study)[1], "Indoors"), suffix)
    assert "Level control" in first
    assert "Put each branch under its gate" in first
    assert "Frost" not in first
    assert "Indoors" in rest


def test_an_anonymous_report_names_nobody_in_its_findings():
    study = rated(UNRATED, [1], A="L", B="M")
    study = study.but(experts=[*study.experts, Expert(id="E2", role="Harbour master")])
    study = Reading(study, "r.csv", cautions=[Problem("“Harbour pilot” was not read.")]).noted
    first, rest = first_page(
        dismiss(study, findings(study)[0], "Harbour strike"), "xlsx", is_anonymous=True
    )
    assert "Harbour" not in first + rest
    assert "Expert 2 rated nothing" in rest
    assert "Expert 2 rated nothing" not in first


def test_a_flag_that_changes_nothing_is_named(command, tmp_path):
    riskcore.save(FAULTY["several tops"][0], tmp_path / "study.json")
    assert (
        "--set B changes nothing" in command("analyze", tmp_path / "study.json", "--set", "B=1")[2]
    )


@pytest.mark.parametrize(("hours", "is_found"), [("8760", True), ("system-mission-time()", False)])
def test_a_periodic_test_is_asked_about_the_studys_own_time(hours, is_found):
    study = with_formula(f"periodic-test(1e-5, 700, 100, {hours})", "10 years")
    assert any("another time" in str(found) for found in check_study(study).open) == is_found
