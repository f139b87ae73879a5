"""Every table of the report as a sheet of real numbers, after a summary."""

import math
import re

from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from riskcore.formats import excel
from riskcore.report.content import Report
from riskcore.report.tables import Kind, Table

_FORMATS: dict[Kind, str] = {
    "count": "#,##0",
    "probability": "[=0]0;[<0.001]0.00E+00;0.00%",
    "share": "0.0%",
    "change": "+0.0%;-0.0%;0%",
    "number": "[=0]0;[<0.001]0.00E+00;#,##0.000",
    "score": "0.000",
}
_LONGEST_NAME, _HEADER_ROW = 31, 2


def write(report: Report) -> bytes:
    workbook = excel.new_workbook()
    summary = workbook.create_sheet("Summary")
    summary.column_dimensions["A"].width, summary.column_dimensions["B"].width = 28, 110
    excel.put_row(summary, 1, [report.title], font=Font(bold=True, size=14))
    lines = [("", report.byline), ("Summary", report.own_summary)]
    lines += [
        (point.question, " ".join([point.finding, *point.details])) for point in report.briefing
    ]
    lines.append(("Source", report.provenance))
    for row, cells in enumerate((pair for pair in lines if pair[1]), start=2):
        excel.put_row(summary, row, cells, alignment=excel.WRAPPED)
        summary.cell(row, 1).font = Font(bold=True)
    for section in report.sections:
        for table in (block for block in section.blocks if isinstance(block, Table) and block.rows):
            name = re.sub(r"[\[\]:*?/\\']", "", table.title)
            if len(name) > _LONGEST_NAME:
                name = name[: _LONGEST_NAME - 1].rpartition(" ")[0]
            _sheet(workbook.create_sheet(name), table)
    return excel.as_bytes(workbook)


def _sheet(sheet: Worksheet, table: Table) -> None:
    excel.put_row(sheet, 1, [table.title], font=Font(bold=True, size=12))
    columns = zip(table.header, *Table("", table.columns, table.rows[:200]).as_text(), strict=True)
    widths = [min(max(min(len(texts[0]), 16), *map(len, texts[1:])) + 4, 70) for texts in columns]
    excel.put_header(sheet, _HEADER_ROW, table.header, widths)
    for row, cells in enumerate(table.rows, start=_HEADER_ROW + 1):
        # Excel has no infinity.
        excel.put_row(
            sheet,
            row,
            [
                {math.inf: "∞", -math.inf: "−∞"}.get(cell, cell)
                if isinstance(cell, float)
                else cell
                for cell in cells
            ],
        )
        for column, (_, kind) in enumerate(table.columns, start=1):
            sheet.cell(row, column).number_format = _FORMATS.get(kind, "General")
    sheet.auto_filter.ref = f"A{_HEADER_ROW}:{sheet.cell(sheet.max_row, len(widths)).coordinate}"
