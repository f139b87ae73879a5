"""The verdict, in sentences, a table and a picture."""

import math
from collections.abc import Sequence
from contextlib import suppress

from riskcore.analysis.dimensions import is_unchecked
from riskcore.analysis.limit_units import Unit, judged_tops, parse_limit
from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.verdict import ON_LIMIT, Limits, Verdict, band
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Picture
from riskcore.content.tables import Table
from riskcore.content.wording import Yearly, alike, between, chance, like, share, significant
from riskcore.drawing.limits import range_against_limits
from riskcore.tree.diagram import Floats

# The range runs from 5% to 95%, so with more than this beyond a limit, it crosses that limit.
_TAIL, _ABOUT_HALF, _MOST = 0.05, 0.4, 0.6
_FINEST_CHANCE, _RAREST_IN_WORDS = 0.001, 2e-7
NO_SPREAD = "The inputs are fixed, so the verdict takes no account of any doubt about them."


def _plain(value: float, digits: int = 3) -> str:
    text = significant(value, digits)
    return text.rstrip("0").removesuffix(".") if "." in text and "×" not in text else text


def spoken(limit: float) -> str:
    """ "once in 100 years" or "1 in 1,000". What was stated is kept to three digits."""
    if limit < _RAREST_IN_WORDS:
        return chance(limit, 3).replace(".00 ", " ")
    if not isinstance(limit, Yearly):
        return f"1 in {_plain(1 / limit)}" if limit <= 0.1 else f"{_plain(100 * limit)}%"
    if times := {"1": "once", "2": "twice"}.get(_plain(limit)):
        return f"{times} a year"
    return f"once in {_plain(1 / limit)} years" if limit < 1 else f"{_plain(limit)} times a year"


def as_stated(limit: float, unit: Unit) -> str:
    """The frequency that a chance was worked out from, if any: 1 in 50.5 is “once in 50 years”."""
    if not (unit.years and _RAREST_IN_WORDS <= limit < 1):
        return ""
    words = spoken(Yearly(-math.log1p(-limit) / unit.years))
    with suppress(ValueError):
        if math.isclose(parse_limit(words, unit), limit, rel_tol=1e-9):
            return words
    return ""


def as_entered(figure: float, unit: Unit) -> str:
    """The words that give just this figure. Blank if those would round it."""
    words = spoken(Yearly(figure) if unit.kind == "frequency" else figure)
    with suppress(ValueError):
        if math.isclose(parse_limit(words, unit), figure, rel_tol=1e-12):
            return words
    return "" if unit.kind == "frequency" else as_stated(figure, unit)


def limit_words(analysis: Analysis, limit: float) -> str:
    """As it was entered, wherever a limit is named."""
    return as_stated(limit, Unit.of(analysis.quantified)) or spoken(limit)


def in_terms_of(analysis: Analysis, figure: float, limits: Sequence[float]) -> str:
    """ "once in 12 years", to set beside limits in such words. It has the digits that keep it on
    its own side of each. Blank where the figure's own notation is theirs."""
    unit = Unit.of(analysis.quantified)

    def rate(value: float) -> float:
        if unit.years and max(figure, value) < 1 and as_stated(limits[0], unit):
            return Yearly(-math.log1p(-value) / unit.years)
        return value

    if figure <= 0 or " in " not in limit_words(analysis, limits[0]):
        return ""
    own, others = rate(figure), [rate(limit) for limit in limits]
    for digits in (2, 3):
        rounded = like(own, 1 / float(f"{1 / own:.{digits}g}"))
        if " in " in (words := spoken(rounded)) and all(
            words != spoken(other) and (rounded < other) == (own < other) for other in others
        ):
            return words
    return ""


def beside_limits(analysis: Analysis, figure: float, limits: Sequence[float]) -> str:
    """ "0.083 a year (about once in 12 years)"."""
    words = in_terms_of(analysis, figure, limits)
    return chance(figure) + f" (about {words})" * bool(words)


def _with_span(analysis: Analysis, limit: float) -> str:
    """A frequency names its own time."""
    return as_stated(limit, Unit.of(analysis.quantified)) or spoken(limit) + _span(analysis)


def _bare(limit: float) -> str:
    """ "0.01 a year": a limit is exact, so noughts after it say nothing."""
    return next(
        chance(limit, n) for n in (1, 2, 3) if float(f"{limit:.{n}g}") == float(f"{limit:.3g}")
    )


def _span(analysis: Analysis) -> str:
    unit = Unit.of(analysis.quantified)
    return f" {unit}" if unit.period or unit.kind == "on demand" else ""


def _named(stated: Limits) -> list[tuple[str, float]]:
    both = (("tolerable", stated.tolerable), ("acceptable", stated.acceptable))
    return [(name, limit) for name, limit in both if limit is not None]


def said_back(analysis: Analysis, stated: Limits) -> str:
    return " ".join(
        f"{name.capitalize()}: up to {_with_span(analysis, limit)} ({_bare(limit)})."
        for name, limit in _named(stated)
    )


def headline(found: Verdict) -> str:
    """The figure alone decides the band, so the headline says when its range tells otherwise."""
    state = found.band or "above the acceptable limit"
    over_tolerable = found.chance_above_tolerable or 0
    over_acceptable = found.chance_above_acceptable or 0
    # What else the risk could be, the gravest first.
    above = "above the tolerable limit"
    rivals = {
        "intolerable": {"within the tolerable limit": 1 - over_tolerable},
        "tolerable": {above: over_tolerable},
        "acceptable": {above: over_tolerable, "above the acceptable limit": over_acceptable},
        None: {"within it": 1 - over_acceptable},
    }[found.band]
    for least, lead, doubted in (
        (_MOST, "In doubt: the", "most of its range is"),
        (_ABOUT_HALF, "Borderline: the", "about half of its range is"),
        (_TAIL, "The", "the true risk could be"),
    ):
        for other in (other for other, doubt in rivals.items() if doubt > least):
            return f"{lead} estimate is {state}, but {doubted} {other}."
    return f"The risk is {state}."


def _against(figure: float, limit: float) -> str:
    if figure <= limit * ON_LIMIT:
        return "exactly on" if figure * ON_LIMIT >= limit else "within"
    ratio = figure / limit
    if ratio < 1.15:  # beyond that, “63% above” a limit of 2.5% could be read as a sum
        return f"{share(ratio - 1)} above" if ratio > 1.001 else "just above"
    return f"{_plain(ratio, 2)} times"


def told_apart(figure: float, stated: Limits, beside: Sequence[float] = ()) -> str:
    """With enough digits that a figure does not read the same as a limit that it is not on, and
    in the notation of those `beside` it."""
    others = [x for _, x in _named(stated) if not math.isclose(x, figure, rel_tol=ON_LIMIT - 1)]
    enough = (n for n in range(2, 7) if all(chance(figure, n) != chance(x, n) for x in others))
    return alike(figure, *beside, digits=next(enough, 6))[0]


def against_limits(analysis: Analysis, stated: Limits) -> list[str]:
    figure, lines = analysis.figure, list[str]()
    at = told_apart(figure, stated) + _span(analysis)
    if words := in_terms_of(analysis, figure, [limit for _, limit in _named(stated)]):
        at += f", about {words}"
    opening = f"At {at}, {quoted(analysis.top)}"
    for name, limit in _named(stated):
        subject, place = "It" if lines else opening, _against(figure, limit)
        tie = ", which counts as within" * (place == "exactly on")
        words = limit_words(analysis, limit)
        words += f" ({chance(limit, 3)}{_span(analysis)})" * (words != spoken(limit))
        lines.append(f"{subject} is {place} the {name} limit of {words}{tie}.")
    if band(stated, figure) is None:
        lines.append("No tolerable limit was stated.")
    return lines


def _sampled(fraction: float, draws: int) -> str:
    """Draws never show that something is impossible. With none of n beyond a limit, the chance is
    under 3/n with 95% confidence (the rule of three)."""
    least = max(_FINEST_CHANCE, math.ceil(3000 / draws) / 1000)
    if least <= fraction <= 1 - least:
        return share(fraction)
    if fraction * draws >= 0.5 and (1 - fraction) * draws >= 0.5 and least > _FINEST_CHANCE:
        return f"roughly {share(fraction)}"
    if least >= 0.5:
        return "unknown from so few draws"
    return f"under {share(least)}" if fraction < 0.5 else f"over {100 - 100 * least:g}%"


def _chances(found: Verdict) -> list[tuple[str, float]]:
    both = {"tolerable": found.chance_above_tolerable, "acceptable": found.chance_above_acceptable}
    return [(name, above) for name, above in both.items() if above is not None]


def chances(found: Verdict) -> list[str]:
    if not found.draws:
        return [NO_SPREAD]
    (name, first), *rest = ((n, _sampled(above, found.draws)) for n, above in _chances(found))
    more = "".join(f" The chance that it is above the {other} limit is {x}." for other, x in rest)
    return [f"The chance that it is really above the {name} limit is {first}.{more}"]


def still_above(draws: Floats | None, name: str, limit: float) -> str:
    """Of a limit that the estimate would meet. Blank with no draws."""
    if draws is None:
        return ""
    above = float((draws > limit * ON_LIMIT).mean())
    lead, size = "But the" if above > _TAIL else "The", _sampled(above, len(draws))
    return f"{lead} chance that the true risk is then still above the {name} limit is {size}."


def unchecked(analysis: Analysis) -> list[str]:
    text = (
        "The estimate may be too low: this tree is too large to check fully for causes that must "
        "occur together and have no duration, which count as nothing."
    )
    return [text] * is_unchecked(analysis.quantified)


def _cautions(analysis: Analysis, found: Verdict) -> list[str]:
    lines = unchecked(analysis)
    if (count := len(judged_tops(analysis.study))) > 1:
        lines.append(f"This judges one of {count:,} top events alone, and not their sum.")
    if analysis.method != "exact":
        exact = analysis.figure_by("exact")
        if (own := band(found.limits, exact)) != found.band:
            state = own or "above the limit"
            lines.append(f"That is an approximation. The exact {chance(exact, 3)} is {state}.")
    return lines


def reasons(analysis: Analysis, found: Verdict) -> list[str]:
    against = " ".join(against_limits(analysis, found.limits))
    return [against, *chances(found), *_cautions(analysis, found)]


def limit_table(analysis: Analysis, found: Verdict) -> Table:
    above = {n: _sampled(x, found.draws) if found.draws else "No range" for n, x in _chances(found)}
    return Table(
        "The stated limits",
        [
            ("Limit", "text"),
            ("In words", "text"),
            ("Value", "probability"),
            ("Chance of being above it", "text"),
        ],
        [
            [
                name.capitalize(),
                _with_span(analysis, limit),
                limit,
                above[name],
            ]
            for name, limit in _named(found.limits)
        ],
    )


def picture(analysis: Analysis, found: Verdict) -> Picture:
    own, stated = result_range(analysis), found.limits
    unit = "Times a year" if analysis.has_frequency else f"Probability{_span(analysis)}"
    names = [
        *(["Acceptable"] if stated.acceptable else []),
        *(["Tolerable", "Intolerable"] if stated.tolerable else ["Above the limit"]),
    ]
    ends = (own.p5, own.p95) if own else None
    # An end that is written “under 0.001%” does not make the estimate a power of ten.
    beside = ends[1:] if ends and between(*ends).startswith("under") else ends
    return range_against_limits(
        (analysis.figure, told_apart(analysis.figure, stated, beside or ())),
        ends,
        [(limit, limit_words(analysis, limit)) for _, limit in reversed(_named(stated))],
        names,
        unit + "; the bar holds nine chances in ten" * bool(own),
        " ".join([headline(found), *against_limits(analysis, stated)]),
    )
