"""Distances and times for a new site, guessed from those of the nearest known sites."""

import numpy as np

from ttcrp.geodata.earth import Floats, Ints

_NEIGHBOURS = 3
_SAME_PLACE_M = 1e-3


def with_estimated_site(matrix: Ints, straight_m: Floats, known: Ints) -> Ints:
    """`matrix`, of metres or seconds, with a row and a column more.

    `straight_m` holds the straight lines between all sites, with the new one last, and NaN for a
    site that has no position. `known` lists the sites whose entries were measured.

    The drive to a site is taken to be a neighbour's drive, plus the difference between their two
    straight lines at the region's usual rate. Nearer neighbours count for more.
    """
    new_m, old_m = straight_m[-1, :-1], straight_m[:-1, :-1]
    pairs = np.ix_(known, known)
    is_apart = old_m[pairs] > _SAME_PLACE_M
    rates = matrix[pairs][is_apart] / old_m[pairs][is_apart]
    nearest = known[np.argsort(new_m[known], kind="stable")[:_NEIGHBOURS]]
    weights = np.maximum(new_m[nearest], _SAME_PLACE_M) ** -2
    farther_m = np.where(np.isnan(new_m), new_m[nearest, None], new_m - old_m[nearest])
    extra, least = np.median(rates) * farther_m, rates.min() * np.nan_to_num(new_m)
    outward, inward = (
        np.maximum(np.average(rows[nearest] + extra, axis=0, weights=weights), least)
        for rows in (matrix, matrix.T)
    )
    outward, inward = _consistent(matrix, outward, inward, int(nearest[0]))
    return np.block([[matrix, _whole(inward)[:, None]], [_whole(outward), np.zeros(1, np.int64)]])


def _consistent(
    matrix: Ints, outward: Floats, inward: Floats, neighbour: int
) -> tuple[Floats, Floats]:
    """Keeps the triangle inequality: a guess must not become a short cut that a solver would use.

    Where the matrix breaks it already, the new site may break it as far as its neighbour does.
    """
    shortest = np.minimum(matrix, matrix[:, [neighbour]] + matrix[neighbour])
    saved = np.maximum(shortest - inward[:, None] - outward, 0)
    outward, inward = outward + saved.max(axis=0) / 2, inward + saved.max(axis=1) / 2
    return (outward[:, None] + matrix).min(axis=0), (matrix + inward).min(axis=1)


def _whole(entries: Floats) -> Ints:
    return np.ceil(entries.round(3)).astype(np.int64)
