"""Making the record arrays that kernels work on."""

from typing import Any

import numpy as np
from numba import config

from ttcrp.solver.compiling.jit import Record, Records

INDEX = np.uint32
"""Unsigned, so that numba does not test each use for a negative index."""


def record_type(**fields: Any) -> np.dtype[Any]:
    if config.DISABLE_JIT:
        # Compiled arithmetic widens small integers to 64 bits. In plain Python they would overflow.
        fields = {name: _widened(np.dtype(field)) for name, field in fields.items()}
    return np.dtype(list(fields.items()), align=True)


def _widened(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.int64) if dtype.kind in "iu" and dtype.itemsize < 8 else dtype


def zeros(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Records:
    return np.zeros(shape, dtype).view(np.recarray)


def from_rows(rows: list[Any], dtype: np.dtype[Any]) -> Records:
    return np.array(rows, dtype).view(np.recarray)


def single(dtype: np.dtype[Any]) -> Record:
    """One record, which kernels can change in place."""
    return zeros(1, dtype)[0]
