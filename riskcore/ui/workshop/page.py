from riskcore.room.process import ROOM
from riskcore.study.graph import events_to_rate
from riskcore.ui.shared import navigation, widgets
from riskcore.ui.shared.check import show_findings
from riskcore.ui.shared.tab import current
from riskcore.ui.workshop import board, invite, review


def show() -> None:
    tab = current()
    held = tab.workshops.current(tab.revision.study_id)

    needs = {"Fault tree": events_to_rate(tab.study), "Experts": tab.study.experts}
    if not (
        held or all(needs.values()) or ROOM.is_open or tab.workshops.rounds(tab.revision.study_id)
    ):
        widgets.answer(
            "In a workshop, experts rate the causes from their phones. It needs events to rate, "
            "and experts."
        )
        for title in (title for title, has in needs.items() if not has):
            navigation.link(title, f"Go to {title}")
        return

    view = widgets.sections("step", "Invite", "Round", "Discuss", "Past rounds")
    if view in ("Discuss", "Past rounds"):
        show_findings("Workshop")
    if view == "Invite":
        invite.invite()
    elif view == "Round" and held:
        board.board(held)
    elif view == "Round":
        board.starter()
    elif view == "Discuss":
        review.discuss(is_round_open=held is not None)
    else:
        review.history()
