"""What the check of a study finds in its facilities."""

from collections.abc import Iterator

from riskcore.analysis.check import Check, Finding
from riskcore.study.capacity.periods import forecast_periods, order_doubt


def _order_of_periods(check: Check) -> Iterator[Finding]:
    if (doubt := order_doubt(check.study)) and forecast_periods(check.study):
        yield Finding("order of periods", [doubt.message], doubt.message, doubt.mend, doubt.table)


RULES = (_order_of_periods,)
