"""How this project's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return _cached_if_possible(function)


def inlined(function: Function) -> Function:
    """Compile a small function into each of its callers."""
    return _cached_if_possible(function, forceinline=True)


def uncounted(function: Function) -> Function:
    """Compile without Numba's reference counting, whose atomic steps can cost more than a small lattice does.

    Neither the function nor anything it calls may create or return an array.
    """
    return _cached_if_possible(function, _nrt=False)


def _cached_if_possible(function: Function, **options: Any) -> Any:
    # NumPy's error model leaves out the zero check before each division, which blocks vectorising.
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable
        return njit(cache=False, **options)(function)
