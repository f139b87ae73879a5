"""Known questions and their answers as rows of text, and back. Nobody types an id."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from riskcore.content.headings import KIND_NAMES
from riskcore.content.wording import shortened
from riskcore.elicitation.questions import figure_text
from riskcore.sheets.cells import Row, clean
from riskcore.study import edits, quantiles
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.model import Event, InNumbers, Item, Kind, Study
from riskcore.study.numbers import names_its_share, reading_note
from riskcore.study.spoken import names_a_time
from riskcore.workshop import numbers

KINDS = {kind: name for kind, name in KIND_NAMES.items() if kind} | {"quantity": "A quantity"}
WORDS, NUMBERS, WIDE, NARROW = "Words", "Numbers", "By factors", "By amounts"


def _asks(asked: Item | Event) -> tuple[Kind, InNumbers]:
    if isinstance(asked, Event):
        return asked.implied_kind, InNumbers()
    if asked.kind == "quantity":
        return "", InNumbers(is_quantity=True, unit=asked.unit, is_log=asked.is_log)
    return asked.kind, InNumbers()


def text_of(asked: Item | Event, value: float | None) -> str:
    """As people say it, where that loses nothing."""
    kind, asks = _asks(asked)
    if value is None or not kind:
        return "" if value is None else f"{value:.10g}"
    if kind == "on-demand" and 0.1 < value <= 0.5 and math.isclose(1 / value, round(1 / value)):
        return f"1 in {1 / value:.0f}"
    with suppress(ValueError):
        if math.isclose(numbers.parse(said := figure_text(value, kind), kind, asks), value):
            return said
    return f"{value:.6g}" + " a year" * (kind == "occurs")


def value_of(asked: Item | Event, text: str, notes: list[str]) -> float:
    kind, asks = _asks(asked)
    try:
        value = numbers.parse(text, kind, asks)
    except ValueError as error:
        mend = str(error)
        if kind != "occurs" and names_a_time(text):
            mend = "That says how often, and the question is of another kind."
        elif not asks.is_quantity and kind != "occurs" and "two things" not in mend:
            mend = "Write it like “1 in 50” or “2%”."
        raise StudyError.of(f"“{text}” cannot be read.", mend) from None
    if doubt := reading_note(text, value):
        notes.append(doubt)
    elif kind == "occurs" and not names_a_time(text) and value > 0:
        notes.append(f"“{text}” is read as {figure_text(value, kind)}.")
    return value


def question_row(item: Item) -> dict[str, str]:
    is_quantity = item.kind == "quantity"
    return {
        "id": item.id,
        "description": item.name,
        "truth": text_of(item, item.truth),
        "source": item.source,
        "kind": KINDS[item.kind],
        "unit": item.unit,
        "asked": NUMBERS if is_quantity or item.in_numbers else WORDS,
        "spread": (WIDE if item.is_log else NARROW) * is_quantity,
        "note": item.note,
    }


def _kind(row: Row) -> str:
    """Left blank, it is told from the known answer and the unit."""
    if chosen := next((k for k, name in KINDS.items() if name == row.text("kind")), ""):
        return chosen
    truth = row.text("truth")
    if row.text("unit"):
        return "quantity"
    if not truth or names_a_time(truth):
        return "occurs"
    if names_its_share(truth) or " in " in truth or " out of " in truth:
        return "on-demand"
    mend = "Choose its kind, give a unit, or write it like “twice a year” or “1 in 50”."
    raise StudyError.of(f"“{truth}” could be a frequency, a chance or a quantity.", mend)


def _item(row: Row, old: Item, is_new: bool, notes: list[str]) -> Item:
    """A cell that reads as it did keeps its exact value."""
    was = {} if is_new else {key: clean(text) for key, text in question_row(old).items()}
    changed = {key for key in question_row(old) if row.text(key) != was.get(key)}
    if not row.text("description"):
        raise StudyError.of("The question has no text.", "Type it, or delete the row.")
    fields: dict[str, Any] = {
        key: row.text(key) for key in ("description", "source", "unit", "note") if key in changed
    }
    kind = _kind(row)
    if kind != "quantity" and row.text("unit") and changed & {"unit", "kind"}:
        raise StudyError.of("Only a quantity has a unit.", "Clear it, or choose “A quantity”.")
    if old.unit and changed & {"unit", "truth"} == {"unit"} and row.text("truth"):
        said = f"{row.text('truth')} {row.text('unit')}".strip()
        notes.append(f"Nothing is converted: the known answer now reads {said}.")
    if changed & {"asked", "kind"}:
        if kind == "quantity" and row.text("asked") == WORDS:
            notes.append("A quantity is always asked in numbers.")
        fields["in_numbers"] = row.text("asked") == NUMBERS
    if changed & {"spread", "kind"}:
        fields["background"] = "log" * (kind == "quantity" and row.text("spread") == WIDE)
    item = old.but(kind=kind, **fields)
    if changed & {"truth", "kind"}:
        text = row.text("truth")
        item = item.but(truth=value_of(item, text, notes) if text else None)
    if item.truth is not None and (why := quantiles.fault(item, [item.truth])):
        why = "Ask about something that has happened." if item.truth == 0 else why
        raise StudyError.of(f"The known answer cannot be {row.text('truth')}.", why)
    return item


def with_questions(study: Study, rows: Sequence[Row], notes: list[str]) -> Study:
    """A question is known by its text first, so that a list sorted and pasted back keeps each
    answer with its own question. Any other text in an old row is that question, reworded."""
    old = {item.id: item for item in study.items}
    uses = Counter(clean(item.name) for item in study.items)
    by_text = {clean(i.name): i.id for i in study.items if uses[clean(i.name)] == 1}
    keys = [by_text.pop(row.text("description"), "") for row in rows]
    answered = {*study.ratings, *(row.item for row in study.estimates)}
    taken, items, problems = edits.taken_ids(study), [], list[Problem]()
    for place, row in enumerate(rows):
        if not keys[place] and row.text("id") in old and row.text("id") not in keys:
            keys[place] = key = row.text("id")
            if key in answered and row.text("description") != clean(old[key].name):
                notes.append(
                    f"“{shortened(old[key].name, 60)}” was reworded, and keeps its answers. If it "
                    "is another question now, delete its row and add a new one."
                )
        taken.append(key := keys[place] or edits.free_id("K", taken))
        try:
            items.append(_item(row, old.get(key) or Item(id=key), key not in old, notes))
        except StudyError as error:
            problems += [Problem(p.message, p.mend, place=row.place) for p in error.problems]
    refuse(problems)
    return edits.with_items(study, items)


def level_names(study: Study) -> dict[str, int]:
    """Each heading's place in an answer, in the order of asking."""
    if study.levels == Study.model_fields["levels"].default:
        return numbers.FIELDS
    return {f"{level:g}% point": place for place, level in enumerate(study.levels)}


def number_cells(study: Study, asked: Item | Event, values: Sequence[float]) -> dict[str, str]:
    places = level_names(study).items()
    return {name: text_of(asked, values[place]) if values else "" for name, place in places}


def numbers_of(
    study: Study,
    asked: Item | Event,
    cells: Mapping[str, str],
    before: Sequence[float],
    notes: list[str],
) -> list[float] | None:
    """None for a blank row, which is no answer."""
    places, was = level_names(study), number_cells(study, asked, before)
    if not any(cells[name] for name in places):
        return None
    if lacking := [name for name in places if not cells[name]]:
        raise StudyError.of(f"“{lacking[0]}” is blank.", "Give every number, or none.")
    values = [
        before[place] if cells[name] == was[name] else value_of(asked, cells[name], notes)
        for name, place in sorted(places.items(), key=lambda pair: pair[1])
    ]
    if why := quantiles.fault(asked, values):
        is_turned = _asks(asked)[0] == "occurs" and values[0] > values[-1]
        raise StudyError.of(why, "The lowest is the rarest." * is_turned)
    return values
