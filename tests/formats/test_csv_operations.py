"""CSV folders and tables of stops hold every key of real operations."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tests.formats.samples import DAWN_S, OPERATIONS, OPERATIONS_PLAN, RICH
from ttcrp.formats import read_instance, read_solution, write_instance, write_solution
from ttcrp.formats.notes import InputWarning
from ttcrp.formats.outputs import RECORD_FILE
from ttcrp.problem import DrivingLimit, InputError, ReturnDepot

RELEASED = Path(__file__).parents[1] / "release/stored/0.1.0"
AWKWARD_LABELS = {"size": "2x20", "container_no": "ABCU1234560, ABCU7654320", "Total": "a\nb"}
EVERYTHING = replace(
    OPERATIONS,
    sites=(replace(OPERATIONS.sites[0], estimated=True), *OPERATIONS.sites[1:]),
    requests=(
        replace(OPERATIONS.requests[0], known_from_s=DAWN_S + 1, labels=AWKWARD_LABELS),
        *OPERATIONS.requests[1:],
    ),
    return_depots=(ReturnDepot(site="D1", lines=("A, B",)), *OPERATIONS.return_depots[1:]),
)


def test_a_folder_holds_the_keys_of_version_2(tmp_path):
    write_instance(EVERYTHING, tmp_path, format="csv")
    assert read_instance(tmp_path) == EVERYTHING
    assert (tmp_path / "instance.csv").read_text().splitlines()[1].startswith("2,")


def test_files_without_the_new_keys_keep_their_bytes(tmp_path):
    write_instance(read_instance(RELEASED / "instances/csv"), tmp_path / "csv", format="csv")
    written, stored = (
        {path.name: path.read_bytes() for path in folder.glob("*.csv")}
        for folder in (tmp_path / "csv", RELEASED / "instances/csv")
    )
    assert written == stored
    stops, instance = RELEASED / "solutions/stops.csv", read_instance(RELEASED / "set/N-6-0.json")
    write_solution(read_solution(stops), tmp_path / "stops.csv", instance=instance)
    assert (tmp_path / "stops.csv").read_bytes() == stops.read_bytes()


def test_rules_left_over_in_a_folder_bind_no_later_instance(tmp_path):
    write_instance(OPERATIONS, tmp_path, format="csv")
    write_instance(lighter := replace(RICH, payload_kg=0), tmp_path, format="csv")
    assert read_instance(tmp_path) == lighter
    write_instance(RICH, tmp_path, format="csv")
    assert read_instance(tmp_path) == RICH


def test_rules_that_are_added_to_a_folder_bind_but_not_what_a_release_left_there(tmp_path):
    write_instance(RICH, tmp_path, format="csv")
    (tmp_path / "driving_limits.csv").write_text("drive_s,pause_s\n60,5\n")
    assert read_instance(tmp_path).driving_limits == (DrivingLimit(drive_s=60, pause_s=5),)
    (tmp_path / RECORD_FILE).unlink()
    with pytest.warns(InputWarning, match="is not read, because instance.csv states version 1"):
        assert read_instance(tmp_path) == RICH


def test_a_folder_of_orders_or_an_edited_instance_is_not_replaced(tmp_path):
    (requests := tmp_path / "requests.csv").write_text("id,kind\nmine,IF\n")
    with pytest.raises(InputError, match=r"requests.csv.*would be lost"):
        write_instance(RICH, tmp_path, format="csv")
    assert list(tmp_path.iterdir()) == [requests]
    write_instance(RICH, tmp_path, format="csv", force=True)
    requests.write_text(requests.read_text("utf-8").replace("IF-1", "mine"), "utf-8")
    with pytest.raises(InputError, match=r"requests.csv.*would be lost"):
        write_instance(OPERATIONS, tmp_path, format="csv")


def test_a_folder_that_a_release_wrote_is_replaced(tmp_path):
    shutil.copytree(RELEASED / "instances/csv", tmp_path, dirs_exist_ok=True)
    write_instance(RICH, tmp_path, format="csv")
    assert read_instance(tmp_path) == RICH


def test_a_table_of_stops_holds_pauses_and_shows_labels(tmp_path):
    write_solution(OPERATIONS_PLAN, path := tmp_path / "plan.csv", instance=OPERATIONS)
    assert read_solution(path).routes == OPERATIONS_PLAN.routes
    text = path.read_text("utf-8")
    assert "pauses,label: booking" in text
    assert "2019-06-14 06:02:30 to 2019-06-14 06:17:30,0071" in text


def test_every_bad_stop_is_named_at_once(tmp_path):
    (path := tmp_path / "plan.csv").write_text("truck,action,pauses\nT1,fly,\nT1,pickup,noon\n")
    with pytest.raises(InputError, match=r"row 2, column action.*\n.*'noon' is not a pause"):
        read_solution(path)
