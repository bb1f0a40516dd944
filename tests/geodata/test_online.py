"""Geocoding and downloading, against a mock on loopback. No public server is ever named."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import osmnx
import pytest
from typer.testing import CliRunner

from tests.geodata.towns import about, lon_lat, sites_at
from ttcrp.cli.region import region_app
from ttcrp.geodata import build_region
from ttcrp.geodata.sites import geocoding
from ttcrp.problem import InputError

BUSY = "Connected\nTime\nEndpoint\nRate limit: 2\n"
BOX = ("--box", "59.99,20.99,60.02,21.01")
ADDRESSES = {"1 Lê Lợi": (0, 0), "2 Quay Road": (1200, 0)}
AREA = [lon_lat(*point) for point in [(-99, -99), (1300, -99), (1300, 500), (-99, 500), (-99, -99)]]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        if url.path.endswith("/status"):
            return self.answer(self.server.status)
        query = parse_qs(url.query)["q"][0]
        self.server.requests.append((time.monotonic(), self.headers["User-Agent"], query))
        place = {"display_name": query, "importance": 1, "boundingbox": ["0"] * 4}
        place["place_rank"] = 8 if query == "Hải Dương" else 30
        place["geojson"] = {"type": "Polygon", "coordinates": [AREA]}
        place["lon"], place["lat"] = map(str, lon_lat(*ADDRESSES.get(query, (0, 0))))
        return self.answer(json.dumps([] if query == "Atlantis" else [place]))

    def do_POST(self):
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        self.server.requests.append((time.monotonic(), self.headers["User-Agent"], query))
        self.answer(json.dumps({"elements": self.server.elements} | self.server.remark))

    def answer(self, text):
        status, text = self.server.fault or (200, text)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "*")
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.elements, server.fault = [], [], None
        server.remark, server.status = {}, f"{BUSY}2 slots available now.\n"
        server.url = f"http://127.0.0.1:{server.server_port}"
        # Should an option ever be dropped on its way, the mock is still all that is reached.
        monkeypatch.setattr(geocoding, "NOMINATIM_URL", server.url)
        for name in ("NOMINATIM_URL", "OVERPASS_URL"):
            monkeypatch.setattr(f"ttcrp.geodata.roads.download.{name}", server.url)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def geocoded(town, server, tmp_path):
    def build(*addresses, geocode=True):
        rows = "".join(f"S{number},port,{address}\n" for number, address in enumerate(addresses))
        (tmp_path / "sites.csv").write_text(f"id,kind,address\n{rows}", encoding="utf-8")
        return build_region(
            tmp_path / "sites.csv",
            town.short_cut().write(),
            geocode=geocode,
            geocoder_url=f"{server.url}/nominatim/search",
            geocode_cache=tmp_path / "cache.json",
        )

    return build


def test_addresses_are_asked_once_each_a_second_apart_under_our_name(geocoded, server):
    region = geocoded(*ADDRESSES, "1  Lê Lợi")
    assert region.distance_m[0] == (0, about(1200), 0)
    assert geocoded(*ADDRESSES).sites == region.sites[:2]
    times, agents, queries = zip(*server.requests, strict=True)
    assert list(queries) == list(ADDRESSES)
    assert times[1] - times[0] > 0.5  # a second less the first request's own delay
    assert all(agent.startswith("ttcrp/") for agent in agents)


def test_nothing_is_asked_without_the_flag(geocoded, server):
    with pytest.raises(InputError, match="--geocode"):
        geocoded(*ADDRESSES, geocode=False)
    assert not server.requests


def test_an_unknown_address_is_named_and_earlier_answers_are_kept(geocoded, tmp_path, monkeypatch):
    monkeypatch.setattr(geocoding, "_PAUSE_S", 0)
    with pytest.raises(InputError, match="row 3: site 'S1': the address 'Atlantis' was not found"):
        geocoded("2 Quay Road", "Atlantis")
    assert "2 Quay Road" in (tmp_path / "cache.json").read_text(encoding="utf-8")


@pytest.mark.parametrize("fault", [(500, ""), (429, ""), (200, "<html>"), (200, '[{"a": 1}]')])
def test_a_servers_fault_is_neither_swallowed_nor_cached(geocoded, server, tmp_path, fault):
    server.fault = fault
    with pytest.raises(InputError, match=r"site 'S0': .*failed to geocode '1 Lê Lợi'"):
        geocoded(*ADDRESSES)
    assert len(server.requests) == 1
    assert not (tmp_path / "cache.json").exists()


def test_positions_carry_their_credit_and_a_province_is_refused(geocoded, server, monkeypatch):
    monkeypatch.setattr(geocoding, "_PAUSE_S", 0)
    for _ in ("from the server", "from the cache"):
        assert "Nominatim" in geocoded("2 Quay Road").licence
        with pytest.raises(InputError, match="'S1': the address 'Hải Dương' matched only a whole"):
            geocoded("2 Quay Road", "Hải Dương")
    assert len(server.requests) == 2


def test_another_file_is_not_taken_for_the_cache(geocoded, tmp_path):
    (tmp_path / "cache.json").write_text(mine := '{"version": 1, "servers": {}, "orders": [7]}')
    with pytest.raises(InputError, match="not a geocoding cache"):
        geocoded("2 Quay Road")
    assert (tmp_path / "cache.json").read_text() == mine


def serve(server, town):
    for point, number in town.nodes.items():
        lon, lat = lon_lat(*point)
        server.elements.append({"type": "node", "id": number, "lon": lon, "lat": lat})
    for number, (nodes, tags) in enumerate(town.ways, 1):
        server.elements.append({"type": "way", "id": number, "nodes": nodes, "tags": tags})
    for number, (members, tags) in enumerate(town.relations, 1):
        members = [dict(zip(("type", "ref", "role"), one, strict=True)) for one in members]
        server.elements.append({"type": "relation", "id": number, "members": members, "tags": tags})


def download(server, output, *area):
    servers = ["--overpass-url", f"{server.url}/api", "--geocoder-url", server.url]
    arguments = ["download", *area, *servers, "-o", str(output)]
    return CliRunner().invoke(region_app, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("area", "tags", "expected"),
    [
        (["--place", "Our Town"], {"highway": "motorway"}, (1200, 2000)),
        (["--box", "59.99,20.99,60.02,21.01"], {"oneway": "-1"}, (2000, 1200)),
        (BOX, {"oneway:conditional": "yes @ Mo"}, (1200, 2000)),
        (BOX, {"oneway": "-1", "oneway:conditional": "no @ Su"}, (2000, 1200)),
        (["--box", "59.99,20.99,60.02,21.01"], {"hgv:backward": "no"}, (1200, 2000)),
    ],
)
def test_a_download_serves_an_offline_build(
    town, server, tmp_path, monkeypatch, area, tags, expected
):
    serve(server, town.short_cut(**tags))
    monkeypatch.chdir(tmp_path)
    assert download(server, "roads.graphml", *area).exit_code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["roads.graphml"]
    assert all(agent.startswith("ttcrp/") for _, agent, _ in server.requests)
    assert not osmnx.settings.all_oneway

    server.requests.clear()
    region = build_region(sites_at((0, 0), (1200, 0)), "roads.graphml")
    there_and_back = region.distance_m[0][1], region.distance_m[1][0]
    assert there_and_back == pytest.approx(expected, rel=0.005)  # osmnx measures on a sphere
    assert "OpenStreetMap" in region.licence
    assert region.quality["warnings"] == []
    assert len(osmnx.load_graphml("roads.graphml")) == len(town.nodes)
    assert not server.requests


@pytest.mark.parametrize(
    ("area", "message"),
    [
        (["--box", "59.99,20.99,60.02,21.01"], "no roads could be fetched"),
        (["--box", "20.7,106.6,20.9,106.9"], "longitude first"),
        ([], "either --place or --box"),
    ],
)
def test_a_failed_download_writes_nothing(server, tmp_path, area, message):
    with pytest.raises(InputError, match=message):
        download(server, tmp_path / "roads.graphml", *area)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("area", "fault", "message"),
    [
        ("--box", (429, ""), "busy 3 times"),
        ("--place", (504, ""), "busy 3 times"),
        ("--box", (200, f"{BUSY}Currently running queries\n"), "no free slot"),
        ("--box", (200, f"{BUSY}Slot available after: 2099-01-01T00:00:00Z, in 9999 s"), "no free"),
        ("--box", None, "incomplete: runtime error"),
    ],
)
def test_a_download_gives_up(server, tmp_path, monkeypatch, area, fault, message):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    server.fault, server.remark = fault, {"remark": "runtime error: Query timed out"}
    with pytest.raises(InputError, match=message):
        download(server, tmp_path / "roads.graphml", area, "59.99,20.99,60.02,21.01")
    assert len(server.requests) <= 3
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "status",
    [
        "Connected\nTime\nEndpoint\nRate limit: 0\nCurrently running queries (pid):\n",
        "Connected\nTime\nRate limit: 0\nCurrently running queries (pid):\n",
        "Connected\nTime\nRate limit: 2\n2 slots available now.\nCurrently running:\n",
    ],
)
def test_a_server_with_no_limit_or_a_free_slot_is_asked_at_once(
    town, server, tmp_path, monkeypatch, status
):
    pauses_s = []
    monkeypatch.setattr(time, "sleep", pauses_s.append)
    serve(server, town.short_cut())
    server.status = status
    assert download(server, tmp_path / "roads.graphml", *BOX).exit_code == 0
    assert (sum(pauses_s), len(server.requests)) == (0, 1)


def test_a_download_brings_its_turn_restrictions(town, server, tmp_path):
    town.short_cut().restrict("no_straight_on", 1, (100, 0), 2)
    serve(server, town)
    download(server, tmp_path / "roads.graphml", *BOX)
    [(_, _, query)] = server.requests
    assert ';rel["type"~"^restriction"](20.990000,59.990000,21.010000,60.020000);out;(way' in query
    metres = build_region(sites_at((0, 0), (1200, 0)), tmp_path / "roads.graphml").distance_m
    assert (metres[0][1], metres[1][0]) == pytest.approx((2000, 1200), rel=0.005)
