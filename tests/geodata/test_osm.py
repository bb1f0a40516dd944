import bz2
import gzip
import json
import lzma
import re
import shutil
import subprocess
import sys

import osmium
import pytest

from tests.geodata.towns import about, lon_lat, sites_at
from ttcrp.geodata import build_region
from ttcrp.problem import InputError

SITES = sites_at((0, 0), (1200, 0))
ONE_WAY = ((0, about(1200)), (about(2000), 0))


def as_pbf(path):
    with osmium.SimpleWriter(path.with_suffix(".osm.pbf")) as writer:
        osmium.apply(path, writer)
    return path.with_suffix(".osm.pbf")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, None])
def test_the_format_is_told_by_content(town, pack):
    path = town.short_cut(oneway="yes").write()
    packed = path.with_name("đường phố")
    packed.write_bytes(pack(path.read_bytes()) if pack else as_pbf(path).read_bytes())
    region = build_region(SITES, packed)
    assert region.distance_m == ONE_WAY
    assert "OpenStreetMap contributors" in region.licence


def test_nodes_may_come_after_their_ways_and_in_any_order(town):
    region = build_region(SITES, town.write(town.short_cut(oneway="yes").elements()[::-1]))
    assert region.distance_m == ONE_WAY
    assert region.provenance["counts"]["ways_clipped"] == 0


def test_an_editors_negative_ids_are_read(town):
    elements = town.short_cut(oneway="yes").elements()
    path = town.write([re.sub(r'(id|ref)="([135])"', r'\1="-\2"', line) for line in elements])
    assert build_region(SITES, path).distance_m == ONE_WAY


def test_a_clipped_way_is_split_and_counted_not_joined_across_the_hole(town):
    town.short_cut().road((1200, 0), (1300, 0), (1400, 0), (1500, 0), (1600, 0))
    town.missing = {(600, 0), (1400, 0)}
    region = town.build((0, 0), (1300, 0))
    assert region.distance_m[0][1] == about(2100)
    assert region.provenance["counts"]["ways_clipped"] == 2


def test_roads_beyond_the_margin_are_cut(town):
    town.short_cut().road((0, 3000), (100, 3000))
    regions = (town.build((0, 0), margin_m=margin, max_snap_m=100) for margin in (2900, 3100))
    assert [region.provenance["counts"]["ways_beyond_the_margin"] for region in regions] == [1, 0]


@pytest.mark.parametrize("crossing", [[], [(600, 0, "above")]], ids=["between", "at a node"])
def test_ways_that_cross_without_a_shared_node_join_only_on_request(town, crossing):
    town.short_cut().road((600, -100), *crossing, (600, 300), (100, 400))
    assert town.there_and_back((0, 0), (600, -100))[0] == about(100 + 400 + 509.9 + 400)
    region = town.build((0, 0), (600, -100), join_crossings=True)
    assert region.distance_m[0][1] == about(700)
    assert region.provenance["counts"]["crossings_joined"] == 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.read_bytes()[:300], "not a readable OpenStreetMap file"),
        (lambda path: as_pbf(path).read_bytes()[:-20], "not a readable OpenStreetMap file"),
        (lambda path: gzip.compress(path.read_bytes())[:-30], "not a readable OpenStreetMap file"),
        (lambda path: lzma.compress(path.read_bytes())[:-30], "not a readable OpenStreetMap file"),
        (lambda path: path.read_bytes().replace(b'lat="21', b'lat="x'), "node 1 has latitude x"),
        (lambda path: re.sub(rb"<node.*", b"", path.read_bytes()), "out geom"),
        (lambda path: path.read_bytes().replace(b"osm", b"osmChange"), "list of changes"),
        (lambda path: b'<osm><action type="delete"><old/></action></osm>', "list of changes"),
        (lambda path: b'{"elements": [{"type": "way"}]}', "'id' is missing"),
        (lambda path: b'{"elements": [], "remark": "runtime error: x"}', "incomplete"),
        (lambda path: path.read_bytes().replace(b"primary", b"path"), "no road that the truck"),
        (lambda path: b"<html>Not found</html>", "no road file"),
        (lambda path: b"", "empty"),
    ],
)
def test_an_unusable_file_is_named(town, damage, message):
    path = town.short_cut().write()
    path.write_bytes(damage(path))
    with pytest.raises(InputError, match=f"town.osm: .*{message}"):
        build_region(SITES, path)


@pytest.mark.parametrize(
    "edit",
    [
        lambda rows: [*rows, '<way id="2" version="2" visible="false"/>'],
        lambda rows: ["<way version='2' id='2'><tag k='highway' v='path'/></way>", *rows],
        lambda rows: [row.replace('<node id="3"', "<node action='delete' id='3'") for row in rows],
        lambda rows: [row.replace('<way id="2"', '<way id="2" action = "delete"') for row in rows],
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_what_was_deleted_or_replaced_is_gone(town, edit, pack):
    path = town.write(edit(town.short_cut().elements()))
    path.write_bytes(pack(path.read_bytes()))
    assert build_region(SITES, path).distance_m[0][1] == about(2000)


def test_an_extract_in_a_zip_is_not_taken_for_a_line_layer(town):
    packed = shutil.make_archive(town.write(), "zip", town.folder, "town.osm")
    with pytest.raises(InputError, match="Unpack it"):
        build_region(SITES, packed)


def test_a_skeleton_does_not_replace_its_way(town):
    rows = town.short_cut(oneway="yes").elements()
    path = town.write([*rows, *(re.sub("<tag[^>]*>", "", row) for row in rows)])
    assert build_region(SITES, path).distance_m == ONE_WAY


def test_a_pbf_with_negative_ids_is_read(town):
    rows = town.short_cut(oneway="yes").elements()
    path = town.write([re.sub(r'(id|ref)="([135])"', r'\1="-\2"', row) for row in rows])
    assert build_region(SITES, as_pbf(path)).distance_m == ONE_WAY


@pytest.mark.parametrize("output", ["body", "geom", "tags geom"])
def test_overpass_json(town, tmp_path, output):
    town.short_cut(oneway="yes")
    place = {n: dict(zip(("lon", "lat"), lon_lat(*p), strict=True)) for p, n in town.nodes.items()}
    elements = [{"type": "node", "id": n, **place[n]} for n in place if output == "body"]
    for number, (nodes, tags) in enumerate(town.ways, 1):
        way = {"type": "way", "id": number, "tags": tags}
        way |= {"nodes": nodes} if output != "tags geom" else {}
        elements.append(way | ({"geometry": [place[n] for n in nodes]} if "geom" in output else {}))
    (tmp_path / "a.json").write_text(json.dumps({"elements": elements}), encoding="utf-8")
    assert build_region(SITES, tmp_path / "a.json").distance_m == ONE_WAY


def test_a_bad_position_in_a_pbf_is_named(town):
    path = town.write(
        [row.replace('lat="21.0"', 'lat="106.0"') for row in town.short_cut().elements()]
    )
    with pytest.raises(InputError, match="node 1 has latitude 106"):
        build_region(SITES, as_pbf(path))


def test_a_pbf_that_crashes_osmium_is_an_error(town, tmp_path):
    path = tmp_path / "a.pbf"
    with osmium.SimpleWriter(osmium.io.File(path, "pbf,pbf_compression=none")) as writer:
        osmium.apply(town.short_cut().write(), writer)
    path.write_bytes(path.read_bytes().replace(b"primary", b"pri\0ary"))
    with pytest.raises(InputError, match=r"a\.pbf: "):
        build_region(SITES, path)


@pytest.mark.parametrize("encoding", ["windows-1252", "utf-16"])
def test_xml_in_another_encoding(town, encoding):
    path = town.short_cut(oneway="yes", name="Allée").write()
    text = f'<?xml version="1.0" encoding="{encoding}"?>{path.read_text(encoding="utf-8")}'
    path.write_text(text, encoding=encoding)
    assert build_region(SITES, path).distance_m == ONE_WAY


def test_a_full_scratch_folder_is_an_error_and_no_abort(town):
    pytest.importorskip("resource")
    code = """
import resource, sys, ttcrp
from tests.geodata.towns import sites_at
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
try:
    ttcrp.build_region(sites_at((0, 0)), sys.argv[1])
except ttcrp.InputError as error:
    print(error)
"""
    command = [sys.executable, "-B", "-c", code, town.short_cut().write()]
    assert "TMPDIR" in subprocess.check_output(command, text=True)


def test_the_coastline_is_joined_in_its_own_direction_and_is_no_road(town):
    for points in [(500, -300), (900, -100)], [(0, -100), (500, -300)]:
        town.road(*points, highway="", natural="coastline")
    region = town.short_cut().build((0, 0))
    assert region.coastline == ((lon_lat(0, -100), lon_lat(500, -300), lon_lat(900, -100)),)
    assert region.provenance["counts"]["ways_closed_to_the_truck"] == 0
