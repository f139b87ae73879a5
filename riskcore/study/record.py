"""The base of every record in a study."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})
