"""Reaching functions and arrays through their addresses, which Numba has no means for."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def caller(returned: Any, kinds: tuple[Any, ...] | None = None) -> Any:
    """Calls the compiled function at an address with a tuple of arguments, which are cast to `kinds` if it is given.

    Called by name, a function is optimised all over again inside each of its callers, and theirs.
    """

    def call(typing_context: Any, address: Any, arguments: Any) -> Any:
        taken = kinds or tuple(arguments)

        def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
            convention = context.call_conv
            function = builder.inttoptr(given[0], convention.get_function_type(returned, taken).as_pointer())
            values = cgutils.unpack_tuple(builder, given[1])
            status, value = convention.call_function(builder, function, returned, taken, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return value

        return returned(types.int64, types.Tuple(taken)), emit

    return intrinsic(call)


def _array_at(typing_context: Any, address: Any, shape: Any, like: Any) -> Any:
    """As numba.carray, which needs the reference counts that we leave out. It has the kind of numbers of `like`."""
    kind = types.Array(like.dtype, len(shape), "C")

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        array, sizes = context.make_array(kind)(context, builder), cgutils.unpack_tuple(builder, given[1])
        item = cgutils.intp_t(8)
        strides = [builder.mul(size, item) for size in sizes[1:]] + [item]
        data = builder.inttoptr(given[0], array.data.type)
        context.populate_array(array, data=data, shape=sizes, strides=strides, itemsize=item, meminfo=None)
        return array._getvalue()

    return kind(types.int64, types.UniTuple(types.int64, len(shape)), like), emit


array_at: Any = intrinsic(_array_at)


def _read_clock(typing_context: Any, address: Any, first: Any, second: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        kind = cgutils.ir.FunctionType(cgutils.int32_t, [cgutils.intp_t] * 2)
        return builder.call(builder.inttoptr(given[0], kind.as_pointer()), given[1:])

    return types.int32(types.int64, types.int64, types.int64), emit


read_clock: Any = intrinsic(_read_clock)
