"""Random numbers for kernels (SplitMix64), the same on every machine and version of numpy."""

import hashlib

import numpy as np

from ttcrp.solver.compiling.jit import Record, inlined
from ttcrp.solver.compiling.records import record_type, single

RNG = record_type(state=np.uint64)


def new_rng(seed: int, stream: int) -> Record:
    """A generator of its own for each seed and stream."""
    rng = single(RNG)
    rng.state = int.from_bytes(hashlib.sha256(f"{seed}/{stream}".encode()).digest()[:8])
    return rng


@inlined
def uniform(rng: Record) -> float:
    """A number in [0, 1)."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    bits = rng.state
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Record, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(rng) * count)
