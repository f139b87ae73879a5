"""Running a kernel, compiled or not.

Loading numba takes most of a second, and its first compilation far longer. A workshop's tree is
solved in less than that uncompiled, so the compiler is called only once some work has proved long.
"""

import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.util import find_spec
from types import FunctionType
from typing import Any

import numpy as np

from riskcore.long_work import progress
from riskcore.tree import kernels

HAS_NUMBA = find_spec("numba") is not None
# Compiled kernels release the interpreter's lock, so two can run at once.
WORKERS = 2
POOL = ThreadPoolExecutor(WORKERS, "riskcore-solver")
UNCOMPILED_WORK = 100_000  # steps; about a second
_WORKSHOP_NODES, _UNCOMPILED_NODES = 300, 10_000
_lock = threading.Lock()
_long_work, _is_compiled = 0, False
_dispatchers: dict[Callable[..., Any], Callable[..., Any]] = {}


def is_compiled() -> bool:
    return _is_compiled


def _is_helper(name: str, value: object) -> bool:
    return name.startswith("_") and isinstance(value, FunctionType)


@cache
def _register(module: str) -> None:
    """Let compiled kernels allocate, and call the private functions of their module."""
    from numba import extending

    if module == kernels.__name__:
        extending.overload(kernels.integers)(lambda size: lambda size: np.zeros(size, np.int32))
        extending.overload(kernels.floats)(lambda size: lambda size: np.zeros(size))
    for name, function in vars(sys.modules[module]).items():
        if _is_helper(name, function):
            extending.register_jitable(function)


def _dispatcher(kernel: Callable[..., Any]) -> Callable[..., Any]:
    import numba

    with _lock:
        _register(kernels.__name__)
        _register(kernel.__module__)
    # Counting references to arrays slows the loops that allocate none.
    allocates = any(
        name == "integers" or _is_helper(name, kernel.__globals__.get(name))
        for name in kernel.__code__.co_names
    )
    options: Any = {"nogil": True, "error_model": "numpy", "_nrt": allocates}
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
    return _as_arrays(kernel(*(a.data if isinstance(a, np.ndarray) else a for a in arguments)))


def _as_arrays(result: Any) -> Any:
    if isinstance(result, list):
        return np.array(result, np.float64 if result and type(result[0]) is float else np.int32)
    return tuple(map(_as_arrays, result)) if isinstance(result, tuple) else result
