"""A large instance is searched on the sites that it uses."""

from dataclasses import replace

import ttcrp
from ttcrp.problem import SpeedProfile
from ttcrp.solving import running


def test_each_leg_keeps_its_length_and_its_profile(monkeypatch):
    monkeypatch.setattr(running, "_MOST_SITES_LEFT_AS_THEY_ARE", 10)
    plain = ttcrp.generate(3)
    numbers = range(len(plain.sites))
    whole = replace(
        plain,
        speed_profiles=[SpeedProfile(id=name) for name in "abc"],
        profile_index=[[(row + 2 * column) % 3 for column in numbers] for row in numbers],
    )
    cut = running.on_sites_in_use(whole, None)
    rows = [whole.site_index[site.id] for site in cut.sites]
    assert len(rows) < len(numbers)
    for name in ("distance_m", "duration_s", "profile_index"):
        matrix = getattr(whole, name)
        assert getattr(cut, name) == tuple(tuple(matrix[a][b] for b in rows) for a in rows)
