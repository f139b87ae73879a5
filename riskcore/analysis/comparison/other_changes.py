"""The changes that no top event's figure rests on: names, notes, measures, limits and the like.

It goes through every field of a study, so a new one is listed with no code here. Where
experts are not to be named, no text is quoted but names: an old note or signature may be theirs.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from riskcore.analysis.comparison.matching import Aligned
from riskcore.analysis.comparison.pair import Pair
from riskcore.analysis.comparison.parts import OF_ITEMS, SETTINGS, Change
from riskcore.analysis.comparison.words import differences, field_name, quoted, sentence, verb
from riskcore.analysis.limit_units import stated_unit
from riskcore.content.wording import counted, in_full, money
from riskcore.study.kinds import OF_CAUSES
from riskcore.study.model import Study
from riskcore.study.record import Record

_TOLD_ELSEWHERE = {
    *("settings", "events", "experts", "criteria", "scale", "ratings", "parameters", "data"),
    *("covariates", "operating", "links", "gate_tables", "common_causes", "facilities"),
    *("overloads", "items", "estimates", "levels", "translated_words"),
    # These are kept beside the revisions, so one of the two studies may come without them.
    *("rounds", "cards", "versions"),
}
# What one row is called, in the tables whose rows have names. No row of these names an expert.
_ROWS = {
    "measures": "Measure",
    "questions": "Bow-tie question",
    "outcomes": "Outcome",
    "tolerances": "Tolerance line",
    "tanks": "Tank",
}
_TABLES = {
    "scenarios": "what-ifs",
    "matrix_likelihoods": "risk matrix's likelihood classes",
    "matrix_severities": "risk matrix's severity classes",
    "matrix_levels": "risk matrix's levels",
    "matrix_grid": "risk matrix's grid",
    "initiators": "initiating frequencies",
    "dismissed": "findings marked as intended",
    "agreements": "notes of what was agreed",
}
_AMOUNTS = ("tolerable", "acceptable", "budget")
_OF_THE_TREE = ("id", "key", "description", "gate", "votes", "inputs", "applies", *OF_CAUSES)


def other_changes(both: Aligned, pair: Pair) -> Iterator[Change]:
    old, new = both.old, both.new
    is_hidden = pair.is_anonymous
    yield from _settings(both, is_hidden=is_hidden)
    yield from _events(both, pair)
    yield from _experts(both, pair)
    items = {item.id: item for item in old.items}
    for item in (item for item in new.items if item.id in items):
        for text in differences(items[item.id], item, ("key", *OF_ITEMS), hides_text=is_hidden):
            yield Change("note", f"{quoted(item.name)}: {text}")
    for table, now in new:
        if table in _TOLD_ELSEWHERE or (was := getattr(old, table)) == now:
            continue
        if table in _ROWS:
            yield from _rows(_ROWS[table], was, now, is_hidden=is_hidden)
        else:
            name = sentence(_TABLES.get(table, table.replace("_", " ")))
            is_one = isinstance(was, Record) and isinstance(now, Record)
            details = map(sentence, differences(was, now) if is_one else ())
            yield Change("other", f"{name} {verb(was, now)}", tuple(details))


def _settings(both: Aligned, *, is_hidden: bool) -> Iterator[Change]:
    old, new = both.old.settings, both.new.settings
    told = [*_AMOUNTS, *(name for names in SETTINGS for name in names)]
    if any(getattr(old, name) != getattr(new, name) for name in ("tolerable", "acceptable")):
        told.append("limits_unit")  # each limit is given with it
    for name in _AMOUNTS:
        if getattr(old, name) != getattr(new, name):
            was, now = (_amount(study, name) for study in (both.old, both.new))
            move = f"set to {now}" if was == "none" else f"from {was} to {now}"
            yield Change("setting", sentence(f"{field_name(name)} {move}"))
    for text in differences(old, new, told, hides_text=is_hidden):
        yield Change("setting", sentence(text))


def _amount(study: Study, name: str) -> str:
    if (value := getattr(study.settings, name)) is None:
        return "none"
    if name == "budget":
        return money(value, study.settings.currency)
    return f"{in_full(value)} {stated_unit(study) or ''}".strip()


def _events(both: Aligned, pair: Pair) -> Iterator[Change]:
    ids = {now: was for was, now in both.events.items() if now in pair.after}
    for key in pair.lasting:
        was, now = pair.before[key], pair.after[key]
        if was.description != now.description:
            name = quoted(was.description or ids.get(key, key))
            yield Change("name", f"{name} renamed {quoted(now.name)}")
        for text in differences(was, now, _OF_THE_TREE, hides_text=pair.is_anonymous):
            yield Change("note", f"{pair.name(key)}: {text}")
    if ids:
        details = (f"{pair.name(now)}: {was} to {now}" for now, was in ids.items())
        yield Change("name", f"New ids for {counted(len(ids), 'event')}", tuple(details))


def _experts(both: Aligned, pair: Pair) -> Iterator[Change]:
    old = {expert.id: expert for expert in both.old.experts}
    for now in (expert for expert in both.new.experts if expert.id in old):
        details = differences(old[now.id], now, ("key", "weight", "profile"))
        details += [f"id from {was} to {key}" for was, key in both.experts.items() if key == now.id]
        if details and pair.is_anonymous:
            yield Change("name", "An expert's particulars changed")
        elif details:
            yield Change("name", f"{quoted(pair.people[now.id])}: {', '.join(details)}")


def _rows(
    noun: str, old: Sequence[Any], new: Sequence[Any], *, is_hidden: bool
) -> Iterator[Change]:
    before, after = ({getattr(r, "id", "") or r.name: r for r in rows} for rows in (old, new))
    for key, row in (before | after).items():
        if (was := before.get(key)) != (now := after.get(key)):
            details = map(
                sentence, differences(was, now, hides_text=is_hidden) if was and now else ()
            )
            what = f"{noun} {quoted(getattr(row, 'name', key))} {verb(was, now)}"
            yield Change("other", what, tuple(details))
    if before == after:
        yield Change("other", f"{noun}s put in another order")
