"""Writing Excel workbooks safely."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from riskcore.sheets.limits import EXCEL_CHARACTERS

# What XML cannot hold, and an underscore that would be taken for the start of an escape.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_CUT = " … (cut: an Excel cell holds no more)"


def _escaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _fits(text: str) -> bool:
    """Excel counts a rare character as two, and an escape takes seven."""
    return (
        len(text) * 7 <= EXCEL_CHARACTERS
        or len(_escaped(text).encode("utf-16-le")) <= 2 * EXCEL_CHARACTERS
    )


def pieces(text: str, spare: str = "") -> list[str]:
    """The text in parts that each fit a cell, even with `spare` added. They end between words."""
    found = []
    while not _fits(text):
        end = EXCEL_CHARACTERS - len(spare)
        while not _fits(text[:end] + spare):
            end //= 2
        end = text.rfind(" ", end // 2, end) + 1 or end
        found.append(text[:end])
        text = text[end:]
    return [*found, text]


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
                shown = value if _fits(value) else pieces(value, _CUT)[0] + _CUT
                cell.value, cell.data_type = _escaped(shown), "s"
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
