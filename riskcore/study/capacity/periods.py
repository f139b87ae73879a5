"""The periods of a capacity study: their order in time, and the names of those to come."""

from riskcore.study.capacity.period_names import following, time_order
from riskcore.study.errors import Problem
from riskcore.study.model import Study

MOST_FORECAST = 50


def given_periods(study: Study) -> list[str]:
    return list(dict.fromkeys(period for f in study.facilities for period in f.demand))


def past_periods(study: Study) -> list[str]:
    """In order of time, where their names tell it; else in the order given."""
    given = given_periods(study)
    return list(time_order(tuple(given)) or given)


def order_doubt(study: Study) -> Problem | None:
    """Which order was taken, where the names do not tell it."""
    given = given_periods(study)
    if len(given) < 2 or time_order(tuple(given)):
        return None
    return Problem(
        f"The periods' names do not tell their order, so “{given[0]}” was taken as the earliest "
        f"and “{given[-1]}” as the latest.",
        "List them from the earliest, or name them by year, as 2023 or 2023-03.",
        "facilities",
    )


def forecast_periods(study: Study) -> list[str]:
    """They take two past periods, to give a growth ratio."""
    past, count = past_periods(study), min(study.settings.forecast_periods, MOST_FORECAST)
    if len(past) < 2:
        return []
    named = following(past, count)
    return [*named, *(f"{past[-1]} + {n}" for n in range(len(named) + 1, count + 1))]


def all_periods(study: Study) -> list[str]:
    return [*past_periods(study), *forecast_periods(study)]


def period_named(study: Study, name: str) -> str:
    """A stored study may call a forecast period "FY2023 + 1", after the last one that it lists."""
    given, ahead = given_periods(study), forecast_periods(study)
    lasts = (*given[-1:], *past_periods(study)[-1:])
    old = {f"{last} + {n}": new for last in lasts for n, new in enumerate(ahead, start=1)}
    return name if name in given else old.get(name, name)
