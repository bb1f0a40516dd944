"""Moves many moments at once to when their sites are open."""

import numpy as np

from ttcrp.problem import Site
from ttcrp.problem.limits import MAX_MOMENT_S
from ttcrp.solver.bounds.drives import NEVER_S, Ints

_PAST_ALL_S = MAX_MOMENT_S + 1
_ALWAYS = ((-2 * NEVER_S, 2 * NEVER_S),)


class OpeningHours:
    """The periods of all sites in one sorted table, so that one binary search serves them all."""

    def __init__(self, sites: tuple[Site, ...]) -> None:
        self._is_always_open = all(site.open_s is None for site in sites)
        periods = [
            (row, *period)
            for row, site in enumerate(sites)
            for period in (_ALWAYS if site.open_s is None else site.open_s)
        ]
        # The last line belongs to no site: searches that run off either end arrive there.
        self._site, self._from_s, self._to_s = np.array([*periods, (-1, 0, 0)], dtype=np.int64).T
        self._from_keys = _keys(self._site, self._from_s)[:-1]
        self._to_keys = _keys(self._site, self._to_s)[:-1]

    def next_open_s(self, site: Ints, moment_s: Ints) -> Ints:
        """The first open moment from each one on. Past `NEVER_S` if there is none."""
        if self._is_always_open:
            return moment_s
        period = np.searchsorted(self._to_keys, _keys(site, moment_s))
        open_s = np.maximum(moment_s, self._from_s[period])
        return np.where(self._site[period] == site, open_s, 2 * NEVER_S)

    def last_open_s(self, site: Ints, moment_s: Ints) -> Ints:
        """The last open moment up to each one. Before `-NEVER_S` if there is none."""
        if self._is_always_open:
            return moment_s
        period = np.searchsorted(self._from_keys, _keys(site, moment_s), side="right") - 1
        open_s = np.minimum(moment_s, self._to_s[period])
        return np.where(self._site[period] == site, open_s, -2 * NEVER_S)


def _keys(site: Ints, moment_s: Ints) -> Ints:
    """Numbers that sort by site, and then by moment."""
    keys: Ints = site * 2 * _PAST_ALL_S + moment_s.clip(-1, _PAST_ALL_S)
    return keys
