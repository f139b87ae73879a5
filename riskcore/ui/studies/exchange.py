"""Importing, with a preview before anything changes; and exporting."""

from dataclasses import replace
from functools import partial

import streamlit as st

from riskcore.content.wording import counted, file_name, listed
from riskcore.formats import files
from riskcore.formats.changes import changes
from riskcore.formats.tables import ROUND_TABLES, TABLES, study_tables
from riskcore.methods import check_study, has_only_methods, method_sentences
from riskcore.report.inputs import input_table
from riskcore.sheets.reading import CODE_PAGES, Reading
from riskcore.study.errors import StudyError
from riskcore.study.model import Study
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain

_NEW, _INTO = "As a new study", "Into the open study"
_EXPORTS = {
    ".xlsx": "Excel workbook",
    ".zip": "CSV tables, zipped",
    ".json": "JSON",
    ".xml": "Open-PSA",
}


def exports() -> None:
    """The files are made once the menu is open, so that what one cannot hold is said beside it."""
    tab = current()
    with (
        menu := st.popover("Download", icon=":material/download:", key="exports", on_change="rerun")
    ):
        if menu.open:
            whole = tab.store.whole(tab.revision)
            places = {suffix: st.container(width=340, gap="xsmall") for suffix in _EXPORTS}
            for suffix in (".json", ".zip", ".xml", ".xlsx"):  # quickest first
                with places[suffix]:
                    _export(whole, suffix)


def _export(study: Study, suffix: str) -> None:
    try:
        make = partial(files.study_bytes, study, suffix)
        content, notes = results.derived(f"export{suffix}", make, study)
    except StudyError as error:
        content, notes = b"", list(map(str, error.problems[:2]))
    name = file_name(study.settings.title, suffix[1:])
    widgets.menu_download(_EXPORTS[suffix], content, name, disabled=not content)
    widgets.note(" ".join(notes))


def _template() -> bytes:
    from riskcore.formats.workbook import example, write_workbook

    return write_workbook(example())


def importer() -> None:
    tab = current()
    serial = tab.memory.setdefault("imports", 0)
    left, right = st.columns(2)
    uploads = left.file_uploader(
        "A workbook, CSV tables, JSON, Open-PSA or Galileo",
        [s[1:] for s in files.SUFFIXES],
        accept_multiple_files=True,
        key=tab.key(f"files-{serial}"),
    )
    pasted = right.text_area(
        "Or paste one table, with its header row",
        height=68,
        key=tab.key(f"pasted-{serial}"),
        disabled=bool(uploads),
    )
    with left:
        label = "Template workbook, with an example"
        widgets.download(label, _template, "riskcore-template.xlsx", type="tertiary")
    contents = {file.name: file.getvalue() for file in uploads} or (
        {"Pasted.csv": pasted.encode()} if pasted.strip() else {}
    )
    if not contents:
        return
    is_tables = all(name.casefold().endswith((*files.TABLE_SUFFIXES, ".zip")) for name in contents)
    is_lone = len(contents) == 1 and next(iter(contents)).casefold().endswith(
        (".csv", ".tsv", ".txt")
    )
    with widgets.row():
        is_into = (
            is_tables and st.radio("Import", [_NEW, _INTO], int(is_lone), horizontal=True) == _INTO
        )
        names = [name for name in TABLES if name not in ROUND_TABLES]
        table = (
            st.selectbox("If it does not say, it is the table of", names, None, width=240)
            if is_into and len(contents) == 1
            else None
        )
        encoding = widgets.choose(
            "Text encoding", CODE_PAGES, None, placeholder="Detect it", width=230
        )
    try:
        reading = files.read_files(
            contents, listed(contents, 3), encoding, tab.study if is_into else None, table
        )
    except StudyError as error:
        widgets.show_problems(error.problems, "**Nothing was imported.**", most=40)
        return
    _preview(reading, is_into=is_into)


def _result(study: Study) -> str:
    if has_only_methods(study):
        return " ".join(method_sentences(study))
    return results.foreseen(study)


def _preview(reading: Reading, *, is_into: bool) -> None:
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
        lines = (
            changes(tab.study, noted)
            if is_into
            else [
                "Understood: "
                f"{listed((f'{name} ({len(rows) - 1:,})' for name, rows in tables.items()), 20)}."
            ]
        )
        lines += [
            f"The {counted(len(reading.study.rounds), 'workshop round')} in it can only go into "
            "a new study."
        ] * (is_into and bool(reading.study.rounds))
        st.markdown(widgets.bullets(lines or ["Nothing would change."], most=30))
        if reading.notes:
            st.info(widgets.bullets(reading.notes, most=30))
        if found := check_study(noted).open:
            st.warning(widgets.bullets(found, most=30), icon=":material/warning:")
        st.markdown(
            f"Now: {plain(_result(tab.study))}\n\n" * is_into
            + f"**{'Then: ' * is_into}{plain(_result(study))}**"
        )
        widgets.button(
            "Make these changes" if is_into else "Import as a new study",
            take,
            type="primary",
            disabled=not lines,
        )
    read = [name for name in tables if (name, "") in reading.places and name != "settings"] or list(
        tables
    )
    name = st.selectbox("Check a table", tables, list(tables).index(read[0]), width=240)
    show_table(input_table(name, tables[name]), 8)
