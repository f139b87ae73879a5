"""Numbers and amounts of money, as people type them."""

import math
import re
from contextlib import suppress
from decimal import Decimal

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.IGNORECASE)
_GROUPING_SPACE = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
# One mark before three digits separates thousands in some countries, and decimals in others.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# Groups of three, or India's groups of two before the last three.
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<mark>[.,' ])(?:(?:\d{3}(?P=mark))*|(?:\d\d(?P=mark))+)\d{3})"
    r"(?:(?!(?P=mark))[.,](?P<decimals>\d+))?"
)
_AMOUNT = re.compile(
    r"(?P<before>[^\d+-]*?) ?(?P<figure>[+-]?[.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]?\d+)?)(?:[.,]-?)? ?"
    r"(?:(?P<size>thousand|million|billion|mio|mn|bn|k|m)(?![a-z]))? ?(?P<after>\D*)",
    re.IGNORECASE,
)
_POWERS = {"k": 3, "thousand": 3, "m": 6, "mn": 6, "mio": 6, "million": 6, "bn": 9, "billion": 9}
# Each currency's code, and what else people write for it. Listed, so that "60 mil" is not 60.
_CURRENCIES = {
    "EUR": "€ euro euros",
    "GBP": "£ pound pounds sterling",
    "USD": "$ us$ dollar dollars",
    "AUD": "$ a$ au$ dollar dollars",
    "CAD": "$ c$ ca$ dollar dollars",
    "HKD": "$ hk$ dollar dollars",
    "NZD": "$ nz$ dollar dollars",
    "SGD": "$ s$ dollar dollars",
    "MXN": "$ peso pesos",
    "BRL": "r$",
    "CHF": "fr fr. francs",
    "CNY": "¥ rmb yuan",
    "JPY": "¥ yen",
    "INR": "₹ rs rs. rupees",
    "KRW": "₩",
    "NGN": "₦",
    "PLN": "zł",
    "TRY": "₺ tl",
    "ZAR": "r rand",
    **dict.fromkeys(("DKK", "NOK", "SEK"), "kr kr."),
    **dict.fromkeys(("AED", "CZK", "EGP", "HUF", "IDR", "IRR", "MYR", "SAR", "THB"), ""),
}
_WRITE_AN_AMOUNT = "Write an amount, such as 60000, 60,000 or 60k."
_WRITE_A_NUMBER = "Write a number, such as 0.05, 5% or 1e-6."
_SIGNS = str.maketrans("−–‐‑﹣－％⁄∕", "------%//", "\u200b\u2060\u200e\u200f\ufeff")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯", "0123456789+--")
# After "× 10", a minus can only be an exponent's that was pasted without its raising.
_POWER = re.compile(
    r"(?:(?<=\d)\s?(?P<times>[×xX*·⋅∙])\s?|(?<![\w.,])(?<!\d\s))10\s?"
    r"(?:(?:\^|\*\*)\s?(?P<typed>[+-]?\d+|\([+-]?\d+\)|\{[+-]?\d+\})"
    r"|(?P<raised>[⁺⁻¯-]?[⁰¹²³⁴-⁹]+)|(?(times)(?P<fallen>-\d+)|(?!)))(?![.,]?[\d⁰¹²³⁴-⁹])"
)
_SPACED_EXPONENT = re.compile(r"(?<=\d)\s?[eE]\s?([+-])\s?(?=\d)")
_SHARES = {"%": -2, "percent": -2, "per cent": -2, "‰": -3}
_RATIO = re.compile(
    r"(?P<count>one|[1-9]\d{0,2}|0|\d{1,3}[.,]\d\d?)(?P<word> in | out of | ?[/:] ?)"
    r"(?P<total>(?!0).+)"
)
_TOTAL = re.compile(r"(?:(?:an?|one|(?P<figure>[\d.,]+)) )?(?P<word>[a-z]+)")
_TOTALS = {"ten": 1, "hundred": 2, "thousand": 3, "million": 6, "billion": 9}
_THOUSANDS = re.compile(
    r"(?<![\d.,])[1-9]\d{0,2}(?:([.,])\d{3}(?:\1\d{3})+|(?:,\d\d)+,\d{3}|[.,]000)\b"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T.*)?|\d\d?:\d\d:\d\d|\d\d?-[a-z]{3}|[a-z]{3}-\d\d")
_BLANK = re.compile(r"[-—―_]*|n/a|n\.\s?a\.?|na|not applicable")


def is_blank(text: str) -> bool:
    """Whether a cell says that it has nothing: empty, a dash or N/A.

    "None" and "nil" may mean zero, and #N/A is a formula that failed: they are not blanks.
    """
    return bool(_BLANK.fullmatch(text.translate(_SIGNS).strip().casefold()))


def plain_figures(text: str) -> str:
    """With a keyboard's signs, and each power of ten in E notation: `2.5×10⁻⁴/h` is `2.5e-4/h`."""

    def exponent(found: re.Match[str]) -> str:
        power = found["typed"] or found["raised"] or found["fallen"]
        return f"{'' if found['times'] else 1}e{power.translate(_LOWERED).strip('(){}')}"

    text = " ".join(text.translate(_SIGNS).split())
    return _SPACED_EXPONENT.sub(r"e\1", _POWER.sub(exponent, text))


def parse_number(text: str) -> float:
    """Read `0.05`, `0,05`, `5%`, `50‰`, `5E-02`, `5×10⁻²`, `1/20` or `1 in 20`.

    A ValueError's text is the mend.
    """
    if _NUMBER.fullmatch(text):
        return _scaled(text, 0, _WRITE_A_NUMBER)
    cleaned = plain_figures(text).casefold()
    if ratio := _RATIO.fullmatch(cleaned):
        return _ratio(ratio["count"], ratio["word"].strip(), parse_total(ratio["total"]))
    if _DATE.fullmatch(cleaned):
        raise ValueError(
            "That is a date or a time, which a spreadsheet makes of 1/20 or 1:20. Give the cell a "
            "number's format, and write 0.05 or “1 in 20”."
        )
    if cleaned.startswith(("%", "‰")):  # as in Turkish
        cleaned = cleaned[1:] + cleaned[0]
    share = next((sign for sign in _SHARES if cleaned.endswith(sign)), "")
    cleaned = _GROUPING_SPACE.sub("", cleaned.removesuffix(share).strip())
    if _TWO_WAYS.fullmatch(cleaned) and "," in cleaned:
        raise ValueError(_two_meanings(cleaned, share))
    return _scaled(cleaned, _SHARES.get(share, 0), _WRITE_A_NUMBER)


def parse_percentage(text: str) -> float:
    """A share, from a field in percent: `10`, `10%`, `100‰` and `1 in 10` are all 0.1."""
    return parse_number(text if names_its_share(text) else f"{text}%")


def names_its_share(text: str) -> bool:
    cleaned = plain_figures(text).casefold()
    has_sign = cleaned.endswith(tuple(_SHARES)) or cleaned.startswith(("%", "‰"))
    return has_sign or bool(_RATIO.fullmatch(cleaned))


def parse_total(text: str) -> float:
    """The n of “1 in n”: `1000`, `10,000`, `1e4` or `2 million`."""
    if (found := _TOTAL.fullmatch(text)) and found["word"] in _TOTALS:
        return parse_number(found["figure"] or "1") * 10.0 ** _TOTALS[found["word"]]
    figure = ungrouped(text)
    with suppress(ValueError):
        if re.fullmatch(r"[\d.,'’ e+-]+", figure) and (total := parse_amount(figure)) > 0:
            return total
    raise ValueError(_WRITE_A_NUMBER)


def ungrouped(text: str) -> str:
    """Nobody writes “10.000 years” for ten. But “2.500” could be either."""
    text = _THOUSANDS.sub(lambda found: re.sub("[.,]", "", found[0]), text)
    if re.search(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}\b", text):
        raise ValueError("Write it with no point between the thousands, or with fewer decimals.")
    return text


def _ratio(count_text: str, word: str, total: float) -> float:
    """A part of a whole, so that 24/7 is no number.

    As odds, 1:3 is a quarter and 50:50 a half. From 1:100 on, the two readings are within 1%.
    """
    count = 1.0 if count_text == "one" else parse_number(count_text)
    if count > total or not total:
        raise ValueError(_WRITE_A_NUMBER)
    if word == ":" and total < 100 * max(count, 1):
        part, whole, both = map(number_text, (count, total, count + total))
        raise ValueError(
            f"The colon could mean two things: write “{part} in {whole}”, or “{part} in {both}” "
            "if these are odds."
        )
    return count / total


def parse_amount(text: str, currency: str = "") -> float:
    """Read money: `60,000`, `£60k`, `60.000 EUR` or `1.234,50`. A ValueError's text is the mend.

    An amount in another currency than the study's `currency` is refused. Whatever `number_text`
    writes reads back the same, so a bare `1.234` has decimals; `reading_note` says so.
    """
    figure, size, sign = _amount_parts(text, currency)
    own = _codes(currency)
    if sign and currency and not _codes(sign) & own:
        raise ValueError(f"This study counts in {currency}, not {sign}: write it in {currency}.")
    if two_ways := _TWO_WAYS.fullmatch(figure):
        if size and two_ways[1] == ",":
            raise ValueError(_two_meanings(figure, size if len(size) == 1 else f" {size}"))
        if size or text.strip() == number_text(float(figure.replace(",", "."))):
            return _scaled(figure, _POWERS.get(size, 0), _WRITE_AN_AMOUNT)
    if grouped := _GROUPED.fullmatch(figure):
        figure = f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['decimals'] or 0}"
    return _scaled(figure, _POWERS.get(size, 0), _WRITE_AN_AMOUNT)


def currency_of(text: str) -> str:
    """The currency that a readable amount names: its code, or its sign if several share that."""
    sign = _amount_parts(text, "")[2]
    codes = _codes(sign)
    return codes.pop() if len(codes) == 1 else sign


def is_currency(unit: str) -> bool:
    return bool(_codes(unit))


def reading_note(text: str, value: float) -> str:
    """What to tell whoever typed `text`, if it was read as `value` but could mean another."""
    figure = text.strip()
    if not _TWO_WAYS.fullmatch(figure):
        return ""
    whole, decimal = re.sub("[.,]", "", figure), float(figure.replace(",", "."))
    if value == decimal:
        return f"“{figure}” is read as {number_text(value)}. If you meant {whole}, write that."
    return f"“{figure}” is read as {whole}." if "." in figure else ""


def _amount_parts(text: str, currency: str) -> tuple[str, str, str]:
    """The figure, the word for its size, and any currency but `currency` as that is spelt."""
    cleaned = plain_figures(text).replace("’", "'")
    if currency and not any(map(str.isdigit, currency)):
        # First, since it may hold a size: "60 k€" is 60 in a study that counts in k€.
        own = re.escape(currency)
        cleaned = re.sub(rf"^{own}|(?<![a-zA-Z]){own}$", "", cleaned).strip()
    if not (parts := _AMOUNT.fullmatch(cleaned)):
        raise ValueError(_WRITE_AN_AMOUNT)
    signs = [sign for end in ("before", "after") if (sign := parts[end].strip())]
    signs = [sign for sign in signs if sign.casefold() != currency.casefold()]
    if signs and not set.intersection(*map(_codes, signs)):
        raise ValueError(_WRITE_AN_AMOUNT)
    return parts["figure"], (parts["size"] or "").lower(), signs[-1] if signs else ""


def _codes(sign: str) -> set[str]:
    return {
        code
        for code, others in _CURRENCIES.items()
        if sign.casefold() in (code.casefold(), *others.split())
    }


def _two_meanings(figure: str, unit: str) -> str:
    """Neither of the two that it offers can be taken for the other."""
    whole, decimal = figure.replace(",", ""), number_text(float(figure.replace(",", ".")))
    return (
        f"The comma could mean two things: write {whole}{unit} if it separates thousands, or "
        f"{decimal}{unit} if it marks decimals."
    )


def _scaled(figure: str, power: int, mend: str) -> float:
    """In decimal arithmetic, so that 7% is the same number as 0.07."""
    figure = figure.replace(",", ".")
    if not _NUMBER.fullmatch(figure):
        raise ValueError(mend)
    exact = Decimal(figure)
    value = float(exact.scaleb(power) if power else exact)
    if not math.isfinite(value) or (value == 0 and exact != 0):
        raise ValueError("Write a number whose size is between 1e-300 and 1e300.")
    return value


def number_text(value: float | None) -> str:
    """The shortest text that reads back as the same number."""
    return "" if value is None else repr(float(value)).removesuffix(".0")


def whole_inverse(figure: float | None) -> int:
    """The n of “1 in n”, or 0 if there is none worth saying."""
    if not figure or not 1e-5 <= figure <= 0.5:
        return 0
    return round(1 / figure) if math.isclose(round(1 / figure) * figure, 1) else 0


def percent_text(value: float) -> str:
    return f"{(Decimal(repr(float(value))) * 100).normalize():f}%"
