"""How long each arc and each turn takes, for the fastest paths.

A turn can only be told from going straight on at a node that is split (see turns.py), and to split
all would make the search three times as slow. So only junctions of main roads are. Elsewhere the
delay lies on the arcs: a side street pays for a turn where it meets a main road, and a little
at each junction with other side streets.
"""

import numpy as np

from ttcrp.geodata.earth import MM_PER_M, Flags, Floats, Ints, degree_m
from ttcrp.geodata.network.edges import Arcs, RoadNetwork
from ttcrp.geodata.rules.profile import Speeds
from ttcrp.geodata.rules.speeds import speed_kmh
from ttcrp.geodata.traffic.model import road_class

TICKS_PER_S = 10_000
"""A tick is about a millimetre's drive, so that the searches suit both kinds of cost."""

_LEAST_TURN_COSINE = 0.6  # 53 degrees
_HEADING_MM = 15 * MM_PER_M
_MOST_TICKS = 2**34  # 20 days: an arc must cost far less than turning round


class Times:
    """`ticks` are each arc's. A road whose time is stated has no delay, nor has an access leg."""

    def __init__(
        self, network: RoadNetwork, arcs: Arcs, length_mm: Ints, node_count: int, speeds: Speeds
    ) -> None:
        self._network, self._arcs, self._turn_s = network, arcs, speeds.turn_s
        edges, kinds = network.edges, network.roads.kinds
        # One more kind, the last, stands for the access legs.
        kind = np.r_[network.roads.lines.kind[edges.line], len(kinds)]
        of_arc = kind[np.minimum(arcs.edge, len(edges.tail))]
        kmh = np.array(
            [[speed_kmh(one.highway, tags, speeds) for tags in one.speed_tags] for one in kinds]
            + [[speeds.other_kmh] * 2]
        )[of_arc, (arcs.link < 0).view(np.uint8)]
        classes = np.array([*(road_class(one.highway) for one in kinds), "local"])
        is_public = np.array([*(not one.site_only for one in kinds), False])
        is_delayed = np.array([*(not one.speed_tags[0].stated_kmh for one in kinds), False])
        is_main = is_public & (classes != "local")

        def arms(is_counted: Flags) -> Ints:
            counted = is_counted[kind[:-1]]
            ends = np.r_[edges.tail[counted], edges.head[counted]]
            return np.bincount(ends, minlength=node_count)

        self.is_main_junction = arms(is_main & is_delayed) > 2
        self._is_main = (is_main & is_delayed)[of_arc]
        is_on_main = arms(is_main) > 0
        is_turning_off = is_on_main & (arms(np.ones_like(is_main)) > 2)
        turns = ~is_main[of_arc] * (is_turning_off[arcs.tail] * 1 + is_turning_off[arcs.head])
        meets_traffic = ((arms(is_public) > 2) & ~is_on_main)[arcs.head]
        delay_s = speeds.turn_s * turns + speeds.junction_s * meets_traffic
        delay_s = delay_s + speeds.signal_s * _signals(network, arcs)
        time_s = 3.6 / MM_PER_M * length_mm / kmh + delay_s * is_delayed[of_arc]
        self.ticks: Ints = np.rint(time_s * TICKS_PER_S).clip(max=_MOST_TICKS).astype(np.int64)

    def turn_ticks(self, before: Ints, after: Ints) -> Ints:
        """For going from each arc on to another; `before` is negative where it is not known."""
        at = np.flatnonzero(self.is_main_junction[self._arcs.tail[after]] & (before >= 0))
        at = at[self._is_main[before[at]] & self._is_main[after[at]]]
        links = self._arcs.link
        links, number = np.unique(np.r_[~links[before[at]], links[after[at]]], return_inverse=True)
        back, ahead = np.split(self._headings(links)[number], 2)
        ticks = np.zeros(len(after), np.int64)
        is_turn = -(back * ahead).sum(axis=1) < _LEAST_TURN_COSINE
        ticks[at[is_turn]] = round(self._turn_s * TICKS_PER_S)
        return ticks

    def _headings(self, links: Ints) -> Floats:
        """The direction in which each link sets off, as a unit vector."""
        edge, edges = np.maximum(links, ~links), self._network.edges
        start_mm, end_mm = edges.start_mm[edge], edges.end_mm[edge]
        from_mm = np.where(links < 0, end_mm, start_mm)
        to_mm = np.clip(from_mm + np.where(links < 0, -_HEADING_MM, _HEADING_MM), start_mm, end_mm)
        (lon, lat), (next_lon, next_lat) = map(self._network.points_at, (from_mm, to_mm))
        east_m, north_m = degree_m(lat)
        step = np.c_[(next_lon - lon) * east_m, (next_lat - lat) * north_m]
        return np.asarray(step / np.maximum(np.hypot(*step.T), 1e-9)[:, None])


def _signals(network: RoadNetwork, arcs: Arcs) -> Ints:
    """How many traffic signals each arc passes or ends at."""
    roads, edges = network.roads, network.edges
    nodes = [node for node, kind in roads.node_kinds.items() if kind.is_signal]
    at_mm = network.chainage_mm[np.isin(roads.lines.node, nodes)]
    forward, backward = (
        np.r_[at_mm.searchsorted(edges.end_mm, side) - at_mm.searchsorted(edges.start_mm, side), 0]
        for side in ("right", "left")
    )
    edge = np.minimum(arcs.edge, len(edges.tail))
    return np.asarray(np.where(arcs.link < 0, backward[edge], forward[edge]))
