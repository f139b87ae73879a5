"""A cause added under a name that the study already has is most often the same cause.

A twin would count as independent of the first, and can make the result many times too low.
"""

from collections.abc import Callable, Sequence

import streamlit as st

from riskcore.content.wording import listed
from riskcore.study.errors import StudyError
from riskcore.study.graph import events_by_id, parents
from riskcore.study.model import Event, Study
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain

_MOST_OFFERED = 3


def offer_reuse(
    found: Sequence[Event],
    reused: Callable[[Study, str], Study],
    add_separate: Callable[[], object],
    close: Callable[[], object],
) -> None:
    """`reused` gives the study with one of those `found` in place of the new cause."""
    tab = current()
    events = events_by_id(tab.study)
    st.markdown("**Not added yet: is it the same cause?**")
    for event in found[:_MOST_OFFERED]:

        def reuse(event: Event = event) -> None:
            tab.commit(reused(tab.study, event.id), f"Reused {event.label}")
            close()

        above = listed(events[parent].name for parent in parents(tab.study, event.id))
        st.markdown(plain(f"“{event.name}” already exists{above and f', under {above}'}.", 200))
        try:
            reused(tab.study, event.id)
        except StudyError as error:
            st.warning(plain(str(error)))
        else:
            widgets.button("Reuse it", reuse, type="primary", key=f"reuse-{event.id}")
    st.caption(
        "A reused cause is one event in both places. A separate one happens independently of it."
    )
    with widgets.row():
        widgets.button("Add a separate cause", lambda: (add_separate(), close()))
        widgets.button("Cancel", close, type="tertiary")
