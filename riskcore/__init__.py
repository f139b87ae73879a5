"""Riskcore: risk assessment from expert judgement. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from riskcore.api import Study, StudyError, analyze, load, save

__all__ = ["Study", "StudyError", "analyze", "load", "save"]


def __getattr__(name: str) -> Any:
    # On demand, so that starting the dashboard or asking for --help does not load the solver.
    if name in __all__:
        return getattr(import_module("riskcore.api"), name)
    raise AttributeError(f"module 'riskcore' has no attribute {name!r}")
