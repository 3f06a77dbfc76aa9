"""What a kernel is, and the few helpers that all kernels share.

A kernel is a plain Python function over NumPy arrays that numba can compile. It allocates nothing, so its
machine code needs neither Python nor numba to run. Only the compiler's own process imports numba.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Numbers of lots, operations or machines. They are unsigned, which spares a test for negative indexes. numba
# does not widen the sum or difference of two of them to a signed number, so counts are plain integers.
Numbers = NDArray[np.uint32]
# One record, whose fields a kernel reads as attributes, and an array of them.
Record: TypeAlias = Any
Records: TypeAlias = Any

Function = TypeVar("Function", bound=Callable[..., Any])
# Every function that is marked as a kernel, for the compiler to find.
KERNELS: list[Callable[..., Any]] = []
# What LLVM is told about some of them, where its own judgement would slow the innermost loop down.
INLINING: dict[Callable[..., Any], tuple[str, ...]] = {}


def kernel(function: Function) -> Function:
    """Mark a function as one to be compiled."""
    KERNELS.append(function)
    return function


def inlined_kernel(function: Function) -> Function:
    """Mark a kernel to be copied into its callers, since a call would cost more than its work."""
    INLINING[function] = ("alwaysinline",)
    return kernel(function)


def separate_kernel(function: Function) -> Function:
    """Mark a kernel that only some plants need, so that its code stays out of the way of the others."""
    INLINING[function] = ("noinline", "cold")
    return kernel(function)


def record_type(floats: str = "", integers: str = "", numbers: str = "", size: int = 0) -> np.dtype:
    """Return the type of a record with these fields, whose names are separated by spaces.

    A `size` pads it to so many bytes. A record is found a little quicker if that is a power of two.
    """
    kinds = ((floats, np.float64), (integers, np.int64), (numbers, np.uint32))
    fields = {name: kind for names, kind in kinds for name in names.split()}
    description: Any = {"names": list(fields), "formats": list(fields.values())}
    if size:
        description["itemsize"] = size
    return np.dtype(description, align=True)


@kernel
def uniform(state: Record) -> float:
    """Return a random number from 0 up to 1, by Marsaglia's xorshift on `state.dice`."""
    dice = state.dice
    dice ^= dice << 13
    dice ^= (dice >> 7) & (2**57 - 1)
    dice ^= dice << 17
    # Machine code keeps 64 bits by itself. This makes Python do the same.
    state.dice = (dice & (2**63 - 1)) | (-((dice >> 63) & 1) << 63)
    return ((dice >> 11) & (2**53 - 1)) * 2.0**-53


@kernel
def random_below(state: Record, count: int) -> int:
    """Return a random whole number from 0 up to, but not including, `count`."""
    return int(uniform(state) * count)


@kernel
def exponential(state: Record) -> float:
    """Return a random number from the exponential distribution with mean 1."""
    return -math.log(1.0 - uniform(state))


@kernel
def copy(source: Any, target: Any, count: int) -> None:
    """Copy the first entries of one array to another."""
    for place in range(count):
        target[place] = source[place]


@kernel
def shift(order: Numbers, old_place: int, new_place: int) -> None:
    """Move one entry to another place, keeping the order of the rest."""
    moved = order[old_place]
    for place in range(old_place, new_place):
        order[place] = order[place + 1]
    for place in range(old_place, new_place, -1):
        order[place] = order[place - 1]
    order[new_place] = moved
