"""A list of measures as people keep it: its name, its totals, and effects in words."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import count

from riskcore.content.wording import listed
from riskcore.formats.recognition.gate_words import plain
from riskcore.formats.recognition.headings import role_of
from riskcore.formats.recognition.open_figures import is_open
from riskcore.sheets.cells import Grid, Names, Row, Sheet
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.model import Study
from riskcore.study.numbers import is_blank, names_its_share, parse_number

HEAD_THEM = (
    "Head the columns “Measure”, “Acts on”, “Reduction” and “Cost”, or say which is which, above "
    "each on the Import view."
)
_TITLE = re.compile(
    r"(?:(?:proposed|possible|planned|new|extra|safety|risk|control|corrective|list of) )*"
    r"(?:action|improvement|option|control|recommendation|mitigation|measure|idea|proposal)s?"
    r"(?: (?:list|plan|log|register|and costs))?(?: \d{4})?"
)
_TOTAL = re.compile(
    r"(?:(?:sub ?|grand )?totals?|sum)(?: (?:costs?|spend|budget|(?:for|of) .*|\(.*\)))? ?:?"
)
_CAUSES = {"acts_on", "barrier_on", "mitigations"}
_TITLE_ROWS = 30
_IT = r"(?: (?:it|this|them|(?:the )?(?:risk|chance|frequency|likelihood|probability)))?"
_CUTS = re.compile(rf"(?:(?:cut|reduce|lower|decrease)s?{_IT}|down|reduction(?: of)?) ")
_ALL = re.compile(rf"(?:eliminate|remove)[sd]?{_IT}(?: (?:entirely|completely|altogether))?")
_HALF = re.compile(rf"halve[sd]?{_IT}|(?:in )?half")
_FACTOR = re.compile(
    r"(?:by )?(?:a )?(?:factor|rrf)(?: of)? ?(\S+)|(?:divide[sd]?(?: it)? by|÷) ?(\S+)"
    r"|(\S+?)[ -]?fold|(\S+?) ?(?:times|x|×) (?:less(?: likely| often)?|lower|rarer)"
)
_PART = re.compile(r"(by|to) (?:(a|one|two|three|four|nine)[ -])?(\w+?)s?")
_SHARE = re.compile(r"(?:by )?(.+?)(?: (?:less|fewer|lower|reduction|off))?")
_COUNTS = {"a": 1, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "nine": 9, "ten": 10}
_PARTS = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "tenth": 10}


def is_list_of_measures(title: str, grid: Grid) -> bool:
    """By its name and a column of costs, unless it has the links of a tree."""
    if not _TITLE.fullmatch(plain(title.rpartition(" - ")[2])) or "hidden sheet" in grid.marks:
        return False
    for _, texts in grid.lines[:_TITLE_ROWS]:
        headings = [plain(text) for text in texts if text]
        if headings[1:] and any(re.search(r"\b(costs?|price)\b", text) for text in headings):
            links = {"gate", "inputs", "parent"}
            return not any(role_of(h) in links for h in headings if h not in ("type", "causes"))
    return False


def share_taken_off(text: str) -> float:
    """From `80%`, “halves it”, “factor 5” or “by a third”. A ValueError's text is the mend."""
    with suppress(ValueError):
        off = parse_number(text)
        return abs(off) if text.rstrip().endswith("%") else off  # “-70%” is 70% off
    words = " ".join(text.casefold().split()).removesuffix(".")
    words = words[verb.end() :] if (verb := _CUTS.match(words)) else words
    if _ALL.fullmatch(words) or _HALF.fullmatch(words):
        return 1 if _ALL.fullmatch(words) else 0.5
    with suppress(ValueError):
        if found := _FACTOR.fullmatch(words):
            figure = next(filter(None, found.groups()))
            # “Factor 0.2” may be what is left, or what is taken off.
            if (factor := _COUNTS.get(figure) or parse_number(figure)) > 1:
                return (factor - 1) / factor
        elif (part := _PART.fullmatch(words)) and part[3] in _PARTS:
            some, whole = _COUNTS[part[2] or "a"], _PARTS[part[3]]
            return (some if part[1] == "by" else whole - some) / whole
        elif (share := _SHARE.fullmatch(words)) and names_its_share(share[1]):
            return parse_number(share[1])
    raise ValueError("Write the share that it takes off, such as 50%, “halves it” or “factor 5”.")


def usable(sheet: Sheet, place: str, ledger: Ledger) -> Sheet:
    """Without totals, and without the measures that have no cost or effect yet. Each is named."""
    rows, totals, waiting = list[Row](), list[str](), list[str]()
    for row in sheet.rows:
        if _is_total(row):
            totals.append(f"row {row.line} ({quoted(filter(None, row.cells.values()))})")
        elif column := _open_column(row):
            name = quoted([row.peek("description") or row.peek("id")])
            cell = f"{quoted([row.peek(column)])} under “{sheet.headings[column]}”"
            waiting.append(f"{name} (row {row.line}) has {cell}")
        else:
            rows.append(row)
    if totals:
        ledger.tell(place, f"Totals were left out: {listed(totals, 20)}.", is_harmless=True)
    if waiting:
        ledger.tell(
            place,
            "The advice leaves out measures whose cost or effect is not settled: "
            f"{listed(waiting, 20)}.",
            "Give each a figure, or 0 if it costs nothing, and import the sheet again.",
        )
    return replace(sheet, rows=rows)


def _is_total(row: Row) -> bool:
    """A cost that stands alone, or beside a word such as “Total” and no cause."""
    filled = {column for column, text in row.cells.items() if not is_blank(text)} - {"cost"}
    labels = {column for column in filled if _TOTAL.fullmatch(plain(row.peek(column)))}
    has_cause = "=" in row.peek("reductions") or (filled - labels) & _CAUSES
    return not filled or bool(labels and not has_cause)


def _open_column(row: Row) -> str:
    cost, effect = row.peek("cost"), row.peek("reductions")
    # With a digit it may be a slip, such as 6O0, and a # is a formula that failed.
    if cost and (is_open(cost) or not re.search(r"[\d#=]", cost)):
        return "cost"
    return "reductions" if effect and "=" not in effect and is_open(effect) else ""


def numbered(sheet: Sheet, study: Study) -> Sheet:
    """A list with no ids gets them. A measure that the study has by that name keeps its own."""
    if "id" in sheet.columns or "description" not in sheet.columns:
        return sheet
    own = {measure.name: measure.id for measure in study.measures}
    taken = Names(measure.id for measure in study.measures)
    free = (f"M{n}" for n in count(1) if f"M{n}" not in taken)
    rows = [r.but({"id": own.pop(r.peek("description"), "") or next(free)}) for r in sheet.rows]
    return replace(sheet, columns=["id", *sheet.columns], rows=rows)
