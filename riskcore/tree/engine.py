"""Running a kernel, compiled or not.

Loading numba takes most of a second, and its first compilation far longer. A workshop's tree is
solved in less than that uncompiled, so the compiler is called only once some work has proved long.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from riskcore.long_work import progress

HAS_NUMBA = find_spec("numba") is not None
# Compiled kernels release the interpreter's lock, so two can run at once.
WORKERS = 2
POOL = ThreadPoolExecutor(WORKERS, "riskcore-solver")
UNCOMPILED_WORK = 50_000  # steps; about half a second
_long_work = 0
_compiled: dict[str, Callable[..., Any]] = {}


def is_compiled() -> bool:
    return bool(_compiled)


@cache
def _dispatchers() -> dict[str, Callable[..., Any]]:
    import numba

    from riskcore.tree import kernels

    functions = [
        value
        for value in vars(kernels).values()
        if getattr(value, "__module__", "") == kernels.__name__
    ]
    options: Any = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return {f.__name__: numba.njit(cache=True, **options)(f) for f in functions}
    except RuntimeError:  # nowhere to write its cache
        return {f.__name__: numba.njit(**options)(f) for f in functions}


def use_compiler() -> bool:
    """Compile from here on, if this computer can."""
    if HAS_NUMBA and not _compiled:
        progress("Preparing the fast solver", 0)
        _compiled.update(_dispatchers())
    return HAS_NUMBA


def count_long_work(steps: int) -> None:
    """Work beyond what a workshop's tree takes adds up, over all trees, until compiling pays."""
    global _long_work
    if (_long_work := _long_work + steps) > UNCOMPILED_WORK:
        use_compiler()


def call(kernel: Callable[..., Any], *arguments: Any) -> Any:
    if _compiled:
        return _compiled[kernel.__name__](*arguments)
    # A memoryview gives plain integers, which are quicker than numpy's and cannot overflow.
    return kernel(*(a.data if isinstance(a, np.ndarray) else a for a in arguments))
