"""Several commands that change one set at the same time."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.test_sets import quick_bounds  # noqa: F401
from tests.generator.regions import made_region
from ttcrp.generator import load_recipe
from ttcrp.problem import InputError, Solution
from ttcrp.sets import changing, submitting, writing
from ttcrp.sets.checking import check_set
from ttcrp.sets.finding import open_set

NAMES = ["N-4-0", "N-4-1", "N-4-2"]


def generate(folder, index, seed=0):
    batch = writing.BatchToWrite(made_region(), load_recipe(seed=seed), [(4, index)])
    writing.write_set(folder, [batch])


def submit(found, name):
    return submitting.submit(found, name, Solution(routes=()), credit="", proof_s=0)


def test_no_row_is_lost_on_a_slow_disk(tmp_path, monkeypatch):
    stage = changing.stage

    def write_slowly(*arguments):
        time.sleep(0.05)
        stage(*arguments)

    monkeypatch.setattr(changing, "stage", write_slowly)
    with ThreadPoolExecutor(len(NAMES)) as pool:
        list(pool.map(lambda index: generate(tmp_path, index), range(len(NAMES))))
        list(pool.map(lambda name: submit(open_set(tmp_path), name), NAMES))
    assert list(open_set(tmp_path).best_known()) == NAMES
    assert check_set(open_set(tmp_path)) == []


def test_a_submission_sees_what_changed_since_it_opened_the_set(tmp_path):
    generate(tmp_path, 0)
    opened_early = open_set(tmp_path)
    generate(tmp_path, 1)
    submit(open_set(tmp_path), "N-4-1")
    submit(opened_early, "N-4-0")
    assert list(open_set(tmp_path).best_known()) == NAMES[:2]


def test_a_solution_is_not_entered_for_an_instance_that_replaced_its_own(tmp_path, monkeypatch):
    generate(tmp_path, 0)
    validate = submitting.validate

    def validate_while_replaced(*arguments):
        generate(tmp_path, 0, seed=1)
        return validate(*arguments)

    monkeypatch.setattr(submitting, "validate", validate_while_replaced)
    with pytest.raises(InputError, match="was replaced"):
        submit(open_set(tmp_path), "N-4-0")
