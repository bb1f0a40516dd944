"""Passing a NamedTuple of arrays between kernels as one pointer.

Numba passes a tuple by value, some seven words an array, which costs more than most kernels do.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from ttcrp.solver.compiling.indexing import DirectArray
from ttcrp.solver.compiling.switches import SomeOff, variant_of

T = TypeVar("T")

if TYPE_CHECKING or config.DISABLE_JIT:

    def by_reference(value: T) -> T:
        """A view of a NamedTuple that is valid until the calling kernel returns."""
        return value

else:

    class Reference(types.Type):
        def __init__(self, target: Any) -> None:
            self.target = target
            # The name goes into each kernel's symbol. Two variants that were compiled by different
            # processes may be loaded into one, and with one name the first would stand in for both.
            variant = f", {some.__name__}" if (some := variant_of(target)) else ""
            super().__init__(name=f"Reference({target.instance_class.__name__}{variant})")

        @property
        def key(self) -> Any:
            return self.target

    @register_model(Reference)
    class _ReferenceModel(models.PrimitiveModel):
        def __init__(self, manager: Any, reference: Reference) -> None:
            pointer = manager.lookup(reference.target).get_value_type().as_pointer()
            super().__init__(manager, reference, pointer)

    @infer_getattr
    class _FieldTypes(AttributeTemplate):
        key = Reference

        def generic_resolve(self, reference: Reference, name: str) -> Any:
            field = reference.target[reference.target.fields.index(name)]
            if isinstance(field, types.Array):
                return DirectArray(field.dtype, field.ndim)
            return Reference(field) if isinstance(field, types.BaseNamedTuple) else field

    @lower_getattr_generic(Reference)
    def _load_field(context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
        kind = reference.target.instance_class
        if issubclass(kind, SomeOff) and name in kind.off:
            return cgutils.false_bit
        index = reference.target.fields.index(name)
        pointer = cgutils.gep_inbounds(builder, value, 0, index)
        if isinstance(reference.target[index], types.BaseNamedTuple):
            return pointer
        return _load_constant(builder, pointer)

    def _load_constant(builder: Any, pointer: Any) -> Any:
        """A tuple never changes. Told so, LLVM keeps its arrays' addresses in registers."""
        field = builder.load(pointer)
        field.set_metadata("invariant.load", builder.module.add_metadata([]))
        return field

    @intrinsic
    def by_reference(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointer = cgutils.alloca_once_value(builder, arguments[0])
            # An empty barrier, so that no read of the "constant" moves ahead of this one write.
            barrier = ir.FunctionType(pointer.type, [pointer.type])
            return builder.asm(barrier, "", "=r,0,~{memory}", [pointer], side_effect=True)

        return Reference(value)(value), generate
