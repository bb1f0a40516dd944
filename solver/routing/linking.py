"""Compiling kernels so that LLVM optimises each of them once, inside the entry point.

Numba optimises and assembles every function together with all that it calls, so a kernel six
calls deep is compiled seven times over. Here an inner kernel is only translated, which makes the
first run less than half as long and lets us keep functions small.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _UnoptimisedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(function: Callable[..., Any], *, force_inline: bool) -> None:
    """Lets compiled code call a function. Called from Python, it stays plain Python."""

    @cache
    def translate(argument_types: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.no_rewrites = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", force_inline
        target = registry.cpu_target
        library = _UnoptimisedLibrary(target.target_context.codegen(), function.__name__)
        contexts = target.typing_context, target.target_context
        return compiler.compile_extra(*contexts, function, argument_types, None, flags, {}, library)

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, argument_types: tuple[Any, ...], keywords: Any) -> Any:
            return None if keywords else translate(tuple(map(_widen, argument_types))).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate(tuple(signature.args))
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(call)


def _widen(argument_type: Any) -> Any:
    """Every kind of whole number arrives as int64, so that one translation serves all callers."""
    plain = types.unliteral(argument_type)
    if isinstance(plain, types.BaseAnonymousTuple):
        return types.Tuple([_widen(member) for member in plain])
    return types.int64 if isinstance(plain, types.Integer) else plain
