"""A row for each person and a column for each question, as Google and Microsoft Forms export."""

import re
from collections import defaultdict

from riskcore.content.wording import counted, listed
from riskcore.formats.idle import WEIGHT_LIKE
from riskcore.formats.recognition import respondents
from riskcore.formats.recognition.answers import Given
from riskcore.formats.recognition.blocks import letter
from riskcore.formats.recognition.gate_words import plain
from riskcore.formats.recognition.questions import Match, telling, words
from riskcore.formats.recognition.rating_sheet import RATES, RatingSheet
from riskcore.formats.recognition.respondents import (
    ABOUT,
    ADDRESS,
    MOMENT,
    NAME,
    ROLE,
    SERIAL,
    TIME,
    Response,
)
from riskcore.formats.recognition.vocabulary import names_success
from riskcore.sheets.accounting import cited
from riskcore.sheets.cells import fold
from riskcore.sheets.layout import IGNORED
from riskcore.sheets.ledger import quoted
from riskcore.study.numbers import is_blank

# What else a form asks about an event, often in the very same words: low, medium, high.
OTHER_MATTER = re.compile(
    r"\b(sever(e|ity)|serious|consequences?|impact|confiden(t|ce)|sure|certainty|detect(ion|ability)"
    r"|importan(t|ce)|priority|familiar\w*|expertise|why|reasons?|comments?|explain)\b",
    re.IGNORECASE,
)
_HOW_LIKELY = re.compile(
    r"likel|often|probab|frequen|frecuen|chance|happen|occur|wahrscheinlich|haufig|\boft\b|souvent"
    r"|waarschijnlijk|\bkans|\bvaak|sannolik|prawdopodob|olas[ıi]|s[ıi]kl[ıi]k|вероят|часто|概率"
    r"|可能|確率|احتمال"
)
_OPPOSITE = re.compile(
    r"\bhow (?!(?:likely|often|probable|frequent\w*|many|would|do|did|high|big|great|large)\b)\w+"
    r"|\b(?:not|never|avoid\w*|prevent\w*|effective\w*|nicht|pas)\b"
    r"(?! (?:at all|likely|very|sure|applicable|know))"
)
SUMMARY = re.compile(r"average|mean|median|mode|consensus|overall|total|sum|result|agreed|final")
_QUIZ = re.compile(r"(points|feedback) ?[-–] .*|.*\[(score|feedback)\]", re.IGNORECASE | re.DOTALL)
_WHO = re.compile(r"name|expert|who|mail|respondent|participant|you")
_CHOOSE = 'Choose its event on the page, or with --column "{}=rates ID"; or leave it out.'


def _stem(sheet: RatingSheet, match: Match) -> str:
    """What a question says besides its event's own words."""
    own = {word for key in match.events for word in words(f"{key} {sheet.events[key].name}")}
    return plain(" ".join(word for word in words(match.rest) if word not in own))


def asks_otherwise(sheet: RatingSheet, match: Match) -> bool:
    """Whether it asks the opposite of how likely the event is, or something else."""
    stem = _stem(sheet, match)
    return bool(OTHER_MATTER.search(match.rest) or _OPPOSITE.search(stem)) or names_success(stem)


def times(sheet: RatingSheet) -> list[int]:
    """The columns that show it to be a form's export, in whatever language."""
    return [
        n
        for n in sheet.positions
        if TIME.fullmatch(sheet.spoken[n])
        or (n < 3 and sheet.texts(n) and all(map(MOMENT.fullmatch, sheet.texts(n))))
    ]


def questions(sheet: RatingSheet) -> dict[int, Match]:
    """The columns whose headings point to an event."""
    found, headings = {}, set(sheet.headings) - {""}
    for n in sheet.free():
        heading, match = sheet.headings[n], sheet.match(sheet.headings[n])
        if match.how != "id" and (match.how != "name" or match.rest):
            # A quiz adds “Points - question”, in its own language. A repeat is “question2”.
            if _QUIZ.fullmatch(heading) or (
                heading.partition(" - ")[2] in headings and not sheet.has_words(n)
            ):
                continue
            if (first := re.sub(r"\.?\d$", "", heading).strip()) != heading and first in headings:
                match = sheet.match(first) if not heading[-2].isspace() else match
        if match.how:
            found[n] = match
    return found


def read_responses(sheet: RatingSheet) -> None:
    matches = questions(sheet)
    asked = _settle(sheet, matches)
    moments = [n for n in times(sheet) if n not in asked]
    names, addresses = _who(sheet, {*asked, *matches, *moments}, is_export=bool(moments))
    for n, event in asked.items():
        sheet.taken.setdefault(n, (RATES + event, True))
    sheet.taken |= dict.fromkeys([*names, *addresses], ("expert", True))
    before = len(sheet.ledger.problems)
    given = [
        Given(cell, sheet.headings[n], sheet.events[event].implied_kind)
        for n, event in asked.items()
        for cell in sheet.cells(n)
    ]
    sheet.put(sheet.answers.codes(given, sheet.direction, sheet.grid.place, sheet.ledger))
    has_numbers = any(not sheet.has_words(n) and sheet.has_answers(n) for n in asked)
    is_by_id = not sheet.chosen and all(matches[n].how == "id" for n in asked)
    if is_by_id and len(sheet.ledger.problems) == before and _is_own(sheet, names, bool(moments)):
        return
    roles = _roles(sheet, {*asked, *matches}, [*names, *addresses])
    sheet.taken |= dict.fromkeys(roles, ("expert", True))
    used = {*asked, *names, *addresses, *roles}
    about = _about(sheet, {*used, *matches})
    used |= set(about)
    _name_the_rest(sheet, matches, used, moments, has_numbers=has_numbers)
    for n, event in asked.items():
        sheet.head(n, event)
    if not asked:
        mend = "Word each question with its event's name or id, or say which column is which."
        sheet.refuse("No question could be matched to an event.", mend)
    experts = _assign(sheet, list(asked), names, addresses, moments, roles)
    _keep_profiles(sheet, [*roles, *about], experts, about)
    _put_experts(sheet, list(asked), experts)


def _is_own(sheet: RatingSheet, names: list[int], is_export: bool) -> bool:
    """Whether the ratings table can tell by itself whose rows these are."""
    if not is_export and sheet.study.experts:
        texts = sheet.texts(names[0]) if names else []
        return all(text in sheet.panel.ids or not sheet.panel(text) for text in texts) and (
            bool(names) or any(text in sheet.panel.ids for text in sheet.texts(0))
        )
    for n in (*names[:1], 0):
        ids = {sheet.panel.ids(text) for text in sheet.texts(n) if text in sheet.panel.ids}
        if len(ids) == len(sheet.lines):
            return True
        if any(text in sheet.panel.ids for text in sheet.texts(n)):
            break
    return False


def _settle(sheet: RatingSheet, matches: dict[int, Match]) -> dict[int, str]:
    """The event of each column that is read."""
    claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for n, role in sheet.chosen.items():
        if role.startswith(RATES):
            claims[role.removeprefix(RATES)].append((0, n))
    for n, match in matches.items():
        has_answers = sheet.has_answers(n)
        if not match.is_found or asks_otherwise(sheet, match):
            continue
        if len(match.events) == 1 and (has_answers or match.how != "near"):
            rank = 1 if match.how == "id" else 3 if not has_answers else 1 + (match.how == "near")
            claims[match.events[0]].append((rank, n))
        elif has_answers:
            labels = listed((sheet.events[key].label for key in match.events), joiner="or")
            message = f"{quoted([sheet.headings[n]])} could be about {labels}."
            sheet.refuse(message, _CHOOSE.format(sheet.flag(n)))
            sheet.taken[n] = (IGNORED, False)
    asked = {}
    for event, ranked in claims.items():
        best = min(ranked)[0]
        first, *others = [n for rank, n in ranked if rank == best]
        asked[first] = event
        letters = listed(map(letter, (first, *others)))
        is_asked_alike = len({sheet.headings[n] for n in (first, *others)}) == 1
        if others and best == 1 and is_asked_alike and sheet.join([first, *others]):
            sheet.tell(
                f"{sheet.events[event].label} is asked in the columns {letters}. Nobody answered "
                "twice, so they were taken as one question in different sections.",
                "If the sections ask about different things, name each in its question.",
            )
        elif others and best < 3:
            message = f"{sheet.events[event].label} has two columns: {letters}."
            sheet.refuse(message, f"Keep one. {_CHOOSE.format(sheet.flag(others[0]))}")
            sheet.taken |= dict.fromkeys((first, *others), (RATES + event, False))
        elif best == 2:
            sheet.tell(
                f"“{sheet.headings[first][:200]}” was taken for {sheet.events[event].label}, "
                "though the wording differs.",
                "Check that both mean the same. If not, import the answers again and choose the "
                f'right event on the page, or with --column "{sheet.flag(first)}=rates ID".',
            )
            sheet.taken[first] = (RATES + event, False)
    asked = dict(sorted(asked.items()))
    stems = {n: _stem(sheet, matches[n]) for n in asked if n in matches and n not in sheet.taken}
    if vague := [n for n, s in stems.items() if telling(words(s)) and not _HOW_LIKELY.search(s)]:
        sheet.tell(
            "Answers were taken as how likely each event is, though the question does not say so: "
            f"{quoted(sheet.headings[n] for n in vague)}.",
            f"If it asks something else, leave it out. {_CHOOSE.format(sheet.flag(vague[0]))}",
        )
        sheet.taken |= {n: (RATES + asked[n], False) for n in vague}
    if named := [n for n in asked if n in matches and matches[n].how == "name"]:
        pairs = listed(f"column {letter(n)} is {sheet.events[asked[n]].label}" for n in named)
        sheet.tell(f"{counted(len(named), 'question')} had an event's name: {pairs}.")
    return asked


def _who(sheet: RatingSheet, used: set[int], *, is_export: bool) -> tuple[list[int], list[int]]:
    """The columns of names, the most telling first; and of addresses."""
    if chosen := sheet.given("expert"):
        return chosen, []
    free = [n for n in sheet.free() if n not in used and sheet.texts(n)]
    if is_export:
        free = [n for n in free if not (n == 0 and "".join(sheet.texts(n)).isdecimal())]
    said = {n: [text for text in sheet.texts(n) if respondents.is_somebody(text)] for n in free}
    addresses = [n for n in free if said[n] and all(map(ADDRESS.fullmatch, said[n]))]
    known = {n: sum(bool(sheet.panel(text)) for text in said[n]) for n in free}
    names = [
        n
        for n in free
        if n not in addresses
        and (
            NAME.fullmatch(sheet.spoken[n])
            or (said[n] and all(_is_id(sheet, text, sheet.spoken[n]) for text in said[n]))
        )
    ]
    if is_export:  # people may share a role, even one that is an expert's id
        names = [
            n
            for n in names
            if not ROLE.fullmatch(sheet.spoken[n]) or len({*said[n]}) == len(said[n])
        ]
    if not names and times(sheet)[:2] == [1, 2] and 4 in free and not sheet.has_answers(4):
        # Microsoft Forms, in any language, has a name there only beside an address.
        names = [4] * (3 in addresses and len(said[4]) == len(said[3]))
    if not names and not is_export and not addresses:
        names = [n for n in free[:1] if n < min(used, default=1)]
    return sorted(names, key=lambda n: -known[n]), addresses[:1]


def _roles(sheet: RatingSheet, used: set[int], who: list[int]) -> list[int]:
    """The column of roles, if some row says no more of whose it is."""
    rows = zip(sheet.lines, *map(sheet.cells, who), strict=True)
    if all(any(respondents.is_somebody(cell.text) for cell in cells) for _, *cells in rows):
        return []
    free = (n for n in sheet.free() if n not in used and n not in who and sheet.texts(n))
    return [n for n in free if ROLE.fullmatch(sheet.spoken[n])][:1]


def _is_id(sheet: RatingSheet, text: str, heading: str) -> bool:
    """Under any heading; but years on site may look like an id that is a number."""
    return text in sheet.panel.ids and (not text.isdecimal() or bool(_WHO.search(heading)))


def _name_the_rest(
    sheet: RatingSheet,
    matches: dict[int, Match],
    used: set[int],
    moments: list[int],
    *,
    has_numbers: bool,
) -> None:
    own = []
    for n in (n for n in sheet.positions if n not in used):
        texts, match = sheet.texts(n), matches.get(n, Match())
        is_numeric = all(sheet.answers.said(text).is_answer for text in texts)
        if n in sheet.chosen:
            sheet.leave_out(n, ", as you chose")
        elif n in sheet.taken:  # it is refused already
            sheet.drop([n])
        elif (
            n in moments
            or _QUIZ.fullmatch(sheet.headings[n])
            or not any(map(respondents.is_somebody, texts))
            or (n == 0 and SERIAL.fullmatch(sheet.spoken[n]))
        ):
            own += [sheet.headings[n]] * bool(sheet.headings[n])
            sheet.drop([n])
        elif sheet.has_words(n) or (is_numeric and (has_numbers or match.how)):
            like = listed((sheet.events[key].label for key in match.events), joiner="or")
            why = f"is like {like}, but may ask something else" if like else "names no event"
            sheet.leave_out(n, f", since it {why}", _CHOOSE.format(sheet.flag(n)))
        elif WEIGHT_LIKE.search(sheet.headings[n]):
            sheet.leave_out(n, mend="Give the experts' weights in the experts table.")
        elif not sheet.headings[n]:
            sheet.leave_out(n, ", since it has no heading", "Head it, or clear it.")
        else:
            sheet.leave_out(n)
    if own:
        names = listed((quoted([heading]) for heading in own), most=8)
        sheet.tell(f"The form's own columns and empty ones were not read: {names}.")


def _assign(
    sheet: RatingSheet,
    asked: list[int],
    names: list[int],
    addresses: list[int],
    moments: list[int],
    roles: list[int],
) -> dict[int, str]:
    """The expert of each line that counts."""
    columns = {n: sheet.cells(n) for n in (*asked, *names, *addresses, *moments, *roles)}
    responses, empty = [], []
    for index, line in enumerate(sheet.lines):
        row = {n: cells[index].text for n, cells in columns.items()}
        called = [row[n] for n in names if respondents.is_somebody(row[n])]
        address = "".join(row[n] for n in addresses if respondents.is_somebody(row[n]))
        answers = tuple(row[n] for n in asked)
        time = next((row[n] for n in moments), "")
        if all(map(is_blank, answers)):
            empty.append(str(line))
        elif SUMMARY.fullmatch("".join(called[:1]).casefold() or time.casefold()):
            message = f"Row {line} was not read, since it sums up the others."
            sheet.tell(message, "If it is a person's, give it their name.")
        else:
            role = "".join(row[n] for n in roles if respondents.is_somebody(row[n]))
            responses.append(Response(line, called, address, time, answers, role))
    if empty and asked:
        sheet.tell(f"Rows with no answer were left out: {listed(empty)}.")
    if who := [sheet.headings[n] or letter(n) for n in (*names, *addresses, *roles)]:
        sheet.tell(f"Whose row each is was taken from {quoted(who)}.")
    experts = respondents.identify(responses, sheet.study, sheet.grid.place, sheet.ledger)
    sheet.drop([*names, *addresses, *roles])
    return experts


def _about(sheet: RatingSheet, used: set[int]) -> list[int]:
    """Columns of roles, experience and comments. None may change a weight unasked."""
    scored = {fold(band.criterion) for band in sheet.study.criteria}
    return [
        n
        for n in sheet.free()
        if n not in used and sheet.texts(n) and not sheet.has_words(n)
        if ROLE.fullmatch(sheet.spoken[n]) or ABOUT.fullmatch(sheet.spoken[n])
        if fold(sheet.headings[n]) not in scored and sheet.headings.count(sheet.headings[n]) == 1
    ]


def _keep_profiles(
    sheet: RatingSheet, positions: list[int], experts: dict[int, str], about: list[int]
) -> None:
    """Newcomers bring what they say of themselves. The panel's own entries stay as they are."""
    new = {expert.id: expert for expert in sheet.ledger.newcomers}
    role = next((n for n in positions if ROLE.fullmatch(sheet.spoken[n])), None)
    for n in positions:
        cells = [cell for cell in sheet.cells(n) if cell.text]
        kept = [cell for cell in cells if experts.get(cell.line) in new]
        for cell in kept:
            own = new[experts[cell.line]]
            # Pages show a role in place of the name, so “Nurse” would hide “Nurse C”.
            if n != role or (own.id.startswith(cell.text) and own.id != cell.text):
                new[own.id] = own.but(profile={**own.profile, sheet.headings[n]: cell.text})
            elif own.id != cell.text and respondents.is_somebody(cell.text):
                new[own.id] = own.but(role=cell.text)
        if n in about:
            name = quoted([sheet.headings[n]])
            if kept:
                sheet.tell(f"{name} was kept with each expert, and sets no weight: {cited(kept)}.")
            if others := [cell for cell in cells if cell not in kept]:
                what = f"Under {name}, this" if kept else f"The column {name}"
                sheet.tell(f"{what} was not read: {cited(others)}.")
    sheet.drop(about)
    sheet.ledger.newcomers[:] = new.values()


def _put_experts(sheet: RatingSheet, asked: list[int], experts: dict[int, str]) -> None:
    key = min(set(sheet.positions).difference(asked), default=None)
    if key is None:
        key = len(sheet.headings)
        sheet.headings.append("")
    sheet.head(key, "expert")
    for line in sheet.lines:
        sheet.changes[line, key] = experts.get(line, "")
        if line not in experts:
            sheet.changes |= {(line, n): "" for n in asked}
