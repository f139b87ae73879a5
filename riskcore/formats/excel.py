"""Reading and writing Excel workbooks safely."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from riskcore.formats.sheets import Grid
from riskcore.study.errors import Problem, StudyError
from riskcore.study.numbers import number_text

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LARGEST_UNPACKED_MB = 200
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def open_archive(content: bytes, source: str) -> zipfile.ZipFile:
    """A zip file or a workbook, refused by its stated size before anything is unpacked."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        mend = "Save it again as .xlsx or .zip, without a password."
        raise StudyError(
            Problem("This file is damaged or of another kind.", mend, place=source)
        ) from None
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_MB * 2**20:
        message = f"Unpacked, this file is over {LARGEST_UNPACKED_MB} MB."
        raise StudyError(Problem(message, "Remove what is not part of the study.", place=source))
    return archive


def open_workbook(content: bytes, source: str) -> Workbook:
    """Formulas give the values that Excel last computed."""
    open_archive(content, source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return load_workbook(io.BytesIO(content), data_only=True, keep_links=False)
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        mend = "Open it in Excel and save it again as .xlsx."
        raise StudyError(Problem("This is not a readable workbook.", mend, place=source)) from error


def read_grids(content: bytes, source: str) -> dict[str, Grid]:
    return {
        sheet.title: [
            (number, list(map(cell_text, row))) for number, row in enumerate(sheet.values, 1)
        ]
        for sheet in open_workbook(content, source).worksheets
    }


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, datetime | date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value)


def new_workbook() -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Riskcore"
    return workbook


def put_row(sheet: Worksheet, row: int, values: Iterable[Any], **style: Any) -> None:
    """Text stays text, even where it starts like a formula."""
    for column, value in enumerate(values, start=1):
        cell = sheet.cell(row, column)
        if isinstance(value, str):
            if value:
                cell.value, cell.data_type = _FORBIDDEN.sub(" ", value), "s"
            if value.startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True  # and stays so when somebody edits the cell
        else:
            cell.value = value
        for name, setting in style.items():
            setattr(cell, name, setting)


WRAPPED = Alignment(wrap_text=True, vertical="top")


def put_header(sheet: Worksheet, row: int, names: Sequence[str], widths: Sequence[float]) -> None:
    fill = PatternFill("solid", fgColor="0067A5")
    put_row(sheet, row, names, font=Font(bold=True, color="FFFFFF"), fill=fill, alignment=WRAPPED)
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = f"A{row + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def drop_down(sheet: Worksheet, cells: str, source: str, *, is_strict: bool = True) -> None:
    """`source` is a range such as `scale!$A$2:$A$9`, or a quoted list such as `"yes,no"`."""
    rule = DataValidation(
        type="list", formula1=source, allow_blank=True, showErrorMessage=is_strict
    )
    sheet.add_data_validation(rule)
    rule.add(cells)


def as_bytes(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()
