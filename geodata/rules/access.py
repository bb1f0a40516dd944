"""Whether access tags and limits let the truck pass a way or a node."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from ttcrp.geodata.rules.conditions import MEASURES, OTHER_USERS, ConditionalTags, Statement
from ttcrp.geodata.rules.measures import parse_limit
from ttcrp.geodata.rules.profile import Profile

LIMITS = {f"max{word}": word for word in MEASURES}
LIMITS |= {
    f"max{word}:{kind}": word for word in ("height", "width") for kind in ("physical", "legal")
}
WIDTHS = ("width:carriageway", "width", "est_width")

_REFUSALS = {"no", "none", "restricted", "unsuitable", "use_sidepath", *OTHER_USERS}


class Access(IntEnum):
    """From the most open to the least."""

    THROUGH = 0
    SITE_ONLY = 1
    CLOSED = 2


class Ruling(NamedTuple):
    """One that `is_doubtful` is site-only because of a rule that is undecided, or unread."""

    access: Access
    tag: str = ""
    is_doubtful: bool = False


_Judge = Callable[[str], Access | None]
"""What one value means for the truck; None if it cannot be read."""


def access_keys(profile: Profile) -> list[str]:
    """Every key that `ruling` may look at, but for its forms with ":conditional"."""
    access = profile.access
    modes = dict.fromkeys((*access.deciding, *access.lighter, *access.towed))
    keys = [*modes, *(f"{mode}:lanes" for mode in access.keys)]
    keys += limit_keys(profile)
    sided = [key + side for key in keys for side in ("", ":forward", ":backward")]
    exceptions = [f"{key}:{purpose}" for key in LIMITS for purpose in ("destination", "delivery")]
    return [*sided, *exceptions, *WIDTHS]


def limit_keys(profile: Profile) -> list[str]:
    return [form for key in LIMITS for form in _limit_forms(key, profile)]


def admission(tags: ConditionalTags, side: str) -> Ruling:
    """On a road that is not meant for the truck. A bare `access` tag speaks of its usual users."""
    keys = _sided([key for key in tags.profile.access.keys if key != "access"], side)
    return _decided(
        tags, keys, partial(_permission, tags.profile), Access.CLOSED, unread=Access.CLOSED
    )


def ruling(
    tags: ConditionalTags, side: str = "", *, untagged: Access = Access.THROUGH, width: bool = True
) -> Ruling:
    """The strictest of all that the tags say of driving on one `side`, ":forward" or ":backward".

    `untagged` holds where no access tag speaks. `width` is false if that tag is not the road's.
    """
    rulings = [*_permissions(tags, side, untagged), *_limits(tags, side)]
    if width and tags.mention(WIDTHS):
        rulings.append(_decided(tags, WIDTHS, partial(_fit, tags.profile, "width")))
    return strictest(rulings)


def strictest(rulings: Sequence[Ruling]) -> Ruling:
    return max(rulings)._replace(is_doubtful=any(one.is_doubtful for one in rulings))


def _permissions(tags: ConditionalTags, side: str, untagged: Access) -> Iterator[Ruling]:
    access, judge = tags.profile.access, partial(_permission, tags.profile)
    if tags.mention(access.keys):
        keys = _sided(access.deciding if untagged is Access.THROUGH else access.keys, side)
        yield _decided(tags, keys, judge, untagged, unread=Access.CLOSED)
        if tags.mention(access.admitting):
            yield _decided(_without_plain_bans(tags), _sided(access.keys, side), judge)
        if tags.mention(["lanes"]):
            yield _decided(tags, _sided([f"{mode}:lanes" for mode in access.keys], side), judge)
    else:
        yield Ruling(untagged)
    if access.truck_keys and tags.mention(access.lighter + access.towed):
        for modes in [(*access.truck_keys, mode) for mode in access.lighter] + [access.towed]:
            yield _decided(tags, _sided(modes, side), judge)


def _without_plain_bans(tags: ConditionalTags) -> ConditionalTags:
    """To admit cars lifts a ban on all motor traffic, but not one on some weights or hours."""
    rest, profile = copy(tags), tags.profile
    rest.tags = {
        key: text
        for key, text in tags.tags.items()
        if key.endswith(":conditional")
        or key.startswith(profile.access.truck_keys)
        or _permission(profile, text) is Access.THROUGH
    }
    return rest


def _limits(tags: ConditionalTags, side: str) -> Iterator[Ruling]:
    for key, word in LIMITS.items():
        if tags.mention([f"max{word}"]):
            judge = partial(_fit, tags.profile, word)
            limit = _decided(tags, _sided(_limit_forms(key, tags.profile), side), judge)
            eased = (tags.tags.get(f"{key}:{purpose}") for purpose in ("destination", "delivery"))
            if any(value and judge(value) is Access.THROUGH for value in eased):
                limit = limit._replace(access=min(limit.access, Access.SITE_ONLY))
            yield limit


def _limit_forms(key: str, profile: Profile) -> list[str]:
    modes = [mode for mode in profile.access.modes if mode != "access"]
    forms = [form for mode in modes for form in (f"{key}:{mode}", f"{mode}:{key}")]
    return [*forms, key, f"{key}:lanes"]


def _sided(keys: Sequence[str], side: str) -> list[str]:
    return [key + end for key in keys for end in dict.fromkeys((side, ""))]


def _decided(
    tags: ConditionalTags,
    keys: Sequence[str],
    judge: _Judge,
    untagged: Access = Access.THROUGH,
    *,
    unread: Access = Access.SITE_ONLY,
) -> Ruling:
    """What the first of `keys` says at the profile's time; site-only if a ban may hold."""

    def ruled(statement: Statement | None) -> Ruling:
        if statement is None:
            return Ruling(untagged)
        lanes = [judge(lane) if lane else untagged for lane in statement.value.split("|")]
        if None in lanes:
            tags.unread.add(statement.tag)
        access = min(unread if lane is None else lane for lane in lanes)
        return Ruling(access, statement.tag, None in lanes and access is Access.SITE_ONLY)

    for to_site in (False, True):
        possible = tags.in_force(keys, to_site=to_site)
        # A condition that cannot be read may shut a road, but opens none.
        best = min(ruled(one) for one in possible if not (one and one.is_unread))
        if best.access is not Access.CLOSED:
            is_doubtful = max(map(ruled, possible)).access > best.access
            access = Access.SITE_ONLY if to_site or is_doubtful else best.access
            return Ruling(access, best.tag, best.is_doubtful or is_doubtful)
    return best


def _permission(profile: Profile, text: str) -> Access | None:
    values = {value.strip() for value in text.replace(",", ";").split(";")}
    if values.intersection(profile.access.through):
        return Access.THROUGH
    if values.intersection(profile.access.site_only):
        return Access.SITE_ONLY
    return Access.CLOSED if values & _REFUSALS else None


def _fit(profile: Profile, word: str, text: str) -> Access | None:
    measure, units = MEASURES[word]
    limits = [parse_limit(value.strip(), units) for value in text.split(";")]
    if any(limit and limit < getattr(profile.vehicle, measure) - 1e-9 for limit in limits):
        return Access.CLOSED
    return None if None in limits else Access.THROUGH
