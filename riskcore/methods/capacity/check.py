"""What the check of a study finds in its facilities."""

from collections.abc import Iterator

from riskcore.analysis.check import Check, Finding
from riskcore.study.capacity.period_names import following
from riskcore.study.capacity.periods import forecast_periods, order_doubt, past_periods


def _order_of_periods(check: Check) -> Iterator[Finding]:
    if (doubt := order_doubt(check.study)) and forecast_periods(check.study):
        yield Finding("order of periods", [doubt.message], doubt.message, doubt.mend, doubt.table)


def _uneven_periods(check: Check) -> Iterator[Finding]:
    past = past_periods(check.study) if forecast_periods(check.study) else []
    for first, second, third in zip(past, past[1:], past[2:], strict=False):
        if following([first, second], 1) not in ([], [third]):
            message = (
                f"The periods {first}, {second} and {third} are not evenly spaced, but the "
                "forecast takes each step's growth as that of one period."
            )
            mend = "Fill in the missing periods, or keep an evenly spaced run."
            yield Finding("uneven periods", [f"{first} {third}"], message, mend, "facilities")
            return


RULES = (_order_of_periods, _uneven_periods)
