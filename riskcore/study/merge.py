"""Carry an edit over to a study that has changed since the edit began."""

from typing import Any

from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study

_ABSENT: Any = object()


def merge(base: Study, mine: Study, theirs: Study) -> Study:
    """`theirs`, plus what changed from `base` to `mine`. Where both changed a value, mine wins."""
    for one, other in ((mine, theirs), (theirs, mine)):
        if one.scale not in (base.scale, other.scale) and other.ratings != base.ratings:
            message = "One edit changed the scale, and the other changed ratings on the old scale."
            raise StudyError(Problem(message, "Discard this edit and make it again."))
    documents = (study.model_dump(mode="json") for study in (base, mine, theirs))
    return Study.model_validate(_merge(*documents))


def _merge(base: Any, mine: Any, theirs: Any) -> Any:
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if isinstance(base, dict) and "id" not in base:
        # A row of ratings goes when its last answer does; that is no reason to drop the other's.
        mine, theirs = ({} if side is _ABSENT else side for side in (mine, theirs))
    if isinstance(mine, dict) and isinstance(theirs, dict):
        base = base if isinstance(base, dict) else {}
        if not base and "id" in mine:
            # Two new records that got the same id are different things: keep both, so that
            # validation refuses the pair rather than one replacing the other.
            return _Clash(mine, theirs)
        merged = {
            key: _merge(*(side.get(key, _ABSENT) for side in (base, mine, theirs)))
            for key in {**theirs, **mine}
        }
        return {key: value for key, value in merged.items() if value is not _ABSENT}
    keyed = [_by_identity(side) for side in (base, mine, theirs)]
    if any(side is None for side in keyed):
        return mine
    return [
        record
        for value in _merge(*keyed).values()
        for record in (value.records if isinstance(value, _Clash) else [value])
    ]


class _Clash:
    def __init__(self, *records: Any) -> None:
        self.records = records


def _by_identity(items: Any) -> dict[str, Any] | None:
    """A list of ids, or of records with ids, keyed by id. Other lists change only as a whole."""
    if not isinstance(items, list):
        return None
    keys = [item.get("id") if isinstance(item, dict) else item for item in items]
    return (
        dict(zip(map(str, keys), items, strict=True))
        if all(isinstance(k, str) for k in keys)
        else None
    )
