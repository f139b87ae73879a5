"""What a facilitator does to known questions, and to events, after they were answered."""

import pytest

from riskcore.methods import check_study
from riskcore.report.inputs import input_tables
from riskcore.study import edits
from riskcore.study.model import Item
from riskcore.workshop import agreement, rounds, views
from tests.builders import delete_item
from tests.workshop.test_known_questions import ITEMS, PLAIN, Room, estimates

CHANGED = "changed after the reveal"


def findings(room, study):
    return {f.kind for f in check_study(study, None, room.workshops.rounds(room.study_id)).open}


def answered(store, *revealed):
    room = Room(store, PLAIN.but(items=ITEMS))
    room.give("K1", (1 / 3, 2, 3), (5, 7, 9))
    room.give("K2", "U", "U")
    room.give("A", "R", "R")
    room.give("B", "U", "U")
    room.reveal(*revealed)
    room.close()
    return room


def test_numbers_leave_with_their_unit(store):
    study = answered(store).study
    assert not edits.change_item(study, "K1", unit="ft").estimates
    assert not edits.change_item(study, "K1", id="K9", unit="").estimates
    assert estimates(edits.change_item(study, "K1", id="K9", truth=8))["K9", "E2"] == (5, 7, 9)
    bare = study.but(items=[ITEMS[0].but(unit=""), *ITEMS[1:]])
    assert edits.change_item(bare, "K1", unit="m") == study


def retyped(study):
    study = delete_item(study, "K1")
    again = Item(id="K7", description="depth of the sump", truth=7.25)
    return edits.estimate(study.but(items=[*study.items, again]), [("K7", "E1", (6, 7, 8))])


@pytest.mark.parametrize(
    ("edit", "is_found"),
    [
        (lambda s: s, False),
        (lambda s: edits.estimate(s, [("K1", "E1", (0.333333, 2, 3))]), False),
        (lambda s: edits.without_experts(s, "E1"), False),
        (lambda s: edits.change_item(s, "K1", unit="ft"), False),
        (lambda s: edits.estimate(s, [("K3", "E1", (0.01, 0.02, 0.03))]), False),
        (lambda s: edits.estimate(s, [("K1", "E1", (6, 7, 8))]), True),
        (lambda s: edits.estimate(s, [("K1", "E1", None)]), True),
        (lambda s: edits.rate(s, [("K2", "E1", "O")]), True),
        (retyped, True),
    ],
)
def test_answers_changed_after_their_reveal_are_found(store, edit, is_found):
    room = answered(store, "K1", "K2")
    assert (CHANGED in findings(room, edit(room.study))) == is_found


@pytest.mark.parametrize(("second", "is_found"), [([(1, 2, 4)], False), ([""], False), ([], True)])
def test_words_and_then_numbers_warn_only_of_someone_left_behind(store, second, is_found):
    room = answered(store)
    room.edit(rounds.asked_in_numbers(room.study, {"A"}))
    room.start(["A"])
    room.give("A", (1, 2, 3), *second)
    room.close()
    assert ("ratings overridden" in findings(room, room.study)) == is_found
    assert "ratings overridden" in findings(room, edits.rate(room.study, [("A", "E1", "F")]))


def test_a_corrected_figure_beside_the_votes_says_so(store):
    room = answered(store)
    (held,) = room.workshops.rounds(room.study_id)
    occurs, on_demand = (
        views.spread_summary(agreement.spread(room.study, held, edits.find_event(room.study, key)))
        for key in "AB"
    )
    assert "once in 200 years, as corrected by the known questions." in occurs
    assert "corrected" not in on_demand


def test_a_reports_inputs_give_a_known_answer_as_it_was_typed():
    items = [Item(id=kind, kind=kind, truth=1 / 150) for kind in ("occurs", "on-demand")]
    tables = {table.title: table for table in input_tables(PLAIN.but(items=items))}
    often, needed = tables["Input: known questions"].rows
    assert "once in 150 years" in often
    assert "1 in 150" in needed


def test_a_known_answer_in_a_reports_inputs_is_never_a_bare_number():
    truths = [("occurs", 2), ("occurs", 0.025), ("occurs", 0.0123), ("on-demand", 0.04)]
    items = [Item(id=f"K{n}", kind=kind, truth=x) for n, (kind, x) in enumerate(truths)]
    tables = {table.title: table for table in input_tables(PLAIN.but(items=items))}
    said = ["twice a year", "once in 40 years", "0.0123 a year", "1 in 25"]
    for row, words in zip(tables["Input: known questions"].rows, said, strict=True):
        assert words in row


def test_a_reports_inputs_name_the_questions_in_words(store):
    study = rounds.asked_in_numbers(answered(store).study, {"A"})
    tables = {table.title: table for table in input_tables(study)}
    assert not [name for table in tables.values() for name, _ in table.columns if "_" in name]
    assert [row[0] for row in tables["Input: estimates"].rows] == [ITEMS[0].label] * 2
    assert [(row[2], row[-1]) for row in tables["Input: known questions"].rows] == [
        ("Quantity", "yes"),
        ("Occurs", "no"),
        ("Fails on demand", "yes"),
    ]
