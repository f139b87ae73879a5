"""Any two of the open study's versions, other studies and uploaded files, side by side."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from riskcore.analysis.comparison import Comparison, compare
from riskcore.analysis.comparison.words import quoted
from riskcore.analysis.views import comparison as views
from riskcore.content.wording import listed
from riskcore.study.graph import top_events
from riskcore.study.identity import portable
from riskcore.study.model import Study
from riskcore.study.versions import relative_to
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.studies.attempt import attempt
from riskcore.ui.versions.choices import Choice, earlier_states, labels

VIEW = "Compare"
_NOW, _FILE, _OTHER = "now", "file", "study "


@dataclass(frozen=True)
class _Picked:
    name: str
    study: Study
    is_own: bool = False  # a state of the open study, whose identities hold


def start(before: str) -> None:
    tab = current()
    st.session_state.update({tab.key("compare-Before"): before, tab.key("compare-After"): _NOW})
    tab.memory["next view"] = VIEW


def show() -> None:
    states = earlier_states()
    # A version that was named just now is the study as it stands, and has no changes to show.
    now = current().revision.number
    earlier_names = (k for k, own in states.items() if own.version and own.version.revision != now)
    left, right = st.columns(2)
    with left:
        old = _pick("Before", states, next(earlier_names, next(iter(states), _FILE)))
    with right:
        new = _pick("After", states, _NOW)
    if not (old and new):
        widgets.note("Choose two versions or files to see what changed, and what that did.")
        return
    later = portable(new.study, ())
    are_own = old.is_own and new.is_own
    earlier = relative_to(old.study, new.study) if are_own else portable(old.study, ())
    inputs = (earlier, later, _top(new))
    found = results.derived("comparison", partial(compare, *inputs), inputs)
    _show(found, ("the first", "the second") if old.name == new.name else (old.name, new.name))


def _top(new: _Picked) -> str | None:
    tab, tops = current(), top_events(new.study)
    if len(tops) < 2:
        return None
    if new.study is tab.study:
        return tab.top  # chosen above the page
    names = widgets.labels(event for event in new.study.events if event.id in tops)
    first = list(names).index(tab.top) if new.is_own and tab.top in names else 0
    return str(widgets.choose("Top event to compare", names, first, width=400))


def _pick(side: str, states: dict[str, Choice], default: str) -> _Picked | None:
    tab = current()
    others = {
        _OTHER + own.study_id: f"Another study: {own.title}"
        for own in tab.store.listing()
        if own.study_id != tab.revision.study_id
    }
    names = {_NOW: "This study, now", _FILE: "A file…", **labels(states), **others}
    if st.session_state.get(key := tab.key(f"compare-{side}")) not in names:
        st.session_state[key] = default
    chosen = widgets.choose(side, names, None, key=key, persist_state="session")
    if chosen == _NOW:
        return _Picked("now", tab.study, is_own=True)
    if chosen in states:
        return _Picked(states[chosen].name, states[chosen].study(), is_own=True)
    if chosen in others and (other := tab.store.get(chosen.removeprefix(_OTHER))):
        return _Picked(quoted(other.study.settings.title), other.study)
    return _uploaded(side) if chosen == _FILE else None


def _uploaded(side: str) -> _Picked | None:
    uploads = st.file_uploader(
        f"{side}: a workbook, CSV tables, JSON, Open-PSA or Galileo",
        accept_multiple_files=True,
        key=current().key(f"compare-files-{side}"),
    )
    if not (contents := {file.name: file.getvalue() for file in uploads}):
        return None
    tried = results.derived(f"compare {side}", partial(attempt, contents), contents)
    if not tried.reading:
        lead = "**This cannot be read as it is.** Import lets you say what its columns are."
        widgets.show_problems(tried.problems, lead)
        return None
    if tried.reading.cautions:
        st.warning(widgets.bullets(tried.reading.cautions), icon=":material/warning:")
    notes = list(tried.notes)
    if tried.reading.study.versions:
        notes.append("To compare the named versions in this file, import it.")
    widgets.note(" ".join(notes))
    return _Picked(quoted(listed(contents, 2)), tried.reading.study)


def _show(found: Comparison, names: views.Names) -> None:
    widgets.answer(f"{views.headline(found, names)} {views.tally(found)}")
    if cautions := views.cautions(found, names):
        st.warning(widgets.bullets(cautions), icon=":material/warning:")
    if chart := views.waterfall(found, names):
        show_chart(chart, "How much each change moved the result")
        widgets.note(views.order_note(found))
    last = found.after.analysis or found.before.analysis
    has_ranges = last is None or results.is_asked_for(last, "the ranges")
    show_table(views.result_table(found, names, has_ranges=has_ranges))
    for table in views.change_tables(found):
        show_table(table, wraps=True)
    if details := views.detail_table(found):
        with st.expander("Details"):
            show_table(details, wraps=True)
