"""A region's traffic as an instance states it: profiles, each leg's profile, each site's zone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise

import numpy as np

from ttcrp.formats.opening_hours import open_periods
from ttcrp.geodata.earth import Ints
from ttcrp.geodata.region.model import Region
from ttcrp.geodata.traffic.legs import class_shares, times_inside_s
from ttcrp.geodata.traffic.model import ROAD_CLASSES, HourlySpeed, Traffic, TrafficZone
from ttcrp.problem import Matrix, Site
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.parts import SpeedProfile, Zone
from ttcrp.problem.spelling import quoted

_USUAL = 100
_PARTS = 5  # A leg's classes of road count in fifths, so that many legs share a profile.


@dataclass(frozen=True, kw_only=True)
class TrafficLayout:
    """The first three are the fields of an `Instance`. `notes` say what had to be assumed."""

    sites: tuple[Site, ...]
    speed_profiles: tuple[SpeedProfile, ...] = ()
    profile_index: Matrix | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<TrafficLayout: {len(self.sites)} sites, {len(self.speed_profiles)} profiles>"


def lay_out_traffic(
    region: Region,
    sites: Sequence[Site],
    from_s: int,
    until_s: int,
    clock: Clock = WALL_CLOCK,
    *,
    traffic: Traffic | None = None,
) -> TrafficLayout:
    """The region's traffic, or else `traffic`, for some of its sites, in their order.

    The profiles cover the whole days from `from_s` to `until_s`, and are at 100% after them. So
    let `until_s` be a time by which every truck is home.
    """
    traffic = region.traffic if traffic is None else traffic
    if not traffic:
        return TrafficLayout(sites=tuple(sites))
    if strangers := [site.id for site in sites if site.id not in region.site_index]:
        raise InputError(f"the region {region.name} has no site {quoted(strangers[0])}")
    days = _Days(traffic, from_s, until_s, clock)
    anywhere = days.percents([speed for speed in traffic.speeds if not speed.roads])
    profiles, index, notes = _leg_profiles(region, sites, traffic.speeds, days, anywhere)
    inside_s = [times_inside_s(region, sites, zone) for zone in traffic.zones]
    zoned, zone_profiles = [], {}
    for site in sites:
        own = [number for number, times_s in enumerate(inside_s) if site.id in times_s]
        if own:  # Where zones overlap, the slowest counts, over the longest drive.
            name = "zone " + " and ".join(traffic.zones[number].name for number in own)
            if name not in zone_profiles:
                percents = [days.in_zone(traffic.zones[number], anywhere) for number in own]
                zone_profiles[name] = days.profile(name, np.min(percents, axis=0))
            longest_s = max(inside_s[number][site.id] for number in own)
            zoned.append(replace(site, zone=Zone(profile=name, inside_s=longest_s)))
        else:
            zoned.append(site)
    notes += [
        f"none of the sites lies in the zone {quoted(zone.name)}"
        for zone, times_s in zip(traffic.zones, inside_s, strict=True)
        if not times_s
    ]
    profiles += zone_profiles.values()
    if not any(profile.steps for profile in profiles):
        return TrafficLayout(sites=tuple(sites), notes=tuple(notes))
    return TrafficLayout(
        sites=tuple(zoned), speed_profiles=tuple(profiles), profile_index=index, notes=tuple(notes)
    )


class _Days:
    """Whole days, cut wherever some hours begin or end. Percentages are for each of the pieces."""

    def __init__(self, traffic: Traffic, from_s: int, until_s: int, clock: Clock) -> None:
        first, last = (clock.to_datetime(moment_s).date() for moment_s in (from_s, until_s))
        speeds = [*traffic.speeds, *(speed for zone in traffic.zones for speed in zone.speeds)]
        hours = {speed.hours for speed in speeds} | {one.open for one in traffic.zones if one.open}
        self._bounds_s = {
            text: [at_s for period in open_periods(text, first, last, clock) for at_s in period]
            for text in hours
        }
        self._end_s = clock.midnight_s(last + timedelta(days=1))
        starts_s = {clock.midnight_s(first)}.union(*self._bounds_s.values()) - {self._end_s}
        self._starts_s = sorted(starts_s)

    def percents(self, speeds: Sequence[HourlySpeed], otherwise: Ints | int = _USUAL) -> Ints:
        percents: Ints = np.full(len(self._starts_s), otherwise)
        for speed in speeds:
            percents[self._within(speed.hours) > 0] = speed.percent
        return percents

    def in_zone(self, zone: TrafficZone, anywhere: Ints) -> Ints:
        percents = self.percents(zone.speeds, anywhere) * (anywhere > 0)
        return percents * self._within(zone.open) if zone.open else percents

    def profile(self, name: str, percents: Ints) -> SpeedProfile:
        changes = pairwise([_USUAL, *percents.tolist(), _USUAL])
        moments = zip([*self._starts_s, self._end_s], changes, strict=True)
        steps = tuple((max(at_s, 0), new) for at_s, (old, new) in moments if new != old)
        return SpeedProfile(id=name, steps=steps)

    def _within(self, hours: str) -> Ints:
        return np.searchsorted(self._bounds_s[hours], self._starts_s, side="right") % 2


def _leg_profiles(
    region: Region,
    sites: Sequence[Site],
    speeds: Sequence[HourlySpeed],
    days: _Days,
    anywhere: Ints,
) -> tuple[list[SpeedProfile], Matrix | None, list[str]]:
    """The profiles, each leg's place among them, and notes."""
    plain = [days.profile("roads", anywhere)]
    if not any(speed.roads for speed in speeds):
        return plain, None, []
    if not (region.paths and region.paths.highways):
        problem = f"the region {region.name} does not record which roads its legs use"
        if all(speed.roads for speed in speeds):
            mend = "Give speeds for all roads, or build it again from roads, with its paths."
            raise InputError(problem, mend=mend)
        return plain, None, [f"{problem}, so only the speeds for all roads count"]
    groups: dict[tuple[HourlySpeed, ...], list[str]] = {}
    for name in ROAD_CLASSES:
        own = tuple(speed for speed in speeds if name in (speed.roads or ROAD_CLASSES))
        groups.setdefault(own, []).append(name)
    percents = np.array([days.percents(own) for own in groups])
    names = ["/".join(classes) for classes in groups.values()]
    mixes: dict[tuple[int, ...], int] = {}
    index = []
    for shares in class_shares(region, sites, list(groups.values())):
        # Rounding the running sum keeps the whole.
        parts = np.diff(np.rint(_PARTS * shares.cumsum(axis=1)).astype(int), prepend=0)
        index.append(tuple(mixes.setdefault(tuple(mix), len(mixes)) for mix in parts.tolist()))
    profiles = [days.profile(_mix_name(mix, names), _blended(mix, percents)) for mix in mixes]
    return profiles, tuple(index) if len(mixes) > 1 else None, []


def _mix_name(mix: Sequence[int], names: Sequence[str]) -> str:
    shares = zip(mix, names, strict=True)
    return ", ".join(f"{100 * parts // _PARTS}% {name}" for parts, name in shares if parts)


def _blended(mix: Sequence[int], percents: Ints) -> Ints:
    """Times add up, so the speed of a mix is the harmonic mean."""
    used = np.flatnonzero(mix)
    with np.errstate(divide="ignore"):
        slowness = (np.array(mix)[used, None] / percents[used]).sum(axis=0)
    return np.asarray(np.rint(_PARTS / slowness), int)
