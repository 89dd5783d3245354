"""Compiling a function that is called from compiled code as a mere part of its caller.

Left to itself, Numba gives every function wrappers for Python and for C, optimises it, and makes machine code of it,
once for each constant that it is called with. A part gets no wrappers and no machine code, is compiled once, and is not
optimised by itself if it will be inlined. This builds on private parts of Numba, which any release may change.
"""

import copy
import gc
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core.caching import CompileResultCacheImpl
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, compile_result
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


class _StoredPart(CompileResultCacheImpl):
    """A part on disk, so that another kind of world need only be optimised. It is LLVM's bitcode."""

    def reduce(self, result: Any) -> Any:
        description = copy.copy(result.fndesc)
        description.typemap = description.calltypes = None  # they cannot be pickled, and are not needed again
        return result.library._final_module.as_bitcode(), description, result.environment, result.signature

    def rebuild(self, context: Any, stored: Any) -> Any:
        bitcode, description, environment, signature = stored
        library = _PartLibrary(context.codegen(), "part")
        library._final_module = binding.parse_bitcode(bitcode)
        library._finalize_final_module()
        handle = context.get_executable(library, description, environment)
        context.insert_user_function(handle, description, [library])
        return compile_result(
            typing_context=context.typing_context,
            target_context=context,
            library=library,
            environment=environment,
            entry_point=handle,
            fndesc=description,
            signature=signature,
            objectmode=False,
            lifted=(),
        )


class _PartDispatcher(CPUDispatcher):
    stored_as = _StoredPart

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it again for each constant that it is called with."""
        return super().get_call_template([types.unliteral(argument) for argument in args], kws)


class _PartCompiler(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing_context, target_context, library, *rest)
        self.state.library = _PartLibrary(target_context.codegen(), "part")
        self.state.library.will_be_inlined = self.state.flags.forceinline


class _PartLibrary(JITCodeLibrary):
    will_be_inlined = False

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Loops that are left for the outermost function to optimise run up to a third slower."""
        if not self.will_be_inlined:
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        """Numba would also look for addresses in memory, which cannot be stored. Ours hold none that is ever used."""
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Numba asks this only to tell the machine code where its Python objects are. A part has neither."""
        return SimpleNamespace(set_env=lambda name, environment: None)
