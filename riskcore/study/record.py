"""The base of every record in a study."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})


def added(default: Any) -> Any:
    """A field that a file leaves out while it has its default, so that a study which does not use
    it keeps its fingerprint, and opens in the first release too."""
    return Field(default=default, exclude_if=lambda value: value == default)


@contextmanager
def many_objects() -> Iterator[None]:
    """Pause the cycle collector, which would scan a large study again and again as it is built."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
