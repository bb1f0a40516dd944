import gzip

import pytest

import ttcrp
from tests.formats.test_atomic import write_folder
from ttcrp.formats.outputs import (
    FileKind,
    Holds,
    check_folder,
    check_output,
    write_output,
)
from ttcrp.problem import InputError

PICTURES = (FileKind.HTML, FileKind.PNG, FileKind.SVG)


@pytest.mark.parametrize(
    ("name", "kinds", "default", "expected"),
    [
        ("a.PNG", PICTURES, None, FileKind.PNG),
        ("a.png.htm", PICTURES, None, FileKind.HTML),
        ("a.svg.GZ", PICTURES, None, FileKind.SVG),
        ("a", PICTURES, FileKind.SVG, FileKind.SVG),
        ("a.sol", [FileKind.JSON], None, FileKind.JSON),
        ("v1.2.gz", [FileKind.CSV], None, FileKind.CSV),
    ],
)
def test_the_name_picks_the_kind(tmp_path, name, kinds, default, expected):
    assert check_output(tmp_path / name, *kinds, default=default, holds=Holds.REPORT) is expected


@pytest.mark.parametrize("name", ["a.xlsx", "a.CSV", "a.csv.gz", "a.json.zip", "a.json.gz.gz"])
def test_a_name_that_promises_another_kind_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"but this output is JSON\. End it in \.json\."):
        write_output(tmp_path / name, b"{}", FileKind.JSON, holds=Holds.SOLUTION)
    assert not any(tmp_path.iterdir())


def test_a_choice_of_kinds_needs_a_telling_name(tmp_path):
    with pytest.raises(InputError, match=r"End it in \.html, \.png or \.svg\."):
        check_output(tmp_path / "figure", *PICTURES, holds=Holds.REPORT)


def test_a_name_in_gz_is_gzipped(tmp_path):
    write_output(tmp_path / "a.csv.GZ", b"a,b\n", FileKind.CSV, holds=Holds.TRACE)
    assert gzip.decompress((tmp_path / "a.csv.GZ").read_bytes()) == b"a,b\n"


def test_no_new_folder_is_named_like_a_file(tmp_path):
    with pytest.raises(InputError, match="this output is a folder"):
        check_folder(tmp_path / "set.json")
    with pytest.raises(InputError, match="this output is a folder"):
        write_folder(tmp_path / "runs.csv", {"a.csv": b"", "b.md": b""})
    write_folder(tmp_path / "tables.csv", {"a.csv": b"", "b.csv": b""})
    write_folder(tmp_path / "tables.csv", {"notes.md": b""})
    assert [path.name for path in tmp_path.iterdir()] == ["tables.csv"]


def test_instances_and_solutions_take_their_format_from_the_name(tmp_path):
    instance, idle = ttcrp.read_instance("N-4-0"), ttcrp.Solution(routes=())
    ttcrp.write_solution(idle, tmp_path / "plan.csv.gz", instance=instance)
    assert gzip.decompress((tmp_path / "plan.csv.gz").read_bytes()).startswith(b"truck,")
    ttcrp.write_instance(instance, tmp_path / "week.csv")
    assert (tmp_path / "week.csv" / "requests.csv").is_file()
    for name, format in (("a.xlsx", None), ("a.csv", "json"), ("a.json", "csv"), ("a.gz", "csv")):
        with pytest.raises(InputError, match="the name ends in"):
            ttcrp.write_instance(instance, tmp_path / name, format=format)
    for name, format in (("a.xlsx", None), ("a.csv", "published"), ("a.json", "csv")):
        with pytest.raises(InputError, match="the name ends in"):
            ttcrp.write_solution(idle, tmp_path / name, instance=instance, format=format)
