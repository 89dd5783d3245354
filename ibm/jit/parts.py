"""Compiling a function that is called from compiled code as a mere part of its caller.

Left to itself, Numba gives every function wrappers for Python and for C, optimises it together with all that it calls,
and makes machine code of it. A function five calls deep is so optimised five times. A part gets none of that: it is
optimised once, inside the outermost function. This builds on private parts of Numba, which any release may change.
"""

import gc
from types import SimpleNamespace
from typing import Any

import numba
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

TRIED_WITH = (0, 61), (0, 68)  # the first and last releases of Numba; a mistake here could crash Python


def with_part(plain: Any) -> Any:
    """The same compiled function, with a part for its compiled callers. With an untried Numba it stays as it is."""
    if not TRIED_WITH[0] <= numba.version_info.short <= TRIED_WITH[1]:
        return plain
    replaced = [
        (CPUDispatcher, "_numba_type_"),
        (CPUDispatcher, "get_call_template"),
        (JITCodeLibrary, "_optimize_functions"),
        (JITCodeLibrary, "_optimize_final_module"),
        (JITCodeLibrary, "_finalize_final_module"),
        (JITCodeLibrary, "_finalize_dynamic_globals"),
    ]
    lost = [name for owner, name in replaced if not hasattr(owner, name)]
    if lost:
        raise AttributeError(f"Numba has no {', '.join(lost)}")
    return _EntryDispatcher(plain.py_func, {}, plain.targetoptions)


class _EntryDispatcher(CPUDispatcher):
    """A compiled function as Python calls it. Compiled callers get its `part` instead."""

    def __init__(self, function: Any, locals: Any = None, targetoptions: Any = None) -> None:
        options = dict(targetoptions or {})
        super().__init__(function, locals or {}, options | {"no_cfunc_wrapper": True})
        unwrapped = options | {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}
        self.part = _PartDispatcher(function, locals or {}, unwrapped, pipeline_class=_PartCompiler)

    def compile(self, signature: Any) -> Any:
        """The compiler makes millions of objects, and searching them for garbage takes a fifth of its time."""
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile(signature)
        finally:
            if was_collecting:
                gc.enable()

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self.part)


class _PartDispatcher(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it again for each constant that it is called with."""
        return super().get_call_template([types.unliteral(argument) for argument in args], kws)


class _PartCompiler(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing_context, target_context, _PartLibrary(target_context.codegen(), "part"), *rest)


class _PartLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """The outermost function does it."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Numba asks this only to tell the machine code where its Python objects are. A part has neither."""
        return SimpleNamespace(set_env=lambda name, environment: None)
