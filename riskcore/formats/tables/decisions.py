"""Measures and scenarios."""

from riskcore.formats.tables.amounts import with_plain_amounts
from riskcore.sheets import records
from riskcore.sheets.cells import Names, Row, Sheet
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.table_format import TableFormat, read_record
from riskcore.study.model import Change, Scenario, Study


def _read_measures(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    ids = Names(event.id for event in study.events)
    place = ledger.places["measures", ""]
    rows = with_plain_amounts(sheet.rows, "cost", study.settings.currency, place, ledger)
    return study.but(measures=ledger.each(rows, lambda row: records.read_measure(row, ids)))


def _read_scenarios(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    events, experts = Names(e.id for e in study.events), Names(x.id for x in study.experts)
    category = Names(event.category for event in study.events)
    term = records.term_finder(study.scale)
    changes: dict[str, list[Change]] = {}

    def read(row: Row) -> None:
        own = changes.setdefault(row.required("scenario"), [])
        if any(row.text(column) for column in Change.model_fields):
            change = read_record(Change, row)
            own.append(
                change.but(
                    event=events(change.event),
                    category=category(change.category),
                    expert=experts(change.expert),
                    term=term(change.term),
                )
            )

    ledger.each(sheet.rows, read)
    return study.but(
        scenarios=[Scenario(name=name, changes=tuple(own)) for name, own in changes.items()]
    )


MEASURES = TableFormat(
    "measures",
    ("id", "description", "owner", "cost", "reductions", "note"),
    _read_measures,
    lambda study: ({**records.measure_cells(m), "cost": m.cost} for m in study.measures),
)
SCENARIOS = TableFormat(
    "scenarios",
    ("scenario", *Change.model_fields),
    _read_scenarios,
    lambda study: (
        {"scenario": s.name, **change}
        for s in study.scenarios
        for change in [*map(dict, s.changes)] or [{}]
    ),
)
