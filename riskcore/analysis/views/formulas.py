"""The steps from ratings to a probability, as LaTeX with the numbers filled in.

Only numbers go into a formula, never users' text.
"""

import math
from collections.abc import Iterable

from riskcore.elicitation import fuzzy
from riskcore.elicitation.panel import Estimate
from riskcore.study.model import Settings

_TERMS_IN_LINE = 3


def _corners(values: Iterable[float], form: str = ".4g") -> str:
    return "(" + r",\ ".join(f"{value:{form}}" for value in values) + ")"


def _lines(*lines: str) -> str:
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"


def consensus(estimate: Estimate, settings: Settings, rater: int) -> str:
    """AA, RA and CC for one rater."""
    average, relative = estimate.average_agreement, estimate.relative_agreement
    others = [value for other, value in enumerate(estimate.similarity[rater]) if other != rater]
    mean = rf"\frac{{{sum(others):.4f}}}{{{len(others)}}} = " if others else ""
    ratio = rf"\frac{{{average[rater]:.4f}}}{{{average.sum():.4f}}} = " if average.sum() else ""
    beta = settings.relaxation
    return _lines(
        rf"AA &= \text{{mean similarity to the others}} = {mean}{average[rater]:.4f}",
        rf"RA &= \frac{{AA}}{{\sum AA}} = {ratio}{relative[rater]:.4f}",
        rf"CC &= \beta\,w + (1-\beta)\,RA = {beta:g} \times {estimate.weights[rater]:.4f} + "
        rf"{1 - beta:g} \times {relative[rater]:.4f} = {estimate.shares[rater]:.4f}",
    )


def aggregate(estimate: Estimate, settings: Settings) -> str:
    symbol = "w" if settings.aggregation == "linear-pool" else "CC"
    terms = [
        rf"{share:.4f}\,{_corners(opinion)}"
        for share, opinion in zip(estimate.shares, estimate.opinions, strict=True)
    ]
    sums = [
        " + ".join(terms[at : at + _TERMS_IN_LINE]) for at in range(0, len(terms), _TERMS_IN_LINE)
    ]
    return _lines(
        rf"A = \textstyle\sum {symbol}_j A_j &= {sums[0]}",
        *(rf"&\quad + {line}" for line in sums[1:]),
        f"&= {_corners(estimate.aggregate, '.4f')}",
    )


def score(estimate: Estimate, settings: Settings) -> str:
    a, b, c, d = (f"{corner:.4f}" for corner in fuzzy.as_trapezoid(estimate.aggregate))
    result = f"{estimate.score:.4f}"
    if settings.defuzzification == "max-min":
        left, right = (f"{side:.4f}" for side in fuzzy.max_min_sides(estimate.aggregate))
        return _lines(
            rf"\text{{right}} &= \frac{{{d}}}{{1 + {d} - {c}}} = {right} \qquad "
            rf"\text{{left}} = \frac{{1 - {a}}}{{1 + {b} - {a}}} = {left}",
            rf"s &= \frac{{\text{{right}} + 1 - \text{{left}}}}{{2}} = "
            rf"\frac{{{right} + 1 - {left}}}{{2}} = {result}",
        )
    if len(estimate.aggregate) == 3:
        return rf"s = \frac{{a + b + c}}{{3}} = \frac{{{a} + {b} + {d}}}{{3}} = {result}"
    if a == d:
        return f"s = {result}"
    return _lines(
        r"s &= \frac{(c + d)^2 - cd - (a + b)^2 + ab}{3\,(c + d - a - b)}",
        rf"&= \frac{{({c} + {d})^2 - {c} \times {d} - ({a} + {b})^2 + {a} \times {b}}}"
        rf"{{3\,({c} + {d} - {a} - {b})}} = {result}",
    )


def probability(estimate: Estimate) -> str:
    exponent = float(fuzzy.onisawa_exponent(estimate.score))
    if math.isinf(exponent):
        return r"s = 0 \quad\Rightarrow\quad P = 0"
    mantissa, power = f"{estimate.figure:.3e}".split("e")
    constant, crisp = fuzzy.ONISAWA_CONSTANT, f"{estimate.score:.4f}"
    return (
        rf"K = {constant}\,\sqrt[3]{{\frac{{1 - s}}{{s}}}} = "
        rf"{constant}\,\sqrt[3]{{\frac{{1 - {crisp}}}{{{crisp}}}}}"
        rf" = {exponent:.4f} \qquad P = 10^{{-K}} = {mantissa} \times 10^{{{int(power)}}}"
    )
