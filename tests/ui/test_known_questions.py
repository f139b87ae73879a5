"""Typing known questions and answers, and what the page hides."""

import pytest

from riskcore.sheets.cells import Row
from riskcore.store.studies import Draft
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Expert, Item, Study
from riskcore.ui.known_questions import typed
from tests.builders import add_item
from tests.tested_panel import ROLES, dairy
from tests.ui.test_pages import opened, views

SCRIPT = "pages/methods/known_questions.py"


def entered(study, *rows):
    notes = []
    rows = [Row(cells, f"Row {n}") for n, cells in enumerate(rows, 1)]
    return typed.with_questions(study, rows, notes), notes


@pytest.mark.parametrize(
    ("cells", "kind", "truth"),
    [
        ({"truth": "once in 20 years"}, "occurs", 0.05),
        ({"truth": "monthly"}, "occurs", 12),
        ({"truth": "1 in 50"}, "on-demand", 0.02),
        ({"truth": "3 out of 40"}, "on-demand", 0.075),
        ({"truth": "340 kg", "unit": "kg"}, "quantity", 340),
        ({"truth": "12%", "unit": "%"}, "quantity", 12),
        ({"truth": "0,2", "kind": "Fails on demand"}, "on-demand", 0.2),
    ],
)
def test_a_known_answer_is_typed_as_people_say_it(cells, kind, truth):
    (item,) = entered(Study(), {"description": "Q", **cells})[0].items
    assert (item.kind, item.truth) == (kind, pytest.approx(truth))


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"truth": "0.2"}, "could be a frequency"),
        ({"truth": "1 in 50", "kind": "Occurs"}, "Write how often"),
        ({"truth": "twice a year", "kind": "Fails on demand"}, "another kind"),
        ({"truth": "0", "kind": "Occurs"}, "has happened"),
        ({"truth": "5", "kind": "Fails on demand"}, "more than 1"),
        ({"truth": "5", "kind": "Occurs", "unit": "a month"}, "Only a quantity"),
        ({"truth": "1 in 5", "description": ""}, "no text"),
    ],
)
def test_a_doubtful_row_is_refused_by_its_place(cells, told):
    with pytest.raises(StudyError, match=f"Row 1.*{told}"):
        entered(Study(), {"description": "Q", **cells})


def test_untouched_rows_change_nothing():
    study = add_item(dairy(), "", kind="occurs", truth=1 / 7.123456789, background="uniform")
    assert entered(study, *map(typed.question_row, study.items)) == (study, [])


def test_a_list_sorted_and_pasted_back_keeps_each_answer_with_its_question():
    study = dairy()
    rows = list(map(typed.question_row, study.items))
    pasted = [cells | {"id": row["id"]} for row, cells in zip(rows, rows[::-1], strict=True)]
    assert entered(study, *pasted)[0] == study.but(items=study.items[::-1])


def test_a_reworded_question_keeps_its_answers_and_a_new_one_inherits_none():
    study = dairy()
    first, _, *rest = map(typed.question_row, study.items)
    after, notes = entered(study, first | {"description": "Other"}, {"description": "New"}, *rest)
    answered = {row.item for row in after.estimates}
    assert [item.id in answered for item in after.items[:2]] == [True, False]
    assert "keeps its answers" in notes[0]


def test_three_numbers_are_asked_extremes_first_and_stored_rising():
    def read(*texts):
        cells = dict(zip(typed.level_names(Study()), texts, strict=True))
        return typed.numbers_of(Study(), Item(id="K", kind="occurs"), cells, (), [])

    assert read("once in 20 years", "twice a year", "once in 2 years") == [0.05, 0.5, 2]
    assert read("", "", "") is None
    with pytest.raises(StudyError, match="rarest"):
        read("once in 2 years", "once in 20 years", "once in 5 years")
    with pytest.raises(StudyError, match="“Best guess” is blank"):
        read("1", "3", "")


def shown(app):
    frames = [frame.value.to_csv() for frame in app.dataframe]
    return " ".join([*frames, *(repr(getattr(node, "proto", "")) for node in app.main)])


@pytest.mark.parametrize("has_tree", [True, False])
def test_truths_and_names_are_hidden_until_asked_for(store, has_tree):
    study = edits.change_item(dairy(), "A1", source="Gatebook")
    study = study if has_tree else edits.with_events(study, [])
    app = opened(store.create(study, "Created").study_id, SCRIPT)

    def everything():
        texts = []
        for view in ("Questions", "In words", "In numbers"):
            texts.append(shown(views(app)[0].set_value(view).run()))
        for part in ("Ranges", "Equal or weighted", "Leave one out", "Scores"):
            texts.append(shown(app.get("button_group")[1].set_value(part).run()))
            assert not app.exception
        return " ".join(texts)

    hidden = everything()
    assert "Rank 1" in hidden
    assert not [word for word in (",8150", "8,150", "Gatebook", *ROLES.values()) if word in hidden]
    app.toggle(key="known-answers").set_value(True).run()
    assert all(word in everything() for word in (",8150", "Gatebook"))


def test_one_click_uses_performance_weights_and_the_experts_page_takes_it_back(store):
    key = store.create(dairy(), "Created").study_id
    app = opened(key, SCRIPT)
    views(app)[0].set_value("In numbers").run()
    next(b for b in app.button if b.label == "Use performance weights").click().run()
    assert store.get(key).study.settings.weighting == "performance"
    app.switch_page("pages/study/experts.py").run()
    assert "By performance" in app.get("button_group")[0].options
    app.get("button_group")[0].set_value("equal").run()
    assert store.get(key).study.settings.weighting == "equal"


def test_discard_spares_a_row_that_another_tab_has_begun_since(store):
    study = Study(experts=[Expert(id="E1")], items=[Item(id=k, kind="quantity") for k in "AB"])
    key = store.create(study, "Created").study_id
    mine, theirs = (
        {"sheet": "numbers", "expert": "E1", "asked": item, "Lowest": "1", "why": "Unfinished."}
        for item in "AB"
    )
    store.keep_draft(key, "answers", Draft(1, [mine]))
    app = views(opened(key, "pages/methods/known_questions.py"))[0].set_value("Enter answers").run()
    store.keep_draft(key, "answers", Draft(1, [mine, theirs]))
    app.button("discard-numbers").click().run()
    assert store.draft(key, "answers").rows == [theirs]
