"""From lines to shortest paths: edges, turns, the sites' entrances, and the search."""
