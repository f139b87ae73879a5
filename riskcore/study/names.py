"""Names that may mean the same cause, such as “Site power failure” and “site power fails”.

Case, accents, punctuation, endings, small words, the order of words and one slip in a long word are
passed over. Numbers and tags are not: pump A is never pump B.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache

from riskcore.study.model import Event, Study

_TOKEN = re.compile(r"\d+|[^\W\d_]+|[<>≤≥+]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_SMALL_WORDS = frozenset(("the", "an", "of", "is", "are", "has", "copy"))
# With one of these, the order carries meaning: “tank to pump” is not “pump to tank”.
_DIRECTED = frozenset(("to", "from", "into", "by", "before", "after", "over", "under", "causes"))
_ENDINGS = re.compile(r"(?<=\w{3})(?:(?:ur|ag)(?:e[ds]?|ing)|ings?|e[ds]?|s)$|(?<=^los)[st]$")
_DOUBLED = re.compile(r"(.)\1$")
_LONGEST_TAG, _SHORTEST_SLIP = 2, 5
# Each word, with the numbers and tags that follow it.
_Words = list[tuple[str, tuple[str, ...]]]


def namesakes(study: Study, name: str) -> list[Event]:
    """The events with this name or nearly this name; those spelt just so come first."""
    own, *keys = _keys([name, *(event.name for event in study.events)])
    found = [event for event, key in zip(study.events, keys, strict=True) if key == own]
    return sorted(found, key=lambda event: event.name.casefold() != name.strip().casefold())


def alike(events: Sequence[Event]) -> list[list[Event]]:
    """Each group of two or more events whose names are nearly the same."""
    groups: dict[Hashable, list[Event]] = {}
    for event, key in zip(events, _keys([event.name for event in events]), strict=True):
        groups.setdefault(key, []).append(event)
    return [group for group in groups.values() if len(group) > 1]


def _keys(names: Sequence[str]) -> list[Hashable]:
    tokens = list(map(_tokens, names))
    known = {token for own in tokens for token in own}
    split = [_words(_joined(own, known)) for own in tokens]
    spelling = _spellings(word for words in split for word, _ in words)

    def key(name: str, words: _Words) -> Hashable:
        spelt = [(spelling[word], tags) for word, tags in words]
        is_directed = any(word in _DIRECTED for word, _ in words)
        return tuple(spelt if is_directed else sorted(spelt)) or name

    return list(map(key, names, split))


def _tokens(name: str) -> list[str]:
    plain = name if name.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
    return _TOKEN.findall(_CAMEL_HUMP.sub(" ", plain).casefold())


def _joined(tokens: list[str], known: set[str]) -> list[str]:
    """“Back-up” is “backup”, where some name spells it so."""
    joined: list[str] = []
    for token in tokens:
        if joined and (both := joined[-1] + token) in known and both.isalpha():
            joined[-1] = both
        else:
            joined.append(token)
    return joined


def _words(tokens: list[str]) -> _Words:
    words: _Words = []
    for token in tokens[1:] if tokens[:1] == ["a"] and len(tokens) > 2 else tokens:
        is_tag = token.isdigit() or (len(token) <= _LONGEST_TAG and token not in _DIRECTED)
        if token in _SMALL_WORDS:
            continue
        if is_tag and words:
            words[-1] = words[-1][0], (*words[-1][1], token)
        else:
            words.append((token, ()))
    return words


def _spellings(words: Iterable[str]) -> dict[str, str]:
    """One spelling for words that have the same stem, or are one slip apart."""
    first: dict[str, str] = {}
    spelling: dict[str, str] = {}
    for word in dict.fromkeys(words):
        forms = _forms(word)
        spelling[word] = next((first[form] for form in forms if form in first), word)
        for form in forms:
            first.setdefault(form, spelling[word])
    return spelling


@lru_cache(maxsize=4096)
def _forms(word: str) -> list[str]:
    """Its stem, itself, and itself less any one letter, which all slips share. A first or last
    letter is seldom a slip (train, drain), and in a script with no case a letter may be a word."""
    may_slip = len(word) >= _SHORTEST_SLIP and word != word.upper()
    inner = range(1, len(word) - 1) if may_slip else ()
    stem = _DOUBLED.sub(r"\1", _ENDINGS.sub("", word))
    return [stem, word, *(word[:n] + word[n + 1 :] for n in inner)]
