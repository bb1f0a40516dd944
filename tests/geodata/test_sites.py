import json

import openpyxl
import pytest

from ttcrp.geodata.sites import lists
from ttcrp.problem import InputError, Site, SiteKind

TAN_VU = Site(id="P1", kind=SiteKind.PORT, name="Tân Vũ", lat=20.836, lon=106.7742)


def read_sites(path, **options):
    return lists.read_sites(path, **options)[0]


def geojson(geometry, **members):
    feature = {"id": "P1", "properties": {"Kind": "PORT", "name": "Tân Vũ"}, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **members})


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "sites.txt").write_text(text, encoding=encoding)
        return read_sites(tmp_path / "sites.txt", need_positions=True)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "id,kind,name,lat,lon,source\nP1,port,Tân Vũ,20.836,106.7742,a plan\n",
        "Our sites\n\nID;Type;Name;Longitude;Latitude\nP1;Port;Tân Vũ;106,7742;20,836\n",
        geojson({"type": "Point", "coordinates": [106.7742, 20.836, 3]}),
    ],
    ids=["clean", "spreadsheet", "geojson"],
)
def test_site_lists_read_alike(read, text, encoding):
    assert read(text, encoding) == (TAN_VU,)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "kind", "name", "lat", "lon"])
    book.active.append(["P1", "port", "Tân Vũ", 20.836, 106.7742])
    book.save(tmp_path / "sites.xlsx")
    assert read_sites(tmp_path / "sites.xlsx") == (TAN_VU,)


def test_geojson_in_another_coordinate_system(read):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32648"}}
    (site,) = read(geojson({"type": "Point", "coordinates": [500_000, 0]}, crs=crs))
    assert (site.lon, site.lat) == (105, 0)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no sites"),
        ("P1,port,20,106,\nP1,depot,21,105,", "row 3: duplicate id 'P1', as in row 2"),
        ("P1,port,106.7,20.8,", "row 2: site 'P1'.*swapped"),
        ("P1,port,20.8,,", "only one of lat and lon"),
        ("P1,port,,,", "'P1' has no position. Give lat"),
        ("P1,port,,,Hai Phong", "'P1' has no position. Add --geocode"),
        ("P1,prot,20,106,", "column kind.*'port'"),
        ("P1,port,nan,106,", "column lat"),
        ('"P\n1",port,20,106,', "cannot be an id"),
    ],
)
def test_a_faulty_row_is_named(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"id,kind,lat,lon,address\n{rows}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"id": "P1"}]', "not a GeoJSON FeatureCollection"),
        ('{"features": [7]}', "feature 1, property id"),
        (geojson({"type": "LineString", "coordinates": [[1, 2], [3, 4]]}), "feature 1: .* point"),
        (geojson({"type": "Point", "coordinates": [20.8, 106.7]}), "feature 1: .*swapped"),
    ],
)
def test_a_faulty_feature_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_one_message_names_every_bad_cell(read):
    rows = "P1,prot,north,106\nP2,prot,20,\nP1,depot,106,20\nW1,warehouse,20,106\n"
    with pytest.raises(InputError) as error:
        read(f"id,kind,lat,lon\n{rows}")
    assert "6 things to correct" in str(error.value)
    for fault in (
        "row 2, column lat",
        "rows 2-3, column kind",
        "row 3: site 'P2' has only one",
        "row 4: duplicate id",
        "row 4: site 'P1' has latitude 106",
    ):
        assert fault in str(error.value)


def test_one_message_names_every_bad_feature(read):
    line, point = {"type": "LineString"}, {"type": "Point", "coordinates": [106, 20]}
    features = [{"id": "P1", "geometry": one} for one in (line, line, point)]
    with pytest.raises(InputError, match=r"features 1-2: .* point.*\n.*feature 3, property kind"):
        read(json.dumps({"features": features}))
