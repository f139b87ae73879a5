"""The check of a study: whatever does not reach the result, or is likely a slip, with its mend.

Validation refuses what cannot be computed. This finds what can, but perhaps not as was meant.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from riskcore.analysis import sources
from riskcore.analysis.period import Period
from riskcore.analysis.result import Analysis
from riskcore.content.wording import IN_THE_FILE, LEFT_BLANK, listed, shortened
from riskcore.study.bowtie.event_trees import initiating_events
from riskcore.study.graph import bottom_up, events_by_id, top_events
from riskcore.study.model import Dismissal, Round, Study

_BLANK_CELL = re.compile(r"“[^“”]*”[^“”]* for “(.*?)”(?=, | and |\.$)")


@dataclass(frozen=True)
class Finding:
    kind: str
    # A dismissal holds for these alone, so the finding returns when something new joins them.
    about: Sequence[str]
    message: str
    mend: str
    table: str = "events"  # where it is mended
    reason: str = ""  # why it was dismissed

    def __str__(self) -> str:
        return f"{self.message} {self.mend}".strip()


class Check:
    """Without an analysis, it finds what needs no result. `rounds` default to the study's own."""

    def __init__(
        self,
        rules: Iterable["Rule"],
        study: Study,
        analysis: Analysis | None,
        rounds: Sequence[Round],
    ) -> None:
        self.study, self.analysis, self.rounds = study, analysis, rounds or study.rounds
        self.events = events_by_id(study)
        reasons = {(row.finding, row.about): row.reason for row in study.dismissed}
        self.open: list[Finding] = []
        self.dismissed: list[Finding] = []
        for finding in (finding for rule in (*rules, _import_notes) for finding in rule(self)):
            given = [reasons.get((finding.kind, about.strip())) for about in finding.about]
            if None in given:
                self.open.append(finding)
            else:
                self.dismissed.append(replace(finding, reason=given[0] or ""))

    @cached_property
    def sourced(self) -> dict[str, sources.Sourced]:
        return sources.resolve(self.study)

    @cached_property
    def roots(self) -> list[str]:
        """The events that some result starts from."""
        barriers = (question.event for question in self.study.questions if question.event)
        return [*top_events(self.study), *initiating_events(self.study), *barriers]

    @cached_property
    def in_play(self) -> set[str]:
        return {event.id for event in bottom_up(self.events, *self.roots, in_play=True)}

    @cached_property
    def period(self) -> Period:
        return Period.of(self.study, {e: s for e, s in self.sourced.items() if e in self.in_play})


Rule = Callable[[Check], Iterator[Finding]]


def dismiss(study: Study, finding: Finding, reason: str) -> Study:
    rows = [Dismissal(finding=finding.kind, about=about, reason=reason) for about in finding.about]
    return study.but(dismissed=[*reopen(study, finding).dismissed, *rows])


def reopen(study: Study, finding: Finding) -> Study:
    own = {(finding.kind, about.strip()) for about in finding.about}
    return study.but(dismissed=[r for r in study.dismissed if (r.finding, r.about) not in own])


def _import_notes(check: Check) -> Iterator[Finding]:
    for note in check.study.import_notes:
        if (message := _still_blank(check, note.message)) and not _is_joined(check, message):
            yield Finding(
                "import", [str(note)], str(note.but(message=message)), note.mend, "import_notes"
            )


def _is_joined(check: Check, message: str) -> bool:
    """Whether each row marked “same as 3c” has gone, and 3c now stands under several gates."""
    if "as a repeat was counted as a separate event" not in message or message.endswith(" more."):
        return False
    events = check.study.events
    uses = Counter(cause for event in events for cause in event.inputs)
    marks = re.findall("“(.*?)”", message)
    return bool(marks) and all(
        any(uses[word.strip(".,()[]=")] > 1 for word in mark.split())
        and not any(mark.rstrip("…") in f"{event.name} {event.note}" for event in events)
        for mark in marks
    )


def _still_blank(check: Check, message: str) -> str:
    """A note on figures that were left blank, less those that have been given since."""
    if "no single number was left blank" not in message:  # stored notes begin in two ways
        return message
    given = {*check.sourced, *check.study.ratings}
    waiting = [e for e in check.study.events if not e.gate and e.id not in given]
    names = {shortened(name, 60) for e in waiting for name in (e.id, e.name)}
    cells = list(_BLANK_CELL.finditer(message))
    left = [cell[0] for cell in cells if cell[1] in names]
    if len(left) == len(cells):
        return message
    # The others were renamed, or were too many to list.
    named = {cell[1] for cell in cells}
    left += [
        f"“{shortened(e.name, 60)}”"
        for e in waiting
        if IN_THE_FILE in e.note and named.isdisjoint(shortened(n, 60) for n in (e.id, e.name))
    ]
    return f"{LEFT_BLANK}{listed(left, 20)}." if left else ""
