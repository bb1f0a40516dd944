"""No valid plan breaks the laws that the presets stand for, and lawful ones get their times."""

import random
import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from tests import builders
from tests.validators.random_operations import without_times
from ttcrp.formats import read_instance, read_solution
from ttcrp.problem import DRIVING_PRESETS, Action, Route, Solution, Stop
from ttcrp.validators import validate

H = 3600
CASES = Path(__file__).parent / "driving_limits"
TICK_S, HOUR = 900, 4
ZONE = "Europe/Berlin"
MARCH_15_S = 1_805_065_200  # of 2027, two weeks before the clocks change


@pytest.mark.parametrize(
    ("case", "preset", "words"),
    [
        ("vn", "vietnam", ["too much driving on .*: 11 h 45 min, of 10 h", "in the week .*: 69 h"]),
        ("eu", "eu", ["in the two weeks from Monday .*: 112 h, of 90 h"]),
        ("duty", "eu", ["too long on duty: 13 h after work began"]),
    ],
)
def test_stored_limits_keep_their_meaning_and_the_presets_ask_more(case, preset, words):
    stored = read_instance(CASES / f"{case}.json")
    plan = replace(read_solution(CASES / f"{case}-plan.json", stored), instance_fingerprint=None)
    assert validate(stored, plan).valid
    verdict = validate(replace(stored, driving_limits=DRIVING_PRESETS[preset]), plan)
    assert {violation.rule for violation in verdict.violations} == {"driving-time"}
    assert all(re.search(each, "\n".join(map(str, verdict.violations))) for each in words)


class Haulier:
    """Works for weeks, a quarter of an hour at a time, and takes the pauses of his preset.

    He stands for as long as a law asks, but now and then overlooks the one that he `forgets`.
    """

    def __init__(self, preset, rng, forgets=None):
        self.preset, self.rng, self.forgets = preset, rng, forgets
        self.first_s = MARCH_15_S + TICK_S * rng.randrange(7 * 24 * HOUR)
        self.tachograph, self.days = "", Counter()

    @property
    def now_s(self):
        return self.first_s + TICK_S * len(self.tachograph)

    def today(self):
        return datetime.fromtimestamp(self.now_s, ZoneInfo(ZONE)).date()

    def broken_laws(self, more=""):
        """By the words of the laws, which know nothing of `DrivingLimit`."""
        days, work = self.days + Counter({self.today(): more.count("d")}), self.tachograph + more
        weeks = Counter()
        for day, ticks in days.items():
            weeks[day - timedelta(day.weekday())] += ticks
        if self.preset == "vietnam":
            hours = {"day": (days.values(), 10), "week": (weeks.values(), 48)}
        else:
            hours = {
                "week": (weeks.values(), 56),
                "two weeks": ([weeks[w] + weeks[w + timedelta(7)] for w in weeks], 90),
                "daily rest": ([len(part) + 11 * HOUR for part in _between(work, 11 * HOUR)], 24),
                "weekly rest": (map(len, _between(work, 45 * HOUR)), 6 * 24),
            }
        return {law for law, (ticks, most) in hours.items() if max(ticks, default=0) > most * HOUR}

    def must_stand(self, work):
        for limit in DRIVING_PRESETS[self.preset]:
            seen = (self.tachograph + work).replace("s", "." if limit.service_counts else "s")
            since = limit.pause_s and _between(seen, limit.pause_s // TICK_S)[-1]
            if since and since.count("d") * TICK_S > limit.drive_s:
                return True
        return self.broken_laws(work) - {self.forgets}

    def do(self, work):
        """Returns the standstill before it."""
        from_s, stood = self.now_s, 0
        while self.must_stand(work):
            self.tachograph += "." * (1 if stood < HOUR else HOUR)
            stood += 1
        pause_s = from_s, self.now_s
        self.days[self.today()] += work.count("d")
        self.tachograph += work
        return pause_s

    def case(self, requests):
        rng, sites = self.rng, ["D1", "P1", "W1", "W2"]
        ticks = {(a, b): rng.randint(2, 6 * HOUR) for a in sites for b in sites if a != b}
        stops = [Stop(action=Action.TAKE_TRAILER, site="D1", trailer="M1", start_s=self.now_s)]

        def add(action, site, service=0, **names):
            stops[-1] = replace(stops[-1], departure_s=self.now_s)
            pauses_s = [self.do("d") for _ in range(ticks[stops[-1].site, site])]
            self.tachograph += "." * rng.choice((0, 0, 0, 0, 0, 1, 3, 2 * HOUR, 6 * HOUR))
            start_s = self.do("s" * service)[1]
            pauses_s = tuple((a, b) for a, b in pauses_s if a < b)
            stops.append(
                Stop(action=action, site=site, start_s=start_s, pauses_s=pauses_s, **names)
            )
            width_s = rng.choice((0, H, 4 * H, 24 * H))
            return start_s - rng.randint(0, width_s), start_s + rng.randint(0, width_s)

        boxes = []
        for name in map(str, range(requests)):
            ends, service = ("P1", rng.choice(sites[2:])), rng.choice((1, 2, 4))
            pickup = add(Action.PICKUP, ends[0], service, request=name)
            delivery = add(Action.DELIVERY, ends[1], service, request=name)
            times = {"pickup": pickup, "delivery": delivery, "service_s": service * TICK_S}
            boxes.append(builders.request(name, sites=ends, **times))
        add(Action.RETURN_TRAILER, "D1")
        world = builders.instance(
            *boxes,
            drives_s={leg: TICK_S * count for leg, count in ticks.items()},
            trucks=[builders.truck("T1", since=self.first_s)],
            driving_limits=DRIVING_PRESETS[self.preset],
            time_zone=ZONE,
        )
        return world, Route(truck="T1", stops=tuple(stops))


def _between(tachograph, rest):
    return re.split(f"[.]{{{rest},}}", tachograph.strip("."))


@pytest.mark.parametrize(
    ("preset", "law"),
    [("vietnam", law) for law in ("day", "week")]
    + [("eu", law) for law in ("two weeks", "daily rest", "weekly rest")],
)
def test_a_plan_is_valid_exactly_if_it_keeps_the_laws(preset, law):
    broken = set()
    for seed in range(4):
        haulier = Haulier(preset, random.Random(seed), forgets=law)
        world, route = haulier.case(requests=5 * (seed + 1))
        assert validate(world, Solution(routes=(route,))).valid == (not haulier.broken_laws()), seed
        broken |= haulier.broken_laws()
    assert broken == {law}


@pytest.mark.parametrize("preset", DRIVING_PRESETS)
def test_a_lawful_plan_of_weeks_stays_valid_without_its_times(preset):
    for seed in range(3):
        rng = random.Random(seed)
        world, route = Haulier(preset, rng).case(requests=15)
        for each in (route, without_times(route, rng, 1)):
            assert validate(world, Solution(routes=(each,))).violations == (), seed
