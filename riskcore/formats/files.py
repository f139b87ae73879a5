"""Open a study from a path, whatever its form."""

from contextlib import suppress
from pathlib import Path

from riskcore.formats import csv_files
from riskcore.formats.json_file import read_json
from riskcore.formats.reading import Reading
from riskcore.formats.records import COLUMNS
from riskcore.formats.sheets import Sheet, fold
from riskcore.formats.tables import missing_events, read_tables
from riskcore.study.errors import Problem, StudyError, closest, refuse


def read_study(path: Path) -> Reading:
    try:
        if path.is_dir():
            return _read_folder(path)
        content = path.read_bytes()
    except OSError as error:
        place = str(error.filename or path)
        raise StudyError(Problem(f"{error.strerror}.", "Check the path.", place=place)) from None
    if path.suffix.casefold() != ".json":
        mend = "Give a study's .json file, or the folder that holds its CSV tables."
        raise StudyError(Problem("Riskcore cannot read this kind of file.", mend, place=str(path)))
    return read_json(content, str(path))


def _read_folder(folder: Path) -> Reading:
    notes: list[str] = []
    problems: list[Problem] = []
    sheets: dict[str, Sheet] = {}
    files = [
        file
        for file in sorted(folder.iterdir())
        if file.suffix.casefold() in csv_files.SUFFIXES and not file.name.startswith((".", "~"))
    ]
    absent = set(COLUMNS) - {fold(file.stem) for file in files}
    for file in files:
        table, place = fold(file.stem), str(file)
        if table in sheets:
            problems.append(Problem(f"This is a second {table} table.", "Keep one.", place=place))
        elif table in COLUMNS:
            try:
                sheets[table] = csv_files.read_csv(file.read_bytes(), COLUMNS[table], place, notes)
            except StudyError as error:
                problems.extend(error.problems)
        elif meant := closest(table, absent, 0.75):
            mend = f"Did you mean {meant}.csv? If not, move it out of the folder."
            problems.append(Problem("No study table has this name.", mend, place=place))
        else:
            notes.append(f"{place} is not a table that Riskcore reads.")
    refuse(problems)
    if "events" not in sheets:
        raise missing_events(str(folder))
    return read_tables(sheets, str(folder), notes)


def write_file(path: Path, content: bytes) -> None:
    """Whole or not at all, so that a full disk cannot ruin the file that was there."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        mend = "Check that its folder exists, and that no other program has it open."
        raise StudyError(Problem(f"{error.strerror}.", mend, place=str(path))) from None
