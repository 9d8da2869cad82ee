"""Sweeps a circuit. Each lane of a vector has its own prime, below 2**31, and its own values of the variables."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from harness.engine.jit import kernel
from harness.engine.merge.circuits.building import Circuit
from harness.engine.merge.interning import Array, allocate
from harness.runtime.guard import checkpoint

LANES = 16
_FUEL = 2**22
_NARROW, _WIDE = (ir.VectorType(ir.IntType(bits), LANES) for bits in (32, 64))
# The rows of `constants`: the primes, -1/p modulo 2**32, and from there on each weight times 2**32.
_PRIMES, _INVERSES, _WEIGHTS = range(3)


def _on_rows(emit: Callable[..., Any]) -> Any:
    """An instruction (values, constants, target, a, b), which sets the row `target` of the values."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        arrays = (context.make_array(t)(context, builder, a) for t, a in zip(signature.args[:2], arguments))
        values, constants = (builder.bitcast(array.data, _NARROW.as_pointer()) for array in arrays)

        def row(array: Any, index: Any, more: int = 0) -> Any:
            return builder.load(builder.gep(array, [builder.add(index, index.type(more))]), align=4)

        zero, (target, a, b) = ir.IntType(64)(0), arguments[2:]
        primes = row(constants, zero, _PRIMES)
        # Below twice the prime, so that one subtraction is enough.
        made = emit(builder, row, values, constants, a, b, primes)
        less = builder.sub(made, primes)
        reduced = builder.select(builder.icmp_unsigned("<", less, made), less, made)
        builder.store(reduced, builder.gep(values, [target]), align=4)

    def typed(context: Any, values: Any, constants: Any, target: Any, a: Any, b: Any) -> Any:
        return types.void(values, constants, types.int64, types.int64, types.int64), generate

    return intrinsic(typed)


@_on_rows
def _add(builder: Any, row: Any, values: Any, constants: Any, a: Any, b: Any, primes: Any) -> Any:
    return builder.add(row(values, a), row(values, b))


@_on_rows
def _scale(builder: Any, row: Any, values: Any, constants: Any, a: Any, weight: Any, primes: Any) -> Any:
    """Montgomery's product."""
    product = builder.mul(*(builder.zext(each, _WIDE) for each in (row(values, a), row(constants, weight, _WEIGHTS))))
    times = builder.mul(builder.trunc(product, _NARROW), row(constants, ir.IntType(64)(0), _INVERSES))
    whole = builder.add(product, builder.mul(builder.zext(times, _WIDE), builder.zext(primes, _WIDE)))
    return builder.trunc(builder.lshr(whole, _WIDE([32] * LANES)), _NARROW)


@kernel
def _sweep(circuit: Circuit, values: Array, constants: Array, found: Array, level: int) -> int:
    """Go on from a level until the fuel is spent. Odd and even levels have a half of `values` each.

    The last three rows hold 1 and two products. At level l, only nodes of depth horizon - l are still needed.
    """
    edges, weights, size, fuel = circuit.edges, circuit.weights, len(circuit.ends), _FUEL
    one, horizon = 2 * size, len(circuit.within) - 1
    while level <= horizon and fuel > 0:
        now, count = (level & 1) * size, circuit.within[horizon - level]
        back = size - 2 * now
        for node in range(np.uint64(1), np.uint64(count)):
            left, right = np.uint64(2) * node, np.uint64(2) * node + np.uint64(1)
            a, b = now + (edges[left] >> 1) + (edges[left] & 1) * back, now + (edges[right] >> 1) + (edges[right] & 1) * back
            if weights[left]:
                _scale(values, constants, one + 1, a, weights[left])
                a = one + 1
            if weights[right]:
                _scale(values, constants, one + 2, b, weights[right])
                b = one + 2
            _add(values, constants, now + np.int64(node), a, b)
            if level == 0 and circuit.ends[node]:
                _add(values, constants, np.int64(node), np.int64(node), one)
        for place in range(len(circuit.roots)):
            for lane in range(LANES):
                found[place, level, lane] = values[now + circuit.roots[place], lane]
        level, fuel = level + 1, fuel - count
    return level


def swept(circuit: Circuit, primes: list[int], points: list[tuple[int, ...]]) -> Array:
    """The value of each root at each level, in each lane. Past the horizon less its depth, it means nothing."""
    moduli, monomials = np.array(primes, np.int64), circuit.monomials
    powers, index = np.unique(monomials[:, 1:], axis=0, return_inverse=True)
    table = np.full((len(powers), LANES), 2**32, np.int64) % moduli
    for variable, column in enumerate(powers.T.tolist()):
        table = table * [[pow(at[variable], e, p) for at, p in zip(points, primes)] for e in column] % moduli
    inverses = [-pow(p, -1, 2**32) % 2**32 for p in primes]
    constants = np.vstack([moduli, inverses, table[index.ravel()] * monomials[:, :1] % moduli]).astype(np.uint32)
    # A row is a line of the processor's cache, if it starts where one does.
    memory = allocate(((2 * len(circuit.ends) + 4) * LANES,), np.uint32)
    values = memory[-memory.ctypes.data % 64 // 4 :][: len(memory) - LANES].reshape(-1, LANES)
    values[-3] = 1
    found, level = allocate((len(circuit.roots), len(circuit.within), LANES), np.uint32), 0
    while level < len(circuit.within):
        level = _sweep(circuit, values, constants, found, level)
        checkpoint()
    return found
