"""Data models. Uploaded samples get a table of their own, as no cell could hold them."""

from dataclasses import replace

from riskcore.sheets.cells import Names, Row, Sheet
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.table_format import TableFormat, plain_table
from riskcore.study.data_models.records import DataModel
from riskcore.study.model import Study


def _read_samples(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    found: dict[str, list[float]] = {model.event: [] for model in study.data}
    ids = Names(found)

    def read(row: Row) -> None:
        if row.required("event") not in ids:
            raise row.refusal("event", "Give it the model “samples” in the data table.")
        found[ids(row.text("event"))].append(row.required_number("probability"))

    ledger.each(sheet.rows, read)
    return study.but(
        data=[model.but(samples=found[model.event] or model.samples) for model in study.data]
    )


def _without_samples(sheet: Sheet) -> Sheet:
    return replace(sheet, rows=[row.but({"samples": ""}) for row in sheet.rows])


_ALL = plain_table("data", DataModel)
DATA = replace(
    _ALL,
    columns=[column for column in _ALL.columns if column != "samples"],
    read=lambda study, sheet, ledger: _ALL.read(study, _without_samples(sheet), ledger),
    write=lambda study: (model.model_dump(exclude_defaults=True) for model in study.data),
)
SAMPLES = TableFormat(
    "samples",
    ("event", "probability"),
    _read_samples,
    lambda study: ({"event": m.event, "probability": p} for m in study.data for p in m.samples),
)
