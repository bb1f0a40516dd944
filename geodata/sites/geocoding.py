"""Positions for addresses, from a Nominatim server, within the rules of the public one."""

import json
import os
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ttcrp.formats.documents import convert, parse_json
from ttcrp.formats.outputs import FileKind, check_writable, kind_for, write_text
from ttcrp.formats.text import StrPath, read_text
from ttcrp.geodata.region.model import Region, with_credit
from ttcrp.geodata.region.paths import Point
from ttcrp.geodata.settings import Progress, silent
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB
from ttcrp.problem.spelling import quoted

NOMINATIM_URL = "https://nominatim.openstreetmap.org"

NOMINATIM_CREDIT = (
    "Positions found by Nominatim, from data © OpenStreetMap contributors, under the Open Database "
    "License 1.0 (ODbL): https://www.openstreetmap.org/copyright"
)

MAX_CACHE_BYTES = 32 * MIB

_CACHE_VERSION = 1
_TOWN_RANK = 16  # Nominatim ranks a country 4, a province 8, a city 16 and a street 26.
_WIDEST_MATCH_DEGREES = 0.2
_PAUSE_S = 1.0
_TIMEOUT_S = 20


def user_agent() -> str:
    return f"ttcrp/{version('ttcrp')} (truck-trailer container routing)"


def server_address(url: str) -> str:
    """`url`, checked, without the slash or "/search" that people often end it with."""
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound:
        raise InputError(f"{quoted(url)} is not a server's address", mend="Begin it with https://.")
    return url.rstrip("/").removesuffix("/search").removesuffix("/interpreter")


def default_cache() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(home or Path.home() / ".cache", "ttcrp", "geocoding.json")


class Geocoder:
    """Asks once for each address, one a second at most, and keeps each answer on disk at once."""

    def __init__(
        self, url: str | None = None, cache: StrPath | None = None, progress: Progress = silent
    ) -> None:
        from geopy.extra.rate_limiter import RateLimiter
        from geopy.geocoders import Nominatim

        self.url = server_address(url or NOMINATIM_URL)
        self.host = urlsplit(self.url).hostname
        self._cache = Path(cache or default_cache())
        kind_for(self._cache, [FileKind.JSON])
        self._progress = progress
        self._servers, self._areas = self._read_cache()
        self.has_answered = False
        scheme, _, domain = self.url.partition("://")
        server = Nominatim(
            user_agent=user_agent(), scheme=scheme.lower(), domain=domain, timeout=_TIMEOUT_S
        )
        self._ask = RateLimiter(
            server.geocode, min_delay_seconds=_PAUSE_S, max_retries=0, swallow_exceptions=False
        )

    def __call__(self, address: str) -> Point:
        address = " ".join(address.split())
        known = self._servers.setdefault(self.url, {})
        if address not in known:
            check_writable(self._cache)
            known[address] = self._look_up(address)
            content = {"version": _CACHE_VERSION, "servers": self._servers, "areas": self._areas}
            write_text(self._cache, json.dumps(content, ensure_ascii=False, indent=1) + "\n")
        if area := self._areas.get(self.url, {}).get(address):
            lon, lat = known[address]
            raise InputError(
                f"the address {quoted(address)} matched only a whole area, {area}",
                mend=f"Give a fuller address, or lat and lon. Its middle is {lat:.4f}, {lon:.4f}.",
            )
        self.has_answered = True
        return known[address]

    def _look_up(self, address: str) -> Point:
        from geopy.exc import GeopyError

        self._progress(f"Geocoding {address}")
        try:
            place = self._ask(address)
            point = place and (float(place.longitude), float(place.latitude))
            if place is not None and not {"lat", "lon"} <= place.raw.keys():
                raise ValueError("its answer has no position")
        except (GeopyError, OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(
                f"{self.url} failed to geocode {quoted(address)}: {str(error)[:200]}",
                mend="Try again later, or name another server with --geocoder-url. "
                "The addresses found so far are kept.",
            ) from None
        if place is None:
            raise InputError(
                f"the address {quoted(address)} was not found",
                mend="Spell it as OpenStreetMap does, or give lat and lon.",
            )
        if _is_area(place.raw):
            name = str(place.raw.get("display_name", "with no name"))[:100]
            self._areas.setdefault(self.url, {})[address] = name
        return point[0], point[1]

    def _read_cache(self) -> tuple[dict[str, dict[str, Point]], dict[str, dict[str, str]]]:
        """By server and address: the positions, and the names of the matches that are areas."""
        if not self._cache.exists():
            return {}, {}
        content = parse_json(read_text(self._cache, limit_bytes=MAX_CACHE_BYTES), file=self._cache)
        is_cache = isinstance(content, dict) and content.keys() <= {"version", "servers", "areas"}
        if not is_cache or content.get("version") != _CACHE_VERSION:
            raise InputError(
                f"this is not a geocoding cache of version {_CACHE_VERSION}",
                file=self._cache,
                mend="Upgrade ttcrp, or name another file with --geocode-cache.",
            )
        return (
            convert(content.get("servers"), dict[str, dict[str, Point]], file=self._cache),
            convert(content.get("areas", {}), dict[str, dict[str, str]], file=self._cache),
        )


def _is_area(answer: dict[str, Any]) -> bool:
    """Whether a match is a city or more. Older servers give no rank, so its box counts too."""
    with suppress(LookupError, TypeError, ValueError):
        if int(answer["place_rank"]) <= _TOWN_RANK:
            return True
    with suppress(LookupError, TypeError, ValueError):
        south, north, west, east = map(float, answer["boundingbox"])
        if max(north - south, east - west) > _WIDEST_MATCH_DEGREES:
            return True
    kinds = ("country", "state", "province", "region", "county", "city", "administrative")
    return "place_rank" not in answer and answer.get("addresstype", answer.get("type")) in kinds


def credited(region: Region, geocoder: Geocoder | None) -> Region:
    """The region with the geocoder's credit, if that placed any of its sites."""
    if not geocoder or not geocoder.has_answered:
        return region
    licence = with_credit(region.licence, NOMINATIM_CREDIT)
    settings = {**region.provenance.get("settings", {}), "geocoder": geocoder.host}
    return replace(region, licence=licence, provenance={**region.provenance, "settings": settings})
