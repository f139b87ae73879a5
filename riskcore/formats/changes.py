"""What an import would change, table by table, in words."""

from riskcore.content.wording import counted, listed, shortened
from riskcore.formats.tables import Value, study_tables
from riskcore.study.model import Study

# These tables have a row, with only this many cells, for what is yet to be answered.
_KEYS = {"ratings": 1, "estimates": 2}
_Rows = list[dict[Value, Value]]


def changes(before: Study, after: Study) -> list[str]:
    old, new = study_tables(before), study_tables(after)
    lines = []
    if before.scale != after.scale and before.ratings and after.ratings:
        lines.append(
            "The scale changes, so ratings that keep their codes will mean something else."
        )
    for name in {**old, **new}:
        was, now = (_keyed(own.get(name, [[]]), _KEYS.get(name, 0)) for own in (old, new))
        kinds = {
            "added": [key for key in now if key not in was],
            "changed": [key for key in now if was.get(key, now[key]) != now[key]],
            "removed": [key for key in was if key not in now],
        }
        parts = [
            f"{counted(sum(_differing(was.get(k, []), now.get(k, [])) for k in keys), 'row')} "
            f"{verb} ({listed(shortened(k, 30) for k in keys)})"
            for verb, keys in kinds.items()
            if keys
        ]
        if parts and name != "import_notes":  # those are shown in full beside this
            lines.append(f"{name.replace('_', ' ').capitalize()}: {'; '.join(parts)}.")
    return lines


def _differing(was: _Rows, now: _Rows) -> int:
    """Of the rows that share their first cell."""
    return max(sum(row not in was for row in now), sum(row not in now for row in was), 1)


def _keyed(table: list[list[Value]], keys: int) -> dict[str, _Rows]:
    header, *rows = table
    keyed: dict[str, _Rows] = {}
    for row in rows:
        cells: dict[Value, Value] = {
            column: cell for column, cell in zip(header, row, strict=True) if cell is not None
        }
        if len(cells) > keys:
            keyed.setdefault(str(row[0]), []).append(cells)
    return keyed
