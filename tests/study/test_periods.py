"""The order of a capacity study's periods, their forecasts' names, and which columns they are."""

import math

import pytest

import riskcore
from riskcore.formats.files import read_files, study_bytes
from riskcore.study import edits
from riskcore.study.capacity.periods import all_periods, order_doubt, past_periods
from tests.builders import tree


def system(periods, ahead=2):
    demand = {period: 1000 - 100 * n for n, period in enumerate(periods)}
    study = tree().but(facilities=[{"id": "A", "capacity": 1200, "demand": demand}])
    return edits.with_settings(study, forecast_periods=ahead)


@pytest.mark.parametrize(
    ("past", "ahead"),
    [
        ("2021|2022|2023", "2024|2025"),
        ("FY2021|FY2022|FY2023", "FY2024|FY2025"),
        ("FY98|FY99|FY00", "FY01|FY02"),
        ("Q3 2022|Q4 2022|Q1 2023", "Q2 2023|Q3 2023"),
        ("2023Q2|2023Q3|2023Q4", "2024Q1|2024Q2"),
        ("Q4 FY22|Q1 FY23", "Q2 FY23|Q3 FY23"),
        ("Q4 22|Q1 23", "Q2 23|Q3 23"),
        ("H2 2022|H1 2023", "H2 2023|H1 2024"),
        ("2021/22|2022/23", "2023/24|2024/25"),
        ("2010-11|2011-12", "2012-13|2013-14"),
        ("2021-2022|2022-2023", "2023-2024|2024-2025"),
        ("2022-11|2022-12", "2023-01|2023-02"),
        ("12/2022|01/2023", "02/2023|03/2023"),
        ("March|April|May", "June|July"),
        ("Nov|Dec|Jan", "Feb|Mar"),
        ("Nov 2022|Dec 2022|Jan 2023", "Feb 2023|Mar 2023"),
        ("Dec-22|Jan-23", "Feb-23|Mar-23"),
        ("Q1|Q2|Q3", "Q4|Q3 + 2"),
        ("Week 8|Week 9|Week 10", "Week 11|Week 12"),
        ("Week 51|Week 52|Week 1", "Week 1 + 1|Week 1 + 2"),
        ("Year 1|Year 2", "Year 3|Year 4"),
        ("Tonnes 2010|Tonnes 2015", "Tonnes 2020|Tonnes 2025"),
        ("2022-12-31|2023-01-31", "2023-01-31 + 1|2023-01-31 + 2"),
        ("31/12/2022|15/01/2023", "15/01/2023 + 1|15/01/2023 + 2"),
        ("12/31/2022|1/15/2023", "1/15/2023 + 1|1/15/2023 + 2"),
        ("31 Dec 2022|1 Jan 2023", "1 Jan 2023 + 1|1 Jan 2023 + 2"),
    ],
)
def test_periods_run_forwards_whichever_way_they_are_listed(past, ahead):
    past = past.split("|")
    for study in (system(past), system(past[::-1])):
        assert (all_periods(study), order_doubt(study)) == ([*past, *ahead.split("|")], None)
        reading = read_files({"s.zip": study_bytes(study, ".zip")[0]}, "s")
        assert (all_periods(reading.study), reading.cautions) == (all_periods(study), [])


@pytest.mark.parametrize(
    "names",
    [
        "Now|Later",
        "Winter|Summer",
        "2 years ago|1 year ago",
        "T-2|T-1",
        "Apr FY23|Jan FY23",
        "Q3|Q1",
    ],
)
def test_where_names_tell_no_order_the_one_taken_is_said(names):
    study = system(names := names.split("|"))
    assert past_periods(study) == names
    read = read_files({"s.zip": study_bytes(study, ".zip")[0]}, "s").study
    (warning,) = riskcore.analyze(read)["warnings"]
    assert f"“{names[0]}” was taken as the earliest" in warning


def test_the_forecast_grows_from_the_latest_period_and_old_names_still_open():
    demand = 1000 * (900 / 800 + 1000 / 900) / 2
    beta = (1200 - demand) / math.hypot(0.05 * 1200, 0.05 * demand)
    study = system(["FY2023", "FY2022", "FY2021"])
    assert riskcore.analyze(study)["capacity"]["FY2024"]["beta"] == pytest.approx(beta)
    for name in ("FY2024", "FY2023 + 1", "FY2021 + 1"):
        tied = study.but(events=[{"id": "E"}], overloads=[{"event": "E", "period": name}])
        tied = read_files({"s.xlsx": study_bytes(tied, ".xlsx")[0]}, "s").study
        assert riskcore.analyze(tied)["top"]["probability"] == pytest.approx(
            math.erfc(beta / math.sqrt(2)) / 2
        )


@pytest.mark.parametrize(
    ("heading", "value", "is_period"),
    [
        ("Year built", 1998, False),
        ("Opened", 900, False),
        ("Cost 2023", 900, False),
        ("Lorries", 12, False),
        ("Postcode", "12AB", False),
        ("Wet season", 900, True),
    ],
)
def test_a_column_that_may_be_no_period_is_named(heading, value, is_period):
    text = f"id,capacity,2022,2023,{heading}\nA,1200,800,850,{value}"
    reading = read_files({"facilities.csv": text.encode()}, "s")
    assert past_periods(reading.study) == ["2022", "2023", *[heading] * is_period]
    assert heading in str(*reading.cautions)


def test_any_name_can_be_a_period_in_our_own_files():
    study = system(["2022", "Year built", "stage", "demand: x"], ahead=0)
    reading = read_files({"s.xlsx": study_bytes(study, ".xlsx")[0]}, "s")
    assert (reading.study, reading.cautions) == (study, [])
