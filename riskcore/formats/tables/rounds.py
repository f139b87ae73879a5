"""A workshop's record: its rounds, the names, kinds and scale that each showed, and the answers."""

from collections.abc import Callable, Sequence

from riskcore.formats.tables.panel import term_rows
from riskcore.sheets import records
from riskcore.sheets.cells import Row, Sheet
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.table_format import TableFormat, read_record
from riskcore.study.model import Answer, Kind, Round, Study


def _read_rounds(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    def read(row: Row) -> Round:
        return read_record(Round, row, number=row.typed("round", int), scale=study.scale)

    return study.but(rounds=ledger.each(sheet.rows, read))


def _part(
    fill: Callable[[Round, Sequence[Row], Ledger], Round],
) -> Callable[[Study, Sheet, Ledger], Study]:
    def read(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
        rows: dict[int, list[Row]] = {held.number: [] for held in study.rounds}

        def sort(row: Row) -> None:
            if (number := row.typed("round", int)) not in rows:
                raise row.refusal("round", "Add that round to the rounds table.")
            rows[number].append(row)

        ledger.each(sheet.rows, sort)
        return study.but(rounds=[fill(held, rows[held.number], ledger) for held in study.rounds])

    return read


def _names(held: Round, rows: Sequence[Row], ledger: Ledger) -> Round:
    def named(whose: str) -> dict[str, str]:
        return {
            row.text(whose): row.text("name")
            for row in rows
            if row.text(whose) and row.text("name")
        }

    marked = ledger.each(
        (row for row in rows if row.text("revealed")),
        lambda row: row.flag("revealed") and row.text("event"),
    )
    kinds = ledger.each(
        (row for row in rows if row.text("kind")),
        lambda row: (row.required("event"), row.typed("kind", Kind)),
    )
    return held.but(
        events=named("event"),
        experts=named("expert"),
        kinds=dict(kinds),
        revealed=sorted(filter(None, marked)),
    )


def _scale(held: Round, rows: Sequence[Row], ledger: Ledger) -> Round:
    terms = records.spaced_evenly(ledger.each(rows, records.read_term))
    return held.but(scale=records.one_shape(terms) or held.scale)


def _answers(held: Round, rows: Sequence[Row], ledger: Ledger) -> Round:
    return held.but(
        answers=ledger.each(rows, lambda row: read_record(Answer, row, term=row.text("term")))
    )


TABLES = (
    TableFormat(
        "rounds",
        ("round", "opened_at", "closed_at", "is_follow_up", "period", "led_to"),
        _read_rounds,
        lambda study: ({"round": held.number, **dict(held)} for held in study.rounds),
    ),
    TableFormat(
        "round_names",
        ("round", "event", "expert", "name", "revealed", "kind"),
        _part(_names),
        lambda study: (
            {
                "round": held.number,
                whose: key,
                "name": names.get(key),
                "revealed": key in marked or None,
                "kind": kinds.get(key),
            }
            for held in study.rounds
            for whose, names, marked, kinds in (
                ("event", held.events, held.revealed, held.kinds),
                ("expert", held.experts, (), {}),
            )
            for key in dict.fromkeys([*names, *marked, *kinds])
        ),
    ),
    TableFormat(
        "round_scales",
        ("round", "term", "label", "a", "b", "c", "d", "frequency", "on_demand"),
        _part(_scale),
        lambda study: (
            row for held in study.rounds for row in term_rows(held.scale, round=held.number)
        ),
    ),
    TableFormat(
        "answers",
        ("round", *Answer.model_fields),
        _part(_answers),
        lambda study: (
            {"round": held.number, **dict(a)} for held in study.rounds for a in held.answers
        ),
    ),
)
