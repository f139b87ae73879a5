"""Which event a form's question is about. Names that are alike are never taken for each other."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from riskcore.elicitation.questions import titles
from riskcore.sheets.cells import Names
from riskcore.study.model import Event

Words = tuple[str, ...]
# Signs that can be all that tells two names apart count as words.
_WORD = re.compile(r"\d+(?:[.,]\d+)+|[^\W_]+|[<>≤≥+%]")
_NUMBERING = re.compile(r"^(?:q(?:uestion)? ?\d+[.:)]?|\d+[.)])\s+", re.IGNORECASE)
_PARTS = re.compile(r"[?:()\[\]\n]|\.(?!\d)|\s[-–—]\s")
_FILLING = re.compile(
    r"how|likely|often|is|it|that|the|an|this|does|do|would|will|be|of|what|please|rate|you|think"
    r"|likelihood|probability|chance|frequency|are|each|following"
)
_ASKING = re.compile(r"likel|often|probab|frequen|chance", re.IGNORECASE)

# How a question starts and ends around its event. Any other period would change its meaning.
_FRAME = re.compile(
    r"(?P<start>(?:in your \w+,? )?(?:how (?:often|frequently|likely|probable)"
    r"|what(?: is| are|['’]s) the (?:chances?|likelihood|probability))"
    r"(?:,? (?:do|would) you (?:think|expect|say),?)?(?: (?:is it|it is|does it happen))?"
    r"(?: (?:that|of))?) (?P<event>.+?)"
    r"(?P<end>,? (?:in (?:an?|any|one) (?:typical |normal |average |given )?|per |each )year)?\W*",
    re.IGNORECASE | re.DOTALL,
)
_ENDING = re.compile(
    r"(?<=[a-z]{3})(?:(?<=([bgmnpt]))\1)?(?:ing|ed)$|(?<=[a-z]{3})(?:es?|(?<!s)s)$|(?<=go)es$"
)
# A capital A is left in, since it may tell one pump from another.
_GRAMMAR = re.compile(
    r"(?:^|(?<=\s))(?:a|(?i:an|the|our|your|do|does|did|will|would|is|are|be|been|gets?|has"
    r"|have))(?=\s)"
)
# “Is the pump to fail”. Any other “to” counts: a valve that fails to open does not fail open.
_IS_TO = re.compile(r"^(?:is|are) ((?:(?!\bfail| to ).)+) to ")
_STATE = re.compile(r"\b(?:is|are|be|been|gets?|has|have)\b", re.IGNORECASE)


class Match(NamedTuple):
    # Several if the text does not decide.
    events: tuple[str, ...] = ()
    # By its id alone; by its very name; by a text near to it; or alike, but perhaps another thing.
    how: Literal["", "id", "name", "near", "alike"] = ""
    # What the question says besides, leaving out a definition.
    rest: str = ""

    @property
    def is_found(self) -> bool:
        return self.how in ("id", "name", "near")


def words(text: str) -> Words:
    return tuple(_WORD.findall(Names.key(text)))


class Questions:
    """Each look-up takes a time that does not grow with the number of events."""

    def __init__(self, events: Sequence[Event]) -> None:
        self._ids = Names(event.id for event in events)
        self._causes = {event.id: event for event in events if not event.gate}
        self._names: dict[Words, list[str]] = defaultdict(list)
        self._labels: dict[Words, list[str]] = defaultdict(list)
        for key, title in titles(events).items():
            for name in {words(self._causes[key].name), words(title)} - {()}:
                self._names[name].append(key)
                self._labels[name + words(key)].append(key)
        self._lengths = sorted({len(name) for name in self._names}, reverse=True)

    def __call__(self, text: str) -> Match:
        if text in self._ids:
            return Match((self._ids(text),), "id")
        stem, row = _grid_row(text)
        whole = self._named(text)
        if whole.how == "name" or not row:
            return whole if whole.how else self._asked(text, self._within(text))
        found = self(row)
        if found.how:
            return found._replace(
                how="name" if found.how == "id" else found.how, rest=f"{stem} {found.rest}"
            )
        # The stem may name the event, and the row what is asked of it.
        found = self._named(stem)
        return Match(found.events, "near", row) if found.how else Match()

    def _named(self, text: str) -> Match:
        """The name alone, or as Riskcore words it: “name (id) — definition”."""
        for bare in dict.fromkeys([text, _NUMBERING.sub("", text, 1)]):
            if found := self._names.get(words(bare)) or self._labels.get(words(bare)):
                same = [key for key in found if self._causes[key].name == bare]
                return Match(tuple(same or found), "name")
        text = " ".join(_NUMBERING.sub("", text, 1).split())
        ends = [mark.end() for mark in re.finditer(r"\)(?= [—–-] |$)", text)]
        labels = [_last_group(text[:end], "()") for end in ends[:8]]
        for name, key in labels:
            if self._ids(key) in self._names.get(words(name), ()):
                return Match((self._ids(key),), "name")
        key = text.partition(" — ")[0]
        if key in self._causes and not self._causes[key].description:
            return Match((key,), "name")
        for name, key in labels:
            # The expert read the name; the id may have been retyped since.
            if found := self._names.get(words(name)):
                return Match(tuple(found), "near", key)
            if key in self._causes:
                # The id of a deleted event may have gone to a new one.
                is_near = key in (near := self._near(name)).events and near.is_found
                return Match((key,), "near" if is_near else "alike", name)
        return Match()

    @cached_property
    def _gists(self) -> dict[Words, list[str]]:
        index: dict[Words, list[str]] = defaultdict(list)
        # Beside “B train fails”, the A of “A train fails” is no article.
        is_lettered = any(event.name.startswith("B ") for event in self._causes.values())
        for key, event in self._causes.items():
            index[_gist(event.name if is_lettered else event.name.removeprefix("A "))].append(key)
        return index

    def _asked(self, text: str, otherwise: Match) -> Match:
        """“How often does a pump fail?” is “Pump fails”, in the grammar of a question."""
        frame = _FRAME.fullmatch(" ".join(_NUMBERING.sub("", text, 1).split()))
        if not frame or otherwise.how == "name":
            return otherwise
        event = _IS_TO.sub(r"\1 ", frame["event"])
        # In capitals, only its place shows that the A of “DOES A PUMP FAIL” is an article.
        plain = re.sub(r"^((?i:does|will|would) )?A ", "", event)
        found = self._gists.get(_gist(event)) or self._gists.get(_gist(plain), [])
        if not found or (otherwise.is_found and not set(otherwise.events) <= set(found)):
            return otherwise
        # “The valve is open” is not quite “The valve opens”.
        is_state = bool(_STATE.search(event))
        same = [key for key in found if bool(_STATE.search(self._causes[key].name)) == is_state]
        rest = frame["start"] + (frame["end"] or "")
        return Match(tuple(same or found), "name" if same else "near", rest)

    def _by_id(self, key: str, text: str) -> Match:
        """An id beside other words, which must not be those of another event."""
        other = self._near(text)
        if other.is_found and key not in other.events:
            return Match((key, *other.events), "near", text)
        return Match((key,), "alike" if other.how == "alike" else "near", text)

    def _within(self, text: str) -> Match:
        text = _NUMBERING.sub("", text, 1)
        parts = [part.strip() for part in _PARTS.split(text) if part.strip()]
        # A bare number or a small letter is no sign of an id.
        ids = {p for p in [*parts, *text.split()[:1]] if p in self._causes and not p.isdecimal()}
        ids = {key for key in ids if key in parts or not key.isalpha()}
        said = words(text)
        spans = [*self._spans(said)]
        named = {key: None for start, end in spans for key in self._names[said[start:end]]}
        if len(spans) == 1:
            start, end = spans[0]
            found = tuple(ids & named.keys() or {**named, **dict.fromkeys(ids)})
            rest = " ".join((*said[:start], *said[end:]))
            name = telling(said[start:end])
            if telling(said) == name:
                return Match(found, "name", rest)
            others = [part for part in parts if telling(words(part)) != name]
            if len(others) < len(parts):
                is_plain = all(
                    p in ids or _ASKING.search(p) or not telling(words(p)) for p in others
                )
                return Match(found, "name" if is_plain else "near", rest)
            # "Pump fails" is not yet "Standby pump fails", nor "Pump fails to stop".
            return Match(found, "near" if ids else "alike", rest)
        if spans:
            return Match(tuple(named), "near", text)
        if len(ids) == 1:
            return self._by_id(key := ids.pop(), text.replace(key, "", 1))
        near = [self._near(part) for part in dict.fromkeys([text, *parts])]
        best = min(near, key=lambda match: (not match.is_found, not match.how))
        return best._replace(rest=text) if best.how else best

    def _spans(self, said: Words) -> Iterator[tuple[int, int]]:
        """Where names stand in a text, but for those inside a longer one."""
        reach = 0
        for start in range(len(said)):
            for end in (start + length for length in self._lengths):
                name = said[start:end]
                if reach < end <= len(said) and name in self._names and len("".join(name)) > 2:
                    reach = end
                    yield start, end

    @cached_property
    def _gapped(self) -> dict[tuple[Words, Words], dict[str, list[str]]]:
        """The names by all of their telling words but one, and then by that one."""
        index: dict[tuple[Words, Words], dict[str, list[str]]] = defaultdict(dict)
        for name, keys in self._names.items():
            for around, word in _gaps(telling(name)):
                index[around].setdefault(word, []).extend(keys)
        return index

    def _near(self, text: str) -> Match:
        near, alike = dict[str, None](), dict[str, None]()
        for around, word in _gaps(telling(words(text))):
            others = self._gapped.get(around, {})
            if word in others:
                return Match(tuple(dict.fromkeys(others[word])), "near")
            for other, keys in others.items() if len(others) < 50 else ():
                if _is_slip(word, other):
                    near |= dict.fromkeys(keys)
                elif any(around):
                    alike |= dict.fromkeys(keys)
        return Match(tuple(near or alike), "near" if near else "alike" if alike else "")


def telling(said: Words) -> Words:
    """Without a question's filling, and without endings."""
    kept = [word for word in said if not _FILLING.fullmatch(word)]
    return tuple(re.sub(r"(?<=[a-z]{3})(ing|ed|es|s|e)$", "", word) for word in kept)


def _gist(text: str) -> Words:
    """Without articles, auxiliary verbs and the endings of number and tense."""
    said = words(_GRAMMAR.sub("", re.sub(r"(?<!ca)(?<!wo)n['’]t\b", " not", text)))
    return tuple(re.sub(_ENDING, "", re.sub(r"(?<=\w\w)ie[sd]$", "y", word)) for word in said)


def _gaps(said: Words) -> Iterator[tuple[tuple[Words, Words], str]]:
    for n, word in enumerate(said if len(said) < 40 else ()):
        yield (said[:n], said[n + 1 :]), word


def _is_slip(one: str, other: str) -> bool:
    """A letter dropped, or two swapped. Another letter or prefix makes another word: nitrate and
    nitrite, symmetric and asymmetric."""
    short, long = sorted((one, other), key=len)
    if len(long) < 5 or not (one + other).isalpha() or one[0] != other[0]:
        return False
    places = range(1, len(long))
    return any(long[:n] + long[n + 1 :] == short for n in places) or any(
        long[: n - 1] + long[n] + long[n - 1] + long[n + 1 :] == short for n in places
    )


def _grid_row(text: str) -> tuple[str, str]:
    """Google Forms heads each row of a grid “stem [row]”."""
    stem, row = _last_group(text, "[]")
    if not row and text.endswith("]") and " [" in text:  # the row has a stray bracket
        stem, _, row = text[:-1].partition(" [")
    return stem, row


def _last_group(text: str, brackets: str) -> tuple[str, str]:
    """What stands before the brackets that end a text, and what in them."""
    depth = 0
    for position in reversed(range(len(text) * text.endswith(brackets[1]))):
        depth += (text[position] == brackets[1]) - (text[position] == brackets[0])
        if not depth:
            return text[:position].strip(), text[position + 1 : -1].strip()
    return text, ""
