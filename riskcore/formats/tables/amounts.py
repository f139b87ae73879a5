"""Money in a table, as people type it: `60,000`, `£60,000` or `60k`."""

from collections.abc import Iterable

from riskcore.content.wording import listed
from riskcore.sheets.cells import Row, is_number
from riskcore.sheets.ledger import Ledger
from riskcore.study.numbers import number_text, parse_amount, parse_number


def with_plain_amounts(
    rows: Iterable[Row], column: str, currency: str, place: str, ledger: Ledger
) -> list[Row]:
    """The rows with plain numbers in that column, after saying what was understood."""
    understood: dict[bool, list[str]] = {}

    def read(row: Row) -> Row:
        if not (text := row.peek(column)):
            return row
        try:
            amount = parse_amount(text, currency)
        except ValueError as error:
            raise row.refusal(column, str(error)) from None
        if not is_number(text) or parse_number(text) != amount:
            # A plain number that is read otherwise, such as 60.000, could mean two things.
            understood.setdefault(is_number(text), []).append(f"“{text}” as {number_text(amount)}")
        return row.but({column: number_text(amount)})

    plain = ledger.each(rows, read)
    for is_doubtful, readings in understood.items():
        ledger.tell(
            place,
            f"Riskcore read {listed(dict.fromkeys(readings), 8)}.",
            "Write it with no mark between the thousands, and no 0 at the end of its decimals.",
            is_harmless=not is_doubtful,
        )
    return plain
