"""Teaches numba what a pack is. Read `packs.py` first."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, config
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# A pack fills four registers: enough for their operations to overlap, and few enough for a step's
# packs to stay in them. numba keeps compiled code apart by these same features.
_FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
LANES = 32 if "+avx512f" in _FEATURES else 16


class _PackType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Pack({element})")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: _PackType) -> None:
        element = manager.lookup(pack.element).get_value_type()
        super().__init__(manager, pack, ir.VectorType(element, LANES))


_FLOATS, _INTS, _MASK = (_PackType(kind) for kind in (types.float64, types.int64, types.boolean))
_I32 = ir.IntType(32)


def _as_pack(context: Any, builder: Any, value: Any, given: Any, pack: _PackType) -> Any:
    if given == pack:
        return value
    empty = context.get_constant_undef(pack)
    first = builder.insert_element(
        empty, context.cast(builder, value, given, pack.element), _I32(0)
    )
    return builder.shuffle_vector(first, empty, ir.VectorType(_I32, LANES)(None))


def _unary(function: Any, pack: _PackType, build: Callable[..., Any]) -> None:
    type_callable(function)(lambda _: lambda x: pack if x == pack else None)
    lower_builtin(function, pack)(lambda _, builder, __, arguments: build(builder, *arguments))


def _binary(function: Any, pack: _PackType, build: Callable[..., Any], gives: Any = None) -> None:
    plain = {_FLOATS: types.Number, _INTS: types.Integer, _MASK: types.Boolean}[pack]

    def result(a: Any, b: Any) -> Any:
        fits = pack in (a, b) and all(x == pack or isinstance(x, plain) for x in (a, b))
        return (gives or pack) if fits else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = zip(arguments, signature.args, strict=True)
        return build(builder, *(_as_pack(context, builder, *one, pack) for one in given))

    type_callable(function)(lambda _: result)
    for operands in ((pack, pack), (pack, plain), (plain, pack)):
        lower_builtin(function, *operands)(lower)


def _llvm(name: str) -> Callable[..., Any]:
    def build(builder: Any, x: Any) -> Any:
        kind, full_name = ir.FunctionType(x.type, [x.type]), f"llvm.{name}.v{LANES}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])

    return build


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _whichever_is(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _declare_operations() -> None:
    instructions = {
        _FLOATS: {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"},
        _INTS: {"add": "add", "sub": "sub", "lshift": "shl", "rshift": "ashr"},
        _MASK: {"and": "and_", "or": "or_"},
    }
    for pack, by_name in instructions.items():
        for name, instruction in by_name.items():
            for special in (f"__{name}__", f"__i{name}__"):
                _binary(getattr(operator, special), pack, getattr(ir.IRBuilder, instruction))
    for name, sign in {"lt": "<", "le": "<=", "eq": "==", "ge": ">=", "gt": ">"}.items():
        _binary(getattr(operator, name), _FLOATS, _comparison(sign), gives=_MASK)
    _binary(min, _FLOATS, _whichever_is("<"))
    _binary(max, _FLOATS, _whichever_is(">"))
    _unary(operator.neg, _FLOATS, ir.IRBuilder.fneg)
    _unary(operator.invert, _MASK, ir.IRBuilder.not_)
    _unary(abs, _FLOATS, _llvm("fabs"))
    _unary(math.sqrt, _FLOATS, _llvm("sqrt"))


_declare_operations()


@intrinsic
def spread(_typing: Any, number: Any) -> Any:
    """A pack with `number` in every lane."""

    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _as_pack(context, builder, arguments[0], number, _FLOATS)

    return _FLOATS(number), lower


@type_callable(np.where)
def _type_of_where(_context: Any) -> Any:
    return lambda mask, chosen, otherwise: _FLOATS if mask == _MASK else None


@lower_builtin(np.where, _MASK, types.Any, types.Any)
def _where(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    given = zip(arguments, signature.args, (_MASK, _FLOATS, _FLOATS), strict=True)
    return builder.select(*(_as_pack(context, builder, *one) for one in given))


def is_pack(numba_type: Any) -> bool:
    return numba_type == _FLOATS


@intrinsic
def any_lane(_typing: Any, _mask: Any) -> Any:
    def lower(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(_MASK), lower


def _reinterpreted(value: Any, as_pack: _PackType) -> Any:
    result = as_pack if isinstance(value, _PackType) else as_pack.element

    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(result))

    return result(value), lower


@intrinsic
def bits_of(_typing: Any, value: Any) -> Any:
    """The 64 bits of a float, or of each in a pack, as an integer."""
    return _reinterpreted(value, _INTS)


@intrinsic
def float_of(_typing: Any, bits: Any) -> Any:
    return _reinterpreted(bits, _FLOATS)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (table, index, *_), (array, at, *_) = signature.args, arguments
    if not (table.dtype == types.float64 and table.layout == "C"):
        raise TypeError(f"packs are kept in contiguous arrays of floats, not in {table}")
    several = isinstance(index, types.BaseTuple)
    given = zip(cgutils.unpack_tuple(builder, at), index, strict=True) if several else [(at, index)]
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    array = context.make_array(table)(context, builder, array)
    shape = cgutils.unpack_tuple(builder, array.shape)
    if len(indices) < table.ndim:  # a constant spares each table a register and a multiplication
        shape[-1] = context.get_constant(types.intp, LANES)
    indices += [context.get_constant(types.intp, 0)] * (table.ndim - len(indices))
    first = cgutils.get_item_pointer2(context, builder, array.data, shape, None, "C", indices)
    return builder.bitcast(first, context.get_value_type(_FLOATS).as_pointer())


@intrinsic
def load(_typing: Any, table: Any, index: Any) -> Any:
    """The LANES numbers from `table[index]` on, unchecked.

    Axes that are left out start at 0, and the last of them must be the lane.
    """

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _FLOATS(table, index), lower


@intrinsic
def store(_typing: Any, table: Any, index: Any, value: Any) -> Any:
    """The inverse of `load`. A plain number goes to every lane."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pack = _as_pack(context, builder, arguments[2], value, _FLOATS)
        builder.store(pack, _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(table, index, value), lower


@intrinsic
def stream(_typing: Any, table: Any, index: Any, value: Any) -> Any:
    """`store` past the processor's caches, for what is not read soon.

    The address must be a multiple of 64 bytes, and the kernel must end in `finish_streams`.
    """

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kept = builder.store(
            arguments[2], _address(context, builder, signature, arguments), align=64
        )
        kept.set_metadata("nontemporal", builder.module.add_metadata([_I32(1)]))
        return context.get_dummy_value()

    return types.none(table, index, _FLOATS), lower


@intrinsic
def finish_streams(_typing: Any) -> Any:
    """Make what was streamed visible to other threads."""

    def lower(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.fence("seq_cst")
        return context.get_dummy_value()

    return types.none(), lower


@intrinsic
def prefetch(_typing: Any, table: Any, index: Any) -> Any:
    """Start bringing a pack into the processor's cache. An index out of range does no harm."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for line in range(0, 8 * LANES, 64):
            # For reading, into the first cache, as data.
            builder.call(fetch, [builder.gep(first, [_I32(line)]), _I32(0), _I32(3), _I32(1)])
        return context.get_dummy_value()

    return types.none(table, index), lower
