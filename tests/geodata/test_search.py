import numpy as np
import pytest

from ttcrp.geodata.network import all_pairs as module
from ttcrp.geodata.network.router import NO_ZONE, TRESPASS, UNREACHED, Graph, Router
from ttcrp.geodata.progress import silent


def random_graph(seed):
    """With parallel and free arcs, arcs far longer than the buckets reach, and trespasses."""
    draw = np.random.default_rng(seed)
    states, arcs = 300, 900
    is_trespass = draw.random(arcs) < 0.2
    length = draw.choice([0, 10, 1000, 10**5, 10**9], arcs, p=[0.1, 0.2, 0.4, 0.25, 0.05])
    return Graph(
        site_state=draw.integers(states, size=8),
        site_zone=draw.integers(NO_ZONE, 2, size=8),
        tail=draw.integers(states, size=arcs),
        head=draw.integers(states, size=arcs),
        cost=draw.integers(length + 1) + TRESPASS * is_trespass,
        entered_zone=np.where(is_trespass, draw.integers(NO_ZONE, 2, size=arcs), NO_ZONE),
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_compiled_search_agrees_with_scipy_and_marks_arcs_that_suffice(seed, monkeypatch):
    graph = random_graph(seed)
    expected, _ = module.all_pairs(graph, with_paths=False, progress=silent)
    monkeypatch.setattr(module, "_LEAST_COMPILED_WORK", 0)
    cost, is_used = module.all_pairs(graph, with_paths=True, progress=silent)
    assert cost.tolist() == expected.tolist()
    assert (cost < UNREACHED).sum() > len(cost)

    used = Router(Graph(*graph[:2], *(column[is_used] for column in graph[2:])))
    assert [used.tree(site).site_cost.tolist() for site in range(len(cost))] == cost.tolist()
    assert is_used.mean() < 0.5
