"""Looks for good Lagrange multipliers: a reward for serving each request.

Any rewards give a valid bound. Better ones come from maximising a smoothed dual, whose temperature
falls from round to round. Each round samples paths once, and goes only as far as they can tell.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import expit

from ttcrp.solver.bounds.drives import Ints
from ttcrp.solver.bounds.flow.paths import (
    TRANSITION,
    Floats,
    reweighted_uses,
    sample_arcs,
    smooth_profits,
)
from ttcrp.solver.bounds.flow.time_space import TimeSpace

ROUNDS = 24

# Temperatures are shares of the mean reward, and the trust radius is in temperatures.
_FIRST_TEMPERATURE = 0.3
_LAST_TEMPERATURE = 0.012
_TRUST_RADIUS = 0.6
_MOMENTUM = 0.3
_WALKERS = 4_000
_TRIALS_PER_ROUND = 12
_BISECTIONS = 20

Smooth = Callable[[Floats], tuple[float, Floats]]
"""A function of the rewards, with its gradient."""


class _Dual(NamedTuple):
    """A loss to minimise, whose gradient is how often each request is served, less its demand."""

    loss: float
    supply: Floats
    demand: Floats


def fleet_rewards(
    network: TimeSpace, guess: Floats, demand: Ints, spare: int, should_stop: Callable[[], bool]
) -> Floats:
    """Rewards of a given total, but for the `spare` largest, of which one path earns little."""

    def dual(start: Floats, best: Smooth, rewards: Floats) -> _Dual:
        total, slope = _served(rewards, demand, spare)
        scale = _served(start, demand, spare)[0] / total
        profit, uses = best(scale * rewards)
        return _Dual(profit, scale * uses, scale * slope * (uses @ rewards) / total)

    return _anneal(network, guess, np.zeros(len(network.travels)), dual, should_stop)


def travel_rewards(
    network: TimeSpace,
    guess: Floats,
    demand: Ints,
    spare: int,
    paths: int,
    should_stop: Callable[[], bool],
) -> Floats:
    """Rewards whose total is far more than so many paths can earn over and above their travel."""

    def dual(_: Floats, best: Smooth, rewards: Floats) -> _Dual:
        (profit, uses), (total, slope) = best(rewards), _served(rewards, demand, spare)
        return _Dual(paths * profit - total, paths * uses, slope)

    return _anneal(network, guess, network.travels.astype(np.float64), dual, should_stop)


def _anneal(
    network: TimeSpace,
    rewards: Floats,
    costs: Floats,
    dual: Callable[[Floats, Smooth, Floats], _Dual],
    should_stop: Callable[[], bool],
) -> Floats:
    """Rewards may be negative while it is hot, since chance alone favours short requests."""
    drift = np.zeros_like(rewards)
    for share in np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, ROUNDS):
        if should_stop():
            break
        temperature = share * max(np.abs(rewards).mean(), 1.0)
        start = (rewards + _MOMENTUM * drift) / temperature
        best = _sampled_best(network, start, costs / temperature)
        moved = temperature * _trusted_step(partial(dual, start, best), start)
        rewards, drift = moved, moved - rewards
    return rewards.clip(min=0)


@np.errstate(all="ignore")
def _trusted_step(dual: Callable[[Floats], _Dual], start: Floats) -> Floats:
    """Where a few requests draw all paths, their rewards fall fast and the others rise slowly."""

    def loss(rewards: Floats) -> tuple[float, Floats]:
        value, supply, demand = dual(rewards)
        return value, supply - demand

    _, supply, demand = dual(start)
    down = _TRUST_RADIUS + np.log(np.fmax(supply / demand.max(), 1)) / 2
    up = _TRUST_RADIUS / np.fmax(supply.sum() / demand.sum(), 1) ** 2
    found = minimize(
        loss,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(start - down, start + up),
        options={"maxfun": _TRIALS_PER_ROUND, "ftol": 0},
    )
    # On a path of a thousand requests the weights can overflow.
    return found.x if np.isfinite(found.x).all() else start


def _sampled_best(network: TimeSpace, start: Floats, costs: Floats) -> Smooth:
    """The smoothed profit of the best path, up to a constant, for rewards near `start`."""
    first_arc, tail, price, _ = network
    profits, value = np.concatenate([start, -costs]), np.empty(network.nodes)
    smooth_profits(first_arc, tail, price, profits, value)
    walkers, number = np.zeros((2, network.nodes), dtype=np.int32)
    walkers[-1] = _WALKERS
    chain = np.empty(first_arc[-1], dtype=TRANSITION)
    chain = chain[: sample_arcs(first_arc, tail, price, profits, value, walkers, number, chain)]
    source, met = int(number[0]), number.max() + 1

    def best(rewards: Floats) -> tuple[float, Floats]:
        factors, uses = np.ones_like(profits), np.zeros_like(profits)
        factors[: len(start)] = np.exp(rewards - start)
        weight = reweighted_uses(chain, source, factors, np.zeros(met), np.zeros(met), uses)
        return float(np.log(weight)), uses[: len(start)] / weight

    return best


def _served(rewards: Floats, demand: Ints, spare: int) -> tuple[float, Floats]:
    """The total of the rewards, smoothly less the `spare` largest, which may go unserved."""
    worth = rewards * demand
    if not spare:
        return float(worth.sum()), demand.astype(np.float64)
    low, high = worth.min() - _BISECTIONS, worth.max() + _BISECTIONS
    for _ in range(_BISECTIONS):
        cap = (low + high) / 2
        low, high = (cap, high) if expit(worth - cap).sum() > spare else (low, cap)
    total = worth.sum() - spare * cap - np.logaddexp(0, worth - cap).sum()
    return max(float(total), 1.0), demand * expit(cap - worth)
