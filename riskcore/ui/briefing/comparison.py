"""Which earlier version the briefing and its reports are compared with."""

import streamlit as st

from riskcore.study.model import Study
from riskcore.study.versions import relative_to
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.versions.choices import Choice, labels

_CHOICE = "report compared with"
_WORDING = ("briefing_title", "organisation", "summary", "prepared_by", "checked_by", "approved_by")
_DECIDING = ("tolerable", "acceptable", "limits_unit", "budget", "currency")


def _last_compared() -> tuple[str | None, ...]:
    """The two sides of Compare, on the Studies page."""
    sides = (current().key(f"compare-{side}") for side in ("Before", "After"))
    return tuple(map(st.session_state.get, sides))


def _usual(states: dict[str, Choice]) -> str:
    """What was just compared, or else the latest version. One that differs only in this page's
    wording, its limits or its measures is the version being reported, and no earlier one."""
    study, (before, after) = current().study, _last_compared()
    keys = [key for key, choice in states.items() if choice.version]
    if before in states and (after == "now" or after in states):
        keys.insert(0, before)

    def substance(own: Study) -> Study:
        settings = own.settings.but(**dict.fromkeys(_WORDING, ""))
        settings = settings.but(**{name: getattr(study.settings, name) for name in _DECIDING})
        aside = dict.fromkeys(("rounds", "dismissed", "measures", "scenarios"), ())
        return relative_to(own, study).but(settings=settings, **aside)

    def first() -> str:
        return next((key for key in keys if substance(states[key].study()) != substance(study)), "")

    return results.derived("usual comparison", first, (study, keys))


def chosen(states: dict[str, Choice]) -> str:
    """Blank for none. The user's own choice stands until they compare something else."""
    key, compared = current().memory.get(_CHOICE, (None, None))
    return str(key) if compared == _last_compared() and key in ("", *states) else _usual(states)


def choose(states: dict[str, Choice]) -> None:
    before, after = compared = _last_compared()
    widgets.bound_input(
        "Compare with an earlier version",
        "compared",
        chosen(states),
        lambda key: current().memory.update({_CHOICE: (key, compared)}),
        names={"": "No comparison" if states else "There is none yet", **labels(states)},
    )
    if before and not (before in states and after == "now"):
        widgets.note("A report compares the study as it is now with one of its own versions.")
