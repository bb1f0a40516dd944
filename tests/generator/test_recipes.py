from contextlib import suppress

import pytest
import yaml
from hypothesis import given, settings

from tests.damage import damaged
from tests.generator.regions import made_region
from ttcrp.generating import generate
from ttcrp.generator import PRESETS, Recipe, load_recipe
from ttcrp.generator.hours import RegularHours
from ttcrp.generator.recipes.printing import recipe_text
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


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("share_40ft: 57%", "share_40ft: 0.57"),
        ("two_leg_handling: Lift-off", "two_leg_handling: {lift_off: 1}"),
        (
            "driving_limits: {drive_s: 900, pause_s: 9}",
            "driving_limits: [{drive_s: 900, pause_s: 9}]",
        ),
        ("weight_40ft_kg: 9000", "weight_40ft_kg: {0: 9000, 100: 9000}"),
    ],
)
def test_a_short_form_is_its_long_form(tmp_path, short, long):
    assert read(tmp_path, short) == read(tmp_path, long)


def test_hours_are_read_in_several_spellings():
    hours = RegularHours("7h-11h30; 13.00 to 17")
    assert hours.between(0, 86_400) == ((25_200, 41_400), (46_800, 61_200))


def test_hours_until_midnight_keep_the_bounds_that_stored_sets_have():
    assert RegularHours("18:00-00:00").next_s(86_400) == 86_400
    assert RegularHours("18:00-24:00").next_s(86_400) == 86_400 + 18 * 3600


def test_hours_may_name_days_of_the_week():
    recipe = {"warehouse_hours": "Mo-Fr 8-17", "horizon_h": 168, "plant_witness": True}
    instance = generate(20, recipe=recipe)
    periods = [period for site in instance.sites for period in site.open_s or ()]
    assert {instance.clock.to_datetime(from_s).weekday() for from_s, _ in periods} == {*range(5)}


def test_a_printed_recipe_has_every_key():
    assert yaml.safe_load(recipe_text(load_recipe())).keys() == set(Recipe.__struct_fields__)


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
        ("version: 3\nnew_key: 1", "format version '3'.*Upgrade"),
        ("sizes: {from: 1, to: 100000, step: 1}\nreplicas: 1000", "sizes: .* 100,000 instances"),
        ("sizes: {from: 1, to: 20, step: 1}\nreplicas: 1000", "sizes: .* 20,000 instances"),
        ("sizes: 90000\nreplicas: 30\ngroups: {A: , B: }", "sizes: .* 5,400,000 requests in all"),
        ("groups:" + "".join(f"\n  G{number}:" for number in range(101)), "101 groups"),
        (f"window_h: {[1] * 6000}\ngroups: {{A: , B: }}", "12,000 values"),
        ("driving_limits: {drive_s: 600, pause_s: 900000000}", "a pause_s is over a month"),
        ("driving_limits: {drive_s: 600, pause_s: 60, duty_s: 800}", "900 s does not fit"),
        ("window_h: 2-8", "window_h: .*Write a range like"),
        ("window_h: {min: 2, max: 8}", "window_h: a range has `from` and `to`"),
        ("window_h: {from: 8, to: 2}", "window_h: the range runs backwards"),
        ("window_h: [1, -1]", "window_h: .*>= 0"),
        ("customer_distance: {from: near, to: far}", "only a number can have a range"),
        ("weight_20ft_kg: {from: 3000, to: 9000}", "weights are given as percentiles"),
        ("weight_20ft_kg: {10: 3000, 90: 9000}", "percentile 0 or 100 is missing"),
        ("sizes: {from: 20, to: 100}", "sizes: key 'step' is missing"),
        ("payload_kg: 30", "payload_kg: .*>= 1000"),
        ("fleet_share: 80", "fleet_share: .*<= 10"),
        ("port_hours: 22", "port_hours: '22' are not opening hours"),
        ("port_hours: Mo-Su off", "port_hours: .* is closed for a year"),
        ("appointments: 3-5\nwarehouse_hours: 8-17", "warehouses are closed throughout"),
        ("appointments: 6-9\nhorizon_h: 4", "lies outside the horizon"),
        ("driving_limits: usa", "driving_limits: .*neither a preset nor a file"),
        ("driving_limits: {drive_s: 4, pause_s: 15}", "driving_limits: .*in seconds"),
        ("share_two_leg: 0.5\nmix: {IF: 3, IE: 1}", "share_two_leg: this mix allows 0.33"),
        ("trailer_units: 1", "trailer_units: a 40ft box needs 2"),
        (
            "sizes: 9\nreplicas: 20\nlines: [3, null]\nshare_top_line: [null, 1]",
            "no lines, in N-9-",
        ),
        ("prefix: ../x", "prefix: .*cannot start a file's name"),
        ("groups: [A, B]", "groups: each group needs a name"),
        ("groups: {ON: {}}", "groups: .*Put it in quotes"),
        ("groups: {A: {prefix: B}}", "a group's name is its prefix"),
        ("groups: {A: {window_h: -1}}", "group 'A', window_h"),
        ("- 20", "key: value"),
    ],
    ids=lambda text: text[:40],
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
