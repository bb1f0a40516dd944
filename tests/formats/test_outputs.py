"""The rule for outputs: what is replaced, what is kept, and what a kill leaves."""

import gzip
import io
import os
import shutil
import signal
from itertools import count
from pathlib import Path
from threading import Thread

import openpyxl
import pytest

from ttcrp.formats.outputs import (
    RECORD_FILE,
    FileKind,
    Holds,
    OutputFolder,
    check_output,
    drafts,
    write_output,
)
from ttcrp.problem import InputError

STORED = Path(__file__).parents[1] / "release" / "stored" / "0.2.0"
OLD = {"a": b"old", "gone": b"old", "sub/b": b"old", "same": b"same"}
NEW = {"a": b"new", "fresh": b"new", "sub/b": b"new", "deep/c": b"new", "same": b"same"}


def write(folder, files, **options):
    OutputFolder(folder, "plan", **options).write(files)


def visible(folder):
    files = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.is_file()}
    return {n: p.read_bytes() for n, p in files.items() if n[0] != "." and n != RECORD_FILE}


@pytest.mark.parametrize(
    ("file", "holds"),
    [
        ("instances/native.json", Holds.INSTANCE),
        ("instances/native.json.gz", Holds.INSTANCE),
        ("instances/published.json", Holds.INSTANCE),
        ("solutions/native.json", Holds.SOLUTION),
        ("solutions/published.json", Holds.SOLUTION),
        ("solutions/export.csv", Holds.SOLUTION),
        ("roads.geojson", Holds.ROADS),
        ("instances/csv/requests.csv", None),
        ("sites.csv", None),
        ("orders.xlsx", None),
        ("campaign/campaign.json", None),
    ],
)
def test_a_named_file_gives_way_to_its_own_kind_alone(tmp_path, file, holds):
    path = shutil.copy(STORED / file, tmp_path / "out")
    for wanted in Holds:
        check_output(path, FileKind.JSON, holds=wanted, force=True)
        if wanted is holds:
            check_output(path, FileKind.JSON, holds=wanted)
        else:
            with pytest.raises(InputError, match=r"would be lost.*--force"):
                check_output(path, FileKind.JSON, holds=wanted)


@pytest.mark.parametrize(
    "scrap", [b"", b"old", b'{"a": 1,\n"b": 2,\n', gzip.compress(b"x", mtime=0)[:12]]
)
def test_a_scrap_is_replaced(tmp_path, scrap):
    (tmp_path / "plan.csv").write_bytes(scrap)
    write_output(tmp_path / "plan.csv", b"new", FileKind.CSV, holds=Holds.SOLUTION)
    assert visible(tmp_path) == {"plan.csv": b"new"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_orders_are_kept_whatever_their_columns_are_called(tmp_path, encoding):
    (tmp_path / "o.csv").write_text("Aufträge\n\nNr;Truck;Action\n1;T1;Import\n", encoding)
    with pytest.raises(InputError, match="your own data"):
        check_output(tmp_path / "o.csv", FileKind.CSV, holds=Holds.SOLUTION)


def test_our_workbook_is_replaced_until_it_is_edited(tmp_path):
    path, stream = tmp_path / "plan.xlsx", io.BytesIO()
    openpyxl.Workbook().save(stream)
    write_output(path, stream.getvalue(), FileKind.XLSX, holds=Holds.SOLUTION)
    check_output(path, FileKind.XLSX, holds=Holds.SOLUTION)
    book = openpyxl.load_workbook(path)
    book.active["A1"] = "call the customer"
    book.save(path)
    with pytest.raises(InputError, match="a workbook that was edited"):
        check_output(path, FileKind.XLSX, holds=Holds.SOLUTION)


@pytest.mark.parametrize(
    ("file", "holds"),
    [("N-6-0.json", Holds.INSTANCE), ("best-known/N-6-0.json", Holds.SOLUTION)],
)
def test_a_sets_file_is_kept_even_from_its_own_kind(file, holds):
    with pytest.raises(InputError, match="a part of a set"):
        check_output(STORED / "set" / file, FileKind.JSON, holds=holds)


def test_not_even_force_replaces_an_input(tmp_path):
    write(tmp_path, OLD)
    with pytest.raises(InputError, match="also an input"):
        write(tmp_path, NEW, inputs=[tmp_path / "a"], force=True)


def test_a_copy_of_a_folder_is_replaced_and_other_files_stay(tmp_path):
    write(tmp_path / "first", OLD)
    OutputFolder(tmp_path / "first", "region").write({"sites": b"another output"})
    folder = shutil.copytree(tmp_path / "first", tmp_path / "copy")
    (folder / "notes").write_bytes(b"mine")
    write(folder, NEW)
    assert visible(folder) == NEW | {"sites": b"another output", "notes": b"mine"}


@pytest.mark.parametrize(
    ("name", "words"), [("a", "changed"), ("gone", "changed"), ("fresh", "own")]
)
def test_an_edited_or_foreign_file_stops_the_whole_output(tmp_path, name, words):
    write(tmp_path, OLD)
    (tmp_path / name).write_bytes(b"mine")
    for attempt in (OutputFolder(tmp_path, "plan", NEW).check, lambda: write(tmp_path, NEW)):
        with pytest.raises(InputError, match=f": {name} .*{words}.*--force"):
            attempt()
    assert visible(tmp_path) == OLD | {name: b"mine"}
    write(tmp_path, NEW, force=True)
    assert visible(tmp_path) == NEW


def killed_at(step, work):
    """Whether a child that does the work was killed, before its `step`-th change on disk."""
    if not (child := os.fork()):
        steps = count()

        def deadly(call):
            def wrapped(*arguments, **options):
                if next(steps) == step:
                    os.kill(os.getpid(), signal.SIGKILL)
                return call(*arguments, **options)

            return wrapped

        for name in ("replace", "link", "symlink", "unlink", "rmdir"):
            setattr(os, name, deadly(getattr(os, name)))
        try:
            work()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


@pytest.mark.skipif(os.name != "posix", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(("old", "has_links"), [(OLD, True), (OLD, False), ({}, True)])
def test_a_kill_at_any_step_leaves_all_old_or_all_new(tmp_path, monkeypatch, old, has_links):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    if not has_links:
        monkeypatch.setattr(drafts, "_try_links", lambda draft: False)
    mine, seen = {"notes": b"mine"} if old else {}, []
    for step in count():
        folder = tmp_path / str(step) / "out"
        if old:
            write(folder, old)
            (folder / "notes").write_bytes(b"mine")
        was_killed = killed_at(step, lambda: write(folder, NEW))  # noqa: B023
        if not has_links:  # files may be missing, until the next run has begun
            assert any(visible(folder).items() <= (each | mine).items() for each in (old, NEW))
            with drafts.folder_draft(folder):
                pass
        seen.append([old | mine, NEW | mine].index(visible(folder)))
        write(folder, OLD)
        assert visible(folder) == OLD | mine
        assert [p for p in folder.parent.rglob("*") if p.is_symlink() or p.name[0] == "."] == []
        if not was_killed:
            break
    assert (seen, {*seen}) == (sorted(seen), {0, 1})


@pytest.mark.parametrize("name", ["", "new"])
def test_a_second_run_waits_for_a_live_draft(tmp_path, name):
    second = Thread(target=write, args=(tmp_path / name, NEW))
    with OutputFolder(tmp_path / name, "plan").staged() as draft:
        (draft / "a").write_bytes(b"first")
        second.start()
        second.join(0.2)
        assert (second.is_alive(), (draft / "a").read_bytes()) == (True, b"first")
    second.join()
    assert visible(tmp_path / name) == NEW
