"""The periods of a capacity study."""

from riskcore.study.model import Study

MOST_FORECAST = 50


def past_periods(study: Study) -> list[str]:
    """In the order given; if all are numbers, such as years, in rising order."""
    periods = list(
        dict.fromkeys(period for facility in study.facilities for period in facility.demand)
    )
    return sorted(periods, key=int) if all(period.isdecimal() for period in periods) else periods


def all_periods(study: Study) -> list[str]:
    """Then the forecast ones, which take two past periods to give a growth ratio."""
    past = past_periods(study)
    ahead = (
        range(1, min(study.settings.forecast_periods, MOST_FORECAST) + 1) if len(past) > 1 else ()
    )
    if all(period.isdecimal() for period in past):
        return [*past, *(str(int(past[-1]) + n * (int(past[-1]) - int(past[-2]))) for n in ahead)]
    return [*past, *(f"{past[-1]} + {n}" for n in ahead)]
