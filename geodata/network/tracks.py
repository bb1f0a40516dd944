"""Rough tracks, which serve only for the last stretch to a site."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ttcrp.geodata.arrays import least_of_each, positions
from ttcrp.geodata.earth import Flags, Floats, Ints, distance_m
from ttcrp.geodata.network.edges import contract
from ttcrp.geodata.network.snapping import EdgeIndex
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.roads.model import Lines, Roads, joined
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.settings import MAX_SNAP_M


def with_tracks_closed(roads: Roads, sites: Sequence[Point], profile: Profile) -> Roads:
    """Closes all rough tracks but the stretches that lead from `sites` towards a public road."""
    is_rough = roads.column("is_rough")
    if not is_rough.any():
        return roads
    lines, feet = roads.lines.with_nodes_at(*_feet(roads, sites, profile.snapping.near_m))
    reached = _reached(lines, roads.column("site_only"), is_rough, feet, profile.rough.last_m)
    tracks = lines.rows(np.flatnonzero(is_rough))
    is_kept = np.isin(tracks.node, reached)
    is_cut = ~np.logical_and.reduceat(is_kept, tracks.first)
    tracks.stated_length_m[is_cut] = np.nan
    return replace(
        roads,
        lines=joined([lines.rows(np.flatnonzero(~is_rough)), tracks.runs(is_kept)]),
        closed=joined([roads.closed, tracks.rows(np.flatnonzero(is_cut))]),
    )


def _feet(roads: Roads, sites: Sequence[Point], near_m: float) -> tuple[Ints, Floats]:
    """Where sites lie on site-only roads: a vertex, and the fraction of the way on from it."""
    if not sites:
        return np.empty(0, np.int64), np.empty(0)
    network = contract(roads)
    index, is_site_only = EdgeIndex(network, MAX_SNAP_M, near_m), network.column("site_only")
    nearest = [
        (found.edge[best], found.chainage_mm[best])
        for found in (index.candidates(*site) for site in set(sites))
        for best in found.score_m.argsort(kind="stable")[:1]
    ]
    feet_mm = sorted(chainage_mm for edge, chainage_mm in nearest if is_site_only[edge])
    return network.vertices_at(np.array(feet_mm, np.int64))


def _reached(lines: Lines, is_site_only: Flags, is_rough: Flags, feet: Ints, last_m: float) -> Ints:
    """The nodes that site-only lines join to `feet`, with at most `last_m` of rough track."""
    if not len(feet):
        return feet
    side = lines.rows(np.flatnonzero(is_site_only))
    ids, node = np.unique(side.node, return_inverse=True)
    start = np.delete(np.arange(len(node)), side.last)
    tail, head = np.r_[start, start + 1], np.r_[start + 1, start]
    goes_on = ~np.isin(side.node[tail], lines.node[np.repeat(~is_site_only, lines.size)])
    tail, head = tail[goes_on], head[goes_on]
    step_m = distance_m(side.lon[tail], side.lat[tail], side.lon[head], side.lat[head])
    step_m = step_m * np.repeat(is_rough[is_site_only], side.size)[tail] + 1e-6  # 0 is no step
    once = least_of_each(step_m, node[tail], node[head])  # scipy would add up parallel steps
    graph = coo_array((step_m[once], (node[tail[once]], node[head[once]])), shape=(len(ids),) * 2)
    away_m = dijkstra(graph.tocsr(), indices=positions(ids, feet), min_only=True, limit=last_m)
    return np.asarray(ids[np.isfinite(away_m)])
