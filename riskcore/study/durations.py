"""A study's period, from words to years and back."""

import math
import re
from contextlib import suppress

from riskcore.study.numbers import parse_number

HOURS_IN_YEAR = 8760
_UNIT_YEARS = {
    "centur(?:y|ies)": 100,
    "decades?": 10,
    "y|yrs?|years?|annum|annual(?:ly)?|yearly": 1,
    "quarters?": 1 / 4,
    "months?|monthly": 1 / 12,
    "fortnights?|fortnightly": 14 / 365,
    "weeks?|weekly": 7 / 365,
    "d|days?|daily": 1 / 365,
    "h|hrs?|hours?": 1 / HOURS_IN_YEAR,
}
_COUNTING = "one two three four five six seven eight nine ten eleven twelve"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety hundred"
_NUMBERS = {
    **{word: n for n, word in enumerate(_COUNTING.split(), start=1)},
    **{word: 10 * n for n, word in enumerate(_TENS.split(), start=2)},
    "": 1,
    "half": 0.5,
    "fifteen": 15,
    "eighteen": 18,
    "twenty five": 25,
    "one hundred": 100,
}
# Words that leave a length as it is. With any other, as in “one working day”, it is not guessed.
_FILLERS = re.compile(
    r"\b(?:an?|the|next|coming|over|per|in|of|each|any|single|calendar|period|time|horizon|mission"
    r"|operation|operating|service|design|plant|project|life|lifetime)\b|(?<=[a-z])[-.]|-(?=[a-z])"
)


def years_in(period: str) -> float | None:
    """The length of “the next 10 years”, “six months” or “8,760 h”; None if it states none."""
    text = " ".join(_FILLERS.sub(" ", re.sub(r"\(\d{4}\)", "", period).casefold()).split())
    for unit, years in _UNIT_YEARS.items() if not re.fullmatch("[a-z]+s", text) else ():
        if found := re.fullmatch(rf"(|.*\d|.*\w(?= )) ?(?:{unit})", text):
            with suppress(ValueError):
                digits = re.sub(r"(?<=[1-9]),(?=\d{3}$)|(?<=\d0),(?=\d{3}$)", "", found[1])
                count = _NUMBERS.get(found[1]) or parse_number(digits)
                return count * years if 0 < count < 1e9 else None
    return None


def after_over(period: str) -> str:
    """The period as it reads after “over”: “year”, “per year” and “annual” are “a year”,
    and “per voyage” is “one voyage”."""
    text = re.sub(r"(?i)^(?:over|per) ", "", period)
    bare = {"year": "year|yr|annum|annual(?:ly)?|yearly", "month": "month(?:ly)?"}
    bare |= {"week": "week(?:ly)?", "day": "day|daily", "quarter": "quarter", "decade": "decade"}
    for unit, forms in bare.items():
        if re.fullmatch(forms, text.casefold()):
            return f"a {unit}"
    if text.casefold() == "hour":
        return "an hour"
    is_one_thing = re.fullmatch(r"(?i)per (?!(?:an?|one|the|each) )[^\W\d]\D*(?<![^s]s)", period)
    return f"one {text}" if is_one_thing else text


def in_words(years: float) -> str:
    """In the largest unit of which it is a whole number: “one year”, “18 months”, “1,000 hours”."""
    units = {"year": 1, "month": 12, "day": 365, "hour": HOURS_IN_YEAR}
    for unit, in_year in units.items():
        if (count := round(years * in_year)) and math.isclose(count, years * in_year):
            return f"one {unit}" if count == 1 else f"{count:,} {unit}s"
    return f"{years:.6g} years" if years > 1 else f"{years * HOURS_IN_YEAR:.6g} hours"
