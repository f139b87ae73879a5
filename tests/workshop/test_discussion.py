"""An event under discussion, and what phones are told of it afterwards."""

import pytest

from riskcore.analysis.result import Analysis
from riskcore.analysis.views.naming import event_names
from riskcore.elicitation.scales import SEVEN_STEPS, SEVEN_TRIANGLES
from riskcore.study import edits
from riskcore.study.model import Answer
from riskcore.workshop import agreement, discussion, rounds, views
from riskcore.workshop.expert_view import expert_view
from tests.builders import rated, tree
from tests.workshop.test_workshop import Meeting


def onisawa(score):
    return 10 ** (-2.301 * (1 / score - 1) ** (1 / 3))


def hold(meeting, *answers, again=()):
    number = meeting.shop.start(meeting.revision, again).number
    given = [Answer(event="A", expert=x, term=term, reason=why) for x, term, why in answers]
    meeting.shop.answer(meeting.revision, number, given)
    meeting.close()


def topic(meeting):
    study = meeting.study
    closed = meeting.shop.rounds(meeting.key)
    return discussion.topic(study, closed, Analysis(study), study.events[1])


@pytest.fixture
def meeting(store):
    meeting = Meeting(store, rated(tree(T="AND A B", A=None, B=0.5), [1, 1, 2, 1]))
    hold(
        meeting, ("E1", "H", "Worn"), ("E2", "H", "Aged"), ("E3", "L", "New"), ("E4", "", "Unseen")
    )
    return meeting


def test_a_topic_against_figures_worked_by_hand(meeting):
    # Low is 0.25 and High 0.75, each with half the weight. Halved by B, they give 0.024% and 1.3%.
    found = topic(meeting)
    assert [count for _, count in found.spread.counts] == [0, 1, 0, 2, 0]
    assert (found.spread.abstentions, found.earlier, found.agreed) == (1, None, "")
    assert found.spread.figure == pytest.approx(onisawa(0.5))
    assert found.effect == (
        "The top event is now 0.25%. If “Low” is right it is 0.024%; if “High”, 1.3%."
    )
    assert [answer.reason for answer in found.spread.answers] == ["New", "Aged", "Worn", "Unseen"]


def test_after_rating_again_no_old_reason_points_to_who_kept_silent(meeting):
    meeting.edit(discussion.with_agreement(meeting.study, meeting.study.events[1], 1, "Count all"))
    hold(meeting, ("E3", "M", "Checked"), ("E2", "H", "Still aged"), again=["A"])
    meeting.edit(edits.rate(meeting.study, [("A", "E2", "M")]))
    found = topic(meeting)
    assert found.spread.figure == pytest.approx(onisawa((0.75 + 3 * 0.5) / 4))
    assert found.earlier.figure == pytest.approx(onisawa(0.5))
    assert [a.reason for a in found.spread.answers if a.reason] == ["Checked"]
    assert found.agreed == "Count all"


@pytest.mark.parametrize("again", [["A"], []])
def test_reasons_reach_phones_unnamed_in_a_follow_up_and_never_in_a_blind_round(meeting, again):
    meeting.edit(discussion.with_agreement(meeting.study, meeting.study.events[1], 1, "Count all"))
    closed = meeting.shop.rounds(meeting.key)
    held = meeting.shop.start(meeting.revision, again)
    fresh = Answer(event="A", expert="E1", term="VL", reason="Not yet revealed")
    meeting.shop.answer(meeting.revision, held.number, [fresh])
    view = expert_view(meeting.study, meeting.round, meeting.study.experts[3], closed)
    (item,) = view.items
    reasons = [("L", "New"), ("H", "Aged"), ("H", "Worn"), ("", "Unseen")]
    assert (item.reasons, item.agreed) == ((reasons, "Count all") if again else ([], ""))
    assert [text for text in ("E1", "E2", "E3", fresh.reason) if text in repr(view)] == []


def test_the_room_is_not_asked_to_compare_a_decimal_with_a_power_of_ten():
    # Once in 1,000 and in 10 years pool to once in 100. The trip lets 1 in 5 through.
    study = rated(tree(T="AND A B", A=None, B=0.2), [1, 1], SEVEN_STEPS)
    study = edits.change_event(edits.with_settings(study, curve="stated"), "A", kind="occurs")
    study = edits.change_event(study, "B", kind="on-demand")
    words = SEVEN_STEPS[2].term, SEVEN_STEPS[4].term
    study = edits.rate(study, [("A", "E1", words[0]), ("A", "E2", words[1])])
    assert discussion.topic(study, [], Analysis(study), study.events[1]).effect == (
        "The top event is now once in 500 years. If “Remote” is right it is once in 5,000 years; "
        "if “Occasional”, once in 50 years."
    )


def test_what_was_just_rated_again_is_not_proposed_next(store):
    study = rated(tree(T="OR A B", A=None, B=None), [1, 1], A="VL VH", B="L M")
    meeting = Meeting(store, study)

    def proposal():
        again = rounds.rated_again(meeting.study, meeting.shop.rounds(meeting.key))
        found = agreement.disagreements(meeting.study, Analysis(meeting.study))
        return views.discussion_summary(found, again)

    assert proposal().startswith("Discuss “A” next")
    hold(meeting, ("E1", "L", ""), again=["A"])
    assert proposal().startswith("Of the events not yet rated again, discuss “B” next")
    meeting.edit(edits.rate(meeting.study, [("B", "E1", "M")]))
    assert proposal().startswith("Every event with differing ratings has been rated again")


def test_agreement_is_not_compared_across_scales_and_no_column_is_empty(meeting):
    def standings():
        return agreement.standings(meeting.study, meeting.shop.rounds(meeting.key), None)

    meeting.edit(edits.change_scale(meeting.study, SEVEN_TRIANGLES, {"L": "L", "H": "H"}))
    meeting.edit(meeting.study.but(scale=[t.but(label=f"{t.name}!") for t in SEVEN_TRIANGLES]))
    assert "That alone moves the agreement" in views.trend_summary(standings())
    hold(meeting, ("E1", "M", ""), ("E2", "M", ""), ("E3", "L", ""))
    assert views.trend_summary(standings()).startswith("The rounds used different scales")
    assert [name for name, _ in views.rounds_table(standings()).columns][-1] == "Panel's agreement"


def test_an_id_shows_only_where_names_and_places_are_alike():
    study = tree(T="OR G A", G="AND B C D", A=0.1, B=0.1, C=0.1, D=0.1)
    for key, name in zip("TGABCD", ("Top", "Line", "Leak", "Leak", "Pump", "Pump"), strict=True):
        study = edits.change_event(study, key, description=name)
    names = event_names(study)
    assert [names[key] for key in "GAC"] == ["Line", "Leak, under Top", "Pump, under Line (C)"]
