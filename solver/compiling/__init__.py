"""The extensions of numba that let kernels be short functions over named records."""
