"""Names of periods as people write them: FY2023, Q1 2023, 2022/23, March, 31/01/2023, Week 3."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_WORDS = re.compile(
    r"fy|cy|q|h|w|wk|y|yr|m|p|t|qtr|st|nd|rd|th|of|in|to|end|ending|fiscal|financial|year|half"
    r"|quarter|month|week|day|period|phase|demand|load|actual|est|estimated?|forecast|projected"
    r"|planned|plan|now|today|current|present|baseline|base|future|later|last|this|next|peak"
    r"|spring|summer|autumn|fall|winter|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
)
_FIELD = re.compile(
    r"(?P<date>\b\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}\b)"
    r"|(?P<year>(?<!\d)(?:19|20|21)\d\d(?!\d)|(?:(?<=fy)|(?<=fy )|(?<=['’]))\d\d(?!\d))"
    r"|(?P<quarter>(?:(?<=q)|(?<=qtr )|(?<=quarter ))[1-4](?!\d)|[1-4](?=q|\w\w (?:quarter|qtr)))"
    r"|(?P<half>(?<=h)[12](?!\d)|[12](?=h(?![a-z])|\w\w half))"
    r"|(?P<week>(?:(?<=w)|(?<=wk)|(?<=wk )|(?<=week)|(?<=week ))\d\d?(?!\d))"
    rf"|(?P<month>(?<![a-z])(?:{'|'.join(f'{m}|{m[:3]}' for m in _MONTHS)}|sept)(?![a-z]))"
    r"|(?P<number>\d{1,9})",
    re.IGNORECASE,
)
_IN_A_YEAR = {"half": 2, "quarter": 4, "month": 12, "week": 53}
# From the largest unit to the smallest. "until" is the 23 of 2022/23.
_KINDS = ("year", "until", *_IN_A_YEAR, "number", "date")
_BACKWARDS = re.compile(
    r"\b(ago|before|prior|back|minus)\b|^\D*(\bt ?-|\s-|^-|−)\s?\d+$", re.IGNORECASE
)


class _Field(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def value(self) -> int:
        if not self.text.isdecimal():
            return [month[:3] for month in _MONTHS].index(self.text[:3].title()) + 1
        is_short = self.kind == "year" and len(self.text) == 2
        return _full_year(int(self.text)) if is_short else int(self.text)


def _full_year(year: int) -> int:
    return year if year > 99 else year + (1900 if year > 69 else 2000)


def _fields(name: str) -> list[_Field]:
    return [_Field(str(m.lastgroup), m[0], m.start()) for m in _FIELD.finditer(name)]


def has_year(name: str) -> bool:
    return any(field.kind in ("year", "date") for field in _fields(name))


def is_period(name: str) -> bool:
    """Made of nothing but numbers, months and words for times."""
    words = re.findall(r"[^\W\d_]+", _FIELD.sub(" ", name).casefold())
    return bool(words or _fields(name)) and all(map(_WORDS.fullmatch, words))


def _alike(names: Sequence[str]) -> list[list[_Field]]:
    """Each name's fields, largest first, if all names have the same kinds. Else nothing."""
    table = list(map(_fields, names))
    kinds = {tuple(field.kind for field in fields) for fields in table}
    if len(kinds) != 1 or any(map(_BACKWARDS.search, names)):
        return []
    if not all(is_period(name) or has_year(name) for name in names):
        return []
    meant = _meant(kinds.pop(), table, names)
    table = [[f._replace(kind=k) for f, k in zip(fields, meant, strict=True)] for fields in table]
    return [sorted(fields, key=lambda f: _KINDS.index(f.kind)) for fields in table if fields]


def _meant(kinds: tuple[str, ...], table: list[list[_Field]], names: Sequence[str]) -> list[str]:
    """What a bare number is, by the company that it keeps."""
    if len(kinds) == 3 and kinds == ("number", "month", "number"):
        return ["number", "month", "year"]  # 31-Jan-23
    if len(kinds) != 2 or "date" in kinds:
        return list(kinds)
    if {*kinds} <= {"year", "number"} and all((b.value - a.value) % 100 == 1 for a, b in table):
        return ["year", "until"]
    if "number" in kinds and "year" in kinds:
        is_month = all(1 <= fields[kinds.index("number")].value <= 12 for fields in table)
        is_month &= not any(re.search("[a-z]", name, re.IGNORECASE) for name in names)
        return ["month" if kind == "number" and is_month else kind for kind in kinds]
    # Jan-23 is a month, as Excel shows it. Jan 23 could be a day.
    is_year = all(len(b.text) == 2 and b.kind == "number" for _, b in table) and (
        kinds[0] != "month" or all(re.search("[-/]", name) for name in names)
    )
    return [kinds[0], "year"] if kinds[0] in _IN_A_YEAR and is_year else list(kinds)


@lru_cache(maxsize=64)
def time_order(names: tuple[str, ...]) -> tuple[str, ...] | None:
    """The names from the earliest, or None if they do not tell."""
    if all(name.isdecimal() for name in names):
        return tuple(sorted(names, key=int))
    if not (table := _alike(names)):
        return None
    kinds = [field.kind for field in table[0]]
    if kinds == ["date"]:
        return _date_order(names, [fields[0].text for fields in table])
    is_fiscal = any(re.search(r"fy|fiscal|financial", name, re.IGNORECASE) for name in names)
    if "date" in kinds or ("month" in kinds and (is_fiscal or "until" in kinds)):
        return None  # a financial year may start in any month
    keys = [tuple(field.value for field in fields) for fields in table]
    if kinds[0] in _IN_A_YEAR:
        return _round_the_year(names, keys, kinds)
    if kinds[0] == "number" and len(kinds) > 1:
        return None
    return _sorted(names, keys)


def _sorted(names: Sequence[str], keys: Sequence[tuple[int, ...]]) -> tuple[str, ...] | None:
    is_told = len(set(keys)) == len(keys)
    return tuple(name for _, name in sorted(zip(keys, names, strict=True))) if is_told else None


def _round_the_year(
    names: tuple[str, ...], keys: Sequence[tuple[int, ...]], kinds: Sequence[str]
) -> tuple[str, ...] | None:
    """With no year, "Nov, Dec, Jan" runs forwards, and "Jan, Dec, Nov" backwards."""
    if kinds == ["month", "number"] and len({key[1] for key in keys}) > 1:
        # The number is a day or a year. The order is told where both give the same.
        as_days, as_years = _sorted(names, keys), _sorted(names, [key[::-1] for key in keys])
        return as_days if as_days == as_years else None
    if names == _sorted(names, keys):
        return names
    cycle, places = _IN_A_YEAR[kinds[0]], [key[0] for key in keys]
    forwards = sum((b - a) % cycle for a, b in pairwise(places))
    backwards = sum((a - b) % cycle for a, b in pairwise(places))
    if forwards == backwards or min(forwards, backwards) >= cycle or len(set(places)) < len(places):
        return None
    return names if forwards < backwards else names[::-1]


def _date_order(names: tuple[str, ...], dates: Sequence[str]) -> tuple[str, ...] | None:
    """Day first or month first: told if only one is possible, or both give the same order."""
    numbers = [[int(part) for part in re.split("[-/.]", date)] for date in dates]
    readings = (
        [(_full_year(year), second, first) for first, second, year in numbers],
        [(_full_year(year), first, second) for first, second, year in numbers],
    )
    orders = {_sorted(names, keys) for keys in readings if all(key[1] <= 12 for key in keys)}
    if len(orders) > 1:
        orders &= {names, names[::-1]}  # people list dates one way or the other
    return orders.pop() if len(orders) == 1 else None


def following(past: Sequence[str], count: int) -> list[str]:
    """The next names, a step apart as the last two are, as far as they can be told."""
    steps = range(1, count + 1)
    if all(name.isdecimal() for name in past):
        return [str(int(past[-1]) + n * (int(past[-1]) - int(past[-2]))) for n in steps]
    if not time_order(tuple(past)):
        return []
    *_, before, last = _alike(past)
    kinds = [field.kind for field in last]
    # A year has 52 weeks or 53, so weeks with a year are not counted on.
    cycle = _IN_A_YEAR.get(kinds[-1], 0) if kinds[-1] != "week" else 0
    if kinds == ["date"] or not (len(kinds) == 1 or kinds[1:] == ["until"] or cycle):
        return []
    if cycle and kinds[:-1] not in ([], ["year"]):
        return []

    def position(fields: list[_Field]) -> int:
        years = fields[0].value if len(fields) > 1 else 0
        return years * cycle + fields[-1].value - 1 if cycle else fields[0].value

    def named(place: int) -> str:
        year, within = divmod(place, cycle) if cycle else (place, place)
        values = [year, within + 1] if len(last) > 1 else [within + bool(cycle)]
        name = past[-1]
        for field, value in sorted(zip(last, values, strict=True), key=lambda p: -p[0].start):
            name = (
                name[: field.start]
                + _like(field, value, past)
                + name[field.start :][len(field.text) :]
            )
        return name

    step = position(last) - position(before)
    step = step % cycle if cycle and len(kinds) == 1 else step
    if step <= 0:
        return []
    names = dict.fromkeys(named(position(last) + n * step) for n in steps)
    return list(takewhile(lambda name: name not in past, names))


def _like(field: _Field, value: int, past: Sequence[str]) -> str:
    """The value, written as the field is."""
    if not field.text.isdecimal():
        is_short = not any(m.casefold() in " ".join(past).casefold() for m in _MONTHS if m != "May")
        month = _MONTHS[value - 1][: 3 if is_short else None]
        return month.upper() if field.text.isupper() else month
    if field.kind in ("year", "until"):
        return f"{value:04}"[-len(field.text) :]
    return f"{value:0{len(field.text)}}"
