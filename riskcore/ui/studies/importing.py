"""Importing: what was taken for what, and the result, before anything is stored."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from riskcore.content.wording import counted, listed
from riskcore.drawing import look
from riskcore.drawing.nodes import page_tree
from riskcore.formats import files
from riskcore.formats.changes import changes
from riskcore.formats.tables import study_tables, table_named
from riskcore.methods import check_study
from riskcore.report.inputs import input_table
from riskcore.sheets import csv_files
from riskcore.sheets.layout import IGNORED, Choice
from riskcore.sheets.reading import CODE_PAGES, Reading, suffix_of
from riskcore.study.graph import top_events
from riskcore.study.model import Study
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import arranged_tree
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.studies.attempt import PASTED, Attempt, attempt, result_of
from riskcore.ui.studies.sheet_view import Choices, show_sheets

_NEW, _INTO = "As a new study", "Into the open study"
_OUTCOME_PX = 450
_GATES = {"OR": "any one of its causes does (OR)", "AND": "all of its causes do (AND)"}
Contents = Mapping[str, bytes]


def importer() -> None:
    tab = current()
    if not (contents := _upload()):
        return
    stem = tab.key(f"import-{tab.memory['imports']}") + "-of-"
    key = f"{stem}{hash(tuple(contents.items()))}"
    earlier: Choices = tab.memory.get("import choices") or Choices(key)
    choices = tab.memory["import choices"] = earlier if earlier.key == key else Choices(key)
    with widgets.row("center"):
        is_into = _choose_destination(contents, choices)
        encoding = widgets.choose(
            "Text encoding",
            CODE_PAGES,
            None,
            placeholder="Text encoding: detect it",
            label_visibility="collapsed",
            width=230,
        )
        gate_key = f"{key}-missing-gate"
        gate = st.session_state.get(gate_key) or ""
        base = tab.study if is_into else None
        if earlier is not choices and earlier.made and earlier.key.startswith(stem):
            choices.take_over(earlier, _read(contents, encoding, base, earlier.made, gate).layouts)
        tried = _read(contents, encoding, base, choices.made, gate)
        if tried.layouts or not choices.made:
            choices.layouts = tried.layouts
        # Once open, it stays so: the choice that settles a doubt must not close it.
        shows = f"{key}-shows"
        if (tried.needs_a_look or choices.made) and shows not in st.session_state:
            st.session_state[shows] = True
        is_open = bool(choices.layouts) and st.toggle("Show the sheet", key=shows)
    if gate or (tried.gateless and not tried.reading):
        label = "Where the file gives no gate, an event happens if"
        widgets.choose(label, _GATES, None, key=gate_key, placeholder="Choose", width=380)
    if is_open:
        sheet, outcome = st.columns([11, 9])
        with sheet:
            show_sheets(choices)
        with (
            outcome,
            st.container(
                height="content" if tried.reading else _OUTCOME_PX, border=False, gap="xsmall"
            ),
        ):
            _show_outcome(tried)
    else:
        widgets.show_problems(tried.problems, "**Nothing was imported.**", most=40)
    if tried.reading:
        _preview(tried, tried.reading, is_into=is_into, has_result=not is_open)
    elif tried.notes:
        st.info(widgets.bullets(tried.notes, most=30))


def _template() -> bytes:
    from riskcore.formats.workbook import example, write_workbook

    return write_workbook(example())


def _upload() -> Contents:
    tab = current()
    serial = tab.memory.setdefault("imports", 0)
    left, right = st.columns(2)
    # Any ending is taken, so that a format which we do not read is named, with the way round.
    uploads = left.file_uploader(
        "A workbook, CSV tables, a form's answers, JSON, Open-PSA, Galileo or Excalibur",
        accept_multiple_files=True,
        key=tab.key(f"files-{serial}"),
    )
    pasted = right.text_area(
        "Or paste one table, or an indented list",
        height=68,
        key=tab.key(f"pasted-{serial}"),
        disabled=bool(uploads),
    )
    contents = {file.name: file.getvalue() for file in uploads} or (
        {PASTED: pasted.encode()} if pasted.strip() else {}
    )
    if not contents:
        label = "Template workbook, with an example"
        widgets.download(label, _template, "riskcore-template.xlsx", type="tertiary")
    return contents


def _read(
    contents: Contents,
    encoding: str | None = None,
    base: Study | None = None,
    choices: tuple[Choice, ...] = (),
    missing_gate: str = "",
) -> Attempt:
    inputs = (contents, encoding, base, choices, missing_gate)
    return results.derived(f"import {base is None}", partial(attempt, *inputs), inputs)


def _choose_destination(contents: Contents, choices: Choices) -> bool:
    """Whether the tables go into the open study."""
    if not all(suffix_of(name) in (*files.TABLE_SUFFIXES, ".zip") for name in contents):
        return False
    key = f"{choices.key}-destination"
    if key not in st.session_state:
        st.session_state[key] = _INTO if _is_addition(contents) else _NEW
    chosen = st.radio(
        "Import",
        [_NEW, _INTO],
        key=key,
        on_change=choices.forget_questions,
        horizontal=True,
        label_visibility="collapsed",
    )
    return chosen == _INTO


def _is_addition(contents: Contents) -> bool:
    """A lone table that bears one of our names, or is no tree, is meant for the open study."""
    name, *others = contents
    is_text = suffix_of(name) in csv_files.SUFFIXES
    if others or (is_text and table_named(PurePath(name).stem)):
        return not others
    if _read(contents).reading:
        return False
    added = _read(contents, base=current().study).layouts
    trees = {layout.sheet for layout in _read(contents).layouts if layout.table == "events"}
    tables = {"events" if a.table == IGNORED and a.sheet in trees else a.table for a in added}
    return "events" not in tables and bool(tables - {IGNORED})


def _show_outcome(tried: Attempt) -> None:
    if not tried.reading:
        widgets.show_problems(tried.problems, "**Nothing was imported.**", most=40)
        return
    study, (sentence, figures) = tried.reading.study, tried.result
    st.markdown(f"**{plain(sentence)}**")
    if tops := top_events(study):
        tree = page_tree(study, tops[0], look.by_category(study, figures))
        arranged_tree("imported-tree", {**tree, "opens": "fitted", "height_px": _OUTCOME_PX - 120})


def _preview(tried: Attempt, reading: Reading, *, is_into: bool, has_result: bool) -> None:
    from riskcore.ui.shared.tables import show_table

    tab = current()
    study = reading.study.but(rounds=()) if is_into else reading.study
    tables = {name: rows for name, rows in study_tables(study).items() if len(rows) > 1}
    noted = replace(reading, study=study).noted

    def take() -> None:
        if not is_into:
            tab.open(tab.store.create(noted, f"Imported from {reading.source}"))
        elif tab.commit(noted, f"Imported {reading.source}"):
            tab.memory["imports"] += 1
        tab.memory["next view"] = "All studies"

    with st.container(border=True):
        defaults = [
            n for n in ("settings", "scale") if tried.layouts and (n, "") not in reading.places
        ]
        counts = {n: len(rows) - 1 for n, rows in tables.items() if n not in defaults}
        if "ratings" in counts:  # a row holds several
            counts["ratings"] = sum(map(len, study.ratings.values()))
        sizes = [f"{name} ({count:,})" for name, count in counts.items()]
        sizes += [f"named versions ({len(study.versions)})"] * bool(study.versions)
        lines = changes(tab.study, noted) if is_into else [f"Understood: {listed(sizes, 20)}."]
        lines += [
            f"The {counted(len(reading.study.rounds), 'workshop round')} in it can only go into "
            "a new study."
        ] * (is_into and bool(reading.study.rounds))
        st.markdown(widgets.bullets(lines or ["Nothing would change."], most=30))
        if reading.notes:
            st.info(widgets.bullets(reading.notes, most=30))
        if found := check_study(noted).open:
            st.warning(widgets.bullets(found, most=30), icon=":material/warning:")
        if is_into:
            before = f"{tab.study.settings.title}, now: {result_of(tab.study)[0]}"
            st.markdown(f"{plain(before)}\n\n**Then: {plain(tried.result[0])}**")
        elif has_result:
            st.markdown(f"**{plain(tried.result[0])}**")
        widgets.button(
            "Make these changes" if is_into else "Import as a new study",
            take,
            type="primary",
            disabled=not lines,
        )
    read = [name for name in tables if (name, "") in reading.places and name != "settings"]
    if tables:
        first = list(tables).index(read[0]) if read else 0
        name = st.selectbox("Check a table", tables, first, width=240)
        show_table(input_table(name, tables[name]), 8)
