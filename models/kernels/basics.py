"""How a kernel is compiled, and its random numbers.

Kernels take arrays of records, not tuples of arrays, which take numba several times as long to compile.
"""

import math
from typing import Any, TypeAlias

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# One record, and an array of them.
Record: TypeAlias = Any
Records: TypeAlias = Any

# Kernels allocate nothing, so they can do without numba's reference counts.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
entry: Any = numba.njit(cache=True, nogil=True, **_OPTIONS)
# One that only other kernels call. A wrapper for Python would take longer to compile than it does.
_INNER: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
kernel: Any = numba.njit(**_INNER)
# numba compiles a kernel anew for each plain constant that it is called with.
ZERO: Any = np.int64(0)


def records(shape: int | tuple[int, ...], floats: str = "", ints: str = "") -> Records:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()]
    return np.zeros(shape, np.dtype(fields, align=True))


def run_state(seed: int, floats: str = "", ints: str = "") -> Record:
    """A kernel works until `work` is used up. Another thread may set `is_stopped`."""
    state = records(1, floats, f"dice work is_stopped {ints}")[0]
    state["dice"] = np.random.default_rng(seed).integers(1, 2**62)
    return state


@kernel
def uniform(state: Record) -> float:
    """From 0 up to 1, by Marsaglia's xorshift."""
    dice = state.dice
    dice ^= dice << 13
    dice ^= (dice >> 7) & (2**57 - 1)
    dice ^= dice << 17
    state.dice = dice
    return ((dice >> 11) & (2**53 - 1)) * 2.0**-53


@kernel
def below(state: Record, count: int) -> int:
    return int(uniform(state) * count)


@kernel
def exponential(state: Record) -> float:
    return -math.log(1.0 - uniform(state))


@kernel
def copy(source: Ints, target: Ints, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@kernel
def shift(order: Ints, old: int, new: int) -> None:
    """Move one entry to another place, keeping the order of the rest."""
    moved = order[old]
    for place in range(old, new):
        order[place] = order[place + 1]
    for place in range(old, new, -1):
        order[place] = order[place - 1]
    order[new] = moved
