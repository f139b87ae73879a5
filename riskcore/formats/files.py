"""Opening and saving a study, whatever its form."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePath

from riskcore.formats import csv_files, limits
from riskcore.formats.json_file import read_json, write_json
from riskcore.formats.reading import Reading, decode
from riskcore.formats.sheets import Grid, fold
from riskcore.formats.tables import TABLES, read_tables, study_tables, table_named
from riskcore.formats.tables.layout import Findings
from riskcore.long_work import many_objects
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.model import Study

TABLE_SUFFIXES = (".xlsx", ".xlsm", *csv_files.SUFFIXES)
SUFFIXES = (*TABLE_SUFFIXES, ".zip", ".json", ".xml", ".dft")
# A study needs one of these tables.
_ENOUGH = {"events", "facilities", "factors", "fire"}
WRITTEN = (".json", ".xlsx", ".zip", ".xml")


def _suffix(name: str) -> str:
    return PurePath(name).suffix.casefold()


def _is_wanted(name: str) -> bool:
    """Leaves out what Excel and macOS put beside people's files."""
    return _suffix(name) in SUFFIXES and not PurePath(name).name.startswith((".", "~"))


def read_study(path: Path, encoding: str | None = None) -> Reading:
    try:
        files = (
            [f for f in sorted(path.iterdir()) if f.is_file() and _is_wanted(f.name)]
            if path.is_dir()
            else [path]
        )
        # Beside CSV tables, a workbook or a JSON file is a copy or a report, not a second study.
        if any(
            table_named(f.stem) in _ENOUGH and _suffix(f.name) in csv_files.SUFFIXES for f in files
        ):
            files = [file for file in files if _suffix(file.name) in csv_files.SUFFIXES]
        limits.check_size(sum(file.stat().st_size for file in files), str(path))
        contents = {str(file): file.read_bytes() for file in files}
    except OSError as error:
        raise StudyError(
            Problem(f"{error.strerror}.", "Check the path.", place=str(error.filename or path))
        ) from None
    return read_files(contents, str(path), encoding)


@many_objects()
def read_files(
    files: Mapping[str, bytes],
    source: str,
    encoding: str | None = None,
    base: Study | None = None,
    table: str | None = None,
) -> Reading:
    """A study from the files that make it up.

    With `base`, tables replace that study's own. `table` names a lone table that does not say
    which it is.
    """
    limits.check_size(sum(map(len, files.values())), source)
    files = unpacked(files)
    kinds = {".tables" if _suffix(name) in TABLE_SUFFIXES else _suffix(name) for name in files}
    findings = Findings()
    if kinds == {".tables"} or not files:
        grids = _grids(files, encoding, findings, table if base else "events")
        if not (grids.keys() & _ENOUGH or (base and grids)):
            mend = (
                "Name a sheet or a CSV file “events”, with the columns "
                f"{', '.join(TABLES['events'].columns[:4])}."
            )
            refuse(findings.problems or [Problem("There is no events table.", mend, place=source)])
        return read_tables(grids, source, findings, base)
    if kinds == {".xml"}:
        from riskcore.formats.open_psa.reader import read_open_psa

        texts = {
            name: decode(content, name, findings.notes, encoding) for name, content in files.items()
        }
        return read_open_psa(texts, source, findings.notes)
    name, content = next(iter(files.items()))
    if len(files) == 1 and kinds == {".json"}:
        return read_json(content, name)
    if len(files) == 1 and kinds == {".dft"}:
        from riskcore.formats.galileo import read_galileo

        return read_galileo(decode(content, name, findings.notes, encoding), name, findings.notes)
    message = (
        "These files are not one study."
        if len(files) > 1
        else "Riskcore cannot read this kind of file."
    )
    raise StudyError(
        Problem(
            message,
            "Give an .xlsx workbook, CSV tables, Open-PSA .xml files, one .json or one .dft.",
            place=source,
        )
    )


def unpacked(files: Mapping[str, bytes]) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    for name, content in files.items():
        if _suffix(name) != ".zip":
            found[name] = content
            continue
        archive = limits.open_archive(content, name)
        try:
            found |= {f"{name}/{m}": archive.read(m) for m in archive.namelist() if _is_wanted(m)}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
            raise StudyError(
                Problem(
                    "This zip file cannot be unpacked.",
                    "Zip it again, without a password.",
                    place=name,
                )
            ) from None
    return found


def _grids(
    files: Mapping[str, bytes], encoding: str | None, findings: Findings, lone: str | None
) -> dict[str, Grid]:
    named: list[tuple[str, Grid]] = []
    for name, content in files.items():
        stem = PurePath(name).stem
        if _suffix(name) not in csv_files.SUFFIXES:
            from riskcore.formats import excel, workbook

            sheets = excel.read_grids(content, name).items()
            named += [
                (title, grid)
                for title, grid in sheets
                if title != workbook.READ_ME and (grid.lines or table_named(title))
            ]
        elif table := table_named(stem) or (lone if len(files) == 1 else None):
            text = decode(content, name, findings.notes, encoding)
            named.append((table, csv_files.read_csv(text, TABLES[table].spellings(), name)))
        else:
            named.append((stem, Grid(name, [])))
    grids: dict[str, Grid] = {}
    absent = set(TABLES) - {table_named(title) for title, _ in named}
    for title, grid in named:
        table = table_named(title) or (lone if len(named) == 1 else None)
        if table is None:
            findings.pass_over("table", title if fold(title) else grid.place, absent, grid.place)
        elif grids.setdefault(table, grid) is not grid:
            findings.problems.append(
                Problem(f"This is a second {table} table.", "Keep one.", place=grid.place)
            )
    return grids


def study_bytes(study: Study, suffix: str) -> tuple[bytes, list[str]]:
    """A study in one of the WRITTEN forms, with notes on anything that it cannot hold."""
    if suffix == ".xml":
        from riskcore.formats.open_psa.writer import write_open_psa

        return write_open_psa(study)
    if suffix == ".xlsx":
        from riskcore.formats.workbook import write_workbook

        return write_workbook(study), []
    if suffix == ".json":
        return write_json(study), []
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in study_tables(study).items():
            archive.writestr(f"{name}.csv", csv_files.write_csv(rows))
    return buffer.getvalue(), []


def write_study(study: Study, path: Path) -> list[str]:
    """By the path's ending; with none, as a folder of CSV tables."""
    if (suffix := _suffix(path.name)) in WRITTEN:
        content, notes = study_bytes(study, suffix)
        write_file(path, content)
        return notes
    if suffix and not path.is_dir():
        mend = f"End the name in {', '.join(WRITTEN)}, or give a folder."
        raise StudyError(Problem("Riskcore cannot write this kind of file.", mend, place=str(path)))
    tables = study_tables(study)
    for old in path.glob("*"):
        if (
            _suffix(old.name) in csv_files.SUFFIXES
            and table_named(old.stem)
            and old.name not in [f"{name}.csv" for name in tables]
        ):
            raise StudyError(
                Problem(
                    "This table would be read as part of the study.",
                    "Move it, or choose an empty folder.",
                    place=str(old),
                )
            )
    with suppress(OSError):  # if this fails, writing says why
        path.mkdir()
    for name, rows in tables.items():
        write_file(path / f"{name}.csv", csv_files.write_csv(rows))
    return []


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
