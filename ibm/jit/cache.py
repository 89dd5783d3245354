"""Compiled code on disk. This builds on private parts of Numba, which any release of Numba may change."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

from ibm.jit.fingerprint import fingerprint


def keep_on_disk(dispatcher: Any, on_failure: Callable[[Exception], None]) -> None:
    """Give a compiled function its cache. If that fails in use, `on_failure` is told, and the function goes on."""
    # If Numba renamed one of these, it would pass over our version without an error, and might load stale code.
    replaced = [
        (dispatcher, "_cache"),
        (FunctionCache, "_index_key"),
        (FunctionCache, "load_overload"),
        (FunctionCache, "save_overload"),
        (IndexDataCacheFile, "save"),
        (IndexDataCacheFile, "load"),
        (IndexDataCacheFile, "_load_index"),
    ]
    lost = [name for owner, name in replaced if not hasattr(owner, name)]
    if lost:
        raise AttributeError(f"Numba has no {', '.join(lost)}")
    with suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _FreshCache(dispatcher, on_failure)


class _FreshCache(FunctionCache):
    """Numba's cache watches only a function's own file. This one also watches what it uses from others."""

    def __init__(self, dispatcher: Any, on_failure: Callable[[Exception], None]) -> None:
        self._impl_class = getattr(dispatcher, "stored_as", FunctionCache._impl_class)
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        self._on_failure = on_failure
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, self._cache_file._source_stamp)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        usual_key = super()._index_key(sig, codegen)
        argument_types = getattr(sig, "args", sig)
        return (*usual_key, fingerprint(self._dispatcher, argument_types))

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return super().load_overload(*arguments, **keywords)
        except Exception as error:
            self._on_failure(error)
            return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        try:
            with suppress(OSError):  # a full disk costs only the time to compile again
                super().save_overload(*arguments, **keywords)
        except Exception as error:
            self._on_failure(error)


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
