"""Whose row each is in a form's export: one of the study's experts, or somebody new."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from riskcore.content.wording import counted, listed
from riskcore.formats.recognition.questions import words
from riskcore.sheets.cells import Names
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.study.model import Expert, Study

# Headings, as their words with a space between. Microsoft Forms numbers one that it has already.
TIME = re.compile(
    r"(start|completion|last modified) time|time ?stamp|(start|end) ?date|submitted( at| on)?"
    r"|marca temporal|horodateur|zeitstempel|carimbo de data hora|informazioni cronologiche"
    r"|tijdstempel|zaman damgası|sygnatura czasowa|отметка времени|时间戳记|タイムスタンプ"
    r"|hora de (inicio|finalización|início|conclusão)|heure de (début|fin)|startzeit"
    r"|fertigstellungszeit|ora di (inizio|completamento)|begintijd|tijd van voltooien"
)
NAME = re.compile(
    r"((what is|what s|enter|please enter) )?(your )?(full )?name( optional| and surname)? ?\d?"
    r"|(expert|respondent|participant|assessor|rater)( name| id)?|who( are you)?"
    r"|(nombre|nome|nom|naam)( complet\w?| y apellidos?)? ?\d?|(ihr|votre|tu|su) (name|nom|nombre)"
    r"|ad soyad|имя|姓名|名前"
)
ROLE = re.compile(
    r"((what is|what s|enter|please enter) )?(your )?(job )?(role|position|job|job title|function)"
    r"( on site| optional)? ?\d?"
)
# What else people tell of themselves, which their profile keeps.
ABOUT = re.compile(
    r"(.* )?(years? (of |in |on |at |with |have ).*|experience)( years| optional)?|years"
    r"|how long have you .*|(any )?(other |further |general )?(comments?|remarks)( optional)?"
)
# In a nameless expert's profile: their row's time, by which a later export finds them again.
SENT = "form sent"
SERIAL = re.compile(r"((response|respondent|row|entry) ?)?(id|no|nr|number)?")
MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4},?[ T]\d{1,2}[:.]\d\d.{0,24}")
ADDRESS = re.compile(r"[^\s@]+@[^\s@]+")
_NOBODY = re.compile(r"an[oó]n[iy]m\w*|anoniem|anônimo|anon|none|n ?a|匿名|")


class Response(NamedTuple):
    line: int
    names: Sequence[str]
    address: str
    time: str
    answers: tuple[str, ...]
    role: str = ""


def is_somebody(text: str) -> bool:
    return not _NOBODY.fullmatch(" ".join(words(text)))


class Panel:
    """Finds an expert by id, or by a role that only one has."""

    def __init__(self, experts: Sequence[Expert]) -> None:
        self.ids = Names(expert.id for expert in experts)
        self._called: dict[str, set[str]] = defaultdict(set)
        for expert in experts:
            addresses = filter(ADDRESS.fullmatch, expert.profile.values())
            for name in filter(None, (expert.role, expert.label, *addresses)):
                self._called[Names.key(name)].add(expert.id)

    def __call__(self, text: str) -> str:
        if text in self.ids:
            return self.ids(text)
        found = self._called.get(Names.key(text), set())
        return next(iter(found)) if len(found) == 1 else ""


def identify(
    responses: Sequence[Response], study: Study, place: str, ledger: Ledger
) -> dict[int, str]:
    """The expert of each line that counts. Those who are new go into the ledger."""
    panel, moments = Panel(study.experts), Counter[str]()
    taken = {Names.key(expert.id) for expert in study.experts}
    numbered = _free("Respondent", taken, 1)
    # One name is one person, unless it comes with several addresses.
    addresses: dict[str, set[str]] = defaultdict(set)
    for response in responses:
        if response.names and response.address:
            addresses[Names.key(response.names[0])].add(response.address.casefold())
    people: dict[str, str] = {}
    lines: dict[str, list[int]] = defaultdict(list)
    new, anonymous = list[Expert](), list[Response]()
    sent = {expert.profile.get(SENT): expert.id for expert in study.experts}
    roles = Counter(Names.key(response.role) for response in responses)
    for response in responses:
        name, profile = next(iter(response.names), response.address), {}
        own = addresses.get(Names.key(name), set())
        person = response.address.casefold() or (min(own) if len(own) == 1 else Names.key(name))
        called = [name, response.address, *(response.names if len(own) < 2 else ())]
        keys = _free(name, taken)
        if not person:
            moment = response.time or f"row {response.line} {response.role}".strip()
            moments[moment] += 1
            profile = {SENT: moment + f" ({moments[moment]})" * (moments[moment] > 1)}
            person = f"\n{profile[SENT]}"  # which is nobody's name
            # People may share a role, so only one that stands alone says who this is.
            is_shared = roles[Names.key(response.role)] > 1
            called = [sent.get(profile[SENT], ""), response.role * (not is_shared)]
            keys = _free(response.role, taken, int(is_shared)) if response.role else numbered
            anonymous.append(response)
        elif len(own) > 1:
            called[0] = f"{name} ({response.address or 'no address'})"
            keys = _free(called[0], taken)
        if person not in people:
            people[person] = next(filter(None, map(panel, filter(None, called))), "")
        if not people[person]:
            key = next(keys)
            people[person] = ledger.same_people.get(key) or key
            new += [Expert(id=key, profile=profile)] * (people[person] == key)
        lines[people[person]].append(response.line)
    for expert, rows in lines.items():
        if len(rows) > 1:
            ledger.tell(
                place,
                f"{quoted([expert])} answered {len(rows)} times, in rows {listed(map(str, rows))}. "
                f"Only row {rows[-1]} was read.",
                "If another should count, delete the rest. If they are different people, give "
                "each their own name.",
            )
    for name in (name for name, own in addresses.items() if len(own) > 1):
        message = f"One name comes with {quoted(sorted(addresses[name]))}, and each is an expert."
        ledger.tell(place, message, "If that is one person, delete all rows but one.")
    _name_anonymous(anonymous, place, ledger)
    ledger.newcomers += new
    return {rows[-1]: expert for expert, rows in lines.items()}


def _free(name: str, taken: set[str], first: int = 0) -> Iterator[str]:
    for number in count(first):
        if Names.key(text := f"{name} {number}" if number else name) not in taken:
            taken.add(Names.key(text))
            yield text


def _name_anonymous(responses: Sequence[Response], place: str, ledger: Ledger) -> None:
    by_role: dict[str, list[Response]] = defaultdict(list)
    for response in responses:
        by_role[Names.key(response.role) if response.role else ""].append(response)
    if bare := by_role.pop("", []):
        message = (
            f"Each row with no name is an expert of its own ({counted(len(bare), 'row')}). "
            "Nothing shows whether somebody answered twice."
        )
        ledger.tell(place, message, is_harmless=True)
    for same in (same for same in by_role.values() if len(same) > 1):
        message = (
            f"Rows {listed(str(own.line) for own in same)} have no name, and the same role: "
            f"{quoted([same[0].role])}. Each was counted as an expert."
        )
        ledger.tell(place, message, "If that is one person, delete all rows but one.")
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for response in responses:
        # A few answers agree by chance.
        moment = "" if len(response.answers) > 4 else response.time or str(response.line)
        alike[moment, *response.answers].append(str(response.line))
    for rows in (rows for rows in alike.values() if len(rows) > 1):
        message = f"Rows {listed(rows)} have no name and the very same answers. Each was counted."
        ledger.tell(place, message, "If one person sent the form twice, delete a row.")
