import geopandas
import pytest
from shapely import LineString, MultiLineString, Point

from tests.geodata.towns import about, lon_lat, sites_at
from ttcrp.geodata import build_region
from ttcrp.problem import InputError

SITES = sites_at((0, 0), (1200, 0))
OPEN, SHUT = about(1200), about(2000)
SHORT_CUT = [[(0, 0), (1200, 0)], [(0, 0), (0, 400), (1200, 400), (1200, 0)]]


def layer(lines, **fields):
    shapes = [LineString([lon_lat(*point) for point in line]) for line in lines]
    return geopandas.GeoDataFrame(fields, geometry=shapes, crs=4326)


@pytest.fixture
def build(tmp_path):
    def build(frame, sites=SITES, file="roads.geojson", **options):
        frame.to_file(tmp_path / file)
        return build_region(sites, tmp_path / file, **options)

    return build


def there_and_back(region):
    return region.distance_m[0][1], region.distance_m[1][0]


@pytest.mark.parametrize(
    ("file", "crs"),
    [
        ("a.geojson", 3857),
        ("a.gpkg", 32640),
        ("a.shp", 32640),
        ("a.fgb", 4326),
        ("a.shp.zip", 3857),
    ],
)
def test_formats_and_coordinate_systems(build, file, crs):
    frame = layer(SHORT_CUT, ONEWAY=["yes", None]).to_crs(crs)
    assert there_and_back(build(frame, file=file)) == (OPEN, SHUT)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"oneway": ["F", "B"]}, (OPEN, SHUT)),
        ({"oneway": ["T", "B"]}, (SHUT, OPEN)),
        ({"oneway": ["TF", ""]}, (SHUT, OPEN)),
        ({"oneway": [True, False]}, (OPEN, SHUT)),
        ({"oneway": [-1, None]}, (SHUT, OPEN)),
        ({"highway": ["motorway", "trunk"]}, (OPEN, OPEN)),
        ({"highway": ["motorway", "trunk"], "oneway": [None, "no"]}, (OPEN, SHUT)),
        ({"fclass": ["footway", "trunk"]}, (SHUT, SHUT)),
        ({"maxheight": [3.5, 0]}, (SHUT, SHUT)),
        ({"other_tags": ['"name:vi"=>"a","oneway"=>"-1"', None]}, (SHUT, OPEN)),
    ],
)
def test_fields_count_as_tags(build, fields, expected):
    assert there_and_back(build(layer(SHORT_CUT, **fields))) == expected


def test_the_one_way_field_can_be_named_and_its_faults_are(build):
    frame = layer(SHORT_CUT, chieu=["FT", "B"], note=["B", "sideways"])
    assert there_and_back(build(frame, oneway_field="CHIEU")) == (OPEN, SHUT)
    with pytest.raises(InputError, match=r"no field 'cheiu'.*'chieu'"):
        build(frame, oneway_field="cheiu")
    with pytest.raises(InputError, match="feature 2, note: 'sideways'"):
        build(frame, oneway_field="note")


def test_multi_lines_are_read_and_other_shapes_counted(build):
    shapes = [MultiLineString(list(layer(SHORT_CUT).geometry)), Point(lon_lat(5, 5)), None]
    region = build(geopandas.GeoDataFrame(geometry=shapes, crs=4326))
    assert there_and_back(region) == (OPEN, OPEN)
    assert region.provenance["counts"]["features_without_a_line"] == 2


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_the_encoding_of_road_names_does_not_matter(tmp_path, encoding):
    text = layer(SHORT_CUT, name=["Tân", "Lê"], oneway=[1, 0]).to_json(ensure_ascii=False)
    (tmp_path / "a.json").write_text(text, encoding=encoding)
    assert there_and_back(build_region(SITES, tmp_path / "a.json")) == (OPEN, SHUT)


def test_a_projected_shapefile_without_its_prj_needs_crs(tmp_path):
    layer(SHORT_CUT).to_crs(32640).to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match=r"a\.shp.*--crs"):
        build_region(SITES, tmp_path / "a.shp")
    region = build_region(SITES, tmp_path / "a.shp", crs="EPSG:32640")
    assert there_and_back(region) == (OPEN, OPEN)
    assert "a.dbf" in [part["file"] for part in region.provenance["inputs"]["roads"]]


def test_one_of_several_layers_must_be_chosen(tmp_path):
    layer(SHORT_CUT).to_file(tmp_path / "a.gpkg", layer="roads")
    layer(SHORT_CUT[1:]).to_file(tmp_path / "a.gpkg", layer="old")
    with pytest.raises(InputError, match=r"'roads', 'old'.*--layer"):
        build_region(SITES, tmp_path / "a.gpkg")
    assert there_and_back(build_region(SITES, tmp_path / "a.gpkg", layer="old")) == (SHUT, SHUT)


@pytest.mark.parametrize(
    ("middle", "fields", "options", "joined", "metres"),
    [
        ([], {}, {}, 1, 1200),
        ([], {"bridge": ["F", "T"]}, {}, 0, 3200),
        ([(600, 0)], {"layer": [0, 1]}, {}, 0, 3200),
        ([(600, 0)], {}, {}, 0, 1200),
        ([], {}, {"join_crossings": False}, 0, 3200),
        ([], {"u": [1, 2], "v": [2, 3]}, {}, 0, 3200),
    ],
)
def test_lines_join_where_they_cross_on_one_level(build, middle, fields, options, joined, metres):
    hook = [(1200, 0), (1200, 400), (600, 400), *middle, (600, -600)]
    frame = layer([[(0, 0), *middle, (1200, 0)], hook], **fields)
    region = build(frame, sites_at((0, 0), (600, -600)), **options)
    assert region.distance_m[0][1] == about(metres)
    assert region.provenance["counts"]["crossings_joined"] == joined


def test_a_line_that_ends_a_hair_short_of_another_joins_it(build):
    frame = layer([[(0, 0), (1200, 0)], [(600, 0.04), (600, 900)]])
    region = build(frame, sites_at((0, 0), (600, 900)))
    assert region.distance_m[0][1] == about(1500)
    assert region.provenance["counts"]["crossings_joined"] == 1


def test_a_gap_is_bridged_only_on_request_and_within_reach(build):
    frame = layer([[(0, 0), (500, 0)], [(600, 0), (1200, 0)]])
    for reach_m in (0, 99):
        with pytest.raises(InputError, match=r"island.*--bridge-gaps"):
            build(frame, bridge_gaps_m=reach_m)
    region = build(frame, bridge_gaps_m=101)
    assert there_and_back(region) == (OPEN, OPEN)
    assert region.provenance["counts"]["gaps_bridged"] == 1


def test_a_break_in_a_ring_is_bridged_but_no_link_leads_backwards(build):
    ring = [(500, 0), (0, 0), (0, 400), (1200, 400), (1200, 0), (600, 0)]
    spur = [(0, 400), (-30, 430), (-60, 460)]
    region = build(layer([ring, spur]), bridge_gaps_m=150)
    assert there_and_back(region) == (OPEN, OPEN)
    assert region.provenance["counts"]["gaps_bridged"] == 1


@pytest.mark.parametrize("text", ['{"type": "FeatureCol', '{"type":"Point","coordinates":[1,2]}'])
def test_an_unusable_layer_is_named(tmp_path, text):
    (tmp_path / "a.geojson").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"a\.geojson: (not a readable|the layer holds no lines)"):
        build_region(SITES, tmp_path / "a.geojson")
