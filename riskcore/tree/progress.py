"""Telling the user how far long work is, and letting them cancel it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def progress(doing: str, fraction: float) -> None:
    """Long work calls this often. A listener cancels the work by raising an exception."""
    if listener := _listener.get():
        listener(doing, min(fraction, 1.0))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
