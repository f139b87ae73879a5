"""Measures and scenarios."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from riskcore.content.wording import listed
from riskcore.formats.recognition.measures_sheet import share_taken_off
from riskcore.formats.tables.amounts import with_plain_amounts
from riskcore.sheets import records
from riskcore.sheets.cells import Grid, Names, Row, Sheet, as_sheet, is_number
from riskcore.sheets.events import join_ids, split_ids
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.sheets.table_format import TableFormat, has_spaced_ids, read_record
from riskcore.study.edits import with_settings
from riskcore.study.errors import Problem, StudyError, refuse, suggest
from riskcore.study.model import Change, Measure, Scenario, Study
from riskcore.study.names import namesakes
from riskcore.study.numbers import (
    currency_of,
    is_currency,
    names_its_share,
    number_text,
    parse_amount,
    percent_text,
)
from riskcore.study.spoken import parse_chance

# A spreadsheet's date comes with a time.
_MIDNIGHT = re.compile(r"(?<=^\d{4}-\d\d-\d\d)[T ]00:00(:00)?$")
_HEADINGS = {
    "id": ("no", "no.", "nr", "#", "ref"),
    "description": ("measure", "action", "improvement", "option", "control", "recommendation"),
    "cost": (
        *(
            f"{name} {form.format(unit) if unit else ''}"
            for name in ("cost", "costs", "price", "estimated cost", "cost estimate")
            for form in ("({})", "[{}]", "{}", "in {}")
            for unit in ("", *"£€$", "GBP", "EUR", "USD")
        ),
    ),
    "reductions": tuple(
        f"{name} {unit}"
        for name in ("reduction", "risk reduction", "effect", "expected effect")
        for unit in ("", "%", "(%)")
    ),
    "acts_on": (
        *("acts on", "applies to", "addresses", "affects", "cause", "causes"),
        *("against", "helps against", "protects against", "guards against"),
    ),
    "due": ("by when", "due date", "deadline"),
    "note": ("notes",),
    "owner": ("owners",),
}


def _shares(row: Row, column: str, ids: Names, example: str) -> dict[str, float]:
    found: dict[str, float] = {}
    for part in filter(None, map(str.strip, row.text(column).split(";"))):
        name, _, amount = (text.strip() for text in part.rpartition("="))
        if not name or ids(name) in found:
            raise row.refusal(column, f"Name each {example}.")
        found[ids(name)] = row.but({column: amount}).required_number(column)
    return found


def read_measure(row: Row, events: Names) -> Measure:
    return Measure(
        id=row.required("id"),
        description=row.text("description"),
        owner=row.text("owner"),
        cost=row.required_number("cost"),
        reductions=_shares(row, "reductions", events, "event once, as in BE1=60%; BE2=25%"),
        note=row.text("note"),
        due=_MIDNIGHT.sub("", row.text("due")),
        barrier_on=tuple(split_ids(row, "barrier_on", events)),
        barrier_fails=row.parsed("barrier_fails", parse_chance),
        mitigations=_shares(row, "mitigations", Names(()), "question once, as in Q1=50%"),
    )


def _write_measures(study: Study) -> Iterator[dict[str, Any]]:
    def shares(found: Mapping[str, float]) -> str:
        return "; ".join(f"{name}={percent_text(share)}" for name, share in found.items())

    is_spaced = bool(study.measures) and has_spaced_ids(study)
    for measure in study.measures:
        yield dict(measure) | {
            "reductions": shares(measure.reductions),
            "barrier_on": join_ids(measure.barrier_on, among_spaced=is_spaced),
            "mitigations": shares(measure.mitigations),
        }


def is_like_measures(grid: Grid) -> bool:
    return {"cost", "reductions"} <= set(as_sheet(grid, MEASURES.spellings(), []).columns)


def _with_causes(row: Row, study: Study, worded: dict[str, float], ledger: Ledger) -> Row:
    """People keep the causes in one column, by id or by name, and the reduction in the next."""
    if "=" in row.peek("reductions") or not row.peek("reductions"):
        return row
    if not row.peek("acts_on"):
        mend = "Give it in a column headed “Acts on”, or choose that above one on the Import view."
        raise StudyError.of("This measure names no cause.", mend, place=row.place)
    problems = list[Problem]()  # so that one upload tells of all the row's faults
    try:
        share = share_taken_off(text := row.text("reductions"))
        if share > 1 and "%" in row.headings.get("reductions", "") and "%" not in text:
            share /= 100
        if not 0 <= share <= 1:
            raise ValueError("Write a share from 0% to 100%, with its % sign; or “factor 5”.")
        worded[text] = share
    except ValueError as error:
        problems += row.refusal("reductions", str(error)).problems
    ids, names = Names(e.id for e in study.events), Names(e.name for e in study.events)
    text, found = row.text("acts_on"), list[str]()
    parts = [text] if text in ids or text in names else re.split("[;,\n]", text)
    for part in filter(None, map(str.strip, parts)):
        meant = (
            [ids(part)] if part in ids else [e.id for e in study.events if e.name == names(part)]
        )
        if not meant and len(near := namesakes(study, part)) == 1:
            meant = [near[0].id]
            message = f"{quoted([part])} was taken for {quoted([near[0].name])}."
            ledger.tell(row.place, message, "If it is another cause, change the measure.")
        if len(meant) != 1:
            mend = suggest(part, names.known, "Give the cause's id, or its whole name.")
            mend = "Several causes have that name: give the id." if meant else mend
            problems += row.but({"acts_on": part}).refusal("acts_on", mend).problems
        elif any(event.gate for event in study.events if event.id == meant[0]):
            mend = "That has causes of its own: name those that the measure acts on."
            problems += row.but({"acts_on": part}).refusal("acts_on", mend).problems
        found += meant
    refuse(problems)
    return row.but({"reductions": "; ".join(f"{cause}={number_text(share)}" for cause in found)})


def _say_effects(worded: Mapping[str, float], heading: str, place: str, ledger: Ledger) -> None:
    """Under “Effect”, 0.2 may as well be what is left; under “%”, it may be 0.2%."""
    is_sure = "reduc" in heading.casefold() and "%" not in heading
    said: dict[bool, list[str]] = {}
    for text, share in worded.items():
        is_stated = names_its_share(text) and "%" in text and text[0].isdigit()
        if not is_number(text) or not (is_sure or is_stated):
            said.setdefault(is_number(text), []).append(f"“{text}” takes off {100 * share:.4g}%")
    for is_doubtful, readings in said.items():
        ledger.tell(
            place,
            f"As “{heading}” was read, {listed(readings, 20)}.",
            "If that is not meant, head the column “Reduction”, and write the share taken off "
            "with its % sign.",
            is_harmless=not is_doubtful,
        )


def _with_currency(study: Study, sheet: Sheet, place: str, ledger: Ledger) -> Study:
    """A study that has none takes the one in the costs' heading, or else in their cells."""
    heading = " ".join(unicodedata.normalize("NFKC", sheet.headings.get("cost", "")).split())
    unit = re.sub(r"^(?:.*[(\[]|(?:[^\W\d]+ )+|\w+)|[)\]]$", "", heading).strip()
    texts = [row.peek("cost") for row in sheet.rows]
    if is_currency(unit):
        texts.insert(0, f"1 {unit}")
        try:
            parse_amount(texts[0], study.settings.currency)
        except ValueError as error:
            ledger.problems.append(Problem(f"The costs are in {unit}.", str(error), place=place))
    elif re.search(r"[(\[£€$]", heading):
        message = f"The costs were read as they stand, with no unit from “{heading}”."
        ledger.tell(place, message, "Write each amount in full, or set the study's currency.")
    for text in filter(None, texts):
        with suppress(ValueError):
            if not study.settings.currency and is_currency(named := currency_of(text)):
                ledger.tell(place, f"The study's currency was set to {named}.", is_harmless=True)
                return with_settings(study, currency=named)
    return study


def _read_measures(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    ids = Names(event.id for event in study.events)
    place = ledger.places["measures", ""]
    if sheet.rows and "cost" not in sheet.columns:
        mend = "Head one so, with its amounts in full, or choose it on the Import view."
        ledger.problems.append(Problem("No column is headed “cost”.", mend, place=place))
        return study
    study = _with_currency(study, sheet, place, ledger)
    rows = with_plain_amounts(sheet.rows, "cost", study.settings.currency, place, ledger)
    worded: dict[str, float] = {}
    measures = ledger.each(
        rows, lambda row: read_measure(_with_causes(row, study, worded, ledger), ids)
    )
    if idle := [row for row in rows if row.peek("acts_on") and not row.peek("reductions")]:
        names = quoted(
            f"{r.text('description') or r.text('id')}: {r.text('acts_on')}" for r in idle
        )
        mend = "Give each its share in a column headed “Reduction”, such as 50%."
        ledger.tell(place, f"With no reduction, these take nothing off their cause: {names}.", mend)
    _say_effects(worded, sheet.headings.get("reductions", ""), place, ledger)
    return study.but(measures=measures)


def _read_scenarios(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    events, experts = Names(e.id for e in study.events), Names(x.id for x in study.experts)
    category = Names(event.category for event in study.events)
    term = records.term_finder(study.scale)
    changes: dict[str, list[Change]] = {}

    def read(row: Row) -> None:
        own = changes.setdefault(row.required("scenario"), [])
        if any(row.text(column) for column in Change.model_fields):
            change = read_record(Change, row)
            own.append(
                change.but(
                    event=events(change.event),
                    category=category(change.category),
                    expert=experts(change.expert),
                    term=term(change.term),
                )
            )

    ledger.each(sheet.rows, read)
    return study.but(
        scenarios=[Scenario(name=name, changes=tuple(own)) for name, own in changes.items()]
    )


MEASURES = TableFormat(
    "measures",
    tuple(Measure.model_fields),
    _read_measures,
    _write_measures,
    synonyms={name: column for column, names in _HEADINGS.items() for name in names},
    labels={
        "id": "Number or code",
        "description": "Name of the measure",
        "reductions": "Reduction (share taken off)",
        "acts_on": "Acts on (its causes)",
        "due": "Due date",
        "barrier_on": "New barrier: after which events",
        "barrier_fails": "New barrier: chance that it fails",
        "mitigations": "Mitigating barriers that it improves",
    },
)
SCENARIOS = TableFormat(
    "scenarios",
    ("scenario", *Change.model_fields),
    _read_scenarios,
    lambda study: (
        {"scenario": s.name, **change}
        for s in study.scenarios
        for change in [*map(dict, s.changes)] or [{}]
    ),
)
