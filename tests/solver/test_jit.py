import numba
import platformdirs
import pytest

from ttcrp.solver.routing import jit

cache_folder = jit.cache_folder.__wrapped__


@pytest.fixture
def blocked(tmp_path):
    """A place that cannot be written to, even by root."""
    (tmp_path / "file").touch()
    return tmp_path / "file"


def test_a_read_only_install_keeps_compiled_code_in_the_users_cache(tmp_path, blocked, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(jit, "_SOLVER_FOLDER", blocked)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / name)
    assert cache_folder(tmp_path).parent == tmp_path / "ttcrp"
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: blocked / name)
    assert cache_folder(tmp_path) is None


def test_editing_any_kernel_leaves_the_old_compiled_code_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "inner.py"
    folders = set()
    for body in ("1", "2", "1"):
        source.write_text(f"from ttcrp.solver.routing.jit import kernel\n{body}", encoding="utf-8")
        folders.add(cache_folder(tmp_path))
    assert len(folders) == 2


def test_compiling_is_announced_once():
    announcements = []
    first, second = numba.njit(lambda: 1), numba.njit(lambda: 2)
    for _ in range(2):
        with jit.announcing_compilation(lambda: announcements.append("compiling")):
            assert first() + second() == 3
    assert announcements == ["compiling"]
