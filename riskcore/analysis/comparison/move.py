"""The earlier study, restated on the later one's scale and with its kinds. That is the first step
of a comparison, and every other change is a difference from the restated study."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean

from riskcore.analysis.comparison.pair import Pair
from riskcore.analysis.comparison.parts import SCALE, Change, Parts, figure_of
from riskcore.analysis.comparison.words import differences, from_to, quoted, sentence, verb
from riskcore.content.wording import counted
from riskcore.study.durations import HOURS_IN_YEAR, in_words
from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.kinds import proposals
from riskcore.study.model import Event

_CURVE = "setting", "curve"
_NO_WORD = ";"  # on no scale, so there is no result while such a rating is left
INFERRED = (
    "No record says which word became which, so that was inferred from the ratings. A change of "
    "mind may have been counted with the new scale."
)


@dataclass(frozen=True)
class Move:
    change: Change
    parts: Parts  # None for one that is dropped
    unknown: frozenset[str]  # causes that cannot be restated, and so must go in the same step


def move(pair: Pair, *, is_new_unit: bool) -> Move | None:
    is_new_curve, is_new_scale = _CURVE in pair.changed, SCALE in pair.changed
    parts: Parts = {key: pair.now[key] for key in (_CURVE, SCALE) if key in pair.changed}
    translated, afresh, lines = _ratings(pair) if is_new_scale else ({}, {}, [])
    if is_new_curve:
        lines.insert(0, sentence(from_to("curve", pair.was[_CURVE], pair.now[_CURVE])))
    causes, unknown = _kinds(pair) if is_new_curve or is_new_unit else ([], set())
    for event in causes:
        parts["figure", event.id] = figure_of(event)
        lines.append(_kind_text(pair, event))
    if not parts:
        return None
    # Numbers that were given for a chance over the period say nothing of another kind.
    asked = {event.id for event in causes}
    afresh |= {k: pair.now.get(k) for k in pair.was if k[0] == "estimate" and k[1] in asked}
    what, way = "Causes were given kinds", "the causes' kinds"
    if is_new_curve or is_new_scale:
        what, way = "New scale of words for the ratings", "the scale of words"
    if afresh:
        what += f" (together with {counted(len(afresh), 'fresh answer')})"
        names = dict.fromkeys(pair.names[key[1]] for key in afresh if key[1] in pair.names)
        lines += [f"{quoted(name)} has answers that are no translation" for name in names]
    parts |= translated | afresh
    change = Change("scale", what, tuple(lines), tuple(parts), ways=(way, *[""] * bool(afresh)))
    return Move(change, parts, frozenset(unknown))


def _ratings(pair: Pair) -> tuple[Parts, Parts, list[str]]:
    """Those that are translated, those that can only be taken as they are now, and how."""
    old, new = ({term.term: term for term in study.scale} for study in (pair.old, pair.new))
    rated = {key: word for key, word in pair.was.items() if key[0] == "rating"}
    became: dict[str, Counter[str]] = defaultdict(Counter)
    for key, word in rated.items():
        if key in pair.now:
            became[word][pair.now[key]] += 1
    kept = [word for word in old if old.keys() == new.keys() or old[word] == new.get(word)]
    recorded = _recorded(pair)
    kept = [word for word in kept if recorded.get(word, word) == word]
    usual = _translation(pair, became, {word: word for word in kept} | recorded)
    translated, afresh = {}, {}
    for key, word in rated.items():
        is_asked = key[1] in pair.after and not pair.after[key[1]].gate
        if word in usual:
            translated[key] = usual[word]
        elif ("expert", key[2]) in pair.now and (is_asked or ("item", key[1]) in pair.now):
            afresh[key] = pair.now.get(key)
        else:
            translated[key] = _NO_WORD
    lines = []
    for word, term in old.items():
        if word in kept:
            changes = ", ".join(differences(term, new[word]))
            lines += [f"{quoted(term.name)}: {changes}"] * bool(changes)
        elif word in usual and word in rated.values():
            count, total = became[word][usual[word]], became[word].total()
            if word in recorded:
                count = total = list(rated.values()).count(word)
            some = f"{count:,} of " * (count < total) + counted(total, "rating")
            lines.append(f"{quoted(term.name)} became {quoted(new[usual[word]].name)} ({some})")
        elif word in rated.values():
            lines.append(f"{quoted(term.name)} became no one word")
    if kept or not usual:
        odd = (t for word, t in (old | new).items() if (word in old) != (word in new))
        lines += [f"{quoted(t.name)} {verb(t.term in old, t.term in new)}" for t in odd]
    is_inferred = not (usual.keys() - {*kept, *recorded}).isdisjoint(rated.values())
    return translated, afresh, lines + [INFERRED] * is_inferred


def _recorded(pair: Pair) -> dict[str, str]:
    """What was chosen at the later study's last move, if that began on the earlier one's scale."""
    old, new = ({term.name: term.term for term in study.scale} for study in (pair.old, pair.new))
    words = pair.new.translated_words
    if words == pair.old.translated_words or {w.earlier_word for w in words} != old.keys():
        return {}
    return {old[word.earlier_word]: new[word.became] for word in words if word.became in new}


def _translation(
    pair: Pair, became: dict[str, Counter[str]], known: dict[str, str]
) -> dict[str, str]:
    """Where it is not known, the new word that over half of an old word's ratings became. No such
    guess turns the order of two words round, so the less used of such a pair has none."""
    old, new = ({t.term: fmean(t.corners or [0]) for t in s.scale} for s in (pair.old, pair.new))
    found = dict(known)
    for word in sorted(became, key=lambda word: -became[word].total()):
        ((usual, count),) = became[word].most_common(1)
        is_in_order = all(
            (old[word] - old[was]) * (new[usual] - new[now]) >= 0 for was, now in found.items()
        )
        if word not in found and 2 * count > became[word].total() and is_in_order:
            found[word] = usual
    return found


def _kinds(pair: Pair) -> tuple[list[Event], set[str]]:
    """Causes with their earlier figures, and their first kinds and durations. One that is gone
    has the kind that its place suggests; or is unknown, where it might have needed a duration."""
    given, gone = {}, []
    for key, event in pair.before.items():
        now = pair.after.get(key)
        if event.gate or event.implied_kind:
            continue
        if now and now.implied_kind:
            given[key] = event.but(kind=now.implied_kind, duration_hours=now.duration_hours)
        elif not now or now.gate or now.applies != "yes":
            gone.append(key)
    if not (gone and any(event.implied_kind for event in pair.new.events)):
        return list(given.values()), set()
    study = pair.old.but(events=[given.get(key, own) for key, own in pair.before.items()])
    events, lasts = events_by_id(study), set[str]()
    for event in bottom_up(events, *events):
        if event.duration_hours or not lasts.isdisjoint(event.inputs):
            lasts.add(event.id)
    meetings = (key for key in lasts if events[key].gate != "OR")
    doubtful = {event.id for event in bottom_up(events, *meetings)}
    doubtful |= {key for key in pair.lasting if not pair.after[key].gate}
    doubtful |= {row.item for row in study.estimates}
    proposed = proposals(study)
    guessed = [events[key].but(kind=proposed[key].kind) for key in gone if key not in doubtful]
    return [*given.values(), *guessed], doubtful.intersection(gone)


def _kind_text(pair: Pair, event: Event) -> str:
    text = f"Kind of {pair.name(event.id)}: {'occurs' if event.occurs else 'fails on demand'}"
    if event.duration_hours:
        return f"{text}, and lasts {in_words(event.duration_hours / HOURS_IN_YEAR)}"
    is_given = event.id in pair.after and not pair.after[event.id].gate
    return text if is_given else f"{text} (assumed from its place in the tree)"
