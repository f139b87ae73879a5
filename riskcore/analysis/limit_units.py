"""What the stated limits are for. A bare 0.01 must not pass from “a year” to “over ten years”."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, Self

from riskcore.analysis.dependencies import Expansion
from riskcore.analysis.period import Period
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.study.durations import after_over, in_words, years_in
from riskcore.study.edits import with_settings
from riskcore.study.errors import StudyError
from riskcore.study.graph import top_events
from riskcore.study.model import Study
from riskcore.study.spoken import names_a_time, parse_chance, parse_frequency

YEARLY, ON_DEMAND, NO_PERIOD = "a year", "on demand", "with no period"


@dataclass(frozen=True)
class Unit:
    kind: Literal["frequency", "on demand", "chance"]
    period: str = ""  # of a chance, if it has one

    @classmethod
    def of(cls, network: QuantifiedTree) -> Self:
        if network.occurring:
            return cls("frequency")
        kinds = {e.implied_kind for e in network.study.events if e.id in network.sourced}
        if kinds == {"on-demand"}:
            return cls("on demand")
        period = Period.of(network.study, network.given)
        is_timed = period.has_rates or period.stated_years
        return cls("chance", in_words(period.years) if is_timed else period.stated)

    @classmethod
    def read(cls, text: str) -> Self:
        """From the setting `limits_unit`."""
        words = text.casefold()
        if words in (YEARLY, "per year", "per annum", "/year", "times a year", "yearly"):
            return cls("frequency")
        if words in (ON_DEMAND, "per demand"):
            return cls("on demand")
        return cls("chance", "" if words == NO_PERIOD else text.removeprefix("over "))

    def __str__(self) -> str:
        if self.kind != "chance":
            return YEARLY if self.kind == "frequency" else ON_DEMAND
        return f"over {after_over(self.period)}" if self.period else NO_PERIOD

    @property
    def described(self) -> str:
        return "a frequency" if self.kind == "frequency" else f"a chance {self}"

    @property
    def years(self) -> float | None:
        return years_in(self.period)

    def fits(self, other: "Unit") -> bool:
        """A study with no period is worked out for one year, so stating that changes nothing."""
        own, others = (after_over(unit.period).casefold() or "one year" for unit in (self, other))
        years, other_years = years_in(own), years_in(others)
        is_as_long = years and other_years and math.isclose(years, other_years, rel_tol=1e-4)
        is_same = own.removeprefix("one ") == others.removeprefix("one ")
        return self.kind == other.kind and bool(is_as_long or is_same)


def has_limits(study: Study) -> bool:
    return (study.settings.tolerable, study.settings.acceptable) != (None, None)


def judged_tops(study: Study) -> list[str]:
    """The tree of a barrier is under no gate either, but it is no accident."""
    tops, barriers = top_events(study), {question.event for question in study.questions}
    return [top for top in tops if top not in barriers] or tops


def _first_unit(study: Study) -> Unit | None:
    tops = judged_tops(study)
    return Unit.of(QuantifiedTree(Expansion(study), tops[0])) if tops else None


def stated_unit(study: Study) -> Unit | None:
    """Limits that come from a file with no unit have that of its first top event."""
    text = study.settings.limits_unit
    return Unit.read(text) if text else _first_unit(study)


def keeping_unit(before: Study, after: Study) -> Study:
    """`after`, with the limits' unit written down if this change would otherwise alter it."""
    old, new = before.settings, after.settings
    is_kept = (old.tolerable, old.acceptable) == (new.tolerable, new.acceptable)
    if has_limits(after) and is_kept and not (old.limits_unit or new.limits_unit):
        with suppress(StudyError):  # such a study has no result, and so no verdict
            was, now = _first_unit(before), _first_unit(after)
            if was and not (now and was.fits(now)):
                return with_settings(after, limits_unit=str(was))
    return after


def parse_limit(text: str, unit: Unit) -> float:
    """A limit as people say it, in that unit. A ValueError's text is the mend."""
    if unit.kind == "frequency":
        try:
            limit = parse_frequency(text)
        except ValueError:
            mend = "The top event has a frequency: write how often, such as “once in 100 years”."
            raise ValueError(mend) from None
        # People fill in the gap of "once in … years", and 100 a year would pass any risk.
        if limit > 1 and not names_a_time(text):
            number = text.strip()
            raise ValueError(f"Say which: write “once in {number} years” or “{number} a year”.")
        return limit
    if names_a_time(text):
        if unit.years:
            return -math.expm1(-parse_frequency(text) * unit.years)
        other = ", or state the study's period" * (unit.kind == "chance")
        raise ValueError(f"The top event has {unit.described}: write such as “1 in 1000”{other}.")
    # Of a chance over one voyage, people say “1 in 1000 voyages”.
    if thing := re.fullmatch(r"(?i)(?:one|an?) (\D+)", after_over(unit.period)):
        name = re.escape(thing[1])
        text = re.sub(rf"(?i) (?:per {name}|{name}e?s)$", "", text.strip())
    if (limit := parse_chance(text)) > 1:
        raise ValueError("A chance is at most 1: write such as “1 in 1000” or 0.1%.")
    return limit
