"""Running a kernel, compiled or not.

Loading numba takes most of a second, and its first compilation far longer. A workshop's tree is
solved in less than that uncompiled, so the compiler is called only once some work has proved long.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

import numpy as np

from riskcore.long_work import progress

HAS_NUMBA = find_spec("numba") is not None
# Compiled kernels release the interpreter's lock, so two can run at once.
WORKERS = 2
POOL = ThreadPoolExecutor(WORKERS, "riskcore-solver")
UNCOMPILED_WORK = 100_000  # steps; about a second
_WORKSHOP_NODES, _UNCOMPILED_NODES = 300, 10_000
_long_work, _is_compiled = 0, False
_dispatchers: dict[Callable[..., Any], Callable[..., Any]] = {}


def is_compiled() -> bool:
    return _is_compiled


def _dispatcher(kernel: Callable[..., Any]) -> Callable[..., Any]:
    import numba

    options: Any = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        made = numba.njit(cache=True, **options)(kernel)
    except RuntimeError:  # nowhere to write its cache
        made = numba.njit(**options)(kernel)
    return _dispatchers.setdefault(kernel, made)


def use_compiler() -> bool:
    """Compile from here on, if this computer can."""
    global _is_compiled
    if HAS_NUMBA and not _is_compiled:
        progress("Preparing the fast solver", 0)
        _is_compiled = True
    return HAS_NUMBA


def count_long_work(steps: int) -> None:
    """Work beyond what a workshop's tree takes adds up, over all trees, until compiling pays."""
    global _long_work
    if (_long_work := _long_work + steps) > UNCOMPILED_WORK:
        use_compiler()


def together(tasks: Sequence[Callable[[], object]]) -> None:
    """This thread takes the first task itself, since waking another one is slow."""
    others = [POOL.submit(task) for task in tasks[1:]] if _is_compiled else []
    for task in tasks[: len(tasks) - len(others)]:
        task()
    for other in others:
        other.result()


def call(kernel: Callable[..., Any], *arguments: Any) -> Any:
    if _is_compiled:
        return (_dispatchers.get(kernel) or _dispatcher(kernel))(*arguments)
    return _uncompiled(kernel, arguments)


def call_on_graph(nodes: int, kernel: Callable[..., Any], *arguments: Any) -> Any:
    """For a kernel whose time goes with a tree's size. A small tree takes only what is ready."""
    if nodes > _UNCOMPILED_NODES:
        use_compiler()
    if nodes > _WORKSHOP_NODES or kernel in _dispatchers:
        return call(kernel, *arguments)
    return _uncompiled(kernel, arguments)


def _uncompiled(kernel: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    # A memoryview gives plain integers, which are quicker than numpy's and cannot overflow.
    return kernel(*(a.data if isinstance(a, np.ndarray) else a for a in arguments))
