"""Fetching roads once, through osmnx, as a GraphML file for offline builds."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import msgspec
import osmnx
import shapely

from ttcrp.formats.outputs import FileKind, Holds, check_output, write_output
from ttcrp.formats.text import StrPath
from ttcrp.geodata.earth import Box
from ttcrp.geodata.osm.elements import Element, json_elements
from ttcrp.geodata.roads.graphs import RESTRICTIONS_ATTRIBUTE, graphml_bytes
from ttcrp.geodata.roads.model import TurnRestriction, turn_restriction
from ttcrp.geodata.roads.osmnx_edges import ALL_TAGS_ATTRIBUTE
from ttcrp.geodata.rules.conditions import ConditionalTags
from ttcrp.geodata.rules.profile import Profile
from ttcrp.geodata.rules.tags import ONEWAY_VALUES, directions, road_keys, turn_rules
from ttcrp.geodata.sites.geocoding import NOMINATIM_URL, server_address, user_agent
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

OVERPASS_URL = "https://overpass-api.de/api"

_TURNED_BY_OSMNX = ("-1", "reverse", "T")
_BUSY_STATUSES = (429, 504)
_FREE = re.compile(r"^Rate limit: 0\b|^[1-9]\d* slots? available", re.MULTILINE)
_MOST_TRIES = 3
_MOST_STATUS_POLLS = 24  # two minutes, at osmnx's pace
_LONGEST_WAIT_S = 300


def download_roads(
    area: str | Box,
    path: StrPath,
    profile: Profile,
    *,
    overpass_url: str | None = None,
    geocoder_url: str | None = None,
    force: bool = False,
) -> int:
    """Saves the profile's road classes in a named place or a box. Returns the number of nodes.

    Their tags are kept, and judged when a region is built. Turn restrictions are judged now.
    """
    check_output(path, FileKind.GRAPHML, holds=Holds.ROADS, force=force)
    keys, watch = road_keys(profile), _Watch()
    settings = {
        "overpass_url": server_address(overpass_url or OVERPASS_URL),
        "nominatim_url": server_address(geocoder_url or NOMINATIM_URL),
        "http_user_agent": user_agent(),
        "http_referer": user_agent(),
        "doh_url_template": None,  # ask no server that the user has not heard of
        "use_cache": False,
        "overpass_settings": osmnx.settings.overpass_settings,  # which `_fetch` adds to
        "requests_kwargs": osmnx.settings.requests_kwargs | {"hooks": {"response": watch}},
        "all_oneway": True,  # keeps the oneway tags as they are, for the profile to read
        "useful_tags_way": ["name", "ref", *keys],
        "useful_tags_node": ["barrier", "locked", "locked:conditional", *keys],
    }
    with _osmnx_settings(settings):
        graph = _fetch(area, profile)
    _orient(graph, profile)
    del graph.graph["created_date"]  # the same roads give the same bytes
    graph.graph[ALL_TAGS_ATTRIBUTE] = True
    rules = [rule for _, one in sorted(watch.relations.items()) for rule in _rules(one, profile)]
    graph.graph[RESTRICTIONS_ATTRIBUTE] = msgspec.json.encode(rules).decode()
    write_output(path, graphml_bytes(graph), FileKind.GRAPHML, holds=Holds.ROADS, force=force)
    return len(graph)


class _Watch:
    """Sees each answer before osmnx, which would retry for ever and keep half an answer.

    It keeps the `relations` of the answers, which osmnx drops.
    """

    def __init__(self) -> None:
        self._refusals = self._polls = 0
        self.relations: dict[int, Element] = {}

    def __call__(self, response: Any, **_: Any) -> None:
        if response.is_redirect:
            return
        if response.url.endswith("/status"):
            self._polls += 1
            if response.status_code == HTTPStatus.NOT_FOUND or _FREE.search(response.text):
                # osmnx looks for a number of slots on the fifth line, and else it waits.
                response._content = b"\n\n\n\n1 slot"
                return
            wait = re.search(r"Slot available after: \S+ in (\d+)", response.text)
            if self._polls > _MOST_STATUS_POLLS or (wait and int(wait[1]) > _LONGEST_WAIT_S):
                raise ConnectionError("the server has no free slot")
            return
        self._polls = 0
        if response.status_code in _BUSY_STATUSES:
            self._refusals += 1
            if self._refusals == _MOST_TRIES:
                raise ConnectionError(f"the server was busy {_MOST_TRIES} times in a row")
            return
        self._refusals = 0
        response.raise_for_status()
        if response.url.endswith("/interpreter"):
            found = json_elements(response.json(), kinds=["relation"])
            self.relations |= {relation.id: relation for relation in found}


def _rules(relation: Element, profile: Profile) -> Iterator[TurnRestriction]:
    def members(kind: str, role: str) -> tuple[int, ...]:
        return tuple(
            ref for one, ref, its in relation.members if ref and (one, its) == (kind, role)
        )

    for rule in turn_rules(ConditionalTags(relation.tags, profile)):
        yield turn_restriction(rule, members)


@contextmanager
def _osmnx_settings(settings: dict[str, Any]) -> Iterator[None]:
    before = {name: getattr(osmnx.settings, name) for name in settings}
    vars(osmnx.settings).update(settings)
    try:
        yield
    finally:
        vars(osmnx.settings).update(before)


def _fetch(area: str | Box, profile: Profile) -> Any:
    filters = [f'["highway"~"^({"|".join(profile.road_classes)})$"]']
    options: dict[str, Any] = {
        "custom_filter": filters + ['["route"="ferry"]'] * profile.ferries,
        "simplify": False,
        "retain_all": True,
        "truncate_by_edge": True,
    }
    try:
        shape = (
            shapely.box(*area) if isinstance(area, Box) else osmnx.geocode_to_gdf(area).union_all()
        )
        west, south, east, north = shape.bounds
        # osmnx asks only for ways, but lets a query begin as we like.
        restrictions = f'rel["type"~"^restriction"]({south:f},{west:f},{north:f},{east:f})'
        osmnx.settings.overpass_settings += f";{restrictions};out"
        return osmnx.graph_from_polygon(shape, **options)
    except InputError:
        raise
    except (OSError, ValueError, TypeError, LookupError, AttributeError) as error:
        shown = ",".join(map(str, area)) if isinstance(area, Box) else area
        raise InputError(
            f"no roads could be fetched for {quoted(shown)}: {str(error)[:300]}",
            mend="Check the place or box and the connection, or name other servers with "
            "--overpass-url and --geocoder-url.",
        ) from None


def _orient(graph: Any, profile: Profile) -> None:
    """Replaces each edge by one for each direction that is open."""
    drawn = list(graph.edges(data=True))
    graph.clear_edges()
    for tail, head, tags in drawn:
        if tags.get("oneway") in _TURNED_BY_OSMNX:
            tail, head = head, tail
        stated = ConditionalTags({key: str(tag) for key, tag in tags.items()}, profile)
        forward, backward = map(any, zip(*directions(stated), strict=True))
        data = tags | {"oneway": not (forward and backward)}
        if timed := tags.get("oneway:conditional"):  # The plain rule holds at all other times.
            plain = ConditionalTags({**stated.tags, "oneway:conditional": ""}, profile)
            usual = next(key for key, one in ONEWAY_VALUES.items() if one == directions(plain)[0])
            data["oneway:conditional"] = f"{usual} @ (24/7); {timed}"
        if forward:
            graph.add_edges_from([(tail, head, data | {"reversed": False})])
        if backward:
            graph.add_edges_from([(head, tail, data | {"reversed": True})])
