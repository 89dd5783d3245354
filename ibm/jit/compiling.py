"""How this project's functions are compiled, and kept on disk."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from numba import njit
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

from ibm.jit.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function on first use, keep the result on disk, and let other threads run meanwhile.

    Use it as a decorator, `@compiled`, on a loop that is too slow in Python.

    Args:
        function: A function of numbers, arrays and named tuples that Numba can compile.

    Returns:
        A function that is called in the same way.
    """
    return _cached_if_possible(function)


def inlined(function: Function) -> Function:
    """Compile a small function into each of its compiled callers, which saves the cost of the call.

    Args:
        function: A function of numbers, arrays and named tuples that Numba can compile.

    Returns:
        A function that is called in the same way.
    """
    return _cached_if_possible(function, forceinline=True)


def uncounted(function: Function) -> Function:
    """Compile without Numba's reference counting, whose atomic steps can cost more than a small lattice does.

    Neither the function nor anything it calls may create or return an array.

    Args:
        function: A function of numbers, arrays and named tuples that Numba can compile.

    Returns:
        A function that is called in the same way.
    """
    return _cached_if_possible(function, _nrt=False)


def _cached_if_possible(function: Function, **options: Any) -> Any:
    # NumPy's error model leaves out the zero check before each division, which blocks vectorising.
    options |= {"nogil": True, "error_model": "numpy"}
    dispatcher: Any = njit(**options)(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as it was
        with suppress(RuntimeError):  # no folder is writable
            dispatcher._cache = _FreshCache(dispatcher)
    return dispatcher


class _FreshCache(FunctionCache):
    """Numba's cache watches only a function's own file. This one also watches what it uses from others."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, self._cache_file._source_stamp)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        usual_key = super()._index_key(sig, codegen)
        argument_types = getattr(sig, "args", sig)
        return (*usual_key, fingerprint(self._dispatcher, argument_types))

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the time to compile again
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """Takes a damaged file for a missing one, so that the function is compiled again and the file replaced."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        checksum = hashlib.sha256(content).digest()
        super().save(key, (checksum, content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, content = super().load(key)
            if checksum == hashlib.sha256(content).digest():
                # Numba writes the index first and reuses file names, so a kill or a race can leave other code here.
                saved_key, data = pickle.loads(content)
                return data if saved_key == key else None
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return dict(super()._load_index())
        return {}
