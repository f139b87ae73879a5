"""Numbers as people type them."""

import math
import re
from decimal import Decimal

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?", re.IGNORECASE)
_GROUPING_SPACE = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str) -> float:
    """Read `0.05`, `.05`, `0,05`, `5%` or `5E-02`. A ValueError's text is the mend."""
    cleaned = text.strip().replace("\N{MINUS SIGN}", "-")
    is_percentage = cleaned.endswith("%")
    cleaned = _GROUPING_SPACE.sub("", cleaned.removesuffix("%").strip())
    if _THOUSANDS.fullmatch(cleaned):
        whole, decimal = cleaned.replace(",", ""), cleaned.replace(",", ".")
        raise ValueError(f"The comma could mean two things: write {whole} or {decimal}.")
    cleaned = cleaned.replace(",", ".")
    if not _NUMBER.fullmatch(cleaned):
        raise ValueError("Write a number, such as 0.05, 5% or 1e-6.")
    exact = Decimal(cleaned)
    value = float(exact / 100 if is_percentage else exact)
    if not math.isfinite(value) or (value == 0 and exact != 0):
        raise ValueError("Write a number whose size is between 1e-300 and 1e300.")
    return value


def number_text(value: float | None) -> str:
    """The shortest text that reads back as the same number."""
    return "" if value is None else repr(float(value)).removesuffix(".0")


def percent_text(value: float) -> str:
    return f"{(Decimal(repr(float(value))) * 100).normalize():f}%"
