"""Making the record arrays that kernels work on."""

from typing import Any

import numpy as np

from ttcrp.solver.routing.jit import Record, Records

INDEX = np.uint32
"""Unsigned, so that numba does not test each use for a negative index."""


def record_type(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def zeros(shape: int | tuple[int, int], dtype: np.dtype[Any]) -> Records:
    return np.zeros(shape, dtype).view(np.recarray)


def from_rows(rows: list[Any], dtype: np.dtype[Any]) -> Records:
    return np.array(rows, dtype).view(np.recarray)


def single(dtype: np.dtype[Any]) -> Record:
    """One record, which kernels can change in place."""
    return zeros(1, dtype)[0]
