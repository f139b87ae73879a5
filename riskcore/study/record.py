"""The base of every record in a study."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})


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
