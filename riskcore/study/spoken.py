"""Frequencies, chances and times as people say them. A ValueError's text is the mend."""

import re

from riskcore.study.durations import HOURS_IN_YEAR, years_in
from riskcore.study.numbers import parse_number, parse_total, plain_figures, ungrouped

_TIMES = {"once": 1, "twice": 2, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "ten": 10}
_INVERSE = re.compile(r" ?(?<![a-z])(y|yr|year|h|hr|hour|d|day)(?:⁻¹|\^?-1)$")
_RATE = re.compile(
    r"(?:about )?(?P<count>.*?) ?(?:times? |x )?(?:\b(?:in|every|each|per|an?) |/ ?)(?P<time>.+)"
)
_COUNT_PER = re.compile(r"(?<!half)(?<!once)(?<=\w)[ -](?:an?|per|in|each|over)\b")
# What is counted, as in “34 calls a year” or “1 in 60 launches”. Never a unit: “3 days a year”.
_THINGS = re.compile(
    r"(?<=\d) (?:call|launch|start|test|trip|failure|fault|event|case|incident|occasion|attempt"
    r"|operation|leak|alarm|inspection|check|use|run|outage)e?s\b"
)
_ODDS = re.compile(
    r"(?:about )?(?P<count>\S+) (?:times? )?(?:in|out of|of) (?P<of>.+?)(?: demands)?"
)


def parse_frequency(text: str) -> float:
    """Times a year, from `0.2`, `2 a year`, `1e-6/h`, `monthly` or `once in 5 years`."""
    words = _words(text).replace("every other ", "every 2 ")
    if words.endswith("ly") and (years := years_in(words)):
        return 1 / years
    found = _RATE.fullmatch(_THINGS.sub("", words))
    if found and (years := years_in(ungrouped(found["time"]))):
        return _count(found["count"] or "once") / years
    # "1 in 100" and 1% answer another question: they name no time.
    if re.search("[a-df-z%‰/:]", words):
        raise ValueError("Write how often, such as 0.2, “2 a year” or “once in 5 years”.")
    return parse_number(text)


def names_a_time(text: str) -> bool:
    """Whether it is a frequency with its unit, and so could be no chance."""
    try:
        parse_frequency(text)
    except ValueError:
        return False
    return bool(re.search("[a-df-z]", _words(text)))


def parse_chance(text: str) -> float:
    """A probability, from `0.01`, `1%` or `1 in 100`."""
    words = " ".join(_words(text).replace("/", " in ").split())
    found = _ODDS.fullmatch(_THINGS.sub("", words))
    if found and (total := _TIMES.get(found["of"]) or parse_total(found["of"])):
        return _count(found["count"]) / total
    return parse_number(text)


def parse_hours(text: str) -> float:
    """From `24`, `3 days`, `90 minutes` or `yearly`."""
    text = plain_figures(text)
    if minutes := re.fullmatch(r"(.*\d) ?min(?:ute)?s?", text.strip().casefold()):
        return parse_number(minutes[1]) / 60
    if not re.search("[a-df-z%‰:]", text.casefold()):
        return parse_number(text)
    is_rate = _COUNT_PER.search(text.casefold())  # “2 a year” is not two years
    if not is_rate and (years := years_in(ungrouped(re.sub("(?i)^every ", "", text)))):
        return float(f"{years * HOURS_IN_YEAR:.12g}")
    raise ValueError("Write a time, such as “24 hours”, “3 days” or “6 months”.")


def _count(text: str) -> float:
    return _TIMES.get(text) or parse_number(text)


def _words(text: str) -> str:
    return _INVERSE.sub(r" /\1", plain_figures(text).casefold())
