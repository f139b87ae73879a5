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
_SMALL_WORDS = frozenset(("the", "an", "of", "is", "are", "has"))
# With one of these, the order carries meaning: “tank to pump” is not “pump to tank”.
_DIRECTED = frozenset(("to", "from", "into", "by", "before", "after", "over", "under", "causes"))
_ENDING = re.compile(r"(?<=\w{3})(?:ures?|ages?|ings?|e?d|e?s|e)$")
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
    split = list(map(_words, names))
    spelling = _spellings(word for words in split for word, _ in words)

    def key(name: str, words: _Words) -> Hashable:
        spelt = [(spelling[word], tags) for word, tags in words]
        is_directed = any(word in _DIRECTED for word, _ in words)
        return tuple(spelt if is_directed else sorted(spelt)) or name

    return list(map(key, names, split))


def _words(name: str) -> _Words:
    plain = name if name.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
    tokens = _TOKEN.findall(_CAMEL_HUMP.sub(" ", plain).casefold())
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
    """Its stem, and the word less any one letter. A first or last letter is seldom a slip (train
    and drain), and in a script without case a letter is often a whole word."""
    may_slip = len(word) >= _SHORTEST_SLIP and word != word.upper()
    inner = range(1, len(word) - 1) if may_slip else ()
    return [_ENDING.sub("", word), word, *(word[:n] + word[n + 1 :] for n in inner)]
