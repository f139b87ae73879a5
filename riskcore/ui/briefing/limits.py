"""Where the user states the limits, as people say them."""

from functools import partial

import streamlit as st

from riskcore.analysis.limit_units import Unit, has_limits, judged_tops, parse_limit
from riskcore.analysis.result import Analysis
from riskcore.analysis.verdict import limits
from riskcore.analysis.views.verdicts import as_entered, said_back
from riskcore.content.wording import chance
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.numbers import number_text
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current

_FIELDS = {"tolerable": "Tolerable up to", "acceptable": "Acceptable up to"}
_EXPLAINED = (
    "These are your organisation's limits: Riskcore supplies none. Above the tolerable limit, the "
    "risk must be reduced. Up to the acceptable limit, it needs no more work. Give one or both."
)


def _shown(limit: float | None, unit: Unit) -> str:
    """In words, unless those would round it."""
    if limit is None:
        return ""
    return as_entered(limit, unit) or number_text(limit) + " a year" * (unit.kind == "frequency")


def _read(name: str, text: str, unit: Unit) -> float | None:
    try:
        return parse_limit(text, unit) if text.strip() else None
    except ValueError as error:
        raise StudyError.of(f"The {name} limit “{text}” cannot be read.", str(error)) from None


def _save(form: str, unit: Unit) -> None:
    """Both at once, so that neither is left behind in an earlier unit."""
    tab, texts = current(), widgets.entered(form, *_FIELDS)
    values = {name: _read(name, text, unit) for name, text in zip(_FIELDS, texts, strict=True)}
    is_stated = any(value is not None for value in values.values())
    study = edits.with_settings(tab.study, **values, limits_unit=str(unit) * is_stated)
    tab.commit(study, "Stated the limits" if is_stated else "Cleared the limits")


def form(analysis: Analysis) -> None:
    study, unit, stated = analysis.study, Unit.of(analysis.quantified), limits(analysis)
    if analysis.top.id not in (tops := judged_tops(study)):
        return
    label = "Limits" if stated else "State your limits for a verdict"
    given = {name: getattr(study.settings, name) for name in _FIELDS}
    # A new key shows what is stored, after an undo or another tab's edit. It also closes the
    # popover once they are saved, which would else lie over the verdict.
    key = current().key(f"limits-{list(given.values())}-{unit}")
    with st.popover(label, icon=":material/rule:", key=f"{key}-menu"), st.container(width=520):
        widgets.note(_EXPLAINED + " They hold for each top event alone." * (len(tops) > 1))
        if has_limits(study) and not stated:
            old = ", ".join(f"{name} {x:g}" for name, x in given.items() if x is not None)
            was = f"{old} {study.settings.limits_unit}".strip()
            widgets.note(f"Saving replaces the limits that do not fit this result: {was}.")
        with st.form(key, border=False):
            fields = widgets.row()  # low enough for a refusal to fit in the menu
            for name, heading in _FIELDS.items():
                fields.text_input(
                    heading,
                    _shown(getattr(stated, name, None), unit),
                    key=f"{key}-{name}",
                    placeholder="once in … years" if analysis.has_frequency else "1 in …",
                )
            lead = f"The result is {unit.described}: {chance(analysis.figure)}."
            widgets.note(said_back(analysis, stated) if stated else lead)
            widgets.menu_submit("Save the limits", key, partial(_save, key, unit))
