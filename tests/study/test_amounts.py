import random
import re

import pytest

from riskcore.study.numbers import (
    currency_of,
    number_text,
    parse_amount,
    parse_number,
    reading_note,
)

TYPED = {
    60_000: "60000|60,000|£60,000|60k|60 K|60 000 EUR|60.000|60'000|60’000.-|60.000,-|EUR 60.000|"
    "60\u202f000 €|60k€|6e4|60 thousand|Rs. 60,000|US$60,000.00|60 000 kr|60000 euros|$60k USD",
    1234.5: "1.234,50|1,234.50|1 234,5|1'234.50|1234,50",
    1234: "1,234|1.234 €|1.234,00",
    1_500_000: "1.5m|1,5 Mio|£1.500m|1.500.000|1,500,000|15,00,000|1.5 million GBP|0.0015bn",
    100_000: "1,00,000|₹1,00,000",
    0.125: "0.125|0,125|.125|€.125",
    1.234: "1.234|1.2340",
    12.5: "12,5|12.50|12,50 €",
}


@pytest.mark.parametrize(("value", "texts"), TYPED.items())
def test_amounts_as_people_type_them(value, texts):
    assert {text: parse_amount(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), value
    )


@pytest.mark.parametrize(
    "text",
    ["", "k", "60 mil", "5%", "60-70k", "6,00,0", "1.234.5", "1,250m", "£60 EUR", "1e999", "6 0"],
)
def test_a_doubtful_amount_is_refused(text):
    with pytest.raises(ValueError, match=r"[Ww]rite"):
        parse_amount(text)


def test_a_stored_amount_survives_being_shown_and_read_back():
    rng = random.Random(1)
    for _ in range(5000):
        value = round(10 ** rng.uniform(-8, 20), rng.choice([0, 1, 2, 3, 3, 4, 30]))
        assert parse_amount(number_text(value), rng.choice(["", "EUR"])) == value


def test_another_currency_is_named():
    with pytest.raises(ValueError, match="counts in EUR, not £"):
        parse_amount("£60,000", "EUR")
    agreeing = {"£60": "GBP", "60 gbp": "£", "$60": "HKD", "60 xof": "XOF", "60 k€": "k€"}
    assert {parse_amount(*pair) for pair in agreeing.items()} == {60}
    assert list(map(currency_of, ["£6", "6 eur", "$6", "6k"])) == ["GBP", "EUR", "$", ""]


def test_the_advice_on_a_comma_cannot_mislead():
    with pytest.raises(ValueError, match="two things") as refusal:
        parse_number("60,000")
    assert re.findall(r"[\d.]*\d", str(refusal.value)) == ["60000", "60"]


def test_what_could_be_read_two_ways_has_a_note():
    assert reading_note("60.000", 60) == "“60.000” is read as 60. If you meant 60000, write that."
    assert reading_note("60.000", 60_000) == "“60.000” is read as 60000."
    assert not any(reading_note(t, parse_amount(t)) for t in ("0.125", "60.5", "60,000", "1.2340"))
