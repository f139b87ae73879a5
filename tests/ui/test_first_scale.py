"""Which scale a tree starts on, where its file states none."""

import math

import pytest

from riskcore.analysis.result import Analysis
from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.formats.changes import changes
from riskcore.formats.files import read_files
from riskcore.formats.online_form import read_export
from riskcore.sheets.ledger import Ledger
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.ui.studies.attempt import attempt


def tree(heading="Note", pipe="", pump=""):
    rows = (
        f"No.;Event;Gate;{heading}\n1;Flood;AND;\n1.1;Pipe bursts;;{pipe}\n1.2;Pump fails;;{pump}\n"
    )
    return {"Cellar.csv": rows.encode()}


def form(pipe, pump):
    rows = "Timestamp,Name,Pipe bursts,Pump fails\n"
    rows += "".join(f"2026-01-05 10:0{n},Expert {n},{pipe},{pump}\n" for n in (1, 2))
    return {"Answers.csv": rows.encode()}


def answered(study, *words):
    return read_export(form(*words), study, Ledger())


def test_a_bare_tree_starts_on_the_stated_scale_and_names_its_kinds():
    found = attempt(tree())
    assert (found.reading.study.scale, found.reading.study.settings.curve) == (
        SEVEN_STEPS,
        "stated",
    )
    assert "Occurs: “Pipe bursts”. Fails on demand: “Pump fails”." in " ".join(found.notes)
    study = answered(found.reading.study, "Occasional", "Unlikely").study
    assert Analysis(study).figure == pytest.approx(0.1 * 0.01)


def test_a_file_read_by_a_program_keeps_the_five_words():
    assert read_files(tree(), "Cellar").study.scale == FIVE_TRIANGLES


def test_a_tree_of_plain_probabilities_stays_one():
    study = attempt(tree("Probability", "0.2")).reading.study
    assert study.scale == FIVE_TRIANGLES
    assert not any(event.kind for event in study.events)


def test_a_typed_frequency_is_kept_beside_the_words():
    study = attempt(tree("Rate (per year)", "2")).reading.study
    study = read_export(
        {"Answers.csv": b"event,Ann,Bo\nPump fails,Remote,Remote\n"}, study, Ledger()
    ).study
    assert Analysis(study).figure == pytest.approx(2 * 0.001)


def test_a_form_in_the_stated_words_brings_their_scale():
    before = read_files(tree(), "Cellar").study
    reading = answered(before, "Frequent", "Remote")
    assert Analysis(reading.study).figure == pytest.approx(1 * 0.001)
    assert "taken from its place in the tree" in str(reading.cautions[0])
    assert "mean something else" not in " ".join(changes(before, reading.study))


def test_a_form_in_the_five_words_gives_what_it_would_without_the_stated_scale():
    reading = answered(attempt(tree()).reading.study, "Medium", "High")
    onisawa = [10 ** -(2.301 * ((1 - score) / score) ** (1 / 3)) for score in (0.5, 0.75)]
    analysis = Analysis(reading.study)
    assert not analysis.has_frequency
    assert analysis.figure == pytest.approx(math.prod(onisawa), rel=1e-3)
    assert "takes Onisawa's five words" in " ".join(reading.notes)


def test_a_kind_that_somebody_chose_outlives_the_change():
    study = attempt(tree()).reading.study
    swapped = {"occurs": "on-demand", "on-demand": "occurs", "": ""}
    study = edits.with_events(study, [e.but(kind=swapped[e.kind]) for e in study.events])
    assert answered(study, "Medium", "High").study.events == study.events


@pytest.mark.parametrize("words", [("Remote", "High"), ("Remote", "Remote"), ("R", "U")])
def test_mixed_words_a_lone_word_and_codes_change_no_scale(words):
    with pytest.raises(StudyError):
        answered(read_files(tree(), "Cellar").study, *words)


def test_a_rated_study_never_changes_its_scale():
    study = answered(read_files(tree(), "Cellar").study, "Medium", "High").study
    with pytest.raises(StudyError, match="Change the study's scale first"):
        answered(study, "Frequent", "Remote")


def test_words_in_a_remark_do_not_outweigh_ratings_in_codes():
    ratings = b"event,E1,note\n1.1,L,Remote\n1.2,H,Unlikely\n"
    study = read_files(tree() | {"ratings.csv": ratings, "experts.csv": b"id\nE1\n"}, "").study
    assert (study.scale, study.ratings["1.2"]) == (FIVE_TRIANGLES, {"E1": "H"})
