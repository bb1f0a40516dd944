"""Arrays that kernels index directly, with no meaning for a negative index.

Numba's test for one, at each of the many look-ups, crowds the registers of the inner loops.
Under `NUMBA_BOUNDSCHECK=1` an index that is negative or too large raises IndexError.
"""

import operator
from typing import Any

from numba import config, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model


class DirectArray(types.Array):  # type: ignore[misc]
    """A contiguous array of one or two dimensions. Kernels take rows and items, but no slices."""

    def __init__(self, dtype: Any, ndim: int) -> None:
        super().__init__(dtype, ndim, "C", name=f"DirectArray({dtype}, {ndim}d)")

    def copy(self, ndim: int | None = None, **_: Any) -> "DirectArray":
        return DirectArray(self.dtype, ndim or self.ndim)


register_model(DirectArray)(models.ArrayModel)


def _address(
    context: Any, builder: Any, array_type: DirectArray, value: Any, indices: list[Any]
) -> Any:
    array = context.make_array(array_type)(context, builder, value)
    if config.BOUNDSCHECK:
        for axis, index in enumerate(indices):
            cgutils.do_boundscheck(
                context, builder, index, builder.extract_value(array.shape, axis)
            )
    offset = indices[0]
    if array_type.ndim == 2:
        offset = builder.mul(offset, builder.extract_value(array.shape, 1))
        offset = builder.add(offset, indices[1]) if len(indices) == 2 else offset
    return builder.gep(array.data, [offset], inbounds=True)


@lower_builtin(operator.getitem, DirectArray, types.Integer)  # type: ignore[untyped-decorator]
def _get_item_or_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args
    index = context.cast(builder, arguments[1], index_type, types.intp)
    address = _address(context, builder, array_type, arguments[0], [index])
    if array_type.ndim == 1:
        return context.unpack_value(builder, array_type.dtype, address)
    whole = context.make_array(array_type)(context, builder, arguments[0])
    row = context.make_array(signature.return_type)(context, builder)
    row.data = address
    row.shape = cgutils.pack_array(builder, [builder.extract_value(whole.shape, 1)])
    return row._getvalue()


@lower_builtin(operator.getitem, DirectArray, types.BaseTuple)  # type: ignore[untyped-decorator]
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_types = signature.args
    indices = [
        context.cast(builder, builder.extract_value(arguments[1], axis), index_type, types.intp)
        for axis, index_type in enumerate(index_types)
    ]
    address = _address(context, builder, array_type, arguments[0], indices)
    return context.unpack_value(builder, array_type.dtype, address)


@lower_builtin(operator.setitem, DirectArray, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type, item_type = signature.args
    index = context.cast(builder, arguments[1], index_type, types.intp)
    item = context.cast(builder, arguments[2], item_type, array_type.dtype)
    address = _address(context, builder, array_type, arguments[0], [index])
    context.pack_value(builder, array_type.dtype, item, address)
    return context.get_dummy_value()
