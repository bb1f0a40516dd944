"""The peer of `ttcrp region build`: osmnx.graph_from_xml, then networkx from each site.

    python -m benchmarks.geodata_osmnx ROADS.osm SITES.csv

It does less than we do: no truck profile, turn restrictions, access legs or geometry.
"""

import csv
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import osmnx


def main(roads: Path, sites: Path) -> None:
    graph = osmnx.graph_from_xml(roads)
    ids = list(graph)
    points = np.array([(data["x"], data["y"]) for _, data in graph.nodes(data=True)])
    with sites.open(encoding="utf-8", newline="") as stream:
        positions = [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(stream)]
    nearest = [ids[np.hypot(*(points - position).T).argmin()] for position in positions]
    for origin in nearest:
        length_m = nx.single_source_dijkstra_path_length(graph, origin, weight="length")
        print(*(length_m.get(node, "nan") for node in nearest), sep=",")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
