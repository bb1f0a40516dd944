"""The extensions of numba, each on kernels of a few lines."""

import importlib.util
import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import platformdirs
import pytest

from ttcrp.solver.compiling import disk_cache
from ttcrp.solver.compiling.jit import announcing_compilation, entry_point, kernel, switched
from ttcrp.solver.compiling.records import record_type, zeros
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.compiling.switches import AllOff

CELL = record_type(value=np.int32)


class Switches(NamedTuple):
    doubles: bool


class NoSwitches(Switches, AllOff):
    pass


class Inner(NamedTuple):
    cells: np.recarray
    switches: Switches


class Outer(NamedTuple):
    row: np.ndarray
    inner: Inner
    offset: int


def outer(switches=None):
    cells = zeros((2, 3), CELL)
    cells.value = [[0, 1, 2], [10, 11, 12]]
    return Outer(np.zeros(4, np.int64), Inner(cells, switches or Switches(False)), 100)


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    disk_cache.cache_folder.cache_clear()
    yield tmp_path / "cache" / "kernels"
    disk_cache.cache_folder.cache_clear()


@kernel
def negated(number):
    return -number


def test_a_kernel_is_called_with_64_bit_integers_and_stays_plain_python():
    assert entry_point(lambda number: negated(number))(np.uint32(7)) == -7
    assert negated(7) == -7


def test_a_keyword_argument_is_refused_rather_than_lost():
    with pytest.raises(numba.TypingError):
        entry_point(lambda number: negated(number=number))(7)


def copy_cell(whole, row, column, place):
    data = by_reference(whole)
    cells = data.inner.cells
    data.row[place] = cells[row, column].value + data.offset
    cells[row][column].value = len(cells[row])


def test_a_reference_reads_and_writes_items_rows_and_nested_fields():
    data = outer()
    entry_point(copy_cell)(data, 1, 2, 3)
    assert data.row.tolist() == [0, 0, 0, 112]
    assert data.inner.cells.value.tolist() == [[0, 1, 2], [10, 11, 3]]


def test_bounds_are_checked_on_request_even_with_unchecked_code_on_disk(monkeypatch):
    entry_point(copy_cell)(outer(), 0, 0, 0)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    checked = entry_point(copy_cell)
    checked(outer(), 1, 2, 3)
    for indices in [(2, 0, 0), (-1, 0, 0), (0, 3, 0), (1, -1, 0), (0, 0, 4), (0, 0, -1)]:
        with pytest.raises(IndexError):
            checked(outer(), *indices)


@switched
def doubled(data) -> int:
    return 2 * data.offset


@switched
def uncompilable(data) -> int:
    return data.no_such_field


def test_switches_work_at_run_time_and_all_off_leaves_their_kernels_uncompiled():
    def guarded(inner):
        def run(whole):
            data = by_reference(whole)
            return inner(data) if data.inner.switches.doubles else data.offset

        return entry_point(run)

    double = guarded(doubled)
    assert [double(outer(Switches(on))) for on in (True, False)] == [200, 100]
    assert guarded(uncompilable)(outer(NoSwitches(False))) == 100


@pytest.fixture
def run_anew(tmp_path, monkeypatch):
    """Imports an entry point afresh. Gives its answer, and whether it had to be compiled."""

    def load(name, source):
        (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
        spec = importlib.util.spec_from_file_location(name, tmp_path / f"{name}.py")
        monkeypatch.setitem(sys.modules, name, importlib.util.module_from_spec(spec))
        exec(source, vars(sys.modules[name]))
        return sys.modules[name]

    def run(constant=2, operator="+"):
        head = "from ttcrp.solver.compiling.jit import entry_point, kernel\n"
        load("far", f"UNITS = {constant}")
        load(
            "near", f"{head}from far import UNITS\n@kernel\ndef inner(): return 5 {operator} UNITS"
        )
        module = load("top", f"{head}import near\n@entry_point\ndef entry(): return near.inner()")
        compiled = []
        with announcing_compilation(lambda: compiled.append(True)):
            return module.entry(), bool(compiled)

    return run


def test_an_edit_of_an_inner_kernel_or_of_a_distant_constant_is_noticed(run_anew):
    assert run_anew() == (7, True)
    assert run_anew(constant=3) == (8, True)
    assert run_anew(operator="*") == (10, True)
    assert run_anew() == (7, False)


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: b"", lambda data: data[::-1]]
)
def test_a_damaged_cache_file_is_a_miss_and_is_replaced(run_anew, cache_folder, damage):
    run_anew()
    (file,) = cache_folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run_anew(), run_anew()] == [(7, True), (7, False)]


def test_a_read_only_install_keeps_compiled_code_in_the_users_cache(tmp_path, monkeypatch):
    blocked = tmp_path / "file"  # not even root can write into a file as a folder
    blocked.touch()
    find = disk_cache.cache_folder.__wrapped__
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(disk_cache, "_PACKAGE_FOLDER", blocked)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / name)
    assert find().parent == tmp_path / "ttcrp"
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: blocked / name)
    assert find() is None


def test_compiling_is_announced_once():
    announcements = []
    first, second = numba.njit(lambda: 1), numba.njit(lambda: 2)
    for _ in range(2):
        with announcing_compilation(lambda: announcements.append("compiling")):
            assert first() + second() == 3
    assert announcements == ["compiling"]


VARIANTS = """
import sys
from typing import NamedTuple
from ttcrp.solver.compiling.jit import entry_point, kernel
from ttcrp.solver.compiling.reference import by_reference
from ttcrp.solver.compiling.switches import AllOff

class Switches(NamedTuple):
    on: bool

class NoSwitches(AllOff, Switches):
    pass

class Outer(NamedTuple):
    switches: Switches
    value: float

@kernel
def too_long_to_inline(outer):
    value = outer.value
STEPS
    return int(value > 0) + int(outer.switches.on)

@entry_point
def entry(whole):
    outer = by_reference(whole)
    return too_long_to_inline(outer) * too_long_to_inline(outer)

variants = {"off": NoSwitches(False), "on": Switches(True)}
print([entry(Outer(variants[name], 1.0)) for name in sys.argv[1:]])
""".replace("STEPS", "    value = value**1.5 % 7 + outer.value\n" * 30)


def test_variants_that_two_processes_compiled_stay_apart_in_a_third(tmp_path):
    script = tmp_path / "variants.py"
    script.write_text(VARIANTS, encoding="utf-8")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed = [
        subprocess.check_output([sys.executable, script, *names], env=environment, text=True)
        for names in (["off"], ["on"], ["off", "on"])
    ]
    assert printed == ["[1]\n", "[4]\n", "[1, 4]\n"]
