"""What is typed for a rating, and for a cause that is already there."""

import pytest

from riskcore.elicitation.scales import BUILT_IN, FIVE_TRIANGLES, SEVEN_TRIANGLES
from riskcore.methods.human_factors import model
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.human_factors.records import Factor
from riskcore.study.model import Term
from riskcore.ui.ratings.grid import pasted, term_meant
from riskcore.ui.shared.widgets import amount_note
from tests.builders import rated, tree

STUDY = tree(T="AND G H", G="OR Slip A", H="OR B", Slip=0.1, A=0.1, B=0.1)


def scale_of(*pairs):
    return [Term(term=code, label=label, corners=(0, 0.5, 1)) for code, label in pairs]


@pytest.mark.parametrize(
    "scale", [*BUILT_IN.values(), scale_of(("1", "Rare"), ("10", "Rarer"), ("-", ""), ("--", ""))]
)
def test_every_code_and_name_means_its_own_term(scale):
    for term in scale:
        for text in (term.term, term.term.lower(), term.name, f" {term.name.upper()} "):
            assert term_meant(scale, text, True) == term.term


def test_a_start_is_enough_when_typed_but_not_when_pasted():
    assert [term_meant(FIVE_TRIANGLES, t, True) for t in ("med", "very h", "-")] == ["M", "VH", ""]
    with pytest.raises(StudyError, match="not on the scale"):
        term_meant(FIVE_TRIANGLES, "med", False)


@pytest.mark.parametrize(
    ("scale", "text"),
    [
        (FIVE_TRIANGLES, "v"),
        (SEVEN_TRIANGLES, "med"),
        (scale_of(("A", "B"), ("B", "C")), "b"),
        (scale_of(("1", "Rare"), ("2", "Rare")), "Rare"),
    ],
)
def test_what_fits_two_terms_is_refused(scale, text):
    with pytest.raises(StudyError, match="could be any of"):
        term_meant(scale, text, True)


@pytest.mark.parametrize(
    ("event", "why"), [("A", "already a cause"), ("T", "one of its causes"), ("G", "very event")]
)
def test_a_reuse_that_cannot_be_is_explained(event, why):
    with pytest.raises(StudyError, match=why):
        edits.reuse(STUDY, event, "G")


@pytest.mark.parametrize(("gate", "inputs"), [("H", ("B", "Slip")), ("G", ("Slip", "A"))])
def test_a_factor_reuses_the_event_of_its_name(gate, inputs):
    study = STUDY.but(factors=[Factor(level="Unsafe acts", factor="slips")])
    key = model.key_of(study.factors[0])
    (same,) = model.same_causes(study, key)
    study = model.as_reused_event(study, key, gate, same.id)
    assert (edits.find_event(study, gate).inputs, study.factors[0].event) == (inputs, "Slip")


def test_an_amount_is_not_said_to_be_read_as_itself():
    study = edits.with_settings(STUDY, currency="£")
    assert amount_note(study, "£9,500", 9500) == ""
    assert amount_note(study, "14k", 14_000) == "“14k” is read as £14,000."


def test_a_pasted_blank_is_not_counted_as_a_rating():
    study = rated(tree(T="OR A B", A=None, B=None), [1], A="L", B="H")
    cells = [{"event": key, "expert": "E1", "value": word} for key, word in (("A", "M"), ("B", ""))]
    assert pasted(study, cells)[1] == "Pasted 1 rating, and 1 blank"
