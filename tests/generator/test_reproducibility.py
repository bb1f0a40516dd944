import os
import subprocess
import sys
from collections import Counter

import pytest

from tests.generator.regions import made_region
from ttcrp.generating import generate
from ttcrp.generator import load_recipe
from ttcrp.generator.stream import Stream
from ttcrp.problem import DRIVING_PRESETS


def test_shuffles_are_uniform():
    stream = Stream("shuffles")
    counts = Counter(tuple(stream.shuffled("abc")) for _ in range(6000))
    assert len(counts) == 6
    assert all(900 < count < 1100 for count in counts.values())


@pytest.mark.parametrize(
    ("recipe", "expected"),
    [
        ({}, "89ac4d9f570a4c75"),
        ({"preset": "published"}, "6b08abbaee52ca9f"),
        ({"plant_witness": True}, "79c32e600c5acb5d"),
        ({"preset": "published", "plant_witness": True}, "44baa82101af7ea8"),
        ({"preset": "working-days"}, "e5ff025faf3f2b2c"),
    ],
)
def test_a_recipe_keeps_giving_the_same_instance(recipe, expected):
    """If a change to the draws is meant, raise GENERATOR_VERSION."""
    assert generate(60, seed=7, region=made_region(), recipe=recipe).fingerprint == expected


def test_a_name_means_todays_law_unless_the_recipe_says_version_1():
    stored = {"version": 1, "driving_limits": "eu"}
    limits = generate(4, recipe=stored).driving_limits
    assert [(limit.drive_s, limit.duty_s) for limit in limits] == [
        (hours * 3600, None) for hours in (4.5, 9, 56)
    ]
    for recipe in ({"driving_limits": "eu"}, load_recipe(stored, driving_limits="eu")):
        assert generate(4, recipe=recipe).driving_limits == DRIVING_PRESETS["eu"]


def test_seed_and_index_each_give_another_instance():
    region = made_region()
    instances = [generate(20, seed=s, index=i, region=region) for s in (0, 1) for i in (0, 1)]
    assert len({instance.fingerprint for instance in instances}) == 4


def test_a_larger_fleet_gets_the_same_requests():
    region = made_region(longest_h=1)
    few, many = (generate(50, region=region, recipe={"trucks_per_request": r}) for r in (0.1, 0.5))
    assert [(r.kind, r.size, r.pickup.site, r.delivery.site) for r in few.requests] == [
        (r.kind, r.size, r.pickup.site, r.delivery.site) for r in many.requests
    ]


def test_time_zone_hash_seed_and_locale_change_no_byte(tmp_path):
    folders = []
    for number, (zone, locale) in enumerate([("Asia/Tokyo", "C"), ("America/Lima", "C.UTF-8")]):
        folder = tmp_path / str(number)
        command = [sys.executable, "-m", "ttcrp", "generate", "--requests", "60", "--witness"]
        changes = {"TZ": zone, "PYTHONHASHSEED": str(number + 1), "LC_ALL": locale}
        subprocess.run([*command, "--compress", "-o", folder], env=os.environ | changes, check=True)
        files = (path for path in folder.rglob("[!.]*") if path.is_file())
        folders.append({path.relative_to(folder): path.read_bytes() for path in files})
    assert len(folders[0]) == 3
    assert folders[0] == folders[1]


def test_generating_does_not_load_numpy():
    program = "import sys, ttcrp.generating as g; g.generate(20); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
