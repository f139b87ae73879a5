"""Money in a table, as people type it: `60,000`, `£60,000` or `60k`."""

from collections.abc import Iterable

from riskcore.formats.findings import Findings
from riskcore.formats.sheets import Row, is_number
from riskcore.study.numbers import number_text, parse_amount, parse_number
from riskcore.wording import listed


def with_plain_amounts(
    rows: Iterable[Row], column: str, currency: str, place: str, findings: Findings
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

    plain = findings.each(rows, read)
    for is_doubtful, readings in understood.items():
        findings.tell(
            place,
            f"Riskcore read {listed(dict.fromkeys(readings), 8)}.",
            "Write it with no mark between the thousands, and no 0 at the end of its decimals.",
            is_harmless=not is_doubtful,
        )
    return plain
