"""Distances and times for new sites, guessed from those of the nearest known sites.

The drive to a site is taken to be a neighbour's drive, plus the difference between their two
straight lines at the region's usual rate. Nearer neighbours count for more. A new site has no road
where its nearest neighbour has none, and here that is an infinite entry.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ttcrp.geodata.earth import Floats, Ints, geodesic_m
from ttcrp.geodata.region.matrices import as_array, as_matrix, straight_m
from ttcrp.geodata.region.model import Region, with_warnings
from ttcrp.problem import NO_ROAD, Matrix, Site
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

_NEIGHBOURS = 3
_SAME_PLACE_M = 1e-3
_MOST_EXACT_IN_32_BITS = 2**23  # also in a sum of two
_FAR_M = 25_000
_TOO_FAR_M = 300_000


def with_estimated_sites(region: Region, new: Sequence[Site]) -> Region:
    sites = (*region.sites, *(replace(site, estimated=True) for site in new))
    lines_m = straight_m(sites, sites)
    known = np.flatnonzero([site.lat is not None and not site.estimated for site in sites])
    distance_m = _grown(region, region.distance_m, lines_m, known)
    warnings = [
        warning
        for number in range(len(region.sites), len(sites))
        for warning in _remoteness(sites, number, known, lines_m[number])
    ]
    return replace(
        region,
        sites=sites,
        distance_m=distance_m,
        duration_s=_grown(region, region.duration_s, lines_m, known),
        quality=with_warnings(region.quality, warnings),
    )


def _remoteness(sites: Sequence[Site], number: int, known: Ints, lines_m: Floats) -> list[str]:
    """A warning for a site far from all known ones; an error if no estimate would mean anything."""
    site, nearest = sites[number], known[lines_m[known].argmin()]
    away = (
        f"site {quoted(site.id)} is {lines_m[nearest] / 1000:,.0f} km "
        f"from the nearest known site, {quoted(sites[nearest].id)}"
    )
    if lines_m[nearest] > _TOO_FAR_M:
        lon, lat = np.array([(sites[other].lon, sites[other].lat) for other in known]).T
        is_swapped = geodesic_m(site.lat, site.lon, lon, lat).min() < _TOO_FAR_M
        raise InputError(
            f"{away}, which is too far for an estimate",
            mend="Its latitude and longitude look swapped."
            if is_swapped
            else "Check its position, or measure it with `ttcrp region add --roads`.",
        )
    return [f"{away}, so its estimate is rough"] if lines_m[nearest] > _FAR_M else []


def _grown(region: Region, old: Matrix, lines_m: Floats, known: Ints) -> Matrix:
    """`old`, of metres or seconds, with rows and columns for the further sites of `lines_m`."""
    count, entries = len(old), np.zeros_like(lines_m)
    matrix = entries[:count, :count]
    matrix[:] = as_array(old)
    matrix[matrix == NO_ROAD] = np.inf
    rate, least_rate = _rates(region, matrix[np.ix_(known, known)], lines_m[np.ix_(known, known)])
    nearest = []
    for new in range(count, len(entries)):
        new_m = lines_m[new, :count]
        near = known[np.argsort(new_m[known], kind="stable")]
        is_linked = np.isfinite(matrix[near[0], near] + matrix[near, near[0]])
        near = near[is_linked][:_NEIGHBOURS]
        farther_m = np.where(np.isnan(new_m), new_m[near, None], new_m - lines_m[near, :count])
        weights = np.maximum(new_m[near], _SAME_PLACE_M) ** -2
        outward, inward = (
            np.maximum(
                _mean(rows[near] + rate * farther_m, weights), least_rate * np.nan_to_num(new_m)
            )
            for rows in (matrix, matrix.T)
        )
        entries[new, :count], entries[:count, new] = _consistent(matrix, outward, inward, near[0])
        nearest.append(near[0])
    _join_new_sites(entries, count, rate * lines_m[count:, count:])
    entries[count:, count:][np.isinf(matrix[np.ix_(nearest, nearest)])] = np.inf
    has_road = np.isfinite(entries)
    return as_matrix(np.nan_to_num(entries, copy=False, posinf=0).astype(np.int64), has_road)


def _rates(region: Region, matrix: Floats, lines_m: Floats) -> tuple[float, float]:
    """The usual and the least entry for a metre of straight line."""
    is_usable = (lines_m > 1) & np.isfinite(matrix)
    if not is_usable.any():
        raise InputError(
            f"the region {region.name} has too few sites with a position to estimate from",
            mend="Give two sites that a road joins lat and lon, or add the new ones with --roads.",
        )
    rates = matrix[is_usable] / lines_m[is_usable]
    return float(np.median(rates, overwrite_input=True)), float(rates.min())


def _mean(guesses: Floats, weights: Floats) -> Floats:
    """Of the neighbours that have a road; infinite where the first has none."""
    guesses = np.where(np.isfinite(guesses) & np.isfinite(guesses[0]), guesses, guesses[0])
    return np.asarray(np.average(guesses, axis=0, weights=weights))


def _consistent(
    matrix: Floats, outward: Floats, inward: Floats, neighbour: int
) -> tuple[Floats, Floats]:
    """Keeps the triangle inequality: a guess must not become a short cut that a solver would use.

    Where the matrix breaks it already, the new site may break it as far as its neighbour does.
    """
    saved = np.minimum(matrix, matrix[:, [neighbour]] + matrix[neighbour])
    with np.errstate(invalid="ignore"):  # No road, less no road, is passed over by fmax.
        saved -= inward[:, None]
        saved -= outward
    outward = outward + np.fmax.reduce(saved, axis=0, initial=0) / 2
    inward = inward + np.fmax.reduce(saved, axis=1, initial=0) / 2
    out = np.add(outward[:, None], matrix, out=saved).min(axis=0)
    back = np.add(matrix, inward, out=saved).min(axis=1)
    out[np.isinf(outward)] = back[np.isinf(inward)] = np.inf
    return _whole(out), _whole(back)


def _join_new_sites(entries: Floats, count: int, guesses: Floats) -> None:
    """Fills in the entries between the sites after the first `count`.

    Each is its guess, held within the bounds that the triangles with the earlier sites set.
    """
    outward, inward = entries[count:, :count].T.copy(), entries[:count, count:].copy()
    if entries.max(where=np.isfinite(entries), initial=0) < _MOST_EXACT_IN_32_BITS:
        outward, inward = outward.astype(np.float32), inward.astype(np.float32)
    with np.errstate(invalid="ignore"):
        for new, (row, guess) in enumerate(zip(entries[count:, count:], guesses, strict=True)):
            out, back = outward[:, [new]], inward[:, [new]]
            least = np.fmax.reduce(np.fmax(out - outward, inward - back))
            row[:] = np.minimum(np.fmax(_whole(guess), least), (out + inward).min(axis=0))


def _whole(entries: Floats) -> Floats:
    return np.ceil(entries.round(3))
