from contextlib import suppress

import pytest
from hypothesis import given, settings

from tests.damage import damaged
from tests.generator.regions import made_region
from ttcrp.generating import generate
from ttcrp.generator import PRESETS, load_recipe
from ttcrp.generator.template import recipe_text
from ttcrp.geodata import write_region
from ttcrp.problem import InputError


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "recipe.yaml").write_text(text, encoding=encoding)
    return load_recipe(tmp_path / "recipe.yaml")


@pytest.mark.parametrize("preset", PRESETS)
def test_a_printed_recipe_reads_back(tmp_path, preset):
    recipe = load_recipe(preset, sizes=[5, 9], replicas_by_size={9: 2})
    assert read(tmp_path, recipe_text(recipe)) == recipe
    assert recipe.members() == [(5, 0), (9, 0), (9, 1)]


def test_ordinary_spellings_give_the_clean_recipe(tmp_path):
    clean = read(tmp_path, "sizes: [20]\nmix: {IF: 1}\nstart: 2020-01-02 00:00:00\nwindow_h: 2")
    loose = "Sizes: 20\r\nmix: {if: 1.0}\r\nstart: 2 Jan 2020\r\nwindow_h: '2'\r\npreset: Paper"
    assert read(tmp_path, loose, encoding="utf-16") == clean


def test_a_region_is_found_beside_the_recipe(tmp_path):
    region = made_region()
    write_region(region, tmp_path / "roads")
    read(tmp_path, "region: roads")
    assert generate(5, recipe=tmp_path / "recipe.yaml").duration_s == region.duration_s


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("share_drop: 0.5", "unknown key 'share_drop'. Did you mean 'share_drops'"),
        ("mix: {IF: 1, OX: 1}", "mix: unknown key 'OX'"),
        ("mix: {IF: 1, if: 2}", "mix: key 'if' stands twice"),
        ("mix: {IF: 0}", "mix: every weight is 0"),
        ("preset: publishd", "preset: .*Did you mean 'published'"),
        ("share_40ft: 40", "share_40ft: .*<= 1"),
        ("share_40ft: .nan", "share_40ft"),
        ("window_h: -1", "window_h"),
        ("window_h: 7:15", "window_h"),
        ("horizon_h: 0", "horizon_h: no window can open"),
        ("sizes: [20, 0]", r"sizes\[1\]"),
        ("sizes: [20]\nreplicas_by_size: {30: 2}", "replicas_by_size: .*30"),
        ("trucks_per_request: [0.3, 0.1]", "trucks_per_request: the range runs backwards"),
        ("trucks_per_request: 0", "trucks_per_request: there would be no truck"),
        ("trailers_per_truck: 0", "trailers_per_truck"),
        ("empties_per_oe: 0", "empties_per_oe: OE requests need empties"),
        ("empties_per_oe: 0.5\nplant_witness: true", "empties_per_oe: a witness needs"),
        ("start: 06/07/2019", "start: .*day first or month first"),
        ("start: 2019-06-12 00:00:00+07:00", "start: it has a time zone"),
        ("version: 2\nnew_key: 1", "version 2 is newer"),
        ("- 20", "key: value"),
    ],
)
def test_a_bad_recipe_is_refused_by_file_and_key(tmp_path, text, words):
    with pytest.raises(InputError, match=rf"recipe\.yaml: .*{words}"):
        read(tmp_path, text)


def test_a_misspelt_preset_is_named():
    with pytest.raises(InputError, match=r"no such file or preset\. Did you mean 'paper'"):
        load_recipe("papre")


@settings(max_examples=60)
@given(data=damaged(recipe_text(load_recipe("published")).encode()))
def test_a_damaged_recipe_gives_an_instance_or_a_clear_error(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "damaged-recipe.yaml"
    path.write_bytes(data)
    with suppress(InputError):
        assert len(generate(6, region=made_region(), recipe=path).requests) == 6
