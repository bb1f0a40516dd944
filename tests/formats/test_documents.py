from typing import Literal

import msgspec
import pytest
from hypothesis import given, settings

from tests.damage import damaged
from ttcrp.formats.documents import convert, parse_json, read_json, read_yaml
from ttcrp.problem import InputError
from ttcrp.problem.limits import MAX_NESTING


class Yard(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    capacity: int = 0
    kind: Literal["port", "depot"] = "depot"


class Yards(msgspec.Struct, forbid_unknown_fields=True):
    yards: list[Yard] | None = None


def yaml_of(tmp_path, text):
    path = tmp_path / "file.yaml"
    path.write_text(text, encoding="utf-8")
    return read_yaml(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ('{"id": "T1", "a": 1, "a": 2}', "'a' stands twice in the object with id 'T1'"),
        ('{\n"a": [1,', r"line 2, column 9: .*cut short"),
        ("[" * 100_000, "nested deeper"),
        ("[" * (MAX_NESTING + 1) + "]" * (MAX_NESTING + 1), "nested deeper"),
        ("9" * 5000, "digits"),
        ('"\\ud800"', "half a character"),
    ],
    ids=range(7),
)
def test_unusable_json_is_explained(text, message):
    with pytest.raises(InputError, match=f"^f.json: .*{message}"):
        parse_json(text, file="f.json")


@pytest.mark.parametrize(
    ("limit", "text"), [("CONTAINERS", "[[], [], [], {}]"), ("VALUES", '{"a": 1, "b": [2, 3, 4]}')]
)
def test_json_that_would_unfold_too_far_is_refused(monkeypatch, limit, text):
    monkeypatch.setattr(f"ttcrp.formats.documents.json_text.MAX_JSON_{limit}", 4)
    with pytest.raises(InputError, match=r"more .* than the limit of 4"):
        parse_json(text)


def test_escaped_json_text_is_normalised():
    assert parse_json('{"Vu\\u0303": ["Vu\\u0303"]}') == {"Vũ": ["Vũ"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "line 2: key 'a' stands twice"),
        ("a:\n\tb: 1", "line 2, column 1"),
        ("a: !!python/name:os.getcwd", "not valid YAML"),
        ("a: 2019-13-45", "line 1: '2019-13-45' is not a valid timestamp"),
        ("a: &a [*a]", "more values than the limit"),
        ("[" * 5000, "nested deeper"),
    ],
    ids=range(6),
)
def test_unusable_yaml_is_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        yaml_of(tmp_path, text)


def test_aliases_work_but_cannot_multiply_without_bound(tmp_path):
    assert yaml_of(tmp_path, "a: &a {x: 1}\nb: {<<: *a, y: 2}")["b"] == {"x": 1, "y": 2}
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="more values than the limit"):
        yaml_of(tmp_path, "\n".join(["k0: &k0 1", *levels]))


def test_yaml_numbers_mean_what_they_look_like(tmp_path):
    assert yaml_of(tmp_path, "[010, 7:15, 0, 00]") == [10, "7:15", 0, 0]


@pytest.mark.parametrize(
    ("yard", "message"),
    [
        (
            {"name": "a", "capcity": 1},
            r"yards\[0\]: unknown key 'capcity'. Did you mean 'capacity'",
        ),
        ({}, r"yards\[0\]: key 'name' is missing"),
        ({"name": "a", "kind": "prot"}, r"yards\[0\].kind: 'prot' is not .* Did you mean 'port'"),
        ({"name": "a", "capacity": float("nan")}, r"capacity: expected a whole number.*nan"),
    ],
)
def test_a_wrong_key_or_value_is_named(yard, message):
    with pytest.raises(InputError, match=message):
        convert({"yards": [yard]}, Yards, file="f")


@pytest.mark.parametrize("capacity", [20, 20.0, "20"])
def test_a_number_may_be_spelt_loosely(capacity):
    assert convert({"name": "a", "capacity": capacity}, Yard) == Yard("a", 20)


def test_a_choice_may_be_in_any_case_while_other_text_is_kept():
    data = {"yards": [{"name": "PORT", "kind": " PORT"}]}
    assert convert(data, Yards) == Yards([Yard("PORT", kind="port")])


JSON = b'{"yards": [{"name": "Tan Vu", "capacity": 12, "kind": "port"}, {"name": "b"}]}'
YAML = b"yards:\n  - name: Tan Vu\n    capacity: 12\n    kind: port\n  - {name: b}\n"


@pytest.mark.parametrize(("original", "read"), [(JSON, read_json), (YAML, read_yaml)], ids="jy")
def test_a_damaged_document_is_read_or_refused_by_name(tmp_path, original, read):
    path = tmp_path / "damaged"

    @settings(max_examples=200)
    @given(damaged(original))
    def check(data):
        path.write_bytes(data)
        try:
            outcome = convert(read(path), Yards, file=path)
        except InputError as error:
            outcome = error.file
        assert isinstance(outcome, Yards) or outcome == path

    check()
