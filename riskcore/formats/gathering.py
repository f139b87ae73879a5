"""Which of the files in a folder, a zip or an upload make up the study. The others are named."""

import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePath

from riskcore.formats.tables import ENOUGH, table_named
from riskcore.sheets import csv_files, limits
from riskcore.sheets.accounting import is_remark
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.reading import WORKBOOK_SUFFIXES, suffix_of
from riskcore.study.errors import Problem, StudyError, refuse, repeated

TABLE_SUFFIXES = (*WORKBOOK_SUFFIXES, *csv_files.SUFFIXES)
SUFFIXES = (*TABLE_SUFFIXES, ".zip", ".json", ".xml", ".dft")
# What Excel, Windows, macOS and Git put beside people's files.
_LITTER = ("~$", ".~lock", "._", ".ds_store", ".git", "__macosx", "thumbs.db", "desktop.ini")
_DOCUMENTS = (".md", ".pdf", ".docx", ".pptx", ".html", ".png", ".jpg", ".jpeg", ".gif", ".svg")
# Beside CSV tables, a larger workbook is not searched for further tables: it would take too long.
_LARGEST_SEARCHED_BYTES = 2 * 2**20


def has_csv_study(names: Mapping[str, object]) -> bool:
    return any(
        table_named(PurePath(name).stem) in ENOUGH and suffix_of(name) in csv_files.SUFFIXES
        for name in names
    )


def pass_over_beside_csv(name: str, ledger: Ledger) -> None:
    ledger.tell(
        name,
        "This file was not read: the study was taken from the CSV tables beside it.",
        "If it is the study, open it on its own. If not, move it elsewhere.",
    )


def _chosen(sizes: Mapping[str, int], ledger: Ledger) -> list[str]:
    chosen, is_csv = [], has_csv_study(sizes)
    for name, size in sizes.items():
        path, suffix = PurePath(name), suffix_of(name)
        is_table = bool(table_named(path.stem.lstrip(".~")))
        if path.name.casefold().startswith(_LITTER):
            continue
        is_remarks = suffix in ("", ".txt") and is_remark(path.stem) and len(sizes) > 1
        if suffix not in SUFFIXES or path.name.startswith((".", "~")) or is_remarks:
            ledger.tell(
                name,
                "This file was not read.",
                "If it is part of the study, save it as .xlsx or .csv under its table's name. If "
                "not, move it elsewhere.",
                is_harmless=not is_table and (suffix in _DOCUMENTS or is_remarks or not size),
            )
        elif (
            not is_csv
            or suffix in csv_files.SUFFIXES
            or (suffix in WORKBOOK_SUFFIXES and (is_table or size <= _LARGEST_SEARCHED_BYTES))
        ):
            chosen.append(name)
        else:
            pass_over_beside_csv(name, ledger)
    return chosen


def from_disk(path: Path, ledger: Ledger) -> dict[str, bytes]:
    try:
        entries = sorted(path.iterdir()) if path.is_dir() else [path]
        for folder in (e for e in entries if e.is_dir()):
            if not folder.name.casefold().startswith(_LITTER):
                mend = "Move up any table in it that is part of the study, or move it elsewhere."
                ledger.tell(str(folder), "This folder was not read.", mend)
        names = [str(path)]
        if path.is_dir():
            sizes = {str(file): file.stat().st_size for file in entries if file.is_file()}
            names = _chosen(sizes, ledger)
            for link in (e for e in entries if not e.is_file() and not e.is_dir()):
                ledger.tell(str(link), "This leads to no file.", "Put the file itself here.")
        limits.check_size(sum(Path(name).stat().st_size for name in names), str(path))
        return {name: Path(name).read_bytes() for name in names}
    except OSError as error:
        raise StudyError.of(
            f"{error.strerror}.", "Check the path.", place=str(error.filename or path)
        ) from None


def unpacked(files: Mapping[str, bytes], ledger: Ledger) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    for name, content in files.items():
        found |= _members(name, content, ledger) if suffix_of(name) == ".zip" else {name: content}
    return found


def _members(name: str, content: bytes, ledger: Ledger) -> dict[str, bytes]:
    archive = limits.open_archive(content, name)
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    refuse(
        Problem("The zip holds two files of this name.", "Keep one.", place=f"{name}/{twice}")
        for twice in repeated(member.filename for member in members)
    )
    chosen = _chosen({f"{name}/{m.filename}": m.file_size for m in members}, ledger)
    depth = min((path.count("/") for path in chosen), default=0)
    for path in chosen:
        if path.count("/") > depth and table_named(PurePath(path).stem):
            message = "This table lies in a folder of its own, but was read as part of the study."
            ledger.tell(path, message, "Put it beside the others, or take it out of the zip.")
    try:
        return {path: archive.read(path.removeprefix(f"{name}/")) for path in chosen}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        mend = "Zip it again, without a password."
        raise StudyError.of("This zip file cannot be unpacked.", mend, place=name) from None
