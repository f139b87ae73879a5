"""Reading and writing Excel workbooks safely."""

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from riskcore.formats import limits
from riskcore.formats.sheets import Grid, Spill
from riskcore.study.errors import Problem, StudyError
from riskcore.study.numbers import number_text

_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCOMPUTED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def read_grids(content: bytes, source: str) -> dict[str, Grid]:
    """Each sheet's cells as text. Formulas give the values that Excel last computed."""
    archive = limits.open_archive(content, source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            workbook = load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets: list[Any] = workbook.worksheets
            return {
                s.title: _grid(s, archive.read(s._worksheet_path), f"{source}, sheet {s.title}")
                for s in sheets
            }
    except StudyError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        mend = "Open it in Excel and save it again as .xlsx."
        raise StudyError(Problem("This is not a readable workbook.", mend, place=source)) from error


def _grid(sheet: Any, xml: bytes, place: str) -> Grid:
    """The fast reader knows neither merged cells nor formulas, so those come from the XML."""
    if formula := _UNCOMPUTED.search(xml):
        mend = "Open the file in Excel and save it."
        raise StudyError(
            Problem(
                "This formula was never computed.",
                mend,
                place=f"{place}, cell {formula[1].decode()}",
            )
        )
    sheet.reset_dimensions()  # some programs state them wrongly
    lines: dict[int, list[str]] = {}
    cells = 0
    for number, values in enumerate(sheet.values, start=1):
        limits.check_cells(cells := cells + len(values) + 1, place)
        if any(value is not None for value in values):
            lines[number] = list(map(cell_text, values))
    last = max(lines, default=0)
    for reference in _MERGED.findall(xml):
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference.decode()))
        text = "".join(lines.get(top, [])[left - 1 : left])
        for number in range(top, min(bottom, last) + 1) if text else ():
            limits.check_cells(cells := cells + right, place)
            line = lines.setdefault(number, [])
            line += [""] * (right - len(line))
            line[left - 1 : right] = [text, *[Spill(text)] * (right - left)]
    return Grid(place, sorted(lines.items()), has_margins=True)


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, datetime | date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else unescape(str(value))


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
                cell.value, cell.data_type = (
                    _FORBIDDEN.sub(lambda found: f"_x{ord(found[0]):04X}_", value),
                    "s",
                )
            if value.startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True  # and stays so when somebody edits the cell
        elif isinstance(value, float):
            cell.value, cell.data_type = (
                repr(float(value)),
                "n",
            )  # openpyxl would drop the 17th digit
        else:
            cell.value = value
        for name, setting in style.items():
            setattr(cell, name, setting)


WRAPPED = Alignment(wrap_text=True, vertical="top")


def bold(size: int = 11, colour: str | None = None) -> Font:
    """With no name, a font would not be the one that the other cells have."""
    return Font(name="Calibri", bold=True, size=size, color=colour)


def put_header(sheet: Worksheet, row: int, names: Sequence[str], widths: Sequence[float]) -> None:
    fill = PatternFill("solid", fgColor="0067A5")
    put_row(sheet, row, names, font=bold(colour="FFFFFF"), fill=fill, alignment=WRAPPED)
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = f"A{row + 1}"
    print_one_page_wide(sheet)


def print_one_page_wide(sheet: Worksheet) -> None:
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
