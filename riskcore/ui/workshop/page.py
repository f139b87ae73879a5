from riskcore.room.process import ROOM
from riskcore.study.graph import events_to_rate
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.workshop import board, invite, review

PURPOSE = (
    "In a workshop, experts rate the causes from their phones. It needs events to rate, and "
    "experts."
)
VIEWS = {
    "Invite": invite.invite,
    "Round": board.board,
    "Discuss": review.discuss,
    "Past rounds": review.history,
}


def show() -> None:
    tab = current()
    needs = {"Fault tree": events_to_rate(tab.study), "Experts": tab.study.experts}
    if all(needs.values()) or ROOM.is_open or tab.workshops.rounds(tab.revision.study_id):
        widgets.view("step", VIEWS)()
    else:
        widgets.send_to(PURPOSE, *(title for title, has in needs.items() if not has))
