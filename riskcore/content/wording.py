"""Numbers and lists as they are read aloud."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Below this, a percentage is a row of zeros and a power of ten reads better.
_SMALLEST_PERCENTAGE = 1e-5
_SMALLEST_WRITTEN_OUT, _LARGEST_WRITTEN_OUT = 1e-5, 1e12  # to match a figure beside it
_ALWAYS_PLAIN = 0.01


def significant(value: float, digits: int = 3, least: float = 1e-3) -> str:
    """A plain number to so many significant digits; very large and small ones as powers of ten."""
    if math.isinf(value):
        return "∞" if value > 0 else "\N{MINUS SIGN}∞"
    if value == 0:
        return "0"
    rounded = Decimal(f"{value:.{digits - 1}e}")
    text = f"{rounded:,f}" if least <= abs(float(rounded)) < 1e7 else scientific(value, digits)
    return text.replace("-", "\N{MINUS SIGN}")


def scientific(value: float, digits: int = 2) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def in_full(value: float, separator: str = ",") -> str:
    """A number with all the digits that it was typed with, up to ten: "1.5 × 10⁻⁵"."""
    text = f"{value:{separator}.10g}"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}" if exponent else text


class Yearly(float):
    """A frequency, in times a year. It reads as one wherever a probability could stand instead.

    Arithmetic gives a plain float: `like` puts the unit back.
    """

    __slots__ = ()


def like(model: float, value: float) -> float:
    """The value, in the unit of the model."""
    return Yearly(value) if isinstance(model, Yearly) else float(value)


def how_often(frequency: float) -> str:
    """ "once in 5 years", "once a year" or "2.5 times a year", to two digits at most."""
    if not frequency:
        return "never"
    years, times = (significant(x, 2).removesuffix(".0") for x in (1 / frequency, frequency))
    if "1" in (years, times):
        return "once a year"
    if frequency > 1:
        return "twice a year" if times == "2" else f"{times} times a year"
    return f"once in {years} years"


def one_in(probability: float) -> str:
    """ "1 in 1,000" or "3 in 10", to two digits."""
    if probability in (0, 1):
        return "always" if probability else "never"
    if probability > 0.1:
        out_of = 10 if round(probability, 1) == round(probability, 2) else 100
        return (
            chance(probability) if probability > 0.99 else f"{probability * out_of:.0f} in {out_of}"
        )
    return f"1 in {significant(1 / probability, 2)}"


def chance(probability: float, digits: int = 2) -> str:
    """ "4.5%" or "8.4 × 10⁻⁹". Only an impossible event is 0, and only a certain one 100%.
    A `Yearly` is "0.20 a year"."""
    if isinstance(probability, Yearly):
        return f"{significant(probability, digits, _SMALLEST_WRITTEN_OUT)} a year"
    if probability in (0, 1):
        return "100%" if probability else "0"
    if probability < _SMALLEST_PERCENTAGE:
        return scientific(probability, digits)
    if probability < 1 and float(f"{probability:.{digits - 1}e}") == 1:
        return "over 99.9%" if probability > 0.999 else f"{probability:.1%}"
    return f"{Decimal(f'{probability * 100:.{digits - 1}e}'):,f}%"


def in_one_notation(
    figures: Iterable[float],
    show: Callable[[float], str],
    digits: int | None = None,
    *,
    is_probability: bool = False,
) -> Callable[[float], str]:
    """`show`, for figures that a reader compares. Where it would mix plain numbers with powers of
    ten, those of one unit are all written out if that takes few zeros, and otherwise those below 1
    are powers. With no `digits`, each keeps those that it has."""
    # A notation holds over one stretch of sizes, so the extremes on each side of 1 tell all.
    sides: dict[tuple[bool, bool], list[float]] = {}
    for figure in figures:
        if 0 < abs(figure) < math.inf:
            sides.setdefault((isinstance(figure, Yearly), abs(figure) < 1), []).append(figure)
    ends = [end(own, key=abs) for own in sides.values() for end in (min, max)]
    if len({"×" in show(end) for end in ends}) < 2:
        return show
    # A round number on an axis may lie a last digit below its power of ten.
    least = _SMALLEST_WRITTEN_OUT * (1 - 1e-9)
    # A frequency of two digits has room for one more zero, so that 0.80 is not 8.0 × 10⁻¹.
    floors = {False: least, True: least / 10 if digits == 2 else least}
    tiny = {isinstance(x, Yearly) for x in ends if abs(x) < floors[isinstance(x, Yearly)]}
    # Nobody writes 12% as 1.2 × 10⁻¹. Beside such a likelihood, only the tiniest are powers.
    everyday = (x for x in ends if abs(x) >= _ALWAYS_PLAIN)
    wide = {isinstance(x, Yearly) for x in everyday if is_probability or isinstance(x, Yearly)}

    def told(figure: float) -> str:
        text, is_yearly = show(figure), isinstance(figure, Yearly)
        if not 0 < abs(figure) < _LARGEST_WRITTEN_OUT or "over" in text:
            return text
        rounded = Decimal(f"{figure:.{(digits or 10) - 1}e}")
        rounded = rounded if digits else rounded.normalize()
        unit = " a year" * text.endswith(" a year")
        plain_from = (floors[True] if is_yearly else least / 100) if is_yearly in wide else 1
        if is_yearly in tiny and abs(rounded) < plain_from:
            text = scientific(figure, len(rounded.as_tuple().digits)) + unit
        elif "×" in text:
            is_percentage = is_probability and not is_yearly
            text = f"{rounded.scaleb(2):,f}%" if is_percentage else f"{rounded:,f}{unit}"
        return text.replace("-", "\N{MINUS SIGN}")

    return told


def chance_among(figures: Iterable[float], digits: int = 2) -> Callable[[float], str]:
    """`chance`, in one notation for all these."""
    return in_one_notation(figures, lambda x: chance(x, digits), digits, is_probability=True)


def alike(*figures: float, digits: int = 2) -> list[str]:
    """As `chance`, for figures that stand side by side."""
    return list(map(chance_among(figures, digits), figures))


def comparable(*figures: float) -> list[str]:
    """For one sentence. Few can tell at a glance that 0.00087 a year is half of 0.0018 a year,
    so where one frequency is that rare, all are told as “once in 550 years”. Chances that
    would be powers of ten are told as “1 in 310,000”."""
    is_rare = any(figure < 0.000995 for figure in figures)
    if is_rare and all(isinstance(figure, Yearly) and figure > 1e-7 for figure in figures):
        return [how_often(figure) for figure in figures]
    told = alike(*figures)
    has_odds = all(not isinstance(x, Yearly) and 1.01e-7 < x <= 0.1 for x in figures)
    return list(map(one_in, figures)) if has_odds and "×" in "".join(told) else told


def range_ends(low: float, high: float, *beside: float) -> list[str]:
    """As `alike`. The high end matters more, so a tiny low end does not make it a power of ten."""
    least, words = (1e-6, "under 0.000001") if isinstance(low, Yearly) else (1e-5, "under 0.001%")
    if 0 < low < least and "×" not in chance(high):
        return [words, chance(high)]
    return alike(low, high, *beside)[:2]


def between(low: float, high: float) -> str:
    """ "0.88% to 37%", or "0.012 to 1.4 a year". Ends that read the same are "about 4.5%"."""
    if chance(low) == chance(high):
        return chance(low) if chance(low).startswith("over") else f"about {chance(low)}"
    start, end = range_ends(low, high)
    return f"{start.removesuffix(' a year')} to {end}"


def chance_with_odds(probability: float, *beside: float) -> str:
    """ "4.5%, about 1 in 22", where odds help; or "0.20 a year, about once in 5 years"."""
    if isinstance(probability, Yearly):
        is_rare = 1e-7 < probability < 0.95
        return chance(probability) + (f", about {how_often(probability)}" if is_rare else "")
    if not 1e-6 <= probability <= 0.35:
        return chance(probability)
    odds = float(f"{1 / probability:.1e}")
    return f"{alike(probability, *beside)[0]}, about 1 in {odds:,.0f}"


def share(fraction: float, decimals: int | None = None) -> str:
    """A part of a whole, such as an importance: "22%", "0.4%", "under 0.1%"."""
    if decimals is None:
        decimals = 0 if 0.0995 <= abs(fraction) <= 0.99 or fraction in (0, 1) else 1
    if 1e-12 < fraction < 0.0005:
        return "under 0.1%"
    if 0.9995 <= fraction < 1 - 1e-12:
        return "over 99.9%"
    return f"{fraction:z.{decimals}%}".replace("-", "\N{MINUS SIGN}")


def change(fraction: float) -> str:
    """A relative change with its sign: "+4.0%"."""
    if math.isinf(fraction):
        return "from 0"
    if fraction >= 9:
        return f"× {significant(1 + fraction, 2)}"
    text = f"{fraction:+z.1%}".replace("-", "\N{MINUS SIGN}")
    return "0%" if text == "+0.0%" else text


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 4, joiner: str = "and") -> str:
    """ "A, B and C", or "A, B, C and 5 more"."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(names[:-1])} {joiner} {names[-1]}" if len(names) > 1 else "".join(names)


def shortened(text: str, most: int) -> str:
    """One line of at most so many characters, free of control characters."""
    line = " ".join(
        "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text).split()
    )
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"


def local_time(moment: datetime) -> str:
    return f"{moment.astimezone():%d %b %Y, %H:%M}"


def file_name(title: str, suffix: str) -> str:
    stem = "-".join(re.findall(r"[^\W_]+", title.casefold()))[:60].rstrip("-")
    return f"{stem or 'study'}.{suffix}"


def money(amount: float, currency: str) -> str:
    figure = (
        f"{amount:,.0f}"
        if amount == round(amount)
        else f"{amount:,.2f}"
        if amount >= 0.01
        else significant(amount)
    )
    if currency in ("£", "$", "€", "¥"):
        return re.sub(r"(?=[\d∞])", currency, figure, count=1)  # after any minus sign
    return f"{figure} {currency}".strip()


def tick(value: float, *, is_probability: bool, among: Iterable[float] = ()) -> str:
    """A round number on a chart's axis, with every digit that tells it from its neighbours, and in
    one notation with them."""

    def alone(own: float) -> str:
        if own and not (1e-4 if is_probability else 1e-3) <= abs(own) < 1e9:
            digits = len(f"{abs(own):.8e}".split("e")[0].replace(".", "").rstrip("0"))
            return scientific(own, digits)
        return f"{own * 100:z.6g}%" if is_probability else f"{own:z,.9g}"

    told = in_one_notation([value, *among], alone, is_probability=is_probability)(value)
    return told.removeprefix("1 × ").replace("-", "\N{MINUS SIGN}")


# An import writes these of a cell with no single number, and the check finds them again.
LEFT_BLANK = "A cell with no single number was left blank, and kept in the event's note: "
IN_THE_FILE = " in the file: "
