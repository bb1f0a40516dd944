"""Where the work is: how often each port and each warehouse is drawn."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from math import ceil

from ttcrp.generator.draft import Ends, RequestDraft
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipe import Recipe, exact, from_minutes
from ttcrp.generator.stream import Distribution, Stream, Streams, favouring
from ttcrp.problem import RequestKind

# A warehouse outside every cluster keeps this many halvings of a centre's weight, and no more.
_MOST_HALVINGS = 10


class Demand:
    def __init__(self, geography: Geography, recipe: Recipe, streams: Streams) -> None:
        self._ports = _ports(geography, recipe, streams("main port"))
        self._warehouses = _warehouses(geography, recipe, streams)

    def draw_ends(self, draft: RequestDraft, stream: Stream) -> Ends:
        port, warehouse = self._ports.draw(stream), self._warehouses.draw(stream)
        customer = port if draft.at_port else warehouse
        match draft.kind:
            case RequestKind.INBOUND_FULL:
                return Ends(port, warehouse)
            case RequestKind.OUTBOUND_FULL:
                return Ends(warehouse, port)
            case RequestKind.INBOUND_EMPTY:
                return Ends(customer, None)
            case RequestKind.OUTBOUND_EMPTY:
                return Ends(None, customer)


def _ports(geography: Geography, recipe: Recipe, stream: Stream) -> Distribution[str]:
    weights = dict.fromkeys(geography.ports, 1)
    if recipe.share_main_port is None:
        return Distribution(weights)
    return favouring(weights, [stream.choice(geography.ports)], exact(recipe.share_main_port))


def _warehouses(geography: Geography, recipe: Recipe, streams: Streams) -> Distribution[str]:
    sites = _at_distance(geography, recipe)
    weights = dict.fromkeys(sites, 1)
    if recipe.customer_clusters:
        centres = streams("clusters").shuffled(sites)[: recipe.customer_clusters]
        radius_s = from_minutes(recipe.cluster_radius_min)
        for site in sites:
            halvings = min(geography.drive_s(centre, site) for centre in centres) // radius_s
            weights[site] = 2 ** max(0, _MOST_HALVINGS - halvings)
    if recipe.customers:
        chosen = _sample(weights, recipe.customers, streams("customers"))
        weights = {site: weights[site] for site in chosen}
    if recipe.share_top_customers is None:
        return Distribution(weights)
    top = _sample(weights, recipe.top_customers, streams("top customers"))
    return favouring(weights, top, exact(recipe.share_top_customers))


def _at_distance(geography: Geography, recipe: Recipe) -> list[str]:
    """All warehouses, or the third that is nearest to the ports or farthest from them."""
    if recipe.customer_distance == "any":
        return list(geography.warehouses)
    mean_s = {}
    for site in geography.warehouses:
        ports = [port for port in geography.ports if geography.has_road(port, site)]
        if drives_s := [geography.drive_s(port, site) for port in ports]:
            mean_s[site] = Fraction(sum(drives_s), len(drives_s))
    ranked = sorted(mean_s, key=mean_s.__getitem__, reverse=recipe.customer_distance == "far")
    return ranked[: ceil(len(ranked) / 3)] or list(geography.warehouses)


def _sample(weights: Mapping[str, int], count: int, stream: Stream) -> list[str]:
    """Up to `count` different sites, drawn by weight."""
    sites, left, chosen = list(weights), list(weights.values()), list[str]()
    while sites and len(chosen) < count:
        totals = list(accumulate(left))
        place = bisect_right(totals, stream.between(0, totals[-1] - 1))
        chosen.append(sites.pop(place))
        del left[place]
    return chosen
