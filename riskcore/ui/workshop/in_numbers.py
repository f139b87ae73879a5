"""Choosing which events are asked as three numbers, and drawing the ranges that come back."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import streamlit as st

from riskcore.analysis.views.naming import event_names
from riskcore.analysis.views.rankings import leading
from riskcore.content.wording import counted, listed
from riskcore.drawing import palette
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Event
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.workshop import rounds

_MATTER_MOST = 5
_COUNTS = ("", "one that matters", "two that matter", "three that matter", "four that matter")


def choice() -> None:
    """For the next round."""
    study = current().study
    events = events_to_rate(study)
    if not events:
        return
    chosen, called = [event.id for event in events if event.in_numbers], event_names(study)
    with st.expander("Ask in numbers", icon=":material/straighten:", key="in-numbers"):
        widgets.saved_input(
            "Events to ask as three numbers: the lowest, the highest and a best guess",
            "in-numbers-events",
            chosen,
            rounds.asked_in_numbers,
            "Chose the events to ask in numbers",
            widget=st.multiselect,
            names={event.id: called[event.id] for event in events},
            placeholder="None: all are asked in words",
        )
        widgets.edit_button(
            "All of them",
            lambda study: rounds.asked_in_numbers(study, {event.id for event in study.events}),
            "Chose to ask every event in numbers",
            disabled=len(chosen) == len(events),
        )
    estimated = {own.item for own in study.estimates}
    if back := [event for event in events if event.id in estimated and not event.in_numbers]:
        st.warning(plain(replacing(back), 1000))


def replacing(events: Sequence[Event]) -> str:
    names = listed(f"“{event.name}”" for event in events)
    return f"Words will take the place of the numbers that were given on {names}."


def reopen(ids: Sequence[str], start: Callable[[Sequence[str]], None]) -> None:
    """A follow-up on these events, in numbers."""
    tab = current()
    study = tab.study
    study = rounds.asked_in_numbers(study, {*ids, *(e.id for e in study.events if e.in_numbers)})
    if study == tab.study or tab.commit(
        study, f"Chose to ask {counted(len(ids), 'event')} in numbers"
    ):
        start(ids)


def those_that_matter(start: Callable[[Sequence[str]], None]) -> None:
    analysis, events = results.analysis(), {e.id: e for e in events_to_rate(current().study)}
    if analysis is None or not analysis.ranks:
        return
    shares = {
        key: part for key, part in analysis.basic_shares.items() if key in events and part > 0
    }
    if not (ids := list(leading(shares, _MATTER_MOST))):
        return
    count = _COUNTS[len(ids)] if len(ids) < _MATTER_MOST else "five that matter"
    names = listed((events[key].name for key in ids), most=_MATTER_MOST)
    widgets.button(
        f"Ask the {count} most, in numbers",
        lambda: reopen(ids, start),
        help=plain(f"By importance: {names}.", 1000),
    )


def show_ranges(ranges: Mapping[str, Any], description: str) -> None:
    """From `numbers.drawing`, in plain HTML like the bars."""

    def mark(place: float, style: str, text: str = "") -> str:
        return f'<span style="position:absolute;left:{place:.2%};{style}">{escape(text)}</span>'

    def lane(row: Sequence[float], colour: str, height_px: float) -> str:
        lowest, best, highest = row
        span = f"width:{highest - lowest:.2%};top:30%;height:40%;border-radius:4px"
        return (
            f'<div style="position:relative;height:{height_px:.0f}px">'
            f"{mark(lowest, f'{span};background:{colour}')}"
            f"{mark(best, 'top:10%;height:80%;margin-left:-2px;border-left:4px solid')}</div>"
        )

    upright, height_px = (
        "top:0;bottom:0;border-left:",
        min(26, max(6, 150 / len(ranges["experts"]))),
    )
    plot = [mark(place, f"{upright}1px solid {palette.GREY}66") for place, _ in ranges["ticks"]]
    plot += [lane(row, palette.GREY, height_px) for row in ranges["experts"]]
    keys = {"Each expert": palette.GREY}
    if ranges["pool"]:
        plot.append(lane(ranges["pool"], palette.BLUE, 32))
        keys["Together"] = palette.BLUE
    if ranges["truth"] is not None:
        plot.append(mark(ranges["truth"], f"{upright}3px dashed {palette.VERMILION}"))
        keys["Known answer"] = palette.VERMILION
    label = "width:6em;margin-left:-3em;text-align:center;line-height:1.15"
    axis = "".join(mark(place, label, text) for place, text in ranges["ticks"])
    legend = [f'<span style="color:{colour}">■</span> {name}' for name, colour in keys.items()]
    st.html(
        f'<figure class="ranges" aria-label="{escape(description)}" style="margin:0 2em">'
        f'<div style="position:relative;border-bottom:1px solid {palette.GREY}">'
        f"{''.join(plot)}</div>"
        f'<div style="position:relative;height:2.6em;font-size:0.85em">{axis}</div><figcaption>'
        f"{' &emsp; '.join([*legend, escape(ranges['axis'])])}</figcaption></figure>"
    )
