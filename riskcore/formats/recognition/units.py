"""The unit that a heading gives its column, and figures put into our own units."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from riskcore.formats.recognition import vocabulary
from riskcore.formats.recognition.gate_words import plain
from riskcore.study.durations import HOURS_IN_YEAR
from riskcore.study.numbers import names_its_share, number_text, parse_number, plain_figures
from riskcore.study.spoken import names_a_time, parse_chance, parse_hours


class Unit(NamedTuple):
    column: str  # of the events table
    factor: float = 1  # into that column's unit; for a time between failures, into years
    is_inverse: bool = False
    is_success: bool = False  # the figure is 1 less the probability
    has_percent: bool = False  # in its factor, which a cell's own % sign must not repeat


CHANCE, YEARLY = Unit("probability"), Unit("frequency")
OF_ROLE = {
    "probability": CHANCE,
    "percent": Unit("probability", 0.01, has_percent=True),
    "success": Unit("probability", is_success=True),
    "success-percent": Unit("probability", 0.01, is_success=True, has_percent=True),
    "rate": YEARLY,
    "rate-per-hour": Unit("frequency", HOURS_IN_YEAR),
    "rate-per-million-hours": Unit("frequency", HOURS_IN_YEAR / 1e6),
    "fit": Unit("frequency", HOURS_IN_YEAR / 1e9),
    "mtbf-years": Unit("frequency", 1, True),
    "mtbf-hours": Unit("frequency", 1 / HOURS_IN_YEAR, True),
    "duration": Unit("duration_hours"),
    "test-interval": Unit("test_interval_hours"),
}
_HOURS = {
    "y|yrs?|years?|a|annum|annual|yearly|pa|jahre?n?|ans?|annees?|anos?|ann[oi]|jaar|ar|год|年"
    "|y[ıi]l(?:da|l[ıi]k)?": HOURS_IN_YEAR,
    "quarters?|quarterly|quartal|trimestres?": HOURS_IN_YEAR / 4,
    "months?|monthly|monate?n?|mois|mes|meses|ay(?:da)?": HOURS_IN_YEAR / 12,
    "weeks?|weekly|wochen?|semaines?|semanas?": 168,
    "d|days?|daily|tage?n?|jours?|dias?|gun(?:de)?": 24,
    "h|hrs?|hours?|hourly|std|stunden?|heures?|horas?|or[ae]|uur|час|小时|saat(?:te)?": 1,
    "mins?|minutes?": 1 / 60,
}
_EACH = re.compile(r"\w+ly|annual|pa|\w+(?:da|de|te|l[ıi]k)")  # a time that needs no “per”
_POWER = re.compile(r"(?<![\w.])(?:1(?:\.0)?)?e([+-]?\d{1,2})(?!\d)|\b1((?:[, ]?0)+)\b")
_SIZES = {
    r"thousands?|tausend|mille|mil|bin|тыс\w*": 3,
    r"mill?i?on(?:s|en|es|e|i)?|miljoen|milyon|milhao|milhoes|mio|mln|млн|миллион\w*|ppm": 6,
    "billions?|milliarden?|milliards?": 9,
}
_PER = re.compile(r"/|\b(?:per|pro|par|por|je|in)\b")
_PERCENT = re.compile(
    r"\b(?:(?:per|pour|por|pro) ?(?:[cz]ent|ciento)\w*|pct|yuzde|процент\w*)|百分[比率]"
)
_PER_MILLE = re.compile(r"‰|\b(?:per ?mille?|promille|binde|промилле)\b")
_RANGE = re.compile(r"(?<![\d.,])0 ?(?:-|to|bis|\.\.\.?|…) ?1(00)?(?![\d.,])(?: ?%)?")
_DEMAND = re.compile(r"demand|anforderung|sollicitation|\bpfd\b")
_PLAIN_CHANCE = re.compile(r"prob\w*|p|q|constant|const|fixed|unavailability|dimensionless|1")


def _words(text: str) -> str:
    text = re.sub(r"(?i)\b(h|hr|yr?|a|year|hour)(\^?-1|⁻¹)", r"/\1", text.replace("p.a.", "/a"))
    text = plain_figures(re.sub(r"(?<=\d)(?=[a-df-z])|(?<=[^\W\d])(?=[×·])", " ", text))
    text = _RANGE.sub(lambda found: "%" if found[1] else "%" * ("%" in found[0]), text)
    text = plain(re.sub(r"(?i)(?<![a-z])e-(?=\d)", "e−", text)).replace("−", "-")
    return _PER_MILLE.sub("per thousand", _PERCENT.sub("%", text))


def _times(words: str) -> list[tuple[str, float]]:
    """Each unit of time, with its hours. Before another word, “a” and “d'” are only grammar."""
    found = re.findall(r"[^\W\d]+", re.sub(r"(?<!/)(?<!per )\b(?:an? (?=\w)|d['’])", "", words))
    return [(w, hours) for w in found for p, hours in _HOURS.items() if re.fullmatch(p, w)]


def hours_in(text: str) -> float | None:
    """The length of the unit of time that it names."""
    return next((hours for _, hours in reversed(_times(_words(text)))), None)


def _sizes(words: str) -> list[tuple[str, int]]:
    return [(w, size) for p, size in _SIZES.items() for w in re.findall(rf"\b(?:{p})\b", words)]


def _scale(words: str) -> float:
    """“Per 10⁶ h” and “×10⁻⁶ per hour” both mean millionths. Any other number is not guessed."""
    per = _PER.search(words)
    rest = re.sub(r"\b1 ?/", "/", words)
    sizes = [size for _, size in _sizes(words)]
    if found := _POWER.search(words):
        power = int(found[1]) if found[1] else found[2].count("0")
        is_divisor = bool(per and per.start() < found.start()) and "x" not in words.split()
        if sizes or (power > 0 and not is_divisor) or re.search(r"\d", _POWER.sub("", rest)):
            raise ValueError(words)
        return 10.0 ** -abs(power)
    if (per and re.search(r"(?:/|per|pro|par) ?\d", rest)) or re.search(r"\b[km]h(rs?)?\b", words):
        raise ValueError(words)
    return 10.0 ** -sizes[0] if sizes else 1


def unit_in(text: str, role: str) -> Unit | None:
    """The unit that a heading or a cell states. `role` is what the column is otherwise known as.

    A ValueError means that it holds a number or a size which cannot be told for certain.
    """
    words = _words(text)
    hours, usual = hours_in(text), OF_ROLE.get(role, CHANCE)
    if usual.is_inverse or usual.column.endswith("hours"):
        if not hours:
            return None
        if re.search(r"\d", words) or _sizes(words):
            raise ValueError(words)
        return usual._replace(factor=hours / (HOURS_IN_YEAR if usual.is_inverse else 1))
    if re.search(r"\bfits?\b", words):
        return OF_ROLE["fit"]
    if re.search(r"\bfpmh\b", words):
        return OF_ROLE["rate-per-million-hours"]
    has_percent = "%" in words
    scale = _scale(words) * (0.01 if has_percent else 1)
    if hours and not _DEMAND.search(words) and (usual.column == "frequency" or role == "unit"):
        return Unit("frequency", scale * HOURS_IN_YEAR / hours, has_percent=has_percent)
    if hours and hours != HOURS_IN_YEAR and _PER.search(words) and not _DEMAND.search(words):
        raise ValueError(words)  # a “probability per hour” is a rate, or over a mission of an hour
    is_chance = _DEMAND.search(words) or _PLAIN_CHANCE.fullmatch(words) or words == "%"
    if is_chance or (scale != 1 and usual.column == "probability"):
        return Unit("probability", scale, is_success=usual.is_success, has_percent=has_percent)
    return None


_PLAIN_WORD = re.compile(
    rf"(?:{vocabulary.FAILURE}|eintritts|发生|発生)?(?:{vocabulary.CHANCE}|{vocabulary.RATE})"
    rf"|{vocabulary.FAILURE}|{vocabulary.NEUTRAL}|per|pro|par|por|je|in"
)


def left_over(text: str, unit: Unit | None) -> list[str]:
    """The words, signs and numbers of a heading that had no part in reading it as `unit`."""
    words = _words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    times, sizes, per = _times(words), _sizes(words), _PER.search(words)
    divisors = ["ppm", *re.findall(r"\w+", words[per.end() :] if per else "")]
    is_chance = unit is not None and unit.column == "probability"
    is_rate = unit is not None and unit.column == "frequency" and not unit.is_inverse
    is_named = is_rate and re.search(r"\b(fits?|fpmh)\b", words)
    used = {"fit", "fits", "fpmh"} if is_named else set()
    if unit is None or unit.is_inverse:
        used |= set(vocabulary.BETWEEN.split("|"))
    if unit and len({hours for _, hours in times}) == 1 and not is_named:
        word, hours = times[-1]
        # “Frequency in years” and “hours per failure” are times between events.
        before = rf"(?:/|\b(?:per|pro|par|por|je|in 1\w*|a) ).*\b{word}\b"
        is_each = _EACH.fullmatch(word) or re.search(before, words)
        is_yearly = is_chance and hours == HOURS_IN_YEAR and not _DEMAND.search(words)
        if (unit.is_inverse and not _is_per(words)) or (is_each and (is_rate or is_yearly)):
            used |= {"operating", *(word for word, _ in times)}
            words = re.sub(r"\b1 ?/", "/", words) if is_rate else words
    if (is_rate and not is_named) or is_chance:
        used |= {"%"}
        # A chance in 10 years is not ten times the chance in one.
        if not (is_chance and times):
            words = re.sub(r"[x×*·]? ?\0", " ", _POWER.sub("\0", words, 1))
            used |= {word for word, _ in sizes if len(sizes) == 1 and word in divisors}
    if is_chance:
        words = re.sub(r"\b(demands?|anforderung|sollicitation)\b|^1$", " ", words)
    # Whatever follows a slash is judged by itself, so only “1/p” leaves its 1 behind.
    found = re.findall(r"\d[\d.,]*(?:e-?\d+)?|[^\W\d]+|[^\w\s()\[\]{},.:;'’?]", words)
    used |= (
        {"/"} if not re.search(rf"/ ?(?:{vocabulary.CHANCE}|{vocabulary.RATE})\b", words) else set()
    )
    return [w for w in dict.fromkeys(found) if w not in used and not _PLAIN_WORD.fullmatch(w)]


def names_both_kinds(heading: str) -> bool:
    """As “Freq / PFD” does, where the slash means “or”."""
    rate, chance, either = f"(?:{vocabulary.RATE})", f"(?:{vocabulary.CHANCE})", r"\.? ?/ ?"
    return bool(
        re.fullmatch(rf"(?:{rate}{either}{chance}|{chance}{either}{rate})\.?", _words(heading))
    )


def kind_in(text: str) -> str:
    """The kind of cause that a row's unit tells of, if any."""
    with suppress(ValueError):
        if (unit := unit_in(text, "unit")) and unit.column == "frequency":
            return "occurs"
        if unit and _DEMAND.search(_words(text)):
            return "on-demand"
    return ""


def is_for_a_year(heading: str, unit: Unit) -> bool:
    """“Annual probability” is, and “probability in 10 years” is not."""
    is_yearly = hours_in(heading) == HOURS_IN_YEAR
    return is_yearly and not any(w[0].isdigit() or _times(w) for w in left_over(heading, unit))


def _is_per(words: str) -> bool:
    return bool(re.search(r"/|\b(per|pro|par|por)\b", words))


def factor_text(factor: float) -> str:
    """To six digits, and never in E notation."""
    return f"{Decimal(f'{factor:.6g}'):f}"


def described(unit: Unit) -> str:
    """Exactly how figures in it are read."""
    if unit.is_inverse:
        return (
            f"the time between failures, in units of {factor_text(unit.factor * HOURS_IN_YEAR)} h"
        )
    if unit.column == "frequency":
        scaled = f", once multiplied by {factor_text(unit.factor)}" * (unit.factor != 1)
        return f"times a year{scaled}"
    extent = f"from 0 to {1 / unit.factor:.10g}"
    if unit.is_success:
        return f"the chance of success, {extent}, so that the chance of failure is the rest"
    return f"the chance of failure, {extent}"


def converted(text: str, unit: Unit) -> tuple[str, str]:
    """The events table's column, and the cell for it. A cell's own unit goes first."""
    if unit.is_success:
        chance = parse_chance(converted(text, unit._replace(is_success=False))[1])
        if not 0 <= chance <= 1:
            raise ValueError("Write a chance of success from 0 to 1, or with a % sign.")
        return unit.column, number_text(float(1 - Decimal(repr(chance))))
    is_part = unit.is_inverse and re.search(r"/ ?\d", text)  # “1/2 year” between failures
    if unit.column in ("probability", "frequency") and not is_part and names_a_time(text):
        return "frequency", text
    if (unit.is_inverse or unit.column.endswith("hours")) and re.search("[%‰％]", text):
        raise ValueError("Write a time, such as “6 months”. A chance needs a column of its own.")
    if unit.factor == 1 and not unit.is_inverse:
        return unit.column, text
    if unit.column == "probability" and (names_its_share(text) or re.search(r"[/:]| in ", text)):
        return unit.column, text
    if unit.has_percent and names_its_share(text):
        unit = unit._replace(factor=unit.factor * 100)
    if re.search("[a-df-wyz]", text.casefold()):
        if unit.is_inverse:
            return unit.column, number_text(HOURS_IN_YEAR / parse_hours(text))
        if unit.column.endswith("hours"):
            return unit.column, text
    value = float(Decimal(repr(parse_number(text))) * Decimal(f"{unit.factor:.15g}"))
    if unit.is_inverse and value <= 0:
        raise ValueError("Write a time above 0.")
    return unit.column, number_text(1 / value if unit.is_inverse else value)
