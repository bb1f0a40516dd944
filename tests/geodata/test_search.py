import numpy as np
import pytest

from ttcrp.geodata.network import all_pairs as module
from ttcrp.geodata.network.router import CHECKED, NO_ZONE, TRESPASS, UNREACHED, Graph, Router


def random_graph(seed):
    """With parallel and free arcs, arcs far longer than the buckets reach, and trespasses."""
    draw = np.random.default_rng(seed)
    states, arcs = 300, 900
    is_trespass = draw.random(arcs) < 0.2
    length = draw.choice([0, 10, 1000, 10**5, 10**9], arcs, p=[0.1, 0.2, 0.4, 0.25, 0.05])
    return Graph(
        site_state=draw.integers(states, size=8),
        site_goal=draw.integers(states, size=8),
        site_zone=draw.integers(NO_ZONE, 2, size=8),
        tail=draw.integers(states, size=arcs),
        head=draw.integers(states, size=arcs),
        cost=draw.integers(length + 1) + TRESPASS * is_trespass,
        entered_zone=np.where(is_trespass, draw.integers(NO_ZONE, 2, size=arcs), NO_ZONE),
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_compiled_search_agrees_with_scipy_and_marks_arcs_that_suffice(seed, monkeypatch):
    graph = random_graph(seed)
    link, marks = np.arange(len(graph.tail)), np.full(len(graph.tail), CHECKED, np.uint8)
    expected = [row.cost.tolist() for row in module.rows(graph, link, marks, range(8))]
    monkeypatch.setattr(module, "_LEAST_COMPILED_WORK", 0)
    rows = list(module.rows(graph, link, marks, range(8)))
    assert [row.cost.tolist() for row in rows] == expected
    assert (np.array(expected) < UNREACHED).sum() > 8

    used = np.unique(np.concatenate([row.used for row in rows]))
    router = Router(Graph(*graph[:3], *(column[used] for column in graph[3:])))
    assert [router.tree(site).site_cost.tolist() for site in range(8)] == expected
    assert len(used) < len(link) / 2
