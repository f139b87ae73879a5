"""Work that can take seconds: telling the user how far it is, and keeping it linear."""

import gc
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
