"""Compiling kernels so that LLVM optimises each of them once, inside the entry point.

Numba optimises and assembles every function together with all that it calls, so a kernel six
calls deep is compiled seven times over. Here an inner kernel is only translated, which makes the
first run less than half as long and lets us keep functions small.
"""

from functools import cache
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ttcrp.solver.compiling.switches import is_off

_RESULT_TYPES = {None: types.none, bool: types.boolean, int: types.int64, float: types.float64}


class _UnoptimisedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """It only notes the kernels that it calls, or each would be copied into all above it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.callees: dict[_UnoptimisedLibrary, None] = {}

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _UnoptimisedLibrary):
            self.callees[library] = None
        else:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(
    function: Any,
    *,
    force_inline: bool = False,
    is_switched: bool = False,
    switch: str | None = None,
) -> None:
    """Lets compiled code call a function. Called from Python, it stays plain Python."""
    function.kernel_options = force_inline, is_switched, switch  # part of the disk cache's key

    def is_left_out(argument_types: tuple[Any, ...]) -> bool:
        return is_switched and is_off(getattr(argument_types[0], "target", None), switch)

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
            if keywords:
                return None
            widened = tuple(map(_widen, argument_types))
            if is_left_out(widened):
                return _RESULT_TYPES[function.__annotations__["return"]](*widened)
            return translate(widened).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if is_left_out(signature.args):
            return context.get_constant_null(signature.return_type)
        translated = translate(tuple(signature.args))
        # Each comes after a caller, since the linker leaves out what nothing has asked for.
        context.add_linking_libs([translated.library, *translated.library.callees])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(call)


def _widen(argument_type: Any) -> Any:
    """Every kind of whole number arrives as int64, so that one translation serves all callers."""
    plain = types.unliteral(argument_type)
    if isinstance(plain, types.BaseAnonymousTuple):
        return types.Tuple([_widen(member) for member in plain])
    return types.int64 if isinstance(plain, types.Integer) else plain
